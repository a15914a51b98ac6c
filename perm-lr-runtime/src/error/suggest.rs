//! "Did you mean": the expected literal that a word is a slip of the fingers away from.

use alloc::vec::Vec;

use super::remarks::literal;
use crate::format::edits::distance;

/// Longer text is no misspelt keyword.
pub const LONGEST_WORD: usize = 64;

/// How to ignore letter case. Unicode's table takes 12 kB, so only a parser that needs it names it.
#[derive(Clone, Copy)]
pub struct Lowercase(fn(char) -> char);

impl Lowercase {
    /// Ignores it in ASCII alone.
    pub const ASCII: Lowercase = Lowercase(|letter| letter.to_ascii_lowercase());
    pub(crate) const UNICODE: Lowercase =
        Lowercase(|letter| letter.to_lowercase().next().unwrap_or(letter));
}

/// The name in `expected` of the literal nearest to `found`, if any is near.
/// `ignored` tells the characters that do not count at the ends of either.
pub fn nearest(
    found: &str,
    expected: &[&'static str],
    case: Lowercase,
    ignored: fn(char) -> bool,
) -> Option<&'static str> {
    if found.len() > LONGEST_WORD {
        return None;
    }
    let lowered = |text: &str| Vec::from_iter(text.trim_matches(ignored).chars().map(case.0));
    let typed = lowered(found);
    let near = expected.iter().filter_map(|&name| {
        let literal = literal(name)?;
        // Quotes and dashes around a word do not make a wrong guess likelier to be right.
        let letters = literal.matches(char::is_alphanumeric).count();
        let (meant, tolerated) = (lowered(literal), letters / 3);
        if letters == 0 || literal == found || typed.len().abs_diff(meant.len()) > tolerated {
            return None;
        }
        let slips = distance(&typed, &meant);
        (slips <= tolerated).then_some((slips, name))
    });
    near.min_by_key(|&(slips, _)| slips).map(|(_, name)| name)
}
