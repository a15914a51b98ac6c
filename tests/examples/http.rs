//! The `http` example against httparse, and on what curl sends.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, Read, Write};
use std::net::Ipv6Addr;
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::thread;

use fastrand::Rng;
use perm_lr::{ErrorKind, ParseError};
use regex::bytes::Regex;

use crate::parsers::http::connection::Connection;
use crate::parsers::http::grammar::{Body, Head};
use crate::parsers::samples::HTTP;

#[derive(Debug, Default, PartialEq)]
struct Request {
    line: String,
    host: String,
    codings: Vec<String>,
    fields: Vec<String>,
    body: Vec<u8>,
}

fn shown(parts: [&[u8]; 2]) -> String {
    format!("{} {}", parts[0].escape_ascii(), parts[1].escape_ascii())
}

fn owned(head: Head<'_>) -> Request {
    Request {
        line: shown([head.method, head.target]),
        host: head.host.escape_ascii().to_string(),
        codings: head
            .codings
            .iter()
            .map(|coding| coding.escape_ascii().to_string())
            .collect(),
        fields: head.fields.iter().map(|&it| shown(it.into())).collect(),
        body: Vec::new(),
    }
}

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

fn next(connection: &mut Connection<impl Read>) -> Outcome<Option<Request>> {
    let mut body = Vec::new();
    let request = connection.request(owned, |piece| body.extend(piece))?;
    Ok(request.map(|request| Request { body, ..request }))
}

fn ours(input: impl Read) -> Outcome<Vec<Request>> {
    let mut connection = Connection::new(input);
    std::iter::from_fn(|| next(&mut connection).transpose()).collect()
}

/// Gives at most so many bytes at a time.
struct Pieces<'a>(&'a [u8], usize);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(buffer)
    }
}

/// Why the reference refuses a request. All but the first are things that httparse lets pass or
/// leaves to its callers, each with its section of RFC 9112.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Refusal {
    Httparse,
    /// 2.3: the version is not 1.1.
    Version,
    /// 3.2: there is no `Host`, or there are several.
    HostCount,
    /// 3.2: its value is no host and port.
    HostValue,
    /// 6.3: `Content-Length` is no number.
    Length,
    /// 6.1: the codings are no list that ends in its only `chunked`.
    Codings,
    /// 6.3: several fields say where the body ends.
    TwoLengths,
    /// 7.1: a chunk has no size, has blanks after it and no extension, or a control in that.
    ChunkLine,
    /// 7.1: a chunk's data is not followed by CR and LF.
    ChunkEnd,
    /// 8: the body is cut short.
    Incomplete,
}

fn complete<T, E>(result: Result<httparse::Status<T>, E>) -> Result<T, Refusal> {
    match result {
        Ok(httparse::Status::Complete(value)) => Ok(value),
        _ => Err(Refusal::Httparse),
    }
}

