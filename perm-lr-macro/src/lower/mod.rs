//! From the grammar as written to the core's grammar, and to plans for the values of its arms.
//!
//! Each arm goes through three forms: `ast::Symbol` as written, a `Term` with names resolved and
//! parameters replaced, and a `Body` in which lists are rules. Only what an entry leads to is
//! lowered, so an unused rule has no say in conflicts or lexing.

mod actions;
mod arms;
mod body;
mod captures;
mod check;
mod context;
mod counts;
mod gaps;
mod key;
mod levels;
mod lists;
mod model;
mod patterns;
mod phrases;
mod plan;
mod problems;
mod resolve;
mod rules;
mod scope;
mod streams;
mod suspicious;
mod term;
mod tokens;
mod ty;
mod unused;

use crate::diagnostic::Diagnostics;
use crate::syntax::ast::File;
pub use actions::{TypedAction, typed_actions};
pub use body::Shape;
use context::Context;
pub use model::{ArmCode, Capture, Model, Outcome, SharedAction, Target};
pub use plan::{Choose, Items, Part, Plan};
pub use problems::report;
use scope::Scope;
pub use streams::{check_streams, empty_items};
pub use suspicious::{warn_of_orders, warn_of_shadows, warn_of_swallows};
pub use ty::Ty;

/// The model, if the core can find true conflicts in it. There may be mistakes all the same.
pub fn lower<'a>(file: &'a File, diagnostics: &mut Diagnostics) -> Option<Model<'a>> {
    let scope = Scope::new(file, diagnostics);
    check::rules(&scope, diagnostics);
    let has_sound_patterns = patterns::check(&scope, diagnostics);
    let reachable = scope.reachable();
    if diagnostics.is_clean() {
        unused::warn(file, &scope, &reachable, diagnostics);
        suspicious::warn(file, diagnostics);
    }
    let mut context = Context::new(file, scope, diagnostics);
    context.unsound |= !has_sound_patterns;
    context.declare_tokens(&reachable);
    rules::lower(context, &reachable)
}
