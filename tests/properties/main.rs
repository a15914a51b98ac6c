//! Seeded property tests: the construction, the tables and the driver against references that
//! share no code with them.
//!
//! | variable | meaning |
//! |---|---|
//! | `PERM_LR_CASES` | how many grammars each test draws, in place of its quick default |
//! | `PERM_LR_SEED` | the seed of the first grammar; 0 by default |
//!
//! With `--nocapture`, each test prints what its grammars covered. A failure prints its grammar,
//! shrunk, in a notation that can be pasted into `cases.rs`.

mod automata;
mod cases;
mod errors;
mod grammars;
mod harness;
mod interpret;
mod lexing;
mod oracle;
mod parses;
mod precedence;
mod reference;
mod traits;
mod variants;
