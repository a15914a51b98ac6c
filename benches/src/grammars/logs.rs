//! Log records in JSON.

use std::borrow::Cow;

use peers::logs::{Level, Record};
use perm_lr::perm_grammar;

use super::json_text;

perm_grammar! {
    grammar log;

    skip r"[ \t\r\n]+";
    token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Integer = "0|[1-9][0-9]*";

    rule Records -> Vec<Record<'input>> { "[" Record* % "," "]" }
    pub rule Record -> Record<'input> {
        "{" <<
            "time"q ":" time:Number || "level"q ":" level:Level || "service"q ":" service:Text
            || "message"q ":" message:Text || "status"q ":" status:Number
            || "cached"q ":" cached:Bool || ("user"q ":" user:Number)?
        >> % "," "}" => Record { time, level, service, message, status, cached, user },
    }
    rule Level -> Level {
        "debug"q => Level::Debug,
        "info"q => Level::Info,
        "warning"q => Level::Warning,
        "error"q => Level::Error,
    }
    rule Number -> u64 { digits:Integer => digits.parse()? }
    rule Text -> Cow<'input, str> { token:String => json_text::string(token)? }
    rule Bool -> bool { "true" => true, "false" => false }
}

pub fn many(input: &str) -> Vec<Record<'_>> {
    log::parse(input).unwrap()
}

pub fn one(input: &str) -> Record<'_> {
    log::parse_record(input).unwrap()
}
