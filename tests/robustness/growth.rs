//! Judges how the runtime's steps grow with the input. Only an unoptimised runtime counts them.

use perm_lr_runtime::steps::STEPS;

/// No parser takes so many steps for a byte, beside a budget for repairs. The bound keeps a test
/// from going on to an input that would take hours.
const MOST_STEPS_FOR_A_BYTE: usize = 300;
const BUDGET_FOR_REPAIRS: usize = 3_000_000;

pub fn steps(work: impl FnOnce()) -> usize {
    STEPS.set(0);
    work();
    STEPS.get()
}

/// The text in which each part of `shape` between two `~` is repeated.
pub fn repeated(shape: &str, rounds: usize) -> String {
    let parts = shape.split('~').zip([1, rounds].into_iter().cycle());
    parts.map(|(part, times)| part.repeat(times)).collect()
}

/// Asserts that four times the rounds take at most five times the steps.
///
/// A parser may read a bounded stretch again and again, which looks quadratic on a short text. So
/// the rounds rise until growth is linear.
#[track_caller]
pub fn assert_linear(name: &str, shape: &str, work: &dyn Fn(&str)) {
    let mut all = Vec::new();
    for rounds in [50, 200, 800] {
        let text = repeated(shape, rounds);
        let taken = steps(|| work(&text));
        assert!(
            taken >= rounds,
            "{name} on {shape}: only {taken} steps were counted"
        );
        if all.last().is_some_and(|fewer| taken <= 5 * fewer) {
            return;
        }
        all.push(taken);
        if taken > BUDGET_FOR_REPAIRS + MOST_STEPS_FOR_A_BYTE * text.len() {
            break;
        }
    }
    panic!("{name} on {shape}: {all:?} steps, for 50 rounds and each time four times as many");
}

/// Feeds a stream in pieces of the given size. It yields how many items came, and the first error.
macro_rules! in_pieces {
    ($stream:expr, $text:expr, $size:expr) => {{
        let (mut stream, mut items) = ($stream, 0);
        let mut pieces = $text.as_bytes().chunks($size).map(Some).chain([None]);
        let error = pieces.find_map(|piece| {
            match piece {
                Some(piece) => stream.push(piece),
                None => stream.close(),
            }
            loop {
                match stream.pull() {
                    Ok(Some(_)) => items += 1,
                    Ok(None) => return None,
                    Err(error) => return Some(error.to_string()),
                }
            }
        });
        (items, error)
    }};
}

pub(crate) use in_pieces;
