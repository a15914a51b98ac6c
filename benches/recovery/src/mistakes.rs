//! Seeded mistakes: a token inserted, deleted or replaced.

use std::ops::Range;

use fastrand::Rng;

/// `text` with `count` mistakes, each at another of its `tokens`. New tokens are drawn from those.
pub fn damaged(text: &str, tokens: &[Range<usize>], count: usize, rng: &mut Rng) -> String {
    let mut places = rng.choose_multiple(tokens.iter().cloned(), count);
    places.sort_by_key(|place| place.start);
    let mut damaged = text.to_owned();
    for place in places.into_iter().rev() {
        let other = format!(" {} ", &text[tokens[rng.usize(..tokens.len())].clone()]);
        match rng.u8(..3) {
            0 => damaged.insert_str(place.start, &other),
            1 => damaged.replace_range(place, " "),
            _ => damaged.replace_range(place, &other),
        }
    }
    damaged
}
