//! Random tagged unions, over text: in every order, a record is read as its arm alone reads it.
//!
//! `PERM_LR_CASES` is the number of unions, and `PERM_LR_SEED` the seed of the first.

use std::cell::RefCell;
use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use fastrand::Rng;
use perm_lr_core::build::Parser;
use perm_lr_core::tables::routine::Routine;
use perm_lr_runtime::error::ErrorKind;
use perm_lr_runtime::generated::{Call, Slot, Tables, Values, parse_text};

use super::tokens;
use crate::diagnostic::Diagnostics;
use crate::{lower, syntax};

/// Overlapping patterns, and rules that read the same text.
const COMMON: &str = r#"
    skip " +";
    token Int = "[0-9]+";
    token Float = r"[0-9]+(\.[0-9]+)?";
    token Word = "[a-z]+";
    token Any = "[a-z0-9.]+";
    rule Count { x:Int => note(x) }
    rule Size { x:Int => note(x) }
    rule Counts { "[" x:Count* "]" => note(x) }
    rule Sizes { "[" x:Size* "]" => note(x) }
    rule Other { k:Word "=" v:Any => note(k, v) }
    rule Meta { << "id" "=" id:Int || ("note" "=" n:Word)? >> => note(id, n) }"#;

/// A symbol, and texts that it takes. The last is a nested record.
const VALUES: [(&str, &[&str]); 9] = [
    ("Int", &["1", "22"]),
    ("Float", &["1", "2.5"]),
    ("Word", &["x", "one", "type"]),
    ("Any", &["1", "x.2", "two"]),
    ("Count", &["3"]),
    ("Size", &["4"]),
    ("Counts", &["[]", "[1 2]"]),
    ("Sizes", &["[]", "[3]"]),
    ("Record", &[]),
];
const KEYS: [&str; 4] = ["a", "b", "ab", "size"];
const TAGS: [&str; 4] = ["one", "two", "on", "a"];
/// A suffix, and the fewest and the most times that it allows.
const TIMES: [(&str, usize, usize); 6] = [
    ("", 1, 1),
    ("", 1, 1),
    ("?", 0, 1),
    ("*", 0, 2),
    ("+", 1, 2),
    ("{2,3}", 2, 3),
];

