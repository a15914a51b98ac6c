//! The bounds on the parser's construction and its messages that `docs/limits.md` lists.
//!
//! Those on time count steps, so that a grammar gets the same answer on every machine. Each is
//! about what an unoptimised build does in a second or two.

/// The states allowed without `#[max_states]`: three times what PostgreSQL's grammar takes.
pub const DEFAULT_STATES: usize = 20_000;
/// The steps allowed for each state of that budget: arcs walked and items stepped. It leaves room
/// for the widest phrase whose sets of elements fit in the states.
pub const STEPS_PER_STATE: usize = 100;
/// The steps that are always allowed, so that a lowered budget counts only states.
pub const LEAST_STEPS: usize = DEFAULT_STATES * STEPS_PER_STATE;
/// The steps of all constructions after which none is tried just to learn which phrase causes a
/// conflict. It lets one that uses up the default budget be followed by another.
pub const TRIAL_STEPS: usize = LEAST_STEPS + LEAST_STEPS / 2;
/// The steps for the part of an automaton that is searched for conflicts when the whole is over its
/// budget. The rest of a default budget goes to that part's remaining items and its lookaheads.
pub const PARTIAL_STEPS: usize = LEAST_STEPS / 4;
/// The states in that part, which leaves room for splitting them in the same way.
pub const PARTIAL_STATES: usize = DEFAULT_STATES / 4;

/// The elements left free in a narrowed phrase. Each doubles its states.
pub const FREE_ELEMENTS: usize = 6;
/// The conflicts that decide which elements those are. Each costs a pass over all elements.
pub const WEIGHED_CONFLICTS: usize = 40;

/// The causes explained in one compile. Each takes a search, and a screen of text.
pub const CAUSES: usize = 16;
/// The moves that the search for two parses of one input may try for one cause.
pub const AMBIGUITY_MOVES: usize = 400_000;
/// All causes together get so many times the moves of one.
pub const FULL_SEARCHES: usize = 3;
/// The arms that a derivation has open in that search. Each move copies them.
pub const OPEN_ARMS: usize = 48;
/// The steps backwards that the search for the start of an example may try.
pub const PREFIX_STEPS: usize = 60_000;

/// The rules within rules that are opened to see whether an element can be a tag.
pub const TAG_DEPTH: usize = 16;
/// The ways to write one tag. Each is a path of a trie in the tables.
pub const TAG_SPELLINGS: usize = 64;
/// The tokens of one tag: a key, a sign and a value, with room to spare.
pub const TAG_TOKENS: usize = 8;
/// The unions of a grammar that are tried one by one without a look ahead. Each costs a build.
pub const UNIONS_TRIED: usize = 8;
/// The tokens that are tried one by one for rules with different gaps to share. Each costs a build.
pub const JOINS_TRIED: usize = 8;

/// The places marked besides the first. rustc prints each as an error of its own.
pub const FURTHER_PLACES: usize = 3;
/// The arms, rules or tokens that a note names: a few lines of them.
pub const NAMES_IN_NOTE: usize = 8;
/// The columns that a line may take, leaving room for rustc's indentation in a hundred.
pub const COLUMNS: usize = 90;
/// The lines of brackets under an example, so that both derivations fit on a screen.
pub const BRACKET_ROWS: usize = 8;

/// The states that the report lists and the drawing shows. Both are constants in the user's crate.
pub const LISTED_STATES: usize = 2_000;
/// The pairs of elements swapped to tell whether a phrase is independent.
pub const SWAPS: usize = 4_000_000;
