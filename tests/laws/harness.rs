//! Checks each law on texts for each grammar, and reports one small case for each way to fail.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use fastrand::Rng;

use crate::inputs::{self, Damage};
use crate::interpreted::count_steps;
use crate::shrink;
use crate::table::{Case, Checked, Counts, Input, LAWS, Law, Subject, Violation};
use crate::value::Log;

/// A case that is costly to check is shrunk less, or not at all.
const STEPS_FOR_SHRINKING: usize = 12_000_000;

/// The number in an environment variable.
pub fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is no number")),
    )
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Turns a panic into a violation, whose kind is the panic's place. Nothing is printed, since
/// shrinking repeats a panic hundreds of times.
fn catching(check: impl FnOnce() -> Checked) -> Checked {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match IS_CATCHING.get() {
            true => CAUGHT.set(format!("it {panic}")),
            false => usual(panic),
        }));
    });
    IS_CATCHING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(check));
    IS_CATCHING.set(false);
    outcome.unwrap_or_else(|_| Err(CAUGHT.take().into()))
}

/// The text with this number. Of each seven, three are derived without damage.
fn draw_input(subject: &Subject, number: usize, rng: &mut Rng) -> Input {
    let damages: &[Damage] = match number % 7 {
        0 | 2 | 4 => &[Damage::None],
        1 => &[Damage::Edits(1)],
        3 => &[Damage::Sloppy],
        5 => &[Damage::Edits(rng.usize(1..=3))],
        // These are the items of a stream, and to the other functions a text with many mistakes.
        _ => &[Damage::None, Damage::Edits(rng.usize(..2)), Damage::None],
    };
    let texts = damages
        .iter()
        .map(|&damage| inputs::draw(&subject.grammar, damage, rng));
    Input {
        text: texts.collect(),
        failing: (rng.u8(..6) == 0).then(|| rng.usize(..Log::FAILURE_RATE)),
    }
}

#[derive(Default)]
pub struct Harness {
    counts: Counts,
    grammars: usize,
    /// The seeds that have failed, by the law and the kind of violation.
    failures: BTreeMap<String, BTreeSet<u64>>,
}

impl Harness {
    pub fn check(&mut self, seed: u64, subject: &Subject, texts: usize) {
        self.grammars += 1;
        let rng = &mut Rng::with_seed(seed);
        let wanted = std::env::var("PERM_LR_LAW").unwrap_or_default();
        for number in 0..texts {
            let input = draw_input(subject, number, rng);
            let is_due = |law: &&Law| number % law.one_in == 0 && law.statement.contains(&wanted);
            let mut broken = Vec::new();
            for (position, parser) in subject.parsers.iter().enumerate() {
                let case = Case::new(subject, parser, &input, &self.counts);
                for law in LAWS.iter().filter(is_due) {
                    let violation = catching(|| (law.check)(&case)).err();
                    broken.extend(violation.map(|violation| (law, position, violation)));
                }
            }
            for (law, parser, violation) in broken {
                let title = format!("{}: {}", law.statement, violation.kind);
                if !self.failures.contains_key(&title) {
                    let report = report(law, subject, parser, &input, violation);
                    println!("\n=== {title}\nseed: {seed}\n{report}");
                }
                self.failures.entry(title).or_default().insert(seed);
            }
        }
    }

    /// Asserts that no law was broken.
    pub fn finish(&self) {
        println!("{} grammars: {:?}", self.grammars, self.counts.borrow());
        for (title, seeds) in &self.failures {
            println!("{title}; seeds {seeds:?}");
        }
        let count = self.failures.len();
        assert!(
            count == 0,
            "laws are broken in {count} ways, which are printed above"
        );
    }

    fn count(&self, situation: &str) -> usize {
        self.counts.borrow().get(situation).copied().unwrap_or(0)
    }

    /// Asserts that a situation has been met at least once for every four grammars.
    pub fn require(&self, situation: &str) {
        let count = self.count(situation);
        assert!(4 * count >= self.grammars, "only {count} {situation}");
    }

    /// Asserts that each law had something to judge, and that the reference was seldom unsure.
    pub fn require_coverage(&self) {
        for situation in LAWS.iter().flat_map(|law| law.meets) {
            self.require(situation);
        }
        assert!(5 * self.count("unsure texts") < self.count("valid texts"));
    }
}

/// Shrinks a case and describes it. `parser` is the position of the parser that has failed.
fn report(
    law: &Law,
    subject: &Subject,
    parser: usize,
    input: &Input,
    violation: Violation,
) -> String {
    let attempt = |subject: &Subject, input: &Input| {
        // A smaller grammar has only its interpreted parser.
        let parser = subject.parsers.get(parser).unwrap_or(&subject.parsers[0]);
        let counts = Counts::default();
        let case = Case::new(subject, parser, input, &counts);
        let again = catching(|| (law.check)(&case)).err();
        again.filter(|again| again.kind == violation.kind)
    };
    let spent = Cell::new(0);
    let fails = |subject: &Subject, input: &Input| {
        let mut fails = false;
        if spent.get() < STEPS_FOR_SHRINKING {
            let steps = count_steps(|| fails = attempt(subject, input).is_some());
            spent.set(spent.get() + steps);
        }
        fails
    };
    let input = shrink::input(subject, input.clone(), &fails);
    let smaller = shrink::grammar(&subject.grammar, &input, &fails);
    let subject = smaller.as_ref().unwrap_or(subject);
    let input = shrink::input(subject, input, &fails);
    let again = attempt(subject, &input);
    let details = &again.as_ref().unwrap_or(&violation).details;
    let name = subject
        .parsers
        .get(parser)
        .unwrap_or(&subject.parsers[0])
        .name;
    let (source, Input { text, failing }) = (subject.grammar.source(), input);
    format!("{source}\ninput: {text:?}\nfailing actions: {failing:?}; parser: {name}\n{details}")
}
