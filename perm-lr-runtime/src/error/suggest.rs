//! "Did you mean": the expected literal that a word is a slip of the fingers away from.

use alloc::vec;
use alloc::vec::Vec;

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

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            if i == 0 || j == 0 {
                rows[i][j] = i + j;
                continue;
            }
            let replaced = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            rows[i][j] = replaced.min(rows[i - 1][j] + 1).min(rows[i][j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                rows[i][j] = rows[i][j].min(rows[i - 2][j - 2] + 1);
            }
        }
    }
    rows[a.len()][b.len()]
}
