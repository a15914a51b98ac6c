//! Records of keyword options in random order.

use fastrand::Rng;

use super::{SEED, pick};
use crate::keys::keys;

const WORD_OPTIONS: &str = "host user group root index protocol charset log";
const NUMBER_OPTIONS: &str = "port workers backlog timeout retries keepalive buffer weight";
const WORDS: &str = "example.org www-data nobody index.html utf-8 http2 eu-west-1.internal srv";

/// `count` servers of 16 options each.
pub fn servers(count: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let server = |_| {
        let mut options = Vec::new();
        for keyword in WORD_OPTIONS.split(' ') {
            options.push(format!("{keyword} {}", pick(rng, WORDS)));
        }
        for keyword in NUMBER_OPTIONS.split(' ') {
            options.push(format!("{keyword} {}", number(rng)));
        }
        rng.shuffle(&mut options);
        format!("server {{\n    {}\n}}\n", options.join("\n    "))
    };
    (0..count).map(server).collect()
}

/// Records of `WIDTH` numbers with `elements` numbers in all, and what they must parse to.
pub fn wide<const WIDTH: usize>(elements: usize) -> (String, Vec<[u32; WIDTH]>) {
    let rng = &mut Rng::with_seed(SEED);
    let keys = keys(WIDTH);
    let records: Vec<[u32; WIDTH]> = (0..elements / WIDTH)
        .map(|_| std::array::from_fn(|_| number(rng)))
        .collect();
    let write = |record: &[u32; WIDTH]| {
        let option = |(key, value)| format!("{key} {value}");
        let mut options: Vec<_> = keys.iter().zip(record).map(option).collect();
        rng.shuffle(&mut options);
        format!("{{ {} }}\n", options.join(" "))
    };
    (records.iter().map(write).collect(), records)
}

fn number(rng: &mut Rng) -> u32 {
    let digits = rng.u32(1..=5);
    rng.u32(..10_u32.pow(digits))
}