fn is_host(value: &str) -> bool {
    let is_allowed =
        |letter: char| letter.is_ascii_alphanumeric() || "-._~!$&'()*+,;=".contains(letter);
    let is_hexadecimal = |text: &str| text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let host = match value.rsplit_once(':') {
        Some((host, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => host,
        _ => value,
    };
    let Some(address) = host
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    else {
        let mut escapes = host.split('%').skip(1);
        return host
            .chars()
            .all(|letter| is_allowed(letter) || letter == '%')
            && escapes.all(|rest| rest.get(..2).is_some_and(is_hexadecimal));
    };
    match address
        .strip_prefix(['v', 'V'])
        .and_then(|rest| rest.split_once('.'))
    {
        Some(("", _) | (_, "")) => false,
        Some((version, rest)) => {
            is_hexadecimal(version)
                && rest
                    .chars()
                    .all(|letter| is_allowed(letter) || letter == ':')
        }
        None => address.parse::<Ipv6Addr>().is_ok(),
    }
}

/// The names of the codings before `chunked`.
fn their_codings(mut value: &[u8]) -> Option<Vec<String>> {
    static ITEM: LazyLock<Regex> = LazyLock::new(|| {
        let token = "[-!#$%&'*+.^_`|~0-9A-Za-z]+";
        let parameter = format!(r#"\s*;\s*{token}\s*=\s*(?:{token}|"(?:[^"\\]|\\.)*")"#);
        Regex::new(&format!(
            r"(?-u)^[\s,]*({token})((?:{parameter})*)\s*(?:,[\s,]*|$)"
        ))
        .unwrap()
    });
    let mut names = Vec::new();
    loop {
        let item = ITEM.captures(value)?;
        value = &value[item[0].len()..];
        if item[1].eq_ignore_ascii_case(b"chunked") {
            return (item[2].is_empty() && value.is_empty()).then_some(names);
        }
        names.push(item[1].escape_ascii().to_string());
    }
}

/// Takes a head from `input`.
fn their_head(input: &mut &[u8]) -> Result<(Request, Option<Body>), Refusal> {
    let mut fields = [httparse::EMPTY_HEADER; 32];
    let mut head = httparse::Request::new(&mut fields);
    *input = &input[complete(head.parse(input))?..];
    if head.version != Some(1) {
        return Err(Refusal::Version);
    }
    let (mut request, mut hosts, mut bodies) = (Request::default(), Vec::new(), Vec::new());
    request.line = shown([head.method, head.path].map(|part| part.unwrap().as_bytes()));
    for field in &*head.headers {
        let value = String::from_utf8_lossy(field.value);
        match &*field.name.to_ascii_lowercase() {
            "host" if is_host(&value) => hosts.push(field.value.escape_ascii().to_string()),
            "host" => return Err(Refusal::HostValue),
            "content-length" => match value.parse() {
                Ok(length) if !value.starts_with('+') => bodies.push(Body::Length(length)),
                _ => return Err(Refusal::Length),
            },
            "transfer-encoding" => {
                request.codings = their_codings(field.value).ok_or(Refusal::Codings)?;
                bodies.push(Body::Chunked);
            }
            _ => request
                .fields
                .push(shown([field.name.as_bytes(), field.value])),
        }
    }
    [request.host] = hosts.try_into().map_err(|_| Refusal::HostCount)?;
    match bodies[..] {
        [] | [_] => Ok((request, bodies.pop())),
        _ => Err(Refusal::TwoLengths),
    }
}

/// Takes the line before a chunk from `input`, and returns the chunk's size.
fn their_chunk_size(input: &mut &[u8]) -> Result<u64, Refusal> {
    let (end, size) = complete(httparse::parse_chunk_size(input))?;
    let line = &input.split_off(..end).unwrap()[..end - 2];
    let has_size = line.first().is_some_and(u8::is_ascii_hexdigit);
    let ends_in_blanks = !line.contains(&b';') && line.trim_ascii_end() != line;
    let has_control = line
        .iter()
        .any(|&byte| byte.is_ascii_control() && byte != b'\t');
    if !has_size || ends_in_blanks || has_control {
        return Err(Refusal::ChunkLine);
    }
    Ok(size)
}

/// Takes a request from `input`.
fn their_request(input: &mut &[u8]) -> Result<Request, Refusal> {
    let (mut request, body) = their_head(input)?;
    let mut take = |input: &mut &[u8], length: u64| {
        let data = input.split_off(..length as usize);
        request.body.extend(data.ok_or(Refusal::Incomplete)?);
        Ok(())
    };
    match body {
        None => {}
        Some(Body::Length(length)) => take(input, length)?,
        Some(Body::Chunked) => {
            while let size @ 1.. = their_chunk_size(input)? {
                take(input, size)?;
                *input = input.strip_prefix(b"\r\n").ok_or(Refusal::ChunkEnd)?;
            }
            let mut trailers = [httparse::EMPTY_HEADER; 32];
            *input = &input[complete(httparse::parse_headers(input, &mut trailers))?.0..];
        }
    }
    Ok(request)
}

fn theirs(mut input: &[u8]) -> Vec<Request> {
    let mut requests = Vec::new();
    while !input.trim_ascii().is_empty() {
        requests.push(their_request(&mut input).unwrap());
    }
    requests
}

fn pick(rng: &mut Rng, choices: &'static [u8]) -> &'static [u8] {
    rng.choice(Vec::from_iter(choices.split(|&it| it == b'|')))
        .unwrap()
}

fn random_request(rng: &mut Rng) -> Vec<u8> {
    let data =
        Vec::from_iter((0..rng.usize(..40)).map(|_| rng.choice(b"\r\n0G :\xff").copied().unwrap()));
    let (length, mut body) = (data.len().to_string(), Vec::new());
    let mut fields = vec![(
        pick(rng, b"Host|host|HOST"),
        pick(rng, b"a.example|[::1]:80||%41:|[v1.a:b]"),
    )];
    match rng.u8(..3) {
        0 => {}
        1 => {
            fields.push((
                pick(rng, b"Content-Length|content-length"),
                length.as_bytes(),
            ));
            body = data;
        }
        _ => {
            fields.push((
                b"Transfer-Encoding",
                pick(
                    rng,
                    b"chunked|Chunked|gzip, chunked|,x ;a=\"b,\\\"\",, y;c=d,chunked,",
                ),
            ));
            for chunk in data.chunks(rng.usize(1..30)) {
                let size = format!("{:x}", chunk.len());
                body.extend(
                    [
                        size.as_bytes(),
                        pick(rng, b"||;a=b"),
                        b"\r\n",
                        chunk,
                        b"\r\n",
                    ]
                    .concat(),
                );
            }
            body.extend(pick(rng, b"0\r\n\r\n|00\r\nHost: late\r\n\r\n"));
        }
    }
    for _ in 0..rng.usize(..5) {
        let name = pick(
            rng,
            b"Accept|Hos|Hostname|Host-Id|Content|Content-Length2|x_1.~",
        );
        fields.push((name, pick(rng, b"|*/*|a, b\t c|12|chunked|Host: x|caf\xe9")));
    }
    rng.shuffle(&mut fields);
    let (method, target) = (
        pick(rng, b"GET|POST|M-SEARCH|host"),
        pick(rng, b"/|*|/a?b=%20|/\xc3\xa9"),
    );
    let newline = pick(rng, b"\r\n|\r\n|\n");
    let mut request = [method, b" ", target, b" HTTP/1.1", newline].concat();
    for (name, value) in fields {
        request.extend(
            [
                name,
                b":",
                pick(rng, b" | ||\t "),
                value,
                pick(rng, b"|| \t"),
                newline,
            ]
            .concat(),
        );
    }
    [&request, newline, &body, pick(rng, b"|||\r\n")].concat()
}

#[test]
fn the_sample_is_read_as_httparse_reads_it() {
    let requests = ours(HTTP).unwrap();
    assert_eq!(requests, theirs(HTTP));
    assert_eq!(requests[1].host, "example.org:8080");
    assert_eq!(requests[2].body, b"Hello, world!");
}

#[test]
fn so_are_random_requests_in_pieces_of_any_size() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let input = Vec::from_iter((0..4).flat_map(|_| random_request(rng)));
        for size in [1, rng.usize(2..40), input.len()] {
            let requests =
                ours(Pieces(&input, size)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert_eq!(
                (requests.len(), requests),
                (4, theirs(&input)),
                "seed {seed}"
            );
        }
    }
}

/// What is put into a request, or in the place of one of its bytes.
const DAMAGE: &[u8] =
    b"| |\t|\r|\n|\r\n|:|,|;|=|\"|\0|\x7f|\xff|a|0|1|+|(|]|%|@|/|\xef\xbb\xbf|\xe2\x84\xaa|\xc5\xbf\
      |\nHost: b\n|\nContent-Length: 1\n";

#[test]
fn a_damaged_request_gets_the_verdict_of_httparse_or_of_the_standard() {
    let mut verdicts = BTreeMap::new();
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let mut input = random_request(rng);
        // Chance would hardly ever make another version.
        if seed % 100 == 0 {
            let line_end = input.iter().position(|byte| b"\r\n".contains(byte));
            input[line_end.unwrap() - 1] = b'0';
        }
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..input.len());
            input.splice(at..at + rng.usize(..2), pick(rng, DAMAGE).iter().copied());
        }
        let expected = their_request(&mut &input[..]);
        let found = next(&mut Connection::new(&input[..])).ok().flatten();
        let shown = input.escape_ascii();
        assert_eq!(
            found.as_ref(),
            expected.as_ref().ok(),
            "{expected:?} for {shown}"
        );
        *verdicts.entry(expected.err()).or_insert(0) += 1;
    }
    // Each refusal comes up, and so does acceptance.
    assert!(
        verdicts.len() == 11 && verdicts[&None] > 500,
        "{verdicts:?}"
    );
}