#[derive(Clone, Copy, PartialEq)]
enum Tag {
    Literal(&'static str),
    Optional(&'static str),
    Unknown,
}

struct Arm {
    tag: Tag,
    /// A key, and indexes of `VALUES` and `TIMES`.
    fields: Vec<(&'static str, usize, usize)>,
    catches_all: bool,
    shares: bool,
}

struct Union {
    arms: Vec<Arm>,
    /// What stands before the phrase, between its elements, and after it.
    marks: [&'static str; 3],
}

impl Union {
    fn draw(rng: &mut Rng) -> Union {
        let mut arms = Vec::new();
        for tag in &TAGS[..rng.usize(2..=4)] {
            let mut fields = Vec::new();
            for key in KEYS {
                let value = rng.usize(..VALUES.len() + 1).min(VALUES.len() - 1);
                let times = if VALUES[value].1.is_empty() {
                    rng.usize(2..4)
                } else {
                    rng.usize(..TIMES.len())
                };
                fields.extend((rng.u8(..5) < 2).then_some((key, value, times)));
            }
            let (tag, catches_all, shares) =
                (Tag::Literal(tag), rng.u8(..3) == 0, rng.u8(..4) == 0);
            arms.push(Arm {
                tag,
                fields,
                catches_all,
                shares,
            });
        }
        if rng.u8(..3) == 0 {
            arms[0].tag = Tag::Optional(TAGS[0]);
        }
        if rng.u8(..3) == 0 {
            arms[1].tag = Tag::Unknown;
        }
        let marks = [
            ["{", ",", "}"],
            ["{", "", "}"],
            ["", "", ";"],
            ["(", ",", ")"],
        ][rng.usize(..4)];
        if marks[0].is_empty() {
            // Else a nested record's keys would follow its own key, with nothing to mark its start.
            arms.iter_mut()
                .for_each(|arm| arm.fields.retain(|it| it.1 < VALUES.len() - 1));
        }
        Union { arms, marks }
    }

    fn arm(&self, arm: &Arm) -> String {
        let mut elements = vec![match arm.tag {
            Tag::Literal(tag) => format!(r#""type" "=" "{tag}""#),
            Tag::Optional(tag) => format!(r#"("type" "=" "{tag}")?"#),
            Tag::Unknown => r#""type" "=" tag:Word"#.to_owned(),
        }];
        for &(key, value, times) in &arm.fields {
            elements.push(format!(
                r#"("{key}" "=" {key}:{}){}"#,
                VALUES[value].0, TIMES[times].0
            ));
        }
        elements.extend(arm.catches_all.then(|| "Other*".to_owned()));
        elements.extend(arm.shares.then(|| "..Meta".to_owned()));
        let written = |lead: &str, mark: &str| {
            if mark.is_empty() {
                String::new()
            } else {
                format!("{lead}{mark:?}")
            }
        };
        let [open, between, close] =
            [("", 0), ("% ", 1), ("", 2)].map(|(lead, at)| written(lead, self.marks[at]));
        format!(
            "{open} << {} >> {between} {close} => note(),",
            elements.join(" || ")
        )
    }

    /// A grammar whose first rule has these arms, and whose nested records have all.
    fn grammar(&self, arms: &[Arm]) -> String {
        let [top, all] = [arms, &self.arms].map(|arms| {
            arms.iter()
                .map(|it| self.arm(it) + "\n")
                .collect::<String>()
        });
        format!("grammar g; rule Top {{\n{top}}} rule Record {{\n{all}}} {COMMON}")
    }

    /// The elements of a valid record, with any tag first.
    fn elements(&self, rng: &mut Rng, arm: &Arm, depth: usize) -> Vec<String> {
        let mut elements = match arm.tag {
            Tag::Optional(_) if depth > 0 && rng.bool() => Vec::new(),
            Tag::Literal(tag) | Tag::Optional(tag) => vec![format!("type={tag}")],
            Tag::Unknown => vec![format!("type={}", ["new", "onex", "b"][rng.usize(..3)])],
        };
        for &(key, value, times) in &arm.fields {
            let (texts, (_, fewest, most)) = (VALUES[value].1, TIMES[times]);
            for _ in 0..rng.usize(fewest..=most) {
                if let Some(text) = rng.choice(texts) {
                    elements.push(format!("{key}={text}"));
                } else if depth < 3 {
                    let arm = &self.arms[rng.usize(..self.arms.len())];
                    let mut inner = self.elements(rng, arm, depth + 1);
                    rng.shuffle(&mut inner);
                    elements.push(format!("{key}={}", self.text(&inner)));
                }
            }
        }
        // A catch-all takes the keys of other arms.
        let others = KEYS.iter().chain(&["id", "zz"]).filter(|&&key| {
            arm.catches_all
                && arm.fields.iter().all(|it| it.0 != key)
                && !(arm.shares && key == "id")
        });
        elements.extend(
            others
                .filter(|_| rng.bool())
                .map(|key| format!("{key}=big.1")),
        );
        elements.extend(arm.shares.then(|| "id=7".to_owned()));
        elements.extend((arm.shares && rng.bool()).then(|| "note=one".to_owned()));
        elements
    }

    fn text(&self, elements: &[String]) -> String {
        let [open, between, close] = self.marks;
        format!("{open}{}{close}", elements.join(&format!("{between} ")))
    }
}

pub(super) struct Frame;

impl Slot for Frame {
    fn vacant() -> Frame {
        Frame
    }
}

/// The actions that ran, each by its arm's text and its span; or else the error.
type Outcome = Result<Vec<(String, usize, usize)>, (Discriminant<ErrorKind<String>>, Range<usize>)>;

struct Reader {
    parser: Parser,
    arms: Vec<String>,
}

impl Reader {
    fn new(source: &str) -> Reader {
        let mut diagnostics = Diagnostics::default();
        let file = syntax::parse(tokens(source), &mut diagnostics).unwrap();
        let grammar = lower::lower(&file, &mut diagnostics).unwrap().grammar;
        assert!(diagnostics.is_clean(), "{}\n{source}", diagnostics.errors());
        let parser = perm_lr_core::build(&grammar, &file.header.settings.options);
        let name = |arm: &perm_lr_core::grammar::Arm| {
            let mut name = grammar.rules[arm.rule.index()].name.clone();
            arm.body.walk(&mut |expr| {
                if let perm_lr_core::grammar::ExprKind::Symbol { symbol, .. } = expr.kind {
                    name += grammar.spelling(symbol);
                }
            });
            name
        };
        Reader {
            parser: parser.unwrap_or_else(|problems| panic!("{problems:?}\n{source}")),
            arms: grammar.arms.iter().map(name).collect(),
        }
    }

    fn read(&self, tables: &Tables<'_>, text: &str) -> (Outcome, String) {
        let actions = RefCell::new(Vec::new());
        let run = |call: Call<'_>, values: &mut Values<Frame>| {
            let (arm, kind) = match self.parser.routines.get(call.routine) {
                Some(Routine::Open(_)) => return values.push(|| Frame),
                Some(Routine::Finish(arm)) => {
                    values.pop();
                    (arm, "ends")
                }
                Some(Routine::Reduce { arm, .. }) => (arm, "ends"),
                Some(Routine::Store(arm, _)) => (arm, "stores"),
                _ => return,
            };
            let action = format!("{} {kind}", self.arms[arm.index()]);
            actions
                .borrow_mut()
                .push((action, call.span().start, call.span().end));
        };
        let reduce = |call: Call<'_>, values: &mut Values<Frame>| {
            run(call, values);
            Ok::<(), String>(())
        };
        let lexer = self.parser.lexer.as_ref().unwrap().view();
        match parse_text(tables, &lexer, &[], 0, text, reduce, run) {
            Ok(_) => {
                actions.borrow_mut().sort();
                (Ok(actions.take()), String::new())
            }
            Err(error) => (
                Err((discriminant(error.kind()), error.span())),
                error.to_string(),
            ),
        }
    }
}

/// Takes away, repeats or adds an element that is not the tag.
fn spoil(rng: &mut Rng, elements: &mut Vec<String>) {
    match (rng.u8(..3), elements.len()) {
        (0, 2..) => _ = elements.remove(rng.usize(1..elements.len())),
        (1, 2..) => elements.push(elements[rng.usize(1..elements.len())].clone()),
        _ => elements.push(format!(
            "{}={}",
            KEYS[rng.usize(..4)],
            ["1", "2.5", "x", "[1]"][rng.usize(..4)]
        )),
    }
}

/// A random union's grammar, and a source of its records, of which some are spoilt.
pub fn draw(rng: &mut Rng) -> (String, impl Fn(&mut Rng) -> String + use<>) {
    let union = Union::draw(rng);
    (union.grammar(&union.arms), move |rng: &mut Rng| {
        let arm = &union.arms[rng.usize(..union.arms.len())];
        let mut elements = union.elements(rng, arm, 2);
        if rng.u8(..4) == 0 {
            spoil(rng, &mut elements);
        }
        rng.shuffle(&mut elements);
        union.text(&elements)
    })
}

#[test]
fn a_record_is_read_as_its_arm_alone_reads_it() {
    let number =
        |name: &str, default: u64| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, mut counts) = (number("PERM_LR_SEED", 0), [0; 4]);
    for seed in first..first + number("PERM_LR_CASES", 30) {
        let mut rng = Rng::with_seed(seed);
        let union = Union::draw(&mut rng);
        let source = union.grammar(&union.arms);
        let arm = rng.usize(..union.arms.len());
        let readers = [
            Reader::new(&source),
            Reader::new(&union.grammar(&union.arms[arm..=arm])),
        ];
        let tables = [0, 1].map(|it| readers[it].parser.tables.view(1_000));
        let markers = &readers[0].parser.marked.as_ref().unwrap().markers;
        counts[2 + usize::from(markers.iter().any(|it| it.forced))] += 1;
        // With no tag or a strange one, a record is in no arm that names its own.
        for tag in [None, Some("type=1".to_owned()), Some("type=new".to_owned())] {
            let mut elements = union.elements(&mut rng, &union.arms[arm], 0);
            elements.splice(..1, tag);
            rng.shuffle(&mut elements);
            let text = union.text(&elements);
            let is_named = |arm: &Arm| matches!(arm.tag, Tag::Literal(_));
            let is_read = readers[0].read(&tables[0], &text).0.is_ok();
            assert!(
                !is_read || !union.arms.iter().all(is_named),
                "seed {seed}: {text}"
            );
        }
        for round in 0..8 {
            let mut elements = union.elements(&mut rng, &union.arms[arm], 0);
            if round % 2 == 1 {
                spoil(&mut rng, &mut elements);
            } else if round == 2 && matches!(union.arms[arm].tag, Tag::Optional(_)) {
                elements.remove(0);
            }
            for _ in 0..elements.len().min(4) {
                rng.shuffle(&mut elements);
                let text = union.text(&elements);
                let [both, alone] = [0, 1].map(|it| readers[it].read(&tables[it], &text));
                let context = format!("seed {seed}: {text}\n{}\n{}\n{source}", both.1, alone.1);
                assert!(both.0 == alone.0, "{context}\n{:?}\n{:?}", both.0, alone.0);
                assert!(round % 2 == 1 || both.0.is_ok(), "{context}");
                counts[usize::from(both.0.is_err())] += 1;
            }
        }
    }
    println!("valid texts, wrong texts, unions that one pass could read, and others: {counts:?}");
    assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
}
