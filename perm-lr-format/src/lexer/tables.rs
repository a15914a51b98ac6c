//! The lexer's static data, and the look-ups in it.

use super::byte_set::ByteSet;
use super::entries::{ClassRange, LONE_BYTES, Lexical, Mode, Part, StateHead};
use super::ids::{ByteSetId, DEAD, DEFAULT_GAP, GapId, LexicalId, StateId};
use super::packed::long;
use super::shortcut::Shortcut;
use crate::text::character_at;
use crate::{TokenId, at, word};

/// The size of a block of candidates. Where each of many modes has a few of many keywords, the
/// blocks and the modes' lists of them then take about the same room.
pub const BLOCK_BYTES: usize = 16;

/// The tables of a lexer. Numbers are little-endian, and have 32 bits unless their type says more.
#[derive(Clone, Copy, Debug)]
pub struct LexerTables<'a> {
    /// How many tokens there are.
    pub tokens: usize,
    /// Whether the input is bytes. The automaton then takes one byte at a time.
    pub binary: bool,
    /// A [`Lexical`] for each token and skip.
    pub lexicals: &'a [u8],

    /// For each mode, the state in which its patterns start, and then the number of each of its
    /// blocks.
    pub modes: &'a [u8],
    /// Blocks with a bit for each token, which tells whether it is a candidate.
    pub blocks: &'a [u8],
    /// The index of the first mixed mode. All later ones are mixed too.
    pub first_mixed: usize,
    /// The [`Part`]s of each mixed mode, padded to the number of gaps.
    pub parts: &'a [u8],

    /// Rows with a [`Shortcut`] for each ASCII byte.
    pub shortcuts: &'a [u8],
    /// Each [`ByteSet`].
    pub byte_sets: &'a [u8],
    /// Ranges of the bytes that the most common kind of word goes on with. Each is its first byte
    /// and how many more it has.
    pub word_ranges: &'a [u8],

    /// A row for each state of the patterns' automaton; see [`StateHead`].
    pub states: &'a [u8],
    /// For each gap, the state in which its skips start together.
    pub gap_starts: &'a [u8],
    /// The state in which the `#[word]` tokens start together.
    pub name_start: usize,
    /// How many classes of characters there are, if any state looks ahead; otherwise 0.
    pub lookahead_classes: usize,
    /// The class of each byte that has one by itself: those of ASCII, or all.
    pub byte_classes: &'a [u8],
    /// Each [`ClassRange`], in rising order.
    pub class_ranges: &'a [u8],

    /// The [trie](super::trie) of the exact literals.
    pub exact: &'a [u8],
    /// The trie of the caseless literals, case-folded.
    pub caseless: &'a [u8],
    /// Pairs of a character beyond ASCII and its case-folded form, in rising order.
    pub case_folds: &'a [u8],

    /// The [dictionary](super::dictionary)'s slots, a power of two of them.
    pub slots: &'a [u8],
    /// The dictionary's displacements, with two bytes for each slot.
    pub displacements: &'a [u8],
    /// What the dictionary's hash starts from.
    pub seed: usize,
}

/// A character of the text, as the automaton sees it.
#[derive(Clone, Copy)]
pub struct Character {
    /// Its class.
    pub class: usize,
    /// The offset after it.
    pub end: usize,
}

