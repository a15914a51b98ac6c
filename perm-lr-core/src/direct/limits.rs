//! The bounds of direct code. Passing one is no error: the tables do that part, or all of it.

pub use crate::flow::NESTING;

/// The most states of a grammar that gets direct code unasked. Beyond, rustc's time outgrows the gain.
pub const CHOSEN_STATES: usize = 1_000;

/// The most steps that it may have unasked. Each takes rustc some milliseconds to optimise.
pub const CHOSEN_STEPS: usize = 3_000;

/// The same for one function: a record of some fifty keys. rustc's time grows faster than its size.
pub const CHOSEN_FUNCTION_STEPS: usize = 600;

/// The most stacks that are looked at in a grammar that has not asked for direct code.
pub const CHOSEN_STACKS: usize = 5_000;

/// The same under `#[code(direct)]`, which bounds the macro's time to some seconds.
pub const STACKS: usize = 100_000;

/// The most stacks of one function. A phrase takes about three for each element.
pub const FUNCTION_STACKS: usize = 2_000;

/// The most entries on a function's stack. More come of recursion that no call stands for.
pub const HEIGHT: usize = 32;

/// The most symbols that wait for a framed arm. More come of arms that are read side by side.
pub const UNDECIDED: usize = 6;

/// The most candidates of a state that has a lexer to itself. Small ones are inlined.
pub const OWN_LEXER: usize = 6;

/// The most levels of recursion in native code. Real input rarely has a tenth of that.
pub const LEVELS: usize = 256;
