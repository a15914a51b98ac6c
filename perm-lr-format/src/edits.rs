//! How far apart two words are, for "did you mean" in the macro and in parse errors.

use alloc::vec;

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
pub fn distance(a: &[char], b: &[char]) -> usize {
    let width = b.len() + 1;
    let mut table = vec![0; (a.len() + 1) * width];
    for cell in 0..table.len() {
        let (i, j) = (cell / width, cell % width);
        let back = |up: usize, left: usize| table[cell - up * width - left];
        let mut fewest = i + j;
        if i > 0 && j > 0 {
            let replaced = back(1, 1) + usize::from(a[i - 1] != b[j - 1]);
            fewest = replaced.min(back(1, 0) + 1).min(back(0, 1) + 1);
        }
        if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
            fewest = fewest.min(back(2, 2) + 1);
        }
        table[cell] = fewest;
    }
    table[table.len() - 1]
}