/// Lexicals and gaps.
impl LexerTables<'_> {
    /// What is known of a token or a skip.
    #[inline(always)]
    pub fn lexical(&self, lexical: impl Into<LexicalId>) -> Lexical {
        Lexical(long(self.lexicals, lexical.into().0))
    }

    /// The token that `lexical` is, unless it is a skip or [`LexicalId::NONE`].
    #[inline(always)]
    pub fn token(&self, lexical: LexicalId) -> Option<TokenId> {
        (lexical != LexicalId::NONE && lexical.0 < self.tokens).then_some(TokenId(lexical.0))
    }

    /// Whether `lexical` is a skip.
    #[inline(always)]
    pub fn is_skip(&self, lexical: LexicalId) -> bool {
        lexical >= self.first_skip()
    }

    /// The lexical of the first skip. A byte-order mark counts as this one.
    #[inline(always)]
    pub fn first_skip(&self) -> LexicalId {
        LexicalId(self.tokens + 1)
    }

    /// Whether a byte-order mark at the text's start is passed over. In a binary format it would be
    /// data, so a grammar of bytes must have a `skip` to count as one of text.
    pub fn passes_byte_order_mark(&self) -> bool {
        !self.binary || self.gap_start(GapId(DEFAULT_GAP)) != DEAD
    }

    /// The lexicals of the skips.
    #[inline]
    pub fn skips(&self) -> impl Iterator<Item = LexicalId> + use<> {
        (self.first_skip().0..self.lexicals.len() / size_of::<Lexical>()).map(LexicalId)
    }

    /// The position of `lexical` among the skips, if it is one.
    #[inline]
    pub fn skip_index(&self, lexical: LexicalId) -> Option<usize> {
        lexical.0.checked_sub(self.first_skip().0)
    }

    /// All tokens, from the end of the input on.
    #[inline]
    pub fn all_tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.tokens).map(TokenId)
    }

    /// The number that stands for text which is no token.
    #[inline(always)]
    pub fn unknown(&self) -> TokenId {
        TokenId(self.tokens)
    }

    /// The first variant from `token` on that passes `test`.
    #[inline(always)]
    pub fn variant(
        &self,
        mut token: TokenId,
        mut test: impl FnMut(TokenId) -> bool,
    ) -> Option<TokenId> {
        while !test(token) {
            if !self.has_gaps() || !self.lexical(token).has_variant() {
                return None;
            }
            token.0 += 1;
        }
        Some(token)
    }

    /// Whether a rule has a gap of its own.
    #[inline(always)]
    pub fn has_gaps(&self) -> bool {
        self.gap_starts.len() > size_of::<u32>()
    }

    /// All gaps.
    #[inline]
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = GapId> + use<> {
        (0..self.gap_starts.len() / size_of::<u32>()).map(GapId)
    }

    /// The state in which the skips of `gap` start together.
    #[inline]
    pub fn gap_start(&self, gap: GapId) -> StateId {
        StateId(word(self.gap_starts, gap.0) as usize)
    }
}

/// Modes.
impl LexerTables<'_> {
    /// The shortcut of a mode for a first byte.
    #[inline(always)]
    pub fn shortcut(&self, mode: Mode, byte: u8) -> Shortcut {
        if !byte.is_ascii() {
            return Shortcut::Search;
        }
        let rows = self.shortcuts.as_chunks::<{ 4 * 0x80 }>().0;
        Shortcut::decode(word(at(rows, mode.row()), byte.into()))
    }

    /// The byte set with this id.
    #[inline(always)]
    pub fn byte_set(&self, set: ByteSetId) -> ByteSet<'_> {
        ByteSet(at(self.byte_sets.as_chunks().0, set.0))
    }

    /// The number at `index` of the mode's entry in [`Self::modes`].
    #[inline(always)]
    fn mode_number(&self, mode: Mode, index: usize) -> usize {
        let numbers = 1 + self.tokens.div_ceil(8 * BLOCK_BYTES);
        word(self.modes, mode.index() * numbers + index) as usize
    }

    /// The state in which the mode's patterns and skips start together.
    #[inline]
    pub fn start(&self, mode: Mode) -> StateId {
        StateId(self.mode_number(mode, 0))
    }

    /// Whether `token` competes for the text in `mode`.
    #[inline(always)]
    pub fn is_candidate(&self, mode: Mode, TokenId(token): TokenId) -> bool {
        let block = self.mode_number(mode, 1 + token / (8 * BLOCK_BYTES));
        at(self.blocks, block * BLOCK_BYTES + token / 8 % BLOCK_BYTES) >> (token % 8) & 1 != 0
    }

    /// Whether the mode's candidates have different gaps.
    #[inline(always)]
    pub fn is_mixed(&self, mode: Mode) -> bool {
        self.has_gaps() && mode.index() >= self.first_mixed
    }

    /// The parts of a mixed mode, in the order in which they win a tie.
    #[inline]
    pub fn parts(&self, mode: Mode) -> impl Iterator<Item = Part> + Clone {
        let gaps = self.gaps().len();
        let first = (mode.index() - self.first_mixed) * gaps;
        let padded = at(self.parts.as_chunks().0, first..first + gaps).iter();
        let padded = padded.map(|&bytes| Part(u64::from_le_bytes(bytes)));
        padded.take_while(|part| part.exists())
    }

    /// The candidate of `mode` for the end of the input, if no text is skipped before that.
    #[inline]
    pub fn end(&self, mode: Mode) -> TokenId {
        if !self.is_mixed(mode) {
            return TokenId::END;
        }
        self.parts(mode).find_map(Part::end).unwrap_or(TokenId::END)
    }
}

