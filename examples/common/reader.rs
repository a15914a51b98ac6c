//! What every example does around its parser: read a file, then print a result or an error.
//!
//! The text reaches the parser as it is in the file, so that an error's place is the file's. A
//! parser skips a byte-order mark by itself, and counts `\n`, `\r\n` and `\r` as line ends.

#![allow(dead_code, reason = "each example calls only a part of this")]

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use perm_lr::ParseError;

/// Parses a text, and gives the lines to print.
pub type Summarise = fn(&str) -> Result<Vec<String>, ParseError>;

/// Summarises the file that is the program's argument, or else `sample`.
pub fn run(sample: &str, summarise: Summarise) -> ExitCode {
    run_with(decode, sample, summarise)
}

/// [`run`], for a format that has its own way from bytes to text.
pub fn run_with(
    decode: fn(Vec<u8>) -> Result<String, String>,
    sample: &str,
    summarise: Summarise,
) -> ExitCode {
    run_on_bytes(sample.as_bytes(), |bytes| {
        let text = decode(bytes.to_vec())?;
        summarise(&text).map_err(|error| error.render(&text))
    })
}

/// [`run`], for a parser of bytes. Its error is a message that starts with a place.
pub fn run_on_bytes(
    sample: &[u8],
    summary: impl Fn(&[u8]) -> Result<Vec<String>, String>,
) -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    finish(match arguments.as_slice() {
        [] => summary(sample),
        [path] => {
            let name = Path::new(path).display();
            fs::read(path)
                .map_err(|error| format!("{name}: {error}"))
                .and_then(|bytes| summary(&bytes).map_err(|message| format!("{name}:{message}")))
        }
        _ => Err("give one file, or none for the built-in sample".to_owned()),
    })
}

/// Fails on what seems to be UTF-16 or UTF-32.
pub fn refuse_wide(bytes: &[u8]) -> Result<(), String> {
    // Without a byte-order mark, the zeros beside a first ASCII character give these away.
    let encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32"),
        [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..] => Some("UTF-32"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some("UTF-16"),
        [1..=255, 0, ..] | [0, 1..=255, ..] if bytes.len().is_multiple_of(2) => Some("UTF-16"),
        _ => None,
    };
    encoding.map_or(Ok(()), |it| {
        Err(format!("1:1: the file is in {it}; save it as UTF-8"))
    })
}

/// Takes UTF-8 as it is. For other bytes, says where they are and what they seem to be.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    refuse_wide(&bytes)?;
    String::from_utf8(bytes).map_err(|error| {
        let (before, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let before = String::from_utf8_lossy(before).replace("\r\n", "\n");
        let lines = before.trim_start_matches('\u{feff}').split(['\n', '\r']);
        let (line, column) = lines.fold((0, 0), |(n, _), text| (n + 1, text.chars().count() + 1));
        let cause = match error.utf8_error().error_len() {
            Some(_) => "it may be in a legacy code page such as Windows-1252; save it as UTF-8",
            None => "it is cut short, or in a legacy code page such as Windows-1252",
        };
        let byte = rest[0];
        format!("{line}:{column}: the file is not UTF-8 (byte {byte:#04x}): {cause}")
    })
}

/// Prints the lines or the error. Unlike `println!`, it does not panic on a closed pipe.
pub fn finish(outcome: Result<Vec<String>, String>) -> ExitCode {
    let printed = outcome.and_then(|lines| {
        let mut out = io::stdout().lock();
        match lines.iter().try_for_each(|line| writeln!(out, "{line}")) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.to_string()),
            _ => Ok(()),
        }
    });
    match printed {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            let _ = writeln!(io::stderr(), "{message}");
            ExitCode::FAILURE
        }
    }
}
