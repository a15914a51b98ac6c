//! The log records.

use peers::logs::{Level, Record};

use super::json::{Reader, record};

pub fn many(input: &str) -> Vec<Record<'_>> {
    Reader::all(input, |it| it.list(*b"[]", log_record))
}

pub fn one(input: &str) -> Record<'_> {
    Reader::all(input, log_record)
}

fn log_record<'a>(it: &mut Reader<'a>) -> Option<Record<'a>> {
    record!(it,
        "time" time = it.number()?,
        "level" level = self::level(it)?,
        "service" service = it.text()?,
        "message" message = it.text()?,
        "status" status = it.number()?,
        "cached" cached = match it.peek()? {
            b't' => it.word("true").then_some(true)?,
            _ => it.word("false").then_some(false)?,
        },
        "user" user = it.number()?,
        => Record {
            time: time?,
            level: level?,
            service: service?,
            message: message?,
            status: status?,
            cached: cached?,
            user,
        }
    )
}

fn level(it: &mut Reader<'_>) -> Option<Level> {
    it.peek();
    Some(match () {
        () if it.word("\"info\"") => Level::Info,
        () if it.word("\"debug\"") => Level::Debug,
        () if it.word("\"warning\"") => Level::Warning,
        () if it.word("\"error\"") => Level::Error,
        () => return None,
    })
}
