//! The budgets that keep a lexer's size and build time bounded.

/// The most tokens and skips together.
pub const LEXICALS: usize = 10_000;
/// The most patterns, of tokens and skips together.
pub const PATTERNS: usize = 1_000;
/// The most large classes, such as `\p{L}`, in a pattern that uses the flag `i`.
pub const CASELESS_CLASSES: usize = 32;
/// The longest literal, in bytes.
pub const LITERAL_BYTES: usize = 1_000;
/// The longest pattern, in bytes.
pub const PATTERN_BYTES: usize = 10_000;
/// The deepest nesting in a pattern.
pub const PATTERN_DEPTH: u32 = 100;
/// The most parts in a pattern once its counted repetitions are written out.
pub const PATTERN_PARTS: usize = 20_000;
/// The most classes of characters that the patterns tell apart.
pub const CLASSES: usize = 1 << perm_lr_runtime::format::lexer::CLASS_BITS;
/// The most states in the patterns' automaton.
pub const STATES: usize = 10_000;
/// The most steps that one stage of the construction may take.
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
