//! The bounds that keep the macro's time, memory and stack small on any input.

/// Brackets inside one another, anywhere in the macro's input. Walks over tokens recurse on them.
pub const BRACKET_DEPTH: usize = 128;
/// Groups, phrases, suffixes and template arguments inside one another. Each pass recurses on them,
/// and must fit a 2 MB stack unoptimised.
pub const SYMBOL_DEPTH: usize = 64;
/// The bounds of a count. A list is written out up to its bound, each optional item inside the one
/// before, and an element takes a flag for each time that it may come.
pub const COUNT: usize = 256;
/// The tokens that lead to any one place in a type or in the generic parameters. Each may cost
/// rustc a level of recursion.
pub const TYPE_DEPTH: usize = 48;
/// The bytes of a template's result type, once its parameters are replaced. A type such as
/// `(T, T)` doubles with each instance.
pub const TYPE_SIZE: usize = 4_000;
/// Instances of templates, each of which first appears in the one before. Only a template whose
/// arguments grow without end comes near it.
pub const TEMPLATE_DEPTH: usize = 32;
/// Instances of all templates. It stops those that branch, long before they are too deep.
pub const TEMPLATE_INSTANCES: usize = 4_000;
/// The bytes that it takes to spell one instance with its arguments. An argument such as `X X`
/// doubles with each instance.
pub const INSTANCE_SPELLING: usize = 4_000;
/// The parts of all arms and the tokens of their actions, with templates written out. It bounds
/// the product of the limits above.
pub const GRAMMAR_SIZE: usize = 500_000;
/// The libraries that are part of one grammar. Reading recurses on those that import one another.
pub const LIBRARIES: usize = 100;
/// Longer names get no suggestion, since comparing takes quadratic time.
pub const LONGEST_NAME: usize = 64;
/// The most that `#[max_states]` can allow. The construction's budget of steps grows with it.
pub const STATES: usize = 100_000;
/// The errors shown for one grammar, and the warnings. Nobody reads more, and each may search all
/// names for a suggestion.
pub const ERRORS: usize = 100;
