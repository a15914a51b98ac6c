//! Records of 16 keyword options in any order, by winnow's `unordered_seq!`.

use winnow::ascii::{digit1, multispace0, multispace1};
use winnow::combinator::{delimited, preceded, repeat, unordered_seq};
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

#[derive(Debug, PartialEq)]
pub struct Server<'a> {
    pub host: &'a str,
    pub port: u32,
    pub user: &'a str,
    pub group: &'a str,
    pub root: &'a str,
    pub index: &'a str,
    pub workers: u32,
    pub backlog: u32,
    pub timeout: u32,
    pub retries: u32,
    pub keepalive: u32,
    pub buffer: u32,
    pub protocol: &'a str,
    pub charset: &'a str,
    pub log: &'a str,
    pub weight: u32,
}

pub fn winnow(input: &str) -> Vec<Server<'_>> {
    let mut servers = preceded(multispace0, repeat(0.., server));
    servers.parse(input).unwrap()
}

fn server<'a>(input: &mut &'a str) -> winnow::Result<Server<'a>> {
    delimited(
        ("server", multispace0, '{', multispace0),
        unordered_seq!(Server {
            host: option("host", word),
            port: option("port", number),
            user: option("user", word),
            group: option("group", word),
            root: option("root", word),
            index: option("index", word),
            workers: option("workers", number),
            backlog: option("backlog", number),
            timeout: option("timeout", number),
            retries: option("retries", number),
            keepalive: option("keepalive", number),
            buffer: option("buffer", number),
            protocol: option("protocol", word),
            charset: option("charset", word),
            log: option("log", word),
            weight: option("weight", number),
        }),
        ('}', multispace0),
    )
    .parse_next(input)
}

fn option<'a, T>(
    keyword: &'static str,
    value: impl Parser<&'a str, T, winnow::error::ContextError>,
) -> impl Parser<&'a str, T, winnow::error::ContextError> {
    delimited((keyword, multispace1), value, multispace0)
}

fn word<'a>(input: &mut &'a str) -> winnow::Result<&'a str> {
    let rest = take_while(0.., ('a'..='z', '0'..='9', '.', '-'));
    (one_of('a'..='z'), rest).take().parse_next(input)
}

fn number(input: &mut &str) -> winnow::Result<u32> {
    digit1.parse_to().parse_next(input)
}
