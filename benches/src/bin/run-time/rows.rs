//! The work that is timed, and its targets.

use std::fmt::Debug;

use peers::{citm, geojson, json, lines, logs, metrics, options, requests, script, sensor};
use perm_lr_bench::grammars::lines::{PIECE, events, values};
use perm_lr_bench::{by_hand, grammars, inputs};

use crate::agreement::{self, mirrored};
use crate::contest::{Contest, Contestant, Parse, Target};
use crate::data::Data;

/// The elements that a turn parses at either width.
const ELEMENTS: usize = 50_000;

/// The records of a union that a turn parses: about 1 MB.
const METRICS: usize = 15_000;

pub struct Row {
    pub name: &'static str,
    pub work: &'static str,
    pub contest: fn(&Data) -> Contest,
}

pub const ROWS: &[Row] = &[
    Row {
        name: "citm",
        work: "catalog into structs",
        contest: |data| structs(data.catalog()),
    },
    Row {
        name: "citm-shuffled",
        work: "the same, minified and shuffled",
        contest: |data| structs(inputs::shuffled(&data.catalog())),
    },
    Row {
        name: "logs",
        work: "minified log records with shuffled keys",
        contest: |_| log_records(),
    },
    Row {
        name: "one-record",
        work: "one record of about 100 bytes, again and again",
        contest: |_| one_record(),
    },
    Row {
        name: "canada-first",
        work: "outline into a tagged enum, `type` first",
        contest: |data| tagged(data.outline(), 2.2),
    },
    Row {
        name: "canada-last",
        work: "the same, `type` last",
        contest: |data| tagged(inputs::type_last(&data.outline()), 1.5),
    },
    Row {
        name: "union-tag-first",
        work: "records whose `value` has the type that their tag says, tag first",
        contest: |_| union(inputs::metrics(METRICS)),
    },
    Row {
        name: "union-tag-last",
        work: "the same, tag last",
        contest: |_| union(inputs::type_last(&inputs::metrics(METRICS))),
    },
    Row {
        name: "union-depth",
        work: "such records nested 8,000 deep, against 800, each tag last",
        contest: |_| union_depth(),
    },
    Row {
        name: "value-citm",
        work: "catalog into a generic value",
        contest: |data| generic(data.catalog()),
    },
    Row {
        name: "value-canada",
        work: "outline into a generic value",
        contest: |data| generic(data.outline()),
    },
    Row {
        name: "script",
        work: "a scripting language into a tree",
        contest: |_| language(),
    },
    Row {
        name: "options",
        work: "16 keyword options in random order",
        contest: |_| keyword_options(),
    },
    Row {
        name: "width",
        work: "an element among 200, against one among 8, on the tables",
        contest: |_| width(),
    },
    Row {
        name: "tenfold-citm",
        work: "ten times a generated catalog",
        contest: |_| {
            tenfold(
                inputs::catalog(1),
                inputs::catalog(10),
                grammars::citm,
                citm::serde,
            )
        },
    },
    Row {
        name: "tenfold-script",
        work: "ten times a script",
        contest: |_| {
            let program = inputs::program(300);
            let large = program.repeat(10);
            tenfold(
                program,
                large,
                grammars::script::parse,
                script::lalrpop_tables,
            )
        },
    },
    Row {
        name: "error-unexpected",
        work: "a wrong token in a record of 55 bytes",
        contest: |_| small_error(r#"{"id":123456789,"name":"thermometer","active":true;   }"#),
    },
    Row {
        name: "error-duplicate",
        work: "a repeated key in one",
        contest: |_| small_error(r#"{"id":123456789,"name":"thermometer","id":987654321000}"#),
    },
    Row {
        name: "error-missing",
        work: "a missing key in one",
        contest: |_| small_error(r#"{"id":123456789,"name":"thermometer in the north hall"}"#),
    },
    Row {
        name: "error-late",
        work: "an error at the end of 1 MB",
        contest: |_| late_error(),
    },
    Row {
        name: "own-lexer",
        work: "a user's token among 2 million, against one among 20,000",
        contest: |_| own_lexer(),
    },
    Row {
        name: "stream-structs",
        work: "JSON lines into structs, in pieces of 64 kB",
        contest: |_| json_lines(events, lines::events),
    },
    Row {
        name: "stream-values",
        work: "the same into generic values",
        contest: |_| json_lines(values::<PIECE>, lines::values),
    },
    Row {
        name: "stream-bytewise",
        work: "ten times as many lines, and an item ten times as long, at a byte a push",
        contest: |_| bytewise(),
    },
    Row {
        name: "http",
        work: "pipelined HTTP heads, in pieces of 64 kB",
        contest: |_| {
            let peer = ("httparse", requests::httparse as Parse<_>, Target::None);
            Contest::on(
                inputs::requests(3000),
                grammars::requests::lengths,
                &[peer],
                Vec::eq,
            )
        },
    },
];

fn structs(input: String) -> Contest {
    let peers = [
        ("serde_json", citm::serde as Parse<_>, Target::Speed(1.5)),
        ("sonic-rs", citm::sonic, Target::Ahead),
    ];
    Contest::on(input, grammars::citm, &peers, mirrored)
        .with_ceiling(grammars::citm, by_hand::catalog::parse)
}

fn log_records() -> Contest {
    let ours = grammars::logs::many;
    let peers = [
        (
            "serde_json",
            logs::serde as Parse<Vec<_>>,
            Target::Speed(1.5),
        ),
        ("sonic-rs", logs::sonic, Target::Ahead),
    ];
    Contest::on(inputs::logs(8_000), ours, &peers, Vec::<logs::Record>::eq)
        .with_ceiling(ours, by_hand::logs::many)
}

fn one_record() -> Contest {
    let (input, ours) = (inputs::LOG_RECORD, grammars::logs::one);
    let turns =
        |name, parse: Parse<logs::Record<'static>>| Contestant::repeating(name, input, parse, 1000);
    let contest = Contest {
        ours: turns("perm-lr", ours),
        rivals: vec![
            (turns("serde_json", logs::serde), Target::Speed(1.0)),
            (turns("sonic-rs", logs::sonic), Target::Ahead),
        ],
        agrees: Box::new(move || {
            ours(input) == logs::serde(input) && ours(input) == logs::sonic(input)
        }),
    };
    contest.with_ceiling(ours, by_hand::logs::one)
}

fn tagged(input: String, least: f64) -> Contest {
    let peer = (
        "serde_json",
        geojson::serde as Parse<_>,
        Target::Speed(least),
    );
    Contest::on(input, grammars::geojson, &[peer], agreement::geojson)
}

fn union(input: String) -> Contest {
    let peer = ("serde_json", metrics::serde as Parse<_>, Target::Speed(1.5));
    Contest::on(input, grammars::unions::metrics, &[peer], Vec::eq)
}

fn union_depth() -> Contest {
    let total = grammars::unions::total;
    let [shallow, deep] = [800, 8_000].map(|depth| &*inputs::nested_metrics(depth).leak());
    let peer = Contestant::repeating("perm-lr-at-800", shallow, total, 10);
    let target = Target::Time {
        parts: 10.0,
        limit: 12.0,
    };
    Contest {
        ours: Contestant::new("perm-lr", deep, total),
        rivals: vec![(peer, target)],
        agrees: Box::new(move || total(shallow) == 1_200.0 && total(deep) == 12_000.0),
    }
}

fn generic(input: String) -> Contest {
    Contest::on(
        input,
        grammars::json,
        &[
            ("lalrpop-tables", json::lalrpop_tables, Target::Speed(2.0)),
            ("lalrpop-ascent", json::lalrpop_ascent, Target::Ahead),
            ("winnow", json::winnow, Target::Ahead),
        ],
        mirrored,
    )
}

fn language() -> Contest {
    let ours = grammars::script::parse;
    let peers = [
        (
            "lalrpop-tables",
            script::lalrpop_tables as Parse<_>,
            Target::Speed(3.0),
        ),
        ("lalrpop-ascent", script::lalrpop_ascent, Target::Speed(2.0)),
    ];
    Contest::on(inputs::program(600), ours, &peers, Vec::eq)
        .with_ceiling(ours, by_hand::script::parse)
}

fn keyword_options() -> Contest {
    let peer = ("winnow", options::winnow as Parse<_>, Target::Speed(2.0));
    Contest::on(
        inputs::servers(3000),
        grammars::options::parse,
        &[peer],
        Vec::eq,
    )
}

fn width() -> Contest {
    use grammars::widths::{parse_8, parse_200};
    let (wide, wide_records) = inputs::wide(ELEMENTS);
    let (narrow, narrow_records) = inputs::wide(ELEMENTS);
    let (wide, narrow) = (&*wide.leak(), &*narrow.leak());
    let target = Target::at_most(1.5);
    Contest {
        ours: Contestant::new("perm-lr", wide, parse_200),
        rivals: vec![(Contestant::new("perm-lr-at-8", narrow, parse_8), target)],
        agrees: Box::new(move || {
            parse_200(wide) == wide_records && parse_8(narrow) == narrow_records
        }),
    }
}

fn small_error(input: &'static str) -> Contest {
    const TIMES: usize = 1000;
    let ours = grammars::sensor::text::parse;
    let peer = Contestant::repeating("serde_json", input, sensor::one, TIMES);
    Contest {
        ours: Contestant::repeating("perm-lr", input, ours, TIMES),
        rivals: vec![(peer, Target::at_most(6.0))],
        agrees: Box::new(move || {
            input.len() == 55 && ours(input).is_err() && sensor::one(input).is_err()
        }),
    }
}

fn late_error() -> Contest {
    let record = "{\"id\":123456789,\"name\":\"thermometer\",\"active\":true},\n";
    let input = format!(
        "[{}{{\"id\":1,\"id\":2}}]",
        record.repeat(1_000_000 / record.len())
    );
    let peer = (
        "serde_json",
        sensor::many as Parse<serde_json::Result<_>>,
        Target::at_most(2.0),
    );
    Contest::on(
        input,
        grammars::sensor::text::parse_many,
        &[peer],
        |ours, theirs| {
            let line = ours.as_ref().err().and_then(|it| Some(it.line_column()?.0));
            theirs
                .as_ref()
                .is_err_and(|error| Some(error.line()) == line)
        },
    )
}

fn own_lexer() -> Contest {
    let sum = grammars::sensor::sum;
    let [few, many] = [20_000, 2_000_000].map(|tokens| &*"i1a;ai2;".repeat(tokens / 8).leak());
    let peer = Contestant::repeating("perm-lr-on-20000", few, sum, 100);
    Contest {
        ours: Contestant::new("perm-lr", many, sum),
        rivals: vec![(peer, Target::at_most(1.2))],
        agrees: Box::new(move || sum(many) == 100 * sum(few) && sum(few) == 7_500),
    }
}

fn json_lines<T: PartialEq + 'static>(ours: Parse<Vec<T>>, theirs: Parse<Vec<T>>) -> Contest {
    let peer = ("serde_json", theirs, Target::Speed(1.0));
    Contest::on(inputs::events(8000), ours, &[peer], Vec::eq)
}

fn bytewise() -> Contest {
    let input = |times: usize| {
        let lines = inputs::events(50).repeat(times);
        let (list, text) = (lines.replace('\n', ","), "text".repeat(1000 * times));
        format!("{lines}[{list}{text:?}]")
    };
    let mut contest = tenfold(input(1), input(10), values::<1>, lines::values);
    if let Target::Time { limit, .. } = &mut contest.rivals[0].1 {
        *limit = 12.0;
    }
    contest
}

/// The small input is parsed ten times in a turn, so that both sides fill as much fresh memory.
fn tenfold<T: Debug + 'static, U: Debug + 'static>(
    small: String,
    large: String,
    ours: Parse<T>,
    reference: Parse<U>,
) -> Contest {
    let (small, large) = (&*small.leak(), &*large.leak());
    // A generated input is only about ten times as long: scale the time to exactly ten.
    let stretch = large.len() as f64 / (10 * small.len()) as f64;
    let target = Target::Time {
        parts: 10.0 / stretch,
        limit: 11.0,
    };
    let tenth = Contestant::repeating("perm-lr-on-a-tenth", small, ours, 10);
    Contest {
        ours: Contestant::new("perm-lr", large, ours),
        rivals: vec![(tenth, target)],
        agrees: Box::new(move || {
            [small, large]
                .iter()
                .all(|text| mirrored(&ours(text), &reference(text)))
        }),
    }
}
