//! iCalendar (RFC 5545). Where the RFC lists what may occur once and what many times, in any
//! order, the grammar has one phrase. `recover` leaves out each line that is wrong, and goes on.
//!
//! There is no `skip`, since spaces are data. Tokens such as `Name` and `Rest` overlap freely: at
//! each place, only those that the grammar allows there are tried.

// The paths hold wherever this file is included from.
#[path = "calendar.rs"]
pub mod calendar;
#[path = "folding.rs"]
pub mod folding;

use std::ops::RangeInclusive;

use calendar::{
    Calendar, Component, Duration, End, Event, Frequency, Limit, Other, Property, Recurrence, Time,
    Weekday,
};
use perm_lr::{ParseError, Recovered, perm_grammar};

/// What can be read of a file, and what is wrong with it. Places are those in the file, folds and all.
pub struct Reading {
    pub calendars: Vec<Calendar>,
    pub errors: Vec<ParseError>,
    pub omissions: Vec<Omission>,
}

/// A required property that is not there, or could not be read, with where its component starts.
///
/// To require it in the phrase would break the event that lacks it, and many programs export such.
pub type Omission = (&'static str, usize);

pub fn read(source: &str) -> Reading {
    let (unfolded, mut omissions) = (folding::Unfolded::new(source), Vec::new());
    let Recovered { value, errors } = icalendar::recover(&unfolded.text, &mut omissions);
    let relocate = |error: ParseError| error.relocate(source, |span| unfolded.source_span(span));
    for (_, start) in &mut omissions {
        *start = unfolded.source_span(*start..*start).start;
    }
    Reading {
        calendars: value.unwrap_or_default(),
        errors: errors.into_iter().map(relocate).collect(),
        omissions,
    }
}

fn require(omissions: &mut Vec<Omission>, start: usize, properties: [(&'static str, bool); 2]) {
    let absent = properties.into_iter().filter(|(_, is_given)| !is_given);
    omissions.extend(absent.map(|(name, _)| (name, start)));
}

perm_grammar! {
    // The parser never recurses, but dropping or printing a `Component` does.
    #[max_depth = 64]
    #[generate(recover)]
    grammar icalendar(omissions: &mut Vec<Omission>);

    // The RFC has only CRLF, but files come with other line ends, and with blank lines.
    token Newline = r"([ \t]*[\r\n])+";
    token Name = r"[A-Za-z0-9-]+";
    token Rest = r"[^\r\n]+";
    token Item = r"([^,\\\r\n]|\\[^\r\n])+";
    token Bare = r#"[^";:,\r\n]+"#;
    token Quoted = r#""[^"\r\n]*""#;
    token Date = r"[0-9]{8}([Tt][0-9]{6}[Zz]?)?";
    token Digits = r"[0-9]+";
    token Integer = r"[+-]?[0-9]+";
    token Decimal = r"[+-]?[0-9]+(\.[0-9]+)?";

    rule File -> Vec<Calendar> { Newline? calendars:(Calendar | Loose)+ => calendars }

    // What stands outside any calendar gets one of its own.
    rule Loose -> Calendar {
        (event:Event | component:Component) => {
            omissions.push(("BEGIN:VCALENDAR", span!().start));
            let (events, components) = (Vec::from_iter(event), Vec::from_iter(component));
            Calendar { events, components, ..Calendar::default() }
        }
    }

    rule Calendar -> Calendar {
        "BEGIN"i ":" "VCALENDAR"i Newline <<
            product_id:Line["PRODID"i, Text]?
            || version:Line["VERSION"i, Text]?
            || scale:Line["CALSCALE"i, Text]?
            || method:Line["METHOD"i, Text]?
            || events:Event*
            || components:Component*
            || others:Other*
        >> "END"i ":" "VCALENDAR"i (Newline | EOF) => {
            let given = [("PRODID", product_id.is_some()), ("VERSION", version.is_some())];
            require(omissions, span!().start, given);
            Calendar { product_id, version, scale, method, events, components, others }
        }
    }

    rule Event -> Event {
        "BEGIN"i ":" "VEVENT"i Newline <<
            uid:Line["UID"i, Text]?
            || stamp:Line["DTSTAMP"i, Time]?
            || start:Line["DTSTART"i, Time]?
            || end:End?
            || class:Line["CLASS"i, Text]?
            || created:Line["CREATED"i, Time]?
            || description:Line["DESCRIPTION"i, Text]?
            || geo:Line["GEO"i, Geo]?
            || last_modified:Line["LAST-MODIFIED"i, Time]?
            || location:Line["LOCATION"i, Text]?
            || organizer:Line["ORGANIZER"i, Raw]?
            || priority:Line["PRIORITY"i, Priority]?
            || sequence:Line["SEQUENCE"i, Sequence]?
            || status:Line["STATUS"i, Text]?
            || summary:Line["SUMMARY"i, Text]?
            || transparency:Line["TRANSP"i, Text]?
            || url:Line["URL"i, Raw]?
            || recurrence_id:Line["RECURRENCE-ID"i, Time]?
            || recurrences:Line["RRULE"i, Recurrence]*
            || attendees:Line["ATTENDEE"i, Raw]*
            || categories:Line["CATEGORIES"i, List[Category]]*
            || comments:Line["COMMENT"i, Text]*
            || exception_dates:Line["EXDATE"i, List[Time]]*
            || components:Component*
            || others:Other*
        >> "END"i ":" "VEVENT"i (Newline | EOF) => {
            require(omissions, span!().start, [("UID", uid.is_some()), ("DTSTAMP", stamp.is_some())]);
            Event {
                uid, stamp, start, end, class, created, description, geo, last_modified, location,
                organizer, priority, sequence, status, summary, transparency, url, recurrence_id,
                recurrences, attendees, categories, comments, exception_dates, components, others,
            }
        }
    }

    // One element with two forms, so that the second of them is a duplicate.
    rule End -> End {
        time:Line["DTEND"i, Time] => End::At(time),
        duration:Line["DURATION"i, Duration] => End::After(duration),
    }

    rule Component -> Component {
        "BEGIN"i ":" name:Name Newline << properties:Other* || components:Component* >>
        "END"i ":" closed:Name Newline => {
            if !name.eq_ignore_ascii_case(closed) {
                return Err(format!("`BEGIN:{name}` is closed by `END:{closed}`").into());
            }
            Component { name: name.to_ascii_uppercase(), properties, components }
        }
    }

    rule Line[Key, Value] -> Property<Value> {
        Key parameters:Parameter* ":" value:Value Newline => Property { parameters, value },
    }

    rule Other -> Other {
        name:Name parameters:Parameter* ":" value:Raw Newline
            => (name.to_ascii_uppercase(), Property { parameters, value }),
    }

    rule Parameter -> (String, Vec<String>) {
        ";" name:Name "=" values:List[Setting] => (name.to_ascii_uppercase(), values),
    }

    rule Setting -> String {
        text:(Bare | Quoted)? => text.unwrap_or_default().trim_matches('"').to_owned(),
    }

    rule Recurrence -> Recurrence {
        <<
            "FREQ"i "=" frequency:Frequency
            || limit:Limit?
            || ("INTERVAL"i "=" interval:Positive)?
            || ("BYSECOND"i "=" seconds:List[Second])?
            || ("BYMINUTE"i "=" minutes:List[Minute])?
            || ("BYHOUR"i "=" hours:List[Hour])?
            || ("BYDAY"i "=" days:List[Day])?
            || ("BYMONTHDAY"i "=" month_days:List[MonthDay])?
            || ("BYYEARDAY"i "=" year_days:List[YearDay])?
            || ("BYWEEKNO"i "=" weeks:List[Week])?
            || ("BYMONTH"i "=" months:List[Month])?
            || ("BYSETPOS"i "=" positions:List[YearDay])?
            || ("WKST"i "=" week_start:Weekday)?
        >> %% ";" => Recurrence {
            frequency,
            limit,
            interval: interval.unwrap_or(1),
            by_second: seconds.unwrap_or_default(),
            by_minute: minutes.unwrap_or_default(),
            by_hour: hours.unwrap_or_default(),
            by_day: days.unwrap_or_default(),
            by_month_day: month_days.unwrap_or_default(),
            by_year_day: year_days.unwrap_or_default(),
            by_week: weeks.unwrap_or_default(),
            by_month: months.unwrap_or_default(),
            by_position: positions.unwrap_or_default(),
            week_start: week_start.unwrap_or(Weekday::Monday),
        },
    }

    rule Limit -> Limit {
        "UNTIL"i "=" time:Time => Limit::Until(time),
        "COUNT"i "=" count:Positive => Limit::Count(count),
    }

    rule Frequency -> Frequency {
        "SECONDLY"i => Frequency::Secondly,
        "MINUTELY"i => Frequency::Minutely,
        "HOURLY"i => Frequency::Hourly,
        "DAILY"i => Frequency::Daily,
        "WEEKLY"i => Frequency::Weekly,
        "MONTHLY"i => Frequency::Monthly,
        "YEARLY"i => Frequency::Yearly,
    }

    rule Day -> (Option<i16>, Weekday) { nth:Week? day:Weekday => (nth, day) }

    rule Weekday -> Weekday {
        "MO"i => Weekday::Monday,
        "TU"i => Weekday::Tuesday,
        "WE"i => Weekday::Wednesday,
        "TH"i => Weekday::Thursday,
        "FR"i => Weekday::Friday,
        "SA"i => Weekday::Saturday,
        "SU"i => Weekday::Sunday,
    }

    rule Duration -> Duration {
        sign:Sign "P"i weeks:Count "W"i
            => Duration { days: sign * 7 * i64::from(weeks), seconds: 0 },
        sign:Sign "P"i days:Count "D"i seconds:Seconds?
            => Duration { days: sign * i64::from(days), seconds: sign * seconds.unwrap_or(0) },
        sign:Sign "P"i seconds:Seconds => Duration { days: 0, seconds: sign * seconds },
    }

    rule Seconds -> i64 {
        "T"i (h:Count "H"i)? (m:Count "M"i)? (s:Count "S"i)? => {
            h.or(m).or(s).ok_or("`T` needs hours, minutes or seconds after it")?;
            [h, m, s].iter().fold(0, |sum, part| sum * 60 + i64::from(part.unwrap_or(0)))
        }
    }

    rule Sign -> i64 { "+"? => 1, "-" => -1 }
    rule Second -> i16 { digits:Digits => within(digits, 0..=60)? }
    rule Minute -> i16 { digits:Digits => within(digits, 0..=59)? }
    rule Hour -> i16 { digits:Digits => within(digits, 0..=23)? }
    rule Month -> i16 { digits:Digits => within(digits, 1..=12)? }
    rule Priority -> i16 { digits:Integer => within(digits, 0..=9)? }
    rule Sequence -> u32 { digits:Integer => digits.parse()? }
    rule MonthDay -> i16 { digits:Integer => ordinal(digits, 31)? }
    rule YearDay -> i16 { digits:Integer => ordinal(digits, 366)? }
    rule Week -> i16 { digits:Integer => ordinal(digits, 53)? }
    rule Count -> u32 { digits:Digits => digits.parse()? }
    rule Positive -> u32 { n:Count => (n > 0).then_some(n).ok_or("expected 1 or more")? }
    rule Geo -> (f64, f64) { north:Decimal ";" east:Decimal => (north.parse()?, east.parse()?) }
    rule Time -> Time { token:Date => Time::new(token).ok_or("there is no such date or time")? }
    rule Text -> String { text:Rest? => unescape(text.unwrap_or_default()) }
    rule Category -> String { text:Item? => unescape(text.unwrap_or_default()) }
    rule Raw -> String { text:Rest? => text.unwrap_or_default().to_owned() }
    rule List[T] -> Vec<T> { items:T+ % "," => items }
}

fn within(digits: &str, range: RangeInclusive<i16>) -> Result<i16, String> {
    let number = digits.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| {
        format!(
            "expected a number from {} to {}",
            range.start(),
            range.end()
        )
    })
}

/// A place counted from either end, so never zero.
fn ordinal(digits: &str, most: i16) -> Result<i16, String> {
    let number = within(digits, -most..=most)
        .ok()
        .filter(|number| *number != 0);
    number.ok_or_else(|| format!("expected a number from 1 to {most}, or from -{most} to -1"))
}

/// A backslash that starts no escape stays, as in a Windows path that its writer did not escape.
fn unescape(raw: &str) -> String {
    let (mut text, mut characters) = (String::new(), raw.chars().peekable());
    while let Some(character) = characters.next() {
        text.push(
            match characters.next_if(|next| character == '\\' && "\\;,nN".contains(*next)) {
                Some('n' | 'N') => '\n',
                escaped => escaped.unwrap_or(character),
            },
        );
    }
    text
}
