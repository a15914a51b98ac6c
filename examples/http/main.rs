//! Prints a line for each of a run of HTTP/1.1 requests, as soon as it has come.
//!
//! `cargo run --example http [FILE]` reads the file, or else standard input. If that is a terminal,
//! it reads a sample.

mod connection;
mod grammar;

use std::error::Error;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use connection::Connection;
use grammar::Head;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = match arguments.as_slice() {
        [] if io::stdin().is_terminal() => list(&include_bytes!("sample.http")[..]),
        [] => list(io::stdin().lock()),
        [path] => (File::open(path).map_err(Into::into).and_then(list))
            .map_err(|error| format!("{}: {error}", Path::new(path).display()).into()),
        _ => Err("give one file, or none for standard input".into()),
    };
    if let Err(error) = outcome {
        let _ = writeln!(io::stderr(), "{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn list(input: impl Read) -> Result<(), Box<dyn Error + Send + Sync>> {
    let (mut connection, mut bytes) = (Connection::new(input), 0);
    while let Some(head) = connection.request(describe, |piece| bytes += piece.len() as u64)? {
        match writeln!(io::stdout(), "{head}, {bytes} bytes of body") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            written => written?,
        }
        bytes = 0;
    }
    Ok(())
}

fn describe(head: Head<'_>) -> String {
    let [method, target, host] = [head.method, head.target, head.host].map(<[u8]>::escape_ascii);
    let fields = head.fields.len();
    let mut text = format!("{method} {target} at {host}: {fields} other fields");
    for coding in head.codings {
        text += &format!(", coded as {}", coding.escape_ascii());
    }
    text
}
