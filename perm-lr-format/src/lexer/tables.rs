//! The lexer's static data, and the look-ups in it.

use super::entries::{ByteSet, ClassRange, DEAD, LONE_BYTES, Lexical, Mode, Part, State};
use super::packed::long;
use super::shortcut::{Leaf, Shortcut, Step, WINDOW};
use crate::END;
use crate::at;
use crate::text::character_at;
use crate::word;

/// The size of a block of candidates. Where each of many modes has a few of many keywords, the
/// blocks and the modes' lists of them then take about the same room.
pub const BLOCK_BYTES: usize = 16;

/// The tables of a lexer. Numbers are little-endian, and a word has 32 bits.
#[derive(Clone, Copy, Debug)]
pub struct LexerTables<'a> {
    /// How many tokens there are.
    pub tokens: usize,
    /// A [`Lexical`] for each token and skip.
    pub lexicals: &'a [u8],
    /// Words for each mode: the state in which its patterns start, then each of its blocks.
    pub modes: &'a [u8],
    /// Blocks with a bit for each token: whether it is a candidate.
    pub blocks: &'a [u8],
    /// Rows with a [`Shortcut`] for each ASCII byte.
    pub shortcuts: &'a [u8],
    /// The words of each [`State`] of the patterns' automaton.
    pub states: &'a [u8],
    /// The state in which the grammar's `skip` items start together.
    pub skip_start: usize,
    /// The state in which the `#[word]` tokens do.
    pub word_start: usize,
    /// If a rule has a gap of its own, a word for each gap: the state in which its skips start.
    pub gap_starts: &'a [u8],
    /// The index of the first mode whose candidates have several gaps. All later ones do too.
    pub first_mixed: usize,
    /// The [`Part`]s of each such mode, with room for one of each gap.
    pub parts: &'a [u8],
    /// How many classes of characters there are, if any state looks ahead; otherwise 0.
    pub lookahead_classes: usize,
    /// Whether the input is bytes. The automaton then takes one byte at a time.
    pub binary: bool,
    /// The class of each byte that has one by itself: those of ASCII, or all.
    pub byte_classes: &'a [u8],
    /// Each [`ClassRange`], rising.
    pub class_ranges: &'a [u8],
    /// Each [`ByteSet`].
    pub byte_sets: &'a [u8],
    /// Ranges of the bytes that the most common kind of word goes on with: for each, its first
    /// byte and how many more it has.
    pub name_ranges: &'a [u8],
    /// The [`Step`]s of each node of the decision trees.
    pub nodes: &'a [u8],
    /// The [`Shortcut`]s that the trees fall back on.
    pub fallbacks: &'a [u8],
    /// Each [`Leaf`] of the trees.
    pub leaves: &'a [u8],
    /// The [trie](super::trie) of the exact literals.
    pub exact: &'a [u8],
    /// The trie of the caseless literals, case-folded.
    pub caseless: &'a [u8],
    /// Pairs of words, rising: a character beyond ASCII, and its case-folded form.
    pub case_folds: &'a [u8],
    /// The [dictionary](super::dictionary)'s slots, a power of two of them.
    pub slots: &'a [u8],
    /// The dictionary's displacements: two bytes for each slot.
    pub displacements: &'a [u8],
    /// What the dictionary's hash starts from.
    pub seed: usize,
}

