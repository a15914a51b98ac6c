//! `recover`, `complete` and `tokens`: what goes on past mistakes.
//!
//! All repairs are found by dry runs, which leave a list of tokens that the grammar accepts. Only
//! then do the actions run, once, over that list. So no value can go stale.
//!
//! | module | job |
//! |---|---|
//! | `job` | `recover` itself, and the order of its errors. |
//! | `input`, `finishers` | Text and a user's tokens, read from any place. |
//! | `tape`, `reader` | The list of tokens, and the sources that replay and record it. |
//! | `repairer` | The dry run that repairs each mistake that it comes to. |
//! | `search`, `fork` | The search for one repair, on copies of the machine. |
//! | `edits`, `closing`, `duplicate` | The kinds of repair. |
//! | `ranking`, `cost`, `layout` | The choice among those that work. |
//! | `builder`, `routines` | The run with actions, which keeps broken values from them. |
//! | `complete`, `highlight` | The functions for editors, over the same dry run. |
//!
//! # Glossary
//!
//! | word | meaning |
//! |---|---|
//! | **anchor** | The machine after the latest repair. |
//! | **broken** | Of an arm or a value: it lacks a part, or its action has failed. |
//! | **budget** | The steps that searches may still take. A step is about one token tried. |
//! | **contender** | A repair that works, with any later edits by which it is ranked. |
//! | **draft** | A repair that is still being put together. |
//! | **fix** | A repair as an edit of the text, for the user. |
//! | **follower** | The machine that stays a few tokens short of a mistake. Repairs start from it. |
//! | **guess** | The choice of a union's arm where a mistake stands before the tag. |
//! | **misplaced** | Of a line: the stack and its indentation put it in different blocks. |
//! | **proof** | The first tokens after a repair, which must be read for it to count. |
//! | **repair** | An edit of the tokens after which the machine can go on. |
//! | **scope** | An option, an element or a whole arm: what is left out if a part of it is broken. |
//! | **supplied** | Of a token: a repair has put it in. |
//! | **suspect** | A misplaced line before which a block may lack its closer. |
//! | **tape** | The tokens of the repaired input, with the arm that was chosen at each union. |
//! | **way** | The fewest tokens that end all that is open. |
//! | **word** | What a repair deletes as one: a token of any kind, or a piece of text that is none. |

mod builder;
mod closing;
mod complete;
mod cost;
mod duplicate;
mod edits;
mod finishers;
mod fork;
mod highlight;
mod input;
mod job;
mod layout;
mod ranking;
mod reader;
mod repairer;
mod routines;
mod search;
mod tape;

pub use self::complete::{Completions, complete};
pub use self::highlight::{Lexeme, tokens};
pub use self::job::{Recover, Recovered, recovered};
pub use self::routines::{Arm, Routine, Routines, Scope, Symbol};
