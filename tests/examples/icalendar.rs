use perm_lr::ParseError;

use crate::parsers::icalendar::calendar::{
    Calendar, Duration, End, Event, Frequency, Limit, Recurrence, Time, Weekday,
};
use crate::parsers::icalendar::{folding, read};
use crate::parsers::samples::ICALENDAR;
use crate::support::{deepest, message, saved_forms};

/// The calendars of a file without errors, or else the first.
pub fn parse(text: &str) -> Result<Vec<Calendar>, ParseError> {
    let reading = read(text);
    reading
        .errors
        .into_iter()
        .next()
        .map_or(Ok(reading.calendars), Err)
}

/// A calendar with one event, in which `lines` start at line 7.
fn with_lines(lines: &str) -> String {
    format!(
        "BEGIN:VCALENDAR\nVERSION:2.0\nPRODID:p\nBEGIN:VEVENT\nUID:u\nDTSTAMP:20260101T000000Z\n\
         {lines}\nEND:VEVENT\nEND:VCALENDAR\n"
    )
}

fn event(lines: &str) -> Event {
    parse(&with_lines(lines))
        .unwrap()
        .remove(0)
        .events
        .remove(0)
}

fn recurrence(parts: &str) -> Recurrence {
    event(&format!("RRULE:{parts}")).recurrences.remove(0).value
}

#[test]
fn the_sample_gives_its_events() {
    let [calendar] = &parse(ICALENDAR).unwrap()[..] else {
        panic!("not one calendar")
    };
    assert_eq!(calendar.version.as_ref().unwrap().value, "2.0");
    assert_eq!(calendar.others[0].0, "X-WR-CALNAME");
    assert_eq!(calendar.components[0].components[0].name, "STANDARD");
    let [rehearsal, concert] = &calendar.events[..] else {
        panic!("not two events")
    };

    assert_eq!(
        rehearsal.summary.as_ref().unwrap().value,
        "Rehearsal, all voices"
    );
    let description = &rehearsal.description.as_ref().unwrap().value;
    assert_eq!(
        description,
        "Bring a pencil.\nThe side door is open from half past six."
    );
    let start = Time {
        date: (2026, 1, 13),
        clock: Some((19, 0, 0)),
        is_utc: false,
    };
    assert_eq!(rehearsal.start.as_ref().unwrap().value, start);
    assert_eq!(
        rehearsal.attendees[0].parameters[0],
        ("CN".into(), vec!["Größl, Jörg".into()])
    );
    assert_eq!(rehearsal.attendees[1].value, "mailto:mei@example.org");
    assert_eq!(rehearsal.categories[0].value, ["Music", "Tea, then cake"]);
    assert_eq!(rehearsal.exception_dates[0].value[1].date, (2026, 4, 7));
    assert_eq!(rehearsal.components[0].properties[1].1.value, "Warm up");
    let rule = &rehearsal.recurrences[0].value;
    assert_eq!((rule.frequency, rule.interval), (Frequency::Weekly, 2));

    assert!(matches!(&concert.end, Some(End::At(end)) if end.value.to_string() == "2026-03-30"));
    assert_eq!(concert.geo.as_ref().unwrap().value, (48.2275, 16.3417));
    assert_eq!(concert.others[0].0, "X-DRESS-CODE");
    assert_eq!(
        concert.recurrences[0].value.by_day,
        [(Some(-1), Weekday::Sunday)]
    );
}

#[test]
fn line_ends_blank_lines_and_folds_change_nothing() {
    let expected = parse(ICALENDAR).unwrap();
    let joined = folding::Unfolded::new(ICALENDAR).text;
    let folded = joined.lines().map(|line| {
        let characters: Vec<_> = line.chars().map(String::from).collect();
        characters.join("\n\t") + "\n"
    });
    let spaced = format!("\n{}", joined.replace("\r\n", "\n").replace('\n', "\n\n"));
    for text in [ICALENDAR.to_owned(), folded.collect(), spaced] {
        for text in saved_forms(&text) {
            assert_eq!(parse(&text).unwrap(), expected);
        }
    }
    assert_eq!(parse(&ICALENDAR.repeat(2)).unwrap().len(), 2);
}

