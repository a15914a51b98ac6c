//! Why a grammar, or one of its rules, is left to the tables.

/// Why there is no direct code. The bounds that these refer to are in [`limits`](super::limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The user brings the tokens.
    UsersLexer,
    /// The grammar has `#[skip]` before a rule, or `EOF` in an arm.
    GapsOrEof,
    /// The tokens cannot be read by direct code.
    Lexer,
    /// The grammar has not asked for direct code, and has too many states to get it unasked.
    TooManyStates,
    /// The grammar has not asked for direct code, and rustc would take long over it.
    TooManySteps,
    /// A function, or all of them together, would have to tell too many stacks apart.
    TooManyStacks,
    /// A function's stack would grow too high, by recursion that no call stands for.
    TallStack,
    /// Several phrases stay open side by side for too many symbols.
    UndecidedArms,
    /// A guard depends on a count that is raised while several arms are open.
    UndecidedCount,
    /// Two ways through an arm meet, and only the token after the arm tells which was right.
    WaysMeet,
    /// The tags of a union have no key in common, so the machine must find each late one.
    UnkeyedUnion,
    /// A union's phrase comes after a rule, a value, or a part that is still in doubt.
    PartBeforeUnion,
    /// The machine would have to take over what it cannot: an entry, an arm, or a rule that may
    /// start without a token.
    NoHandOver,
    /// A cycle of calls has no rule that the machine could take over when the input nests deeply.
    UnboundedRecursion,
    /// `#[max_depth]` is less than the input can nest between two checks for room.
    LowMaxDepth,
    /// A function's loops would take too many copies, or too many blocks inside one another.
    TangledLoops,
}
