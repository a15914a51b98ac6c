//! The budgets that keep a lexer's size and build time bounded.

/// The most tokens and skips together. Each has a set of those that it beats.
pub const LEXICALS: usize = 10_000;
/// The most patterns, of tokens and skips together. Each is compared with each.
pub const PATTERNS: usize = 1_000;
/// The most large classes, such as `\p{L}`, in a pattern that uses the flag `i`. Their case is
/// folded one character at a time.
pub const CASELESS_CLASSES: usize = 32;
/// The longest literal, in bytes. It bounds the walk of a trie, which keeps lexing linear.
pub const LITERAL_BYTES: usize = 1_000;
/// The longest pattern, in bytes. `regex-syntax` has no budget of its own.
pub const PATTERN_BYTES: usize = 10_000;
/// The deepest nesting in a pattern. It is compiled by recursion.
pub const PATTERN_DEPTH: u32 = 100;
/// The most look-aheads in a pattern. It is parsed again for each.
pub const LOOKAHEADS: usize = 32;
/// The most parts in a pattern once its counted repetitions are written out, each as a node.
pub const PATTERN_PARTS: usize = 20_000;
/// The most classes of characters that the patterns tell apart: as many as the tables can name.
pub const CLASSES: usize = perm_lr_format::lexer::CLASSES;
/// The most states in the patterns' automaton. Each has a word for each class.
pub const STATES: usize = 10_000;
/// The most steps that one stage of the construction may take: seconds, unoptimised.
pub const STEPS: usize = 10_000_000;

/// What is left of [`STEPS`].
#[derive(Clone, Debug)]
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn new() -> Budget {
        Budget(STEPS)
    }

    /// Takes `steps`, and tells whether there were enough.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps);
        self.0 > 0
    }
}