#[test]
fn a_fold_inside_a_character_is_mended() {
    let whole = ICALENDAR.as_bytes();
    assert_eq!(folding::mend_characters(whole), whole);
    let bytes = folding::mend_characters(b"a\xe2\r\n \x82\r\n \xacb\xc3\n\t\xa9");
    assert_eq!(
        folding::Unfolded::new(&String::from_utf8(bytes).unwrap()).text,
        "a€bé"
    );
}

#[test]
fn the_parts_of_a_rule_come_in_any_order_and_case() {
    let mut parts = [
        "FREQ=MONTHLY",
        "COUNT=9",
        "INTERVAL=3",
        "BYSECOND=60",
        "BYMINUTE=0,30",
        "BYHOUR=23",
        "BYDAY=+2MO,SA",
        "BYMONTHDAY=-31",
        "BYYEARDAY=366",
        "BYWEEKNO=-53",
        "BYMONTH=12",
        "BYSETPOS=-1",
        "WKST=SU",
    ];
    let expected = Recurrence {
        frequency: Frequency::Monthly,
        limit: Some(Limit::Count(9)),
        interval: 3,
        by_second: vec![60],
        by_minute: vec![0, 30],
        by_hour: vec![23],
        by_day: vec![(Some(2), Weekday::Monday), (None, Weekday::Saturday)],
        by_month_day: vec![-31],
        by_year_day: vec![366],
        by_week: vec![-53],
        by_month: vec![12],
        by_position: vec![-1],
        week_start: Weekday::Sunday,
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        rng.shuffle(&mut parts);
        let recase = |c: char| {
            if rng.bool() {
                c.to_ascii_lowercase()
            } else {
                c
            }
        };
        assert_eq!(
            recurrence(&parts.join(";").chars().map(recase).collect::<String>()),
            expected
        );
    }
}

#[test]
fn durations_keep_days_apart() {
    for (text, days, seconds) in [("P2W", 14, 0), ("+P1DT1H1S", 1, 3601), ("-pt15m", 0, -900)] {
        let Some(End::After(end)) = event(&format!("DURATION:{text}")).end else {
            panic!()
        };
        assert_eq!(end.value, Duration { days, seconds });
    }
}

#[test]
fn names_and_values_may_look_like_keywords() {
    let event =
        event("UID-2:BEGIN:VEVENT\nENDING;UID=;X=\"a:b\",END:\nSUMMARY:\nLOCATION: a\\\\n ");
    assert_eq!(
        (&*event.others[0].0, &*event.others[0].1.value),
        ("UID-2", "BEGIN:VEVENT")
    );
    let parameters = &event.others[1].1.parameters;
    assert_eq!(
        [&parameters[0].1[..], &parameters[1].1].concat(),
        ["", "a:b", "END"]
    );
    assert_eq!(event.summary.unwrap().value, "");
    assert_eq!(event.location.unwrap().value, " a\\n ");
}

