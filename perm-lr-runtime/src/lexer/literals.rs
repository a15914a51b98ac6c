//! The longest literal at a position.
//!
//! All modes share the tries, and pick their candidates as the search passes them.

use super::{Match, json};
use crate::format::TokenId;
use crate::format::lexer::trie::Node;
use crate::format::lexer::{LexerTables, QUOTE};
use crate::format::text::{character_at, is_cut, is_word_character, usual_spelling};
use crate::steps::count_step;

/// Tells which tokens take part.
pub(super) type Among<'a> = &'a mut dyn FnMut(TokenId) -> bool;

/// A place where the search for literals has met the text's end.
pub(super) enum Unfinished<'a> {
    /// After this token, which a word character or a longer name would undo.
    Word(TokenId),
    /// At this node of a trie, so any literal below it may still come.
    Below(Node<'a>),
    /// Inside a quoted key, where only `part` of the spelling of its next character has come.
    Key { node: Node<'a>, part: &'a [u8] },
}

/// What the `#[word]` tokens match where the literals start.
#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) end: usize,
    /// Whether more text could make it longer.
    pub(super) is_open: bool,
}

impl Name {
    /// No name, which undoes no literal.
    pub(super) const NONE: Name = Name {
        end: 0,
        is_open: false,
    };
}

/// Whether a word character starts at `at`.
pub fn is_word_at(text: &[u8], at: usize) -> bool {
    character_at(text, at).is_some_and(is_word_character)
}

/// The longest literal at `start` that `among` takes. In a tie the exact one wins, and then a key.
pub(super) fn longest(
    tables: &LexerTables<'_>,
    text: &[u8],
    start: usize,
    name: Name,
    among: Among<'_>,
    on_unfinished: &mut dyn FnMut(Unfinished<'_>),
) -> Match {
    let mut search = LiteralSearch {
        tables,
        text,
        name,
        among,
        on_unfinished,
        best: Match::NONE,
    };
    if let Some(root) = Node::root(tables.exact) {
        search.exact(root, start);
        search.key(root, start);
    }
    if let Some(root) = Node::root(tables.caseless) {
        search.caseless(root, start);
    }
    search.best
}

/// The arguments of [`longest`], and the best match so far.
struct LiteralSearch<'a> {
    tables: &'a LexerTables<'a>,
    text: &'a [u8],
    name: Name,
    among: Among<'a>,
    on_unfinished: &'a mut dyn FnMut(Unfinished<'_>),
    best: Match,
}

impl LiteralSearch<'_> {
    /// Offers each literal below `node` that the bytes from `at` on spell exactly.
    fn exact(&mut self, mut node: Node<'_>, mut at: usize) {
        while let Some(&byte) = self.text.get(at) {
            count_step();
            let Some(child) = node.child(byte) else {
                return;
            };
            (node, at) = (child, at + 1);
            if let Some(token) = node.token() {
                self.offer(token, at);
            }
            if at == self.text.len() && !node.edges().is_empty() {
                (self.on_unfinished)(Unfinished::Below(node));
            }
        }
    }

    /// Offers the quoted key that stands at `start` in any of its spellings.
    fn key(&mut self, root: Node<'_>, start: usize) -> Option<()> {
        let mut rest = crate::format::at(self.text, start..).strip_prefix(&[QUOTE])?;
        let mut node = root.child(QUOTE)?;
        while rest.first() != Some(&QUOTE) {
            let part = rest;
            let Some(character) = json::next_character(&mut rest) else {
                // The escape of a surrogate pair may stop after the backslash of its second half.
                if rest == b"\\" || is_cut(rest, 0) {
                    (self.on_unfinished)(Unfinished::Key { node, part });
                }
                return None;
            };
            node = descend(node, usual_spelling(character, &mut [0; 6]))?;
        }
        let token = node.child(QUOTE)?.token()?;
        if self.tables.lexical(token).quoted() {
            self.offer(token, self.text.len() - rest.len() + 1);
        }
        Some(())
    }

    /// Offers each literal below `node` that the characters from `at` on spell in any letter case.
    fn caseless(&mut self, mut node: Node<'_>, mut at: usize) {
        let mut is_ascii = true;
        while let Some(character) = character_at(self.text, at)
            && let folded = self.tables.fold_case(character)
            && let Some(child) = descend(node, folded.encode_utf8(&mut [0; 4]).as_bytes())
        {
            (node, at) = (child, at + character.len_utf8());
            is_ascii &= character.is_ascii();
            if let Some(token) = node.token()
                && (is_ascii || !self.tables.lexical(token).ascii_only())
            {
                self.offer(token, at);
            }
        }
        if !node.edges().is_empty() && is_cut(self.text, at) {
            (self.on_unfinished)(Unfinished::Below(node));
        }
    }

    /// Takes as the best match the first variant of `token` that can end at `end`, if one can.
    #[inline(never)]
    fn offer(&mut self, token: TokenId, end: usize) {
        let tables = self.tables;
        if let Some(variant) = tables.variant(token, |variant| self.improves(variant, end)) {
            self.best = Match::new(variant, end);
        }
    }

    /// Whether `token` takes part, may stand before what comes at `end`, and is the longest yet.
    fn improves(&mut self, token: TokenId, end: usize) -> bool {
        let entry = self.tables.lexical(token);
        let (whole_word, yields) = (entry.whole_word(), entry.yields_to_name());
        if whole_word && is_word_at(self.text, end) || yields && self.name.end > end {
            return false;
        }
        if whole_word && is_cut(self.text, end) || yields && self.name.is_open {
            (self.on_unfinished)(Unfinished::Word(token));
        }
        end > self.best.end && (self.among)(token)
    }
}

/// The node that the `bytes` of one character lead to.
fn descend<'a>(node: Node<'a>, bytes: &[u8]) -> Option<Node<'a>> {
    count_step();
    bytes.iter().try_fold(node, |node, &byte| node.child(byte))
}