#[test]
fn a_host_and_the_codings_have_the_form_of_the_standard() {
    let read = |fields: &str| ours(format!("PUT / HTTP/1.1\r\n{fields}\r\n\r\n").as_bytes());
    for host in [
        "a b/c@d", "a/b", "u@a", "a:8x", "%4", "[::1", "[:::]", "[v.a]",
    ] {
        assert!(read(&format!("Host: {host}")).is_err(), "{host}");
    }
    for host in ["", "a.example:80 ", "[::ffff:1.2.3.4]", "%41"] {
        assert!(read(&format!("Host: {host}")).is_ok(), "{host}");
    }
    let coded = |codings| read(&format!("Host: a\r\nTransfer-Encoding: {codings}\r\n\r\n0"));
    assert_eq!(coded("gzip, chunked").unwrap()[0].codings, ["gzip"]);
    for codings in [
        "gzip",
        "chunked, gzip",
        "chunked, chunked",
        "gzip chunked",
        "chun\u{212a}ed",
    ] {
        assert!(coded(codings).is_err(), "{codings}");
    }
}

#[test]
fn a_byte_order_mark_is_refused_wherever_a_part_starts() {
    let head = "PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";
    let parts = [head, "1\r\na", "\r\n", "0\r\n", "\r\n", head, "0\r\n\r\n"];
    assert_eq!(ours(parts.concat().as_bytes()).unwrap().len(), 2);
    for place in 0..=parts.len() {
        let input = format!(
            "{}\u{feff}{}",
            parts[..place].concat(),
            parts[place..].concat()
        );
        assert!(ours(input.as_bytes()).is_err(), "{input:?}");
    }
}

