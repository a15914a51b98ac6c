//! The `http` example against httparse, and on what curl sends.

use std::error::Error;
use std::io::{self, Read, Write};
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::thread;

use fastrand::Rng;
use perm_lr::{ErrorKind, ParseError};

use crate::parsers::http::connection::Connection;
use crate::parsers::http::grammar::{Body, Head, http};
use crate::parsers::samples::HTTP;

#[derive(Debug, Default, PartialEq)]
struct Request {
    line: String,
    host: String,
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

/// httparse's reading of a head, and its length. What a field means is left to httparse's callers.
fn their_head(input: &[u8]) -> Option<(Request, Option<Body>, usize)> {
    let mut fields = [httparse::EMPTY_HEADER; 32];
    let mut head = httparse::Request::new(&mut fields);
    let httparse::Status::Complete(end) = head.parse(input).ok()? else {
        return None;
    };
    let (mut request, mut hosts, mut bodies) = (Request::default(), Vec::new(), Vec::new());
    request.line = shown([head.method?, head.path?].map(str::as_bytes));
    for field in &*head.headers {
        let value = field.value.escape_ascii().to_string();
        let is_number = field.value.iter().all(u8::is_ascii_digit);
        match &*field.name.to_lowercase() {
            "host" => hosts.push(value),
            "content-length" => {
                bodies.push(Body::Length(value.parse().ok().filter(|_| is_number)?))
            }
            "transfer-encoding" => bodies.push(
                value
                    .eq_ignore_ascii_case("chunked")
                    .then_some(Body::Chunked)?,
            ),
            _ => request
                .fields
                .push(shown([field.name.as_bytes(), field.value])),
        }
    }
    [request.host] = hosts.try_into().ok()?;
    (head.version == Some(1) && bodies.len() < 2).then(|| (request, bodies.pop(), end))
}

fn theirs(mut input: &[u8]) -> Vec<Request> {
    let mut requests = Vec::new();
    while !input.trim_ascii().is_empty() {
        let (mut request, body, end) = their_head(input).unwrap();
        input = &input[end..];
        if let Some(Body::Length(length)) = body {
            request
                .body
                .extend(input.split_off(..length as usize).unwrap());
        }
        while body == Some(Body::Chunked) {
            let (end, length) = httparse::parse_chunk_size(input).unwrap().unwrap();
            input = &input[end..];
            if length == 0 {
                let mut trailers = [httparse::EMPTY_HEADER; 4];
                input = &input[httparse::parse_headers(input, &mut trailers)
                    .unwrap()
                    .unwrap()
                    .0..];
                break;
            }
            request
                .body
                .extend(input.split_off(..length as usize).unwrap());
            input = input.strip_prefix(b"\r\n").unwrap();
        }
        requests.push(request);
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
        pick(rng, b"a.example|[::1]:80|"),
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
            fields.push((b"Transfer-Encoding", pick(rng, b"chunked|Chunked")));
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

#[test]
fn a_damaged_head_gets_the_verdict_of_httparse() {
    let mut verdicts = [0; 2];
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let mut input = random_request(rng);
        // httparse wants a target to be UTF-8, and passes over empty lines by itself.
        let at = rng.usize(1..input.len());
        if !input[at].is_ascii() {
            continue;
        }
        input.splice(
            at..at + rng.usize(..2),
            pick(rng, b"| |\t|\r|\n|:|\0|\x7f|a|1|(").iter().copied(),
        );
        let head = http::prefix_head(&input)
            .ok()
            .map(|(head, end)| (head.body, owned(head), end));
        let head = head.map(|(body, request, end)| (request, body, end));
        assert_eq!(head, their_head(&input), "{}", input.escape_ascii());
        verdicts[usize::from(head.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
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