#[test]
fn errors_have_their_place_in_the_folded_file() {
    for (lines, expected) in [
        (
            "URL:a\n b\n c\nU\n RL:d",
            "10:1: duplicate `URL`, first given at 7:1",
        ),
        (
            "X:a\n b\nURL:c\nURL:d",
            "10:1: duplicate `URL`, first given at 9:1",
        ),
        (
            "DTEND:20260102\nDURATION:P1D",
            "8:1: `DURATION` conflicts with `DTEND`, given at 7:1",
        ),
        (
            "RRULE:FREQ=DAILY;CO\n UNT=1;UNTIL=20260101",
            "8:8: `UNTIL` conflicts with `COUNT`, given at 7:18",
        ),
        ("RRULE:COUNT\n =1", "8:4: missing `FREQ`"),
        (
            "RRULE:FREQ=DAILY;BYHOUR=1,\n 24",
            "8:2: expected a number from 0 to 23",
        ),
        (
            "RRULE:FREQ=DAILY;BYDAY=0MO",
            "7:24: expected a number from 1 to 53, or from -53 to -1",
        ),
        ("DTSTART:20260229", "7:9: there is no such date or time"),
        (
            "BEGIN:VALARM\nEND:VTODO",
            "7:1: `BEGIN:VALARM` is closed by `END:VTODO`",
        ),
    ] {
        for text in saved_forms(&with_lines(lines)) {
            assert_eq!(message(parse(&text)), expected, "{text:?}");
        }
    }
}

#[test]
fn numbers_may_have_a_sign() {
    let event = event("SEQUENCE:+1\nPRIORITY:+2");
    assert_eq!(
        (event.sequence.unwrap().value, event.priority.unwrap().value),
        (1, 2)
    );
}

#[test]
fn an_event_outside_a_calendar_is_read() {
    let reading = read("BEGIN:VEVENT\nUID:u\nDTSTAMP:20260101\nEND:VEVENT");
    assert_eq!(reading.calendars[0].events.len(), 1);
    assert_eq!(reading.omissions, [("BEGIN:VCALENDAR", 0)]);
}

#[test]
fn a_faulty_export_gives_each_event_and_each_mistake() {
    let text = "BEGIN:VCALENDAR\nVERSION:2.0\n\
        BEGIN:VEVENT\nSUMMARY:a\nRRULE:FREQ=WEEKLY;BYDAY=MO, TU\nEND:VEVENT\n\
        BEGIN:VEVENT\nUID:u\nDTEND:20260102\nDURATION:P1D\nSUMMARY:b\nEND:VEVENT\n\
        BEGIN:VEVENT\nUID:v\nDTSTAMP:20260101\nDTSTART:next Monday, at noon\nSUMMARY:c\nEND:VEVENT\n\
        END:VCALENDAR\nX-WR-CALNAME:Choir rehearsals\n";
    for text in saved_forms(text) {
        let reading = read(&text);
        let [a, b, c] = &reading.calendars[0].events[..] else {
            panic!("not three events in {text:?}")
        };
        let days = [(None, Weekday::Monday), (None, Weekday::Tuesday)];
        assert_eq!(a.recurrences[0].value.by_day, days);
        assert!(matches!(b.end, Some(End::At(_))) && b.summary.is_some());
        assert!(c.start.is_none() && c.summary.is_some());
        let lines = reading.errors.iter().map(|it| it.line_column().unwrap().0);
        assert_eq!(Vec::from_iter(lines), [5, 10, 16, 20], "{text:?}");
        let omitted = reading.omissions.iter().map(|it| it.0);
        assert_eq!(
            Vec::from_iter(omitted),
            ["UID", "DTSTAMP", "DTSTAMP", "PRODID"]
        );
    }
}

#[test]
fn a_duration_that_is_partly_wrong_is_left_out() {
    for duration in ["P1Y", "PT1.5H"] {
        let event = format!("BEGIN:VEVENT\nDURATION:{duration}\nUID:u\nEND:VEVENT\n");
        let reading = read(&format!("BEGIN:VCALENDAR\n{event}END:VCALENDAR\n"));
        let event = &reading.calendars[0].events[0];
        assert!(event.end.is_none() && event.uid.is_some(), "{event:?}");
        assert_eq!(reading.errors.len(), 1);
    }
}

#[test]
fn the_deepest_component_can_be_printed_and_dropped() {
    let text = |depth| with_lines(&("BEGIN:X\n".repeat(depth) + &"END:X\n".repeat(depth)));
    assert!(deepest(text, |text| Ok(format!("{:?}", parse(text)?))) >= 16);
}
