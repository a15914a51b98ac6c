//! `tokens`: what each part of a text is.

use alloc::vec::Vec;
use core::ops::Range;

use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::input::Input;
use perm_lr_runtime::parse::TextParser;
use perm_lr_runtime::source::Token;

use super::finishers::BudgetedFinishers;
use super::input::Text;
use super::repairer::Repairer;
use super::tape::{Origin, Taped};

/// What a part of the input is, to a generated `tokens` function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lexeme {
    /// A literal, by its text in the grammar.
    Literal(&'static str),
    /// A token, by its label or else its name.
    Token(&'static str),
    /// Skipped text, by its label or else as `skip`.
    Skip(&'static str),
    /// A word that has no place where it stands.
    Error,
}

type Parts = Vec<(Lexeme, Range<usize>)>;

/// The parts of `input`, as the parser reads them.
pub fn tokens<I: Input + ?Sized>(
    parser: TextParser<I>,
    repairs: Repairs<'static>,
    input: &I,
) -> Parts {
    let finishers = BudgetedFinishers::new(parser, input);
    let text = &mut Text {
        scanner: finishers.scanner(),
    };
    let mut repairer = Repairer::new(parser.machine(), repairs, input.as_ref(), 0);
    repairer.repair_all(text);

    let (tables, mut parts, mut covered) = (parser.tables, Vec::new(), 0);
    for Taped { token, origin } in repairer.tape.tokens {
        let Token { id, start, end } = token;
        if origin == Origin::Input && start < end {
            cover_gap(tables, text, covered..start, &mut parts);
            let name = Lexeme::Token(tables.token_names[id.0]);
            parts.push((
                repairs.literal(id).map_or(name, Lexeme::Literal),
                start..end,
            ));
            covered = end;
        }
    }
    cover_gap(tables, text, covered..input.as_ref().len(), &mut parts);
    parts
}

/// Adds the skips between two tokens, and the words that a repair has deleted there.
#[inline]
fn cover_gap(tables: &Tables<'_>, text: &mut Text<'_>, mut gap: Range<usize>, parts: &mut Parts) {
    while !gap.is_empty() {
        let (lexeme, end) = match text.scanner.skip_at(gap.clone()) {
            Some((skip, end)) => {
                let index = text.scanner.tables.skip_index(skip);
                let label = index.and_then(|index| tables.skip_label(index));
                (Lexeme::Skip(label.unwrap_or("skip")), end)
            }
            None => (Lexeme::Error, text.word_at(gap.start).end.min(gap.end)),
        };
        parts.push((lexeme, gap.start..end));
        gap.start = end;
    }
}
