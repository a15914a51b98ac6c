//! The texts to parse. Generated ones are seeded, so they are the same in every run.

mod catalog;
mod lines;
mod logs;
mod metrics;
mod outline;
mod records;
mod reorder;
mod script;

use fastrand::Rng;

pub use catalog::catalog;
pub use lines::{events, requests};
pub use logs::{LOG_RECORD, logs};
pub use metrics::{metrics, nested_metrics};
pub use outline::outline;
pub use records::{servers, wide};
pub use reorder::{shuffled, type_last};
pub use script::program;

const SEED: u64 = 1;

/// One of the space-separated `words`.
fn pick(rng: &mut Rng, words: &'static str) -> &'static str {
    let words: Vec<_> = words.split(' ').collect();
    words[rng.usize(..words.len())]
}
