//! Measures `recover`: on seeded mistakes beside lrpar, on the slips that people make, on valid
//! input, and on garbage.
//!
//! `cargo run --release --manifest-path benches/recovery/Cargo.toml -- [FOLDER [TABLE]]`
//!
//! `FOLDER` is searched for Lua, JSON and protocol buffer files. `TABLE` picks one of `mistakes`,
//! `slips` and `time`.

// The included grammars look for the macro and for their syntax tree under these names.
extern crate self as peers;
extern crate self as perm_lr;

mod grammars;
mod mistakes;
mod outlines;
mod peer;
#[path = "../../src/inputs/script.rs"]
mod programs;
mod slips;
mod script {
    pub use crate::grammars::ast;
}

use std::hint::black_box;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs};

use fastrand::Rng;
use peer::Peer;
pub use product::{ErrorKind, Lexeme, ParseError, json, unquote};
use slips::{Language, Slip};

const SEED: u64 = 1;

/// The wrong inputs for each row.
const CASES: usize = 1000;

const SAMPLES: [&str; 5] = [
    include_str!("../../../examples/cargo_metadata/sample.json"),
    include_str!("../../../examples/citm/sample.json"),
    include_str!("../../../examples/geojson/sample.geojson"),
    include_str!("../../../examples/catalog/sample.json"),
    include_str!("../../../examples/json/sample.json"),
];

