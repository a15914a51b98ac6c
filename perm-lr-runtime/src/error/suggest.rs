//! "Did you mean": the expected literal that a word is a slip of the fingers away from.

use alloc::vec::Vec;

use crate::edits::distance;

/// Longer text is no misspelt keyword.
const LONGEST_WORD: usize = 64;

/// The name in `expected` of the literal nearest to `found`, if any is near.
pub(super) fn nearest(found: &str, expected: &[&'static str]) -> Option<&'static str> {
    if found.len() > LONGEST_WORD {
        return None;
    }
    let lowered = |text: &str| -> Vec<char> { text.chars().flat_map(char::to_lowercase).collect() };
    let typed = lowered(found);
    let near = expected.iter().filter_map(|&name| {
        let literal = name.strip_prefix('`')?.strip_suffix('`')?;
        // Quotes and dashes around a word do not make a wrong guess likelier to be right.
        let letters = literal.chars().filter(|c| c.is_alphanumeric()).count();
        let slips = distance(&typed, &lowered(literal));
        (letters > 0 && literal != found && slips <= letters / 3).then_some((slips, name))
    });
    near.min_by_key(|&(slips, _)| slips).map(|(_, name)| name)
}
