//! The size of a generated parser.

/// The size of a generated parser: the type of each grammar's `STATS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The states of the automaton, before any table optimisation.
    pub states: usize,
    /// The distinct tokens and literals, without the end of the input.
    pub tokens: usize,
    /// The rules, with each instance of a template and without those that stand for lists.
    pub rules: usize,
    /// The bytes that the static tables take, the lexer's included.
    pub table_bytes: usize,
}

/// A [`Stats`], for generated code, which cannot write the struct itself.
pub const fn stats(states: usize, tokens: usize, rules: usize, table_bytes: usize) -> Stats {
    Stats {
        states,
        tokens,
        rules,
        table_bytes,
    }
}