/// One of the space-separated `words`, for `programs`.
fn pick(rng: &mut Rng, words: &'static str) -> &'static str {
    let words: Vec<_> = words.split(' ').collect();
    words[rng.usize(..words.len())]
}

type Tokens = Vec<(Lexeme, Range<usize>)>;

/// A grammar's functions, and valid texts for it.
struct Subject {
    name: &'static str,
    texts: Vec<String>,
    /// The time without dropping the value, and the number of errors.
    parse: fn(&str) -> (Duration, usize),
    recover: fn(&str) -> (Duration, usize),
    tokens: fn(&str) -> Tokens,
    peer: Option<Peer>,
}

macro_rules! subject {
    ($name:expr, $($module:ident)::+, $texts:expr, $peer:expr) => {{
        use grammars::$($module)::+ as grammar;
        Subject {
            name: $name,
            texts: $texts,
            parse: |text| timed(|| grammar::parse(text.as_ref()), |result| result.is_err().into()),
            recover: |text| timed(|| grammar::recover(text.as_ref()), |recovered| recovered.errors.len()),
            tokens: |text| grammar::tokens(text.as_ref()),
            peer: $peer,
        }
    }};
}

fn timed<T, U>(work: impl FnOnce() -> T, then: impl FnOnce(T) -> U) -> (Duration, U) {
    let start = Instant::now();
    let result = black_box(work());
    (start.elapsed(), then(result))
}

/// The files with this extension in the given folder and below it, in a fixed order.
fn files(extension: &str) -> Option<Vec<String>> {
    fn gather(path: &Path, found: &mut Vec<PathBuf>) {
        match fs::read_dir(path) {
            _ if path.is_symlink() => {}
            Ok(entries) => entries.for_each(|entry| gather(&entry.unwrap().path(), found)),
            Err(_) => found.push(path.to_owned()),
        }
    }
    let mut paths = Vec::new();
    gather(env::args().nth(1)?.as_ref(), &mut paths);
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    let mut texts: Vec<String> = paths
        .iter()
        .filter_map(|path| fs::read_to_string(path).ok())
        .collect();
    texts.sort();
    texts.dedup();
    (!texts.is_empty()).then_some(texts)
}

fn lua_files() -> Vec<String> {
    files("lua")
        .unwrap_or_else(|| vec![include_str!("../../../examples/lua/sample.lua").to_owned()])
}

macro_rules! language {
    ($name:expr, $($module:ident)::+, $files:expr, $separator:expr) => {
        Language {
            name: $name,
            files: $files,
            separator: $separator,
            tokens: |text| $($module)::+::tokens(text.as_ref()),
            recover: |text| {
                let recovered = $($module)::+::recover(text.as_ref());
                (format!("{:?}", recovered.value), recovered.errors.len())
            },
        }
    };
}

fn languages() -> Vec<Language> {
    let json = files("json").unwrap_or_else(|| SAMPLES.map(String::from).into());
    let mut languages = vec![
        language!("JSON", outlines::json, json, ","),
        language!("Lua", grammars::lua::lua, lua_files(), ","),
    ];
    languages.extend(
        files("proto").map(|files| language!("Protocol buffers", outlines::proto, files, ";")),
    );
    languages
}

fn subjects() -> Vec<Subject> {
    let samples = |range: Range<usize>| {
        Vec::from_iter(SAMPLES[range].iter().map(|sample| sample.to_string()))
    };
    let large = format!("[{}]", vec![SAMPLES.join(","); 10].join(","));
    let program = programs::program(200);
    let functions: Vec<&str> = program.split_inclusive("\n\n").collect();
    let programs = functions.chunks(10).map(|chunk| chunk.concat()).collect();
    vec![
        subject!("JSON, small", json::json, samples(0..5), Some(Peer::json())),
        subject!("JSON, large", json::json, vec![large], Some(Peer::json())),
        subject!("Script", script::program, programs, Some(Peer::script())),
        subject!(
            "Records: Cargo's metadata",
            cargo_metadata::metadata,
            samples(0..1),
            None
        ),
        subject!("Records: a catalog", citm::citm, samples(1..2), None),
        subject!("Records: GeoJSON", geojson::geojson, samples(2..3), None),
        subject!("Lua", lua::lua, lua_files(), None),
    ]
}

impl Subject {
    fn spans(&self, text: &str) -> Vec<Range<usize>> {
        let parts = (self.tokens)(text).into_iter();
        parts
            .filter(|part| !matches!(part.0, Lexeme::Skip(_)))
            .map(|part| part.1)
            .collect()
    }

    /// One row for inputs with `count` mistakes. Those that are still valid do not count.
    fn mistakes(&self, count: usize) {
        let spans: Vec<_> = self.texts.iter().map(|text| self.spans(text)).collect();
        let rng = &mut Rng::with_seed(SEED);
        let inputs = (0..self.texts.len()).cycle();
        let inputs =
            inputs.map(|index| mistakes::damaged(&self.texts[index], &spans[index], count, rng));
        let (mut exact, mut errors, mut gave_up) = ([0; 2], [0; 2], 0);
        // Each input's ratio, so that lrpar's rare half seconds do not decide.
        let (mut totals, mut ratios) = ([Duration::ZERO; 2], [Vec::new(), Vec::new()]);
        for input in inputs.filter(|input| (self.parse)(input).1 > 0).take(CASES) {
            let (time, found) = (self.recover)(&input);
            (exact[0], errors[0]) = (exact[0] + usize::from(found == 1), errors[0] + found);
            let Some(peer) = &self.peer else { continue };
            let (theirs, outcome) = timed(|| peer.recover(&input), |outcome| outcome);
            exact[1] += usize::from(outcome.errors == 1 && !outcome.gave_up);
            errors[1] += outcome.errors;
            gave_up += usize::from(outcome.gave_up);
            totals = [totals[0] + time, totals[1] + theirs];
            ratios[0].push(theirs.div_duration_f64(time));
            ratios[1].push((theirs - outcome.lexing).div_duration_f64(time));
        }
        let share = |exact: usize| match count {
            1 => format!("{:.1}%", exact as f64 * 100.0 / CASES as f64),
            _ => String::new(),
        };
        print!(
            "| {} | {count} | {} | {} |",
            self.name,
            share(exact[0]),
            errors[0]
        );
        if self.peer.is_some() {
            let (total, [all, parsing]) =
                (totals[1].div_duration_f64(totals[0]), ratios.map(median));
            print!(
                " {} | {} | {gave_up} | {total:.1}× | {all:.1}× | {parsing:.1}× |",
                share(exact[1]),
                errors[1]
            );
        }
        println!();
    }

    fn valid(&self) -> f64 {
        let time = |run: fn(&str) -> (Duration, usize)| -> Duration {
            let runs = self.texts.iter().map(|text| run(text));
            runs.inspect(|run| assert_eq!(run.1, 0))
                .map(|run| run.0)
                .sum()
        };
        let turns = (0..501).map(|_| time(self.recover).div_duration_f64(time(self.parse)));
        median(turns.collect())
    }

    /// The worst time for a megabyte of any kind of garbage, and the worst ratio for ten.
    fn garbage(&self) -> (Duration, f64) {
        let (text, rng) = (&self.texts[0], &mut Rng::with_seed(SEED));
        let spans = self.spans(text);
        let kinds: [&mut dyn FnMut(&mut Rng) -> String; 5] = [
            &mut |rng| rng.char(' '..='~').into(),
            &mut |rng| format!("{} ", &text[spans[rng.usize(..spans.len())].clone()]),
            &mut |rng| pick(rng, "[ { (").into(),
            &mut |_| "[".into(),
            &mut |rng| mistakes::damaged(text, &spans, spans.len() / 10, rng),
        ];
        let mut worst = (Duration::ZERO, 0f64);
        for kind in kinds {
            let mut input = String::new();
            let [one, ten] = [1_000_000, 10_000_000].map(|size| {
                while input.len() < size {
                    input += &kind(rng);
                }
                (0..3).map(|_| (self.recover)(&input).0).min().unwrap()
            });
            // A run that ends at once, as too deep, has no ratio worth the name.
            let ratio = ten.div_duration_f64(one.max(Duration::from_millis(1)));
            worst = (worst.0.max(one), worst.1.max(ratio));
        }
        worst
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn mistakes_table() {
    println!(
        "| Input | Mistakes | One error | Errors | lrpar: one | Errors | Gave up | Speed, in all | Median | Without its lexer |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for subject in subjects() {
        subject.mistakes(1);
        subject.mistakes(5);
    }
}

fn slips_table() {
    println!("| Files | Slip | Cases | Tokens in the value | Later lines in place |");
    println!("|---|---|--:|--:|--:|");
    for language in languages() {
        for slip in [
            Slip::NoSeparators,
            Slip::HalfTypedLine,
            Slip::MissingCloser,
            Slip::StrayQuote,
        ] {
            language.row(slip, CASES);
        }
    }
}

fn time_table() {
    println!("| Input | Valid, against `parse` | 1 MB of garbage | 10 MB |\n|---|--:|--:|--:|");
    for subject in subjects() {
        let (valid, (time, ratio)) = (subject.valid(), subject.garbage());
        let (name, time) = (subject.name, time.as_millis());
        println!("| {name} | {valid:.2}× | {time} ms | {ratio:.1}× |");
    }
}

fn main() {
    let tables: [(&str, fn()); 3] = [
        ("mistakes", mistakes_table),
        ("slips", slips_table),
        ("time", time_table),
    ];
    for (name, table) in tables {
        if env::args().nth(2).is_none_or(|wanted| wanted == name) {
            table();
            println!();
        }
    }
}