impl LexerTables<'_> {
    /// Whether a rule has a gap of its own.
    #[inline(always)]
    pub fn has_gaps(&self) -> bool {
        !self.gap_starts.is_empty()
    }

    /// The shortcut of a mode for a first byte.
    #[inline(always)]
    pub fn shortcut(&self, mode: usize, byte: u8) -> Shortcut {
        if !byte.is_ascii() {
            return Shortcut::Search;
        }
        let row = at(
            self.shortcuts.as_chunks::<{ 4 * 0x80 }>().0,
            Mode(mode as u32).row(),
        );
        Shortcut::decode(word(row, byte.into()))
    }

    #[inline(always)]
    fn mode_word(&self, mode: usize, index: usize) -> usize {
        let words = 1 + self.tokens.div_ceil(8 * BLOCK_BYTES);
        word(self.modes, Mode(mode as u32).index() * words + index) as usize
    }

    pub fn start(&self, mode: usize) -> usize {
        self.mode_word(mode, 0)
    }

    #[inline(always)]
    pub fn is_candidate(&self, mode: usize, token: usize) -> bool {
        let block = self.mode_word(mode, 1 + token / (8 * BLOCK_BYTES));
        at(self.blocks, block * BLOCK_BYTES + token / 8 % BLOCK_BYTES) >> (token % 8) & 1 != 0
    }

    /// What is known of a token or a skip.
    #[inline(always)]
    pub fn lexical(&self, lexical: usize) -> Lexical {
        Lexical(long(self.lexicals, lexical))
    }

    /// The first variant from `token` on that passes `test`.
    #[inline(always)]
    pub fn variant(&self, mut token: usize, mut test: impl FnMut(usize) -> bool) -> Option<usize> {
        while !test(token) {
            (self.has_gaps() && self.lexical(token).has_variant()).then_some(())?;
            token += 1;
        }
        Some(token)
    }

    pub fn gap_starts(&self) -> impl ExactSizeIterator<Item = usize> {
        self.gap_starts
            .as_chunks::<4>()
            .0
            .iter()
            .map(|it| word(it, 0) as usize)
    }

    #[inline(always)]
    pub fn is_mixed(&self, mode: usize) -> bool {
        self.has_gaps() && Mode(mode as u32).index() >= self.first_mixed
    }

    /// The parts of a mixed mode, in the order in which they win a tie.
    pub fn parts(&self, mode: usize) -> impl Iterator<Item = Part> {
        let gaps = self.gap_starts().len();
        let first = (Mode(mode as u32).index() - self.first_mixed) * gaps;
        let parts = (first..first + gaps).map(|index| Part(long(self.parts, index)));
        parts.take_while(|part| part.exists())
    }

    /// The candidate of `mode` for the end of the input, if that comes with no gap.
    #[inline]
    pub fn end(&self, mode: usize) -> usize {
        let parts = self.is_mixed(mode).then(|| self.parts(mode));
        let mut ends = parts.into_iter().flatten().map(Part::end);
        ends.find(|&it| it < self.tokens).unwrap_or(END)
    }

    /// The lexicals of the skips.
    pub fn skips(&self) -> core::ops::Range<usize> {
        self.tokens + 1..self.lexicals.len() / size_of::<Lexical>()
    }

    #[inline(always)]
    pub fn byte_set(&self, number: usize) -> ByteSet<'_> {
        ByteSet(at(self.byte_sets.as_chunks().0, number))
    }

    #[inline(always)]
    pub fn fallback(&self, root: Step) -> Shortcut {
        Shortcut::decode(word(self.fallbacks, root.fallback()))
    }

    /// The only leaf under `step` that the window's bytes allow, and its literal's length.
    #[inline(always)]
    pub fn leaf(&self, mut step: Step, window: &[u8; WINDOW]) -> (Leaf<'_>, usize) {
        while !step.leaf() {
            let branch = usize::from(window[step.offset()]) % Step::FAN;
            step = Step(word(self.nodes, step.index() * Step::FAN + branch));
        }
        let leaf = at(self.leaves.as_chunks().0, step.index());
        (Leaf(leaf), step.offset())
    }

    #[inline(always)]
    pub fn state(&self, state: usize) -> State {
        State(word(self.states, state))
    }

    #[inline(always)]
    pub fn next(&self, state: usize, class: usize) -> usize {
        word(at(self.states, 4..), state + class) as usize
    }

    /// The best lexical that ends in `state`, before a character of `class` or the text's end.
    #[inline(always)]
    pub fn accept(&self, state: usize, class: Option<usize>) -> usize {
        match (self.state(state).accept(), self.lookahead_classes) {
            (accept, classes @ 1..) if accept == self.tokens => {
                self.next(state, classes + class.unwrap_or(classes))
            }
            (accept, _) => accept,
        }
    }

    /// Whether a further character could make a difference in `state`.
    pub fn goes_on(&self, state: usize) -> bool {
        let ranges = self.class_ranges.as_chunks::<4>().0.iter();
        let wide = ranges.map(|range| ClassRange(word(range, 0)).class());
        let mut classes = self.byte_classes.iter().map(|&it| it.into()).chain(wide);
        self.state(state).accept() == self.tokens || classes.any(|it| self.next(state, it) != DEAD)
    }

    /// The class of the character at `at`, and that character's end.
    #[inline(always)]
    pub fn class(&self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        Some(match self.byte_classes.get(usize::from(*text.get(at)?)) {
            Some(&class) => (class.into(), at + 1),
            None => self.class_beyond_ascii(text, at),
        })
    }

    #[cold]
    fn class_beyond_ascii(&self, text: &[u8], at: usize) -> (usize, usize) {
        let character = character_at(text, at);
        let code = character.map_or(LONE_BYTES + u32::from(text[at]), u32::from);
        let decode = |range: &[u8; 4]| ClassRange(word(range, 0));
        let ranges = self.class_ranges.as_chunks().0;
        let begun = ranges.partition_point(|range| decode(range).first() <= code as usize);
        let length = character.filter(|_| !self.binary).map_or(1, char::len_utf8);
        (decode(crate::at(ranges, begun - 1)).class(), at + length)
    }

    /// The form in which the caseless trie holds a character.
    pub fn fold_case(&self, character: char) -> char {
        let pairs: &[[u8; 8]] = self.case_folds.as_chunks().0;
        let found = pairs.binary_search_by_key(&(character as u32), |pair| word(pair, 0));
        let folded = found.map_or(None, |at| char::from_u32(word(&pairs[at], 1)));
        folded.unwrap_or(character.to_ascii_lowercase())
    }
}