/// The patterns' automaton, and the characters that it reads.
impl LexerTables<'_> {
    /// What `state` accepts, and which bytes it stays on.
    #[inline(always)]
    pub fn head(&self, state: StateId) -> StateHead {
        StateHead(word(self.states, state.0))
    }

    /// The number at `index` of what follows the head in the state's row.
    #[inline(always)]
    fn after_head(&self, state: StateId, index: usize) -> usize {
        word(at(self.states, size_of::<StateHead>()..), state.0 + index) as usize
    }

    /// Where a character of `class` leads from `state`.
    #[inline(always)]
    pub fn next(&self, state: StateId, class: usize) -> StateId {
        StateId(self.after_head(state, class))
    }

    /// The best lexical that ends in `state`, before the `next` character or the text's end.
    #[inline(always)]
    pub fn accept(&self, state: StateId, next: Option<Character>) -> LexicalId {
        let (accept, classes) = (self.head(state).accept(), self.lookahead_classes);
        // The first test is a constant, so most lexers lose the second one.
        if classes == 0 || accept != StateHead::LOOKS_AHEAD {
            return accept;
        }
        let column = next.map_or(classes, |next| next.class);
        LexicalId(self.after_head(state, classes + column))
    }

    /// Whether a further character could make a difference in `state`.
    pub fn goes_on(&self, state: StateId) -> bool {
        let is_live = |class| self.next(state, class) != DEAD;
        let mut ranges = self.class_ranges.as_chunks().0.iter().map(class_range);
        self.head(state).accept() == StateHead::LOOKS_AHEAD
            || self.byte_classes.iter().any(|&class| is_live(class.into()))
            || ranges.any(|range| is_live(range.class()))
    }

    /// The character at `offset`, unless the text ends there.
    #[inline(always)]
    pub fn character(&self, text: &[u8], offset: usize) -> Option<Character> {
        let byte = *text.get(offset)?;
        Some(match self.byte_classes.get(usize::from(byte)) {
            Some(&class) => Character {
                class: class.into(),
                end: offset + 1,
            },
            None => self.character_beyond_ascii(text, offset),
        })
    }

    #[cold]
    fn character_beyond_ascii(&self, text: &[u8], offset: usize) -> Character {
        let decoded = character_at(text, offset);
        let code = decoded.map_or(LONE_BYTES + u32::from(text[offset]), u32::from);
        let ranges = self.class_ranges.as_chunks().0;
        let begun = ranges.partition_point(|range| class_range(range).first() <= code as usize);
        let length = match decoded {
            Some(decoded) if !self.binary => decoded.len_utf8(),
            _ => 1,
        };
        Character {
            class: class_range(at(ranges, begun - 1)).class(),
            end: offset + length,
        }
    }

    /// The form in which the caseless trie holds a character.
    pub fn fold_case(&self, character: char) -> char {
        let pairs: &[[u8; 8]] = self.case_folds.as_chunks().0;
        match pairs.binary_search_by_key(&u32::from(character), |pair| word(pair, 0)) {
            Ok(index) => char::from_u32(word(&pairs[index], 1)).unwrap_or(character),
            Err(_) => character.to_ascii_lowercase(),
        }
    }
}

fn class_range(bytes: &[u8; 4]) -> ClassRange {
    ClassRange(u32::from_le_bytes(*bytes))
}
