//! `recover`, `complete` and `tokens`: what goes on past mistakes.
//!
//! | module | job |
//! |---|---|
//! | `jobs` | `recover`: it runs as `parse` does, and the rest only if that fails. |
//! | `reading` | A dry run that repairs each mistake, and leaves a `tape` of tokens that parse. |
//! | `search`, `ranking` | The search for one repair, and the choice among those that work. |
//! | `edits`, `closing`, `duplicate` | The kinds of repair. |
//! | `values`, `first_run` | The run with actions over that tape. |
//! | `input`, `own_lexer` | Text and a user's tokens, as those read them. |
//! | `ration` | A bound on what finishers read in vain. |
//! | `complete`, `highlight` | The functions for editors, over the same dry run. |

mod closing;
mod complete;
mod duplicate;
mod edits;
mod first_run;
mod highlight;
mod input;
mod jobs;
mod own_lexer;
mod ranking;
mod ration;
mod reading;
mod search;
mod tape;
mod values;

pub use self::complete::{Completions, complete};
pub use self::highlight::{Lexeme, tokens};
pub use self::jobs::{Recover, Recovered, recovered};
