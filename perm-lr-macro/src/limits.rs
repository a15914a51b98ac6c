//! The bounds that keep the macro's time, memory and stack small on any input.

/// Brackets inside one another, anywhere in the macro's input.
pub const BRACKET_DEPTH: usize = 128;
/// Groups, phrases, suffixes and template arguments inside one another.
pub const SYMBOL_DEPTH: usize = 64;
/// The tokens that lead to any one place in a type or in the generic parameters.
pub const TYPE_DEPTH: usize = 48;
/// The bytes of a template's result type, once its parameters are replaced.
pub const TYPE_SIZE: usize = 4_000;
/// Instances of templates, each of which first appears in the one before.
pub const TEMPLATE_DEPTH: usize = 32;
/// Instances of all templates.
pub const TEMPLATE_INSTANCES: usize = 4_000;
/// The bytes that it takes to spell one instance with its arguments.
pub const INSTANCE_SPELLING: usize = 4_000;
/// The parts of all arms and the tokens of their actions, with templates written out.
pub const GRAMMAR_SIZE: usize = 500_000;
/// Longer names get no suggestion, since comparing takes quadratic time.
pub const LONGEST_NAME: usize = 64;
/// The most that `#[max_states]` can allow.
pub const STATES: usize = 100_000;
/// The errors shown for one grammar, and the warnings.
pub const ERRORS: usize = 100;
