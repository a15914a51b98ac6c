//! Reads a union's tags by their trie, and skims a wrong record for one.
//!
//! All offsets here are [places](crate::source), unless they say otherwise.

use alloc::vec::Vec;

use super::Machine;
use super::stop::Stop;
use crate::format::rows::Tables;
use crate::format::unions::{Node, Union};
use crate::format::{Ref, TokenClass, TokenId};
use crate::limits::SKIMMED_TOKENS;
use crate::memo::{Key, Memo};
use crate::source::{Source, Token};

/// A tag in the input.
#[derive(Clone, Copy)]
pub(super) struct Tag {
    /// The arm that it names.
    pub(super) arm: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// A token with which no tag goes on.
#[derive(Clone, Copy)]
pub(super) struct UnknownTag {
    /// Where it starts in the input. This is no place, since errors ask for it.
    pub(super) offset: usize,
    /// The end of the tokens before it with which a tag does start, if there are any.
    pub(super) after: Option<usize>,
    /// Where the trie stands before it.
    node: Ref<Node>,
}

impl UnknownTag {
    /// Whether some tag would go on with `token`.
    pub(super) fn has(self, tables: &Tables<'_>, token: TokenId) -> bool {
        child(tables, self.node, token).is_some()
    }
}

pub(super) enum TagReading {
    Found(Tag),
    Unknown(UnknownTag),
    /// The input ends inside what may be a tag.
    Unfinished,
}

fn child(tables: &Tables<'_>, node: Ref<Node>, token: TokenId) -> Option<Ref<Node>> {
    let pool = tables.pool();
    let mut branches = pool.list(pool.get(node).branches);
    Some(branches.find(|branch| branch.token == token)?.node)
}

/// The longest tag that starts with `first`.
pub(super) fn read(
    tables: &Tables<'_>,
    source: &mut dyn Source,
    union: Union,
    first: Token,
) -> Result<TagReading, Stop> {
    let pool = tables.pool();
    let (mut node, mut token, mut longest) = (union.tags, first, None);
    let mut after = None;
    while let Some(next) = child(tables, node, token.id) {
        (node, after) = (next, Some(token.end));
        let Node {
            member,
            mode,
            branches,
        } = pool.get(node);
        if let Some(arm) = member {
            let (start, end) = (first.start, token.end);
            longest = Some(Tag { arm, start, end });
        }
        if pool.list(branches).is_empty() {
            break;
        }
        token = match source.token_at(mode, token.end) {
            Some(token) => token,
            None if source.expects_more() => return Err(Stop::Waiting),
            None => return Ok(TagReading::Unfinished),
        };
    }
    Ok(longest.map(TagReading::Found).unwrap_or_else(|| {
        let offset = source.span(token.span()).start;
        TagReading::Unknown(UnknownTag {
            offset,
            after,
            node,
        })
    }))
}

/// Seeks the tags of records that every arm fails on. All that hangs on it is which arm says what
/// is wrong, so it goes by nothing but brackets.
#[derive(Default)]
pub(super) struct Skimmer {
    /// The tokens that it has passed in this parse.
    passed: usize,
    /// For each opening bracket that it has passed, the end of the closing one if there is any. The
    /// skims of nested records would else pass the same text again and again.
    closers: Memo<Option<usize>>,
}

impl Skimmer {
    /// The first tag outside brackets that ends after `failure`. The record's phrase starts at
    /// `start`, where the machine stands.
    #[cold]
    pub(super) fn skim(
        &mut self,
        machine: &Machine<'_>,
        source: &mut dyn Source,
        union: Union,
        start: usize,
        failure: usize,
    ) -> Option<Tag> {
        let tables = machine.tables;
        // No arm gets past the end of its phrase without its tag, unless that is optional. So an
        // end that an arm has passed is that of an inner record.
        let passed = if union.untagged.is_none() { failure } else { 0 };
        let is_end =
            |token: Token| token.start >= passed && tables.pool().contains(union.ends, token.id);
        let mut place = start;
        self.closers.forget_before(start);
        loop {
            if let Some(mode) = union.inner_mode
                && place > start
                && is_end(source.token_at(mode, place)?)
            {
                return None;
            }
            let token = source.token_at(machine.mode(), place)?;
            if let Ok(TagReading::Found(tag)) = read(tables, source, union, token)
                && tag.end > failure
            {
                return Some(tag);
            }
            let word = self.word(source, token).filter(|&word| !is_end(word))?;
            place = match tables.class(word.id) {
                TokenClass::Plain => word.end,
                TokenClass::Opener => self.pass_brackets(machine, source, word)?,
                TokenClass::Closer | TokenClass::End => return None,
            };
        }
    }

    /// The end of the bracket that closes `opener`.
    fn pass_brackets(
        &mut self,
        machine: &Machine<'_>,
        source: &mut dyn Source,
        opener: Token,
    ) -> Option<usize> {
        let key = |place: usize| Key { reader: 0, place };
        let (mut open, mut next): (Vec<usize>, _) = (Vec::new(), Some(opener));
        while let Some(word) = next {
            let mut place = word.end;
            match machine.tables.class(word.id) {
                TokenClass::Plain => {}
                TokenClass::Opener => match self.closers.get(key(word.start)) {
                    Some(Some(end)) => place = end,
                    Some(None) => break,
                    None => open.push(word.start),
                },
                TokenClass::Closer => self.closers.insert(key(open.pop()?), Some(place)),
                TokenClass::End => break,
            }
            if open.is_empty() {
                return Some(place);
            }
            let token = source.token_at(machine.mode(), place);
            next = token.and_then(|token| self.word(source, token));
        }
        for start in open {
            self.closers.insert(key(start), None);
        }
        None
    }

    fn word(&mut self, source: &mut dyn Source, found: Token) -> Option<Token> {
        if self.passed == SKIMMED_TOKENS {
            return None;
        }
        self.passed += 1;
        source.word_at(found)
    }
}