/// The error of a second request with these fields.
fn refusal(fields: &str) -> ParseError {
    let input = format!("GET / HTTP/1.1\r\nHost: a\r\n\r\nPUT / HTTP/1.1\r\n{fields}\r\n");
    *ours(Pieces(input.as_bytes(), 7))
        .unwrap_err()
        .downcast()
        .unwrap()
}

#[test]
fn a_request_has_one_host_and_one_length() {
    let error = refusal("Accept: */*\r\n");
    assert!(matches!(error.kind(), ErrorKind::Missing { .. }));
    assert_eq!(error.to_string(), "6:1: missing `Host`");

    let error = refusal("Content-Length: 0\r\nHost: a\r\nContent-Length: 0\r\n");
    assert!(matches!(error.kind(), ErrorKind::Duplicate { .. }));
    assert_eq!(
        error.to_string(),
        "7:1: duplicate `Content-Length`, first given at 5:1"
    );

    assert_eq!(
        refusal("Content-Length: 0\r\nTransfer-Encoding: chunked\r\n").to_string(),
        "6:1: `Transfer-Encoding` conflicts with `Content-Length`, given at 5:1"
    );
}

#[test]
fn what_is_cut_short_or_never_ends_is_refused() {
    let head = "PUT / HTTP/1.1\r\nHost: a\r\n";
    let chunked = "Transfer-Encoding: chunked\r\n\r\n";
    let message = |rest: &str| {
        ours(format!("{head}{rest}").as_bytes())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message("Content-Length: 5\r\n\r\nabc"),
        "the last body lacks 2 bytes"
    );
    assert!(message("").starts_with("3:1: unexpected end of input"));
    for body in [
        "1\r\nab\r\n0\r\n\r\n",
        "1\na\r\n0\r\n\r\n",
        "1\r\na\r\n",
        "11111111111111111\r\n",
    ] {
        assert!(message(&format!("{chunked}{body}")).starts_with("between the chunks"));
    }

    let endless = |start: String| {
        ours(start.as_bytes().chain(io::repeat(b'a')))
            .unwrap_err()
            .to_string()
    };
    assert!(endless(format!("{head}Cookie: ")).contains("longer than 65536 bytes"));
    assert!(endless(format!("{head}{chunked}1;")).starts_with("between the chunks"));
}

/// Keeps a copy of what is read.
struct Recording<'a, R>(R, &'a mut Vec<u8>);

impl<R: Read> Read for Recording<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.extend(&buffer[..count]);
        Ok(count)
    }
}

/// curl waits for each answer, so this passes only if a request is given without a byte after it.
#[test]
fn curl_gets_an_answer_to_each_request_on_one_connection() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let server = thread::spawn(move || {
        let (socket, _) = listener.accept().unwrap();
        let (mut sent, mut requests) = (Vec::new(), Vec::new());
        let mut connection = Connection::new(Recording(&socket, &mut sent));
        while let Some(request) = next(&mut connection).unwrap() {
            let answer = format!(
                "HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\n{}",
                requests.len()
            );
            (&socket).write_all(answer.as_bytes()).unwrap();
            requests.push(request);
        }
        (requests, sent)
    });

    let options: [&[&str]; 4] = [
        &["--cookie", "a=b", "--user", "ada:secret"],
        &["--data", "name=Košice"],
        &["--form", "note=hello"],
        &["--upload-file", "-", "--header", "Expect:"],
    ];
    let mut curl = Command::new("curl");
    curl.args(["--disable", "--silent", "--show-error"]);
    for (number, options) in options.into_iter().enumerate() {
        curl.args((number > 0).then_some("--next"));
        curl.args(["--noproxy", "*", "--max-time", "60"])
            .args(options);
        curl.arg(format!("http://{address}/{number}"));
    }
    let curl = curl.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut curl = curl.expect("this test needs curl");
    let upload = Vec::from_iter((0..=255).cycle().take(300_000));
    curl.stdin.take().unwrap().write_all(&upload).unwrap();
    assert_eq!(curl.wait_with_output().unwrap().stdout, b"0123");

    let (requests, sent) = server.join().unwrap();
    assert_eq!(requests, theirs(&sent));
    assert_eq!(
        (&*requests[0].line, &requests[0].host),
        ("GET /0", &address)
    );
    assert_eq!(requests[1].body, "name=Košice".as_bytes());
    assert!(requests[3].body == upload);
}
