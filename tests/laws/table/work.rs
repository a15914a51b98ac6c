//! The laws that any function ends, and soon.

use fastrand::Rng;

use super::{Case, Checked, ensure};
use crate::functions::Functions;
use crate::grammar::Lexer;
use crate::interpreted::count_steps;
use crate::reference::Derivation;
use crate::value::{Log, Span};

/// How often a text is pumped. Each number from the fifth on is twice the last but one.
///
/// Growth may be faster at first, since the parser reads a bounded stretch again rather than
/// remember it. So the rounds rise until growth is linear, and slowly, in case it is exponential.
const ROUNDS: [usize; 16] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256];

/// Fewer rounds than this would hide a quadratic term.
const LEAST_ROUNDS: usize = 16;

/// Growth that is still too fast after so many steps is not followed further.
const MOST_STEPS: usize = 3_000_000;

/// The size of a stream's pieces.
const PIECE: usize = 16;

type Job = fn(&Functions, &[u8]);

const JOBS: [(&str, Job); 6] = [
    ("parse", |parser, input| {
        drop((parser.parse)(input, &mut Log::default()));
    }),
    ("recover", |parser, input| {
        drop((parser.recover)(input, &mut Log::default()));
    }),
    ("prefix", |parser, input| {
        if let Some(functions) = &parser.of_text {
            drop((functions.prefix)(input, &mut Log::default()));
        }
    }),
    ("complete", |parser, input| {
        if let Some(functions) = &parser.of_text {
            drop((functions.complete)(input));
        }
    }),
    ("tokens", |parser, input| {
        if let Some(functions) = &parser.of_text {
            drop((functions.tokens)(input));
        }
    }),
    ("stream", stream_until_an_error),
];

fn stream_until_an_error(parser: &Functions, input: &[u8]) {
    let Some(mut stream) = parser.stream.as_ref().map(|new| new(usize::MAX)) else {
        return;
    };
    for piece in input.chunks(PIECE).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.close(),
        }
        loop {
            match stream.pull(&mut Log::default()) {
                Ok(Some(_)) => {}
                Ok(None) => break,
                Err(_) => return,
            }
        }
    }
}

pub fn takes_any_bytes(case: &Case<'_>) -> Checked {
    if case.grammar.lexer == Lexer::Bytes {
        let (rng, mut input) = (&mut case.rng(), case.text.as_bytes().to_vec());
        input.insert(rng.usize(..=input.len()), rng.u8(0x80..));
        input.truncate(rng.usize(..=2 * input.len()));
        case.count("texts with stray bytes");
        JOBS.iter().for_each(|(_, job)| job(case.parser, &input));
    }
    Ok(())
}

/// A valid text in five parts, of which the second and fourth can be repeated in step, as in the
/// pumping lemma.
#[derive(Debug)]
pub struct Pump<'a>([&'a str; 5]);

impl<'a> Pump<'a> {
    /// It nests a rule in itself if it can, and otherwise repeats an item.
    pub fn new(text: &'a str, derivation: &Derivation, rng: &mut Rng) -> Option<Pump<'a>> {
        let mut pairs: Vec<(Span, Span)> = Vec::new();
        for (index, (rule, inner)) in derivation.rules.iter().enumerate() {
            let is_around = |(other, outer): &&(usize, Span)| {
                other == rule && outer.start < inner.start && inner.end <= outer.end
            };
            let outer = derivation.rules[index + 1..].iter().find(is_around);
            pairs.extend(outer.map(|(_, outer)| (outer.clone(), inner.clone())));
        }
        if pairs.is_empty() || rng.u8(..4) == 0 {
            pairs
                .extend((derivation.repeats.iter()).map(|item| (item.clone(), item.end..item.end)));
        }
        let (outer, inner) = rng.choice(pairs)?;
        let cuts = [
            0,
            outer.start,
            inner.start,
            inner.end,
            outer.end,
            text.len(),
        ];
        Some(Pump(std::array::from_fn(|part| {
            &text[cuts[part]..cuts[part + 1]]
        })))
    }

    /// The text with so many rounds, and with a mistake in its middle.
    pub fn text(&self, rounds: usize, mistake: &str) -> String {
        let [start, open, middle, close, end] = self.0;
        [
            start,
            &open.repeat(rounds),
            middle,
            mistake,
            &close.repeat(rounds),
            end,
        ]
        .concat()
    }
}

pub fn steps_grow_linearly(case: &Case<'_>) -> Checked {
    let rng = &mut case.rng();
    let Some(pump) = case
        .valid()
        .and_then(|valid| Pump::new(case.text, valid, rng))
    else {
        return Ok(());
    };
    case.count("pumped texts");
    let mistake = rng.choice(["", " ?"]).unwrap();
    for (name, job) in JOBS {
        let steps =
            |rounds| count_steps(|| job(case.parser, pump.text(rounds, mistake).as_bytes()));
        let (mut all, mut is_linear) = (Vec::new(), false);
        for rounds in ROUNDS {
            all.push(steps(rounds));
            // Twice the rounds add twice the steps, and under quadratic growth four times as many.
            if let [.., few, _, more, _, most] = all[..] {
                let is_slow = 2 * most.saturating_sub(more) <= 5 * more.saturating_sub(few);
                is_linear = is_slow && rounds >= LEAST_ROUNDS;
            }
            if is_linear || all.last() > Some(&MOST_STEPS) {
                break;
            }
        }
        ensure!(
            is_linear,
            format!("`{name}` is not linear"),
            "{pump:?} with {mistake:?} takes {all:?} steps for {ROUNDS:?} rounds"
        );
    }
    Ok(())
}
