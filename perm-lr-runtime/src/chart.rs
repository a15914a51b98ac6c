//! What explaining an error needs of the grammar: the graphs of its arms, and its names.
//!
//! A parse that succeeds never reads it.

/// The encoded graphs. Each array holds little-endian 32-bit words.
#[derive(Clone, Copy, Debug)]
pub struct Chart<'a> {
    /// For each point, the number of its first arc; then the number of arcs.
    pub points: &'a [u8],
    /// For each arc, its [`label`] and the point that it leads to.
    pub arcs: &'a [u8],
    /// For each arm, its rule and its first point. The goal arms come last, one for each entry.
    pub arms: &'a [u8],
    /// For each phrase, its first element, the one after its last, and 1 if a separator may trail.
    pub phrases: &'a [u8],
    /// For each element, its [`occurs`] flags.
    pub elements: &'a [u8],
    /// For each rule that matches nothing once phrases may lack elements: the rule, how many
    /// elements it then lacks at the least, and those elements.
    pub vacancies: &'a [u8],
    /// The number of entries.
    pub goals: usize,
    /// The name of each token.
    pub token_names: &'static [&'static str],
    /// The name of each element.
    pub element_names: &'static [&'static str],
}

/// What taking an arc does: a kind and an argument.
pub mod label {
    /// The bits that hold the kind.
    pub const KIND: u32 = 7;
    /// How far the argument is shifted.
    pub const ARGUMENT: u32 = 3;

    /// Reads a symbol: a token, or the number of tokens plus a rule.
    pub const READ: u32 = 0;
    /// Nothing.
    pub const PASS: u32 = 1;
    /// Starts an element.
    pub const ENTER: u32 = 2;
    /// Ends an element.
    pub const LEAVE: u32 = 3;
    /// Starts a separator of a phrase.
    pub const SEPARATE: u32 = 4;
    /// Ends a phrase.
    pub const EXIT: u32 = 5;
    /// Passes over a phrase that cannot be empty.
    pub const ABANDON: u32 = 6;
    /// Ends an arm.
    pub const ACCEPT: u32 = 7;
}

/// How often an element occurs.
pub mod occurs {
    /// Its phrase is incomplete without it.
    pub const REQUIRED: u32 = 1;
    /// It may come again.
    pub const REPEATS: u32 = 2;
}
