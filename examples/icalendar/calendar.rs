//! What a calendar holds. The names of fields follow RFC 5545's.

use std::fmt::{self, Display};

#[derive(Debug, Default, PartialEq)]
pub struct Calendar {
    pub product_id: Option<Text>,
    pub version: Option<Text>,
    pub scale: Option<Text>,
    pub method: Option<Text>,
    pub events: Vec<Event>,
    /// Time zones, to-dos and so on.
    pub components: Vec<Component>,
    pub others: Vec<Other>,
}

#[derive(Debug, PartialEq)]
pub struct Event {
    pub uid: Option<Text>,
    pub stamp: Option<Property<Time>>,
    pub start: Option<Property<Time>>,
    pub end: Option<End>,
    pub class: Option<Text>,
    pub created: Option<Property<Time>>,
    pub description: Option<Text>,
    pub geo: Option<Property<(f64, f64)>>,
    pub last_modified: Option<Property<Time>>,
    pub location: Option<Text>,
    pub organizer: Option<Property<String>>,
    pub priority: Option<Property<i16>>,
    pub sequence: Option<Property<u32>>,
    pub status: Option<Text>,
    pub summary: Option<Text>,
    pub transparency: Option<Text>,
    pub url: Option<Property<String>>,
    pub recurrence_id: Option<Property<Time>>,
    /// The RFC advises against more than one, but allows it.
    pub recurrences: Vec<Property<Recurrence>>,
    pub attendees: Vec<Property<String>>,
    pub categories: Vec<Property<Vec<String>>>,
    pub comments: Vec<Text>,
    pub exception_dates: Vec<Property<Vec<Time>>>,
    /// Alarms.
    pub components: Vec<Component>,
    /// The other properties that may repeat (`ATTACH`, `RDATE`, …), and the unknown ones.
    pub others: Vec<Other>,
}

/// An event has `DTEND` or `DURATION`, never both.
#[derive(Debug, PartialEq)]
pub enum End {
    At(Property<Time>),
    After(Property<Duration>),
}

#[derive(Debug, PartialEq)]
pub struct Component {
    /// In capitals.
    pub name: String,
    pub properties: Vec<Other>,
    pub components: Vec<Component>,
}

#[derive(Debug, PartialEq)]
pub struct Property<T> {
    /// Each name, in capitals, with its values.
    pub parameters: Vec<(String, Vec<String>)>,
    pub value: T,
}

/// A property whose escapes are resolved.
pub type Text = Property<String>;

/// A property's name, in capitals, and its value as it is written.
pub type Other = (String, Property<String>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    /// Year, month and day.
    pub date: (u16, u16, u16),
    /// Hour, minute and second; `None` for a whole day.
    pub clock: Option<(u16, u16, u16)>,
    pub is_utc: bool,
}

/// Days stand apart, since not all of them have 24 hours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Duration {
    pub days: i64,
    pub seconds: i64,
}

/// An `RRULE`. A negative number counts from the end.
#[derive(Debug, PartialEq)]
pub struct Recurrence {
    pub frequency: Frequency,
    pub limit: Option<Limit>,
    pub interval: u32,
    pub by_second: Vec<i16>,
    pub by_minute: Vec<i16>,
    pub by_hour: Vec<i16>,
    pub by_day: Vec<(Option<i16>, Weekday)>,
    pub by_month_day: Vec<i16>,
    pub by_year_day: Vec<i16>,
    pub by_week: Vec<i16>,
    pub by_month: Vec<i16>,
    pub by_position: Vec<i16>,
    pub week_start: Weekday,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frequency {
    Secondly,
    Minutely,
    Hourly,
    Daily,
    Weekly,
    Monthly,
    Yearly,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Until(Time),
    Count(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weekday {
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
    Saturday,
    Sunday,
}

impl Time {
    /// From a token of the form `19991231`, `19991231T235959` or `19991231T235959Z`.
    pub(super) fn new(token: &str) -> Option<Time> {
        let part = |from: usize, length: usize| token.get(from..from + length)?.parse::<u16>().ok();
        let (year, month, day) = (part(0, 4)?, part(4, 2)?, part(6, 2)?);
        let days = match month {
            2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return None,
        };
        let clock = match (part(9, 2), part(11, 2), part(13, 2)) {
            (None, ..) => None,
            (Some(hour @ ..24), Some(minute @ ..60), Some(second @ ..=60)) => {
                Some((hour, minute, second))
            }
            _ => return None,
        };
        let is_utc = token.ends_with(['Z', 'z']);
        (1..=days).contains(&day).then_some(Time {
            date: (year, month, day),
            clock,
            is_utc,
        })
    }
}

impl Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.date;
        write!(f, "{year:04}-{month:02}-{day:02}")?;
        if let Some((hour, minute, second)) = self.clock {
            write!(f, " {hour:02}:{minute:02}:{second:02}")?;
        }
        f.write_str(if self.is_utc { " UTC" } else { "" })
    }
}
