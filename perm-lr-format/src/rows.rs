//! The parser's tables: a row for each state, with a column for each token and each rule.
//!
//! A small grammar's rows are dense. In a large one, nearly every entry is an error, the state's
//! usual reduction or its column's usual move. A compressed row says which in two bits, shares
//! those bits with other rows, and lists the few exceptions.

use super::encoding::{List, Pool, Record, Ref, record};
use super::ids::{Column, TokenClass, TokenId};
use super::lexer::Mode;
use super::moves::{Move, State};
use super::phrases::Kernel;
use crate::at;
use crate::steps::count_step;

record! {
    /// What each row starts with.
    Header {
        /// The lexer's mode for the state's candidates.
        mode: Mode,
        /// Its items.
        kernel: Ref<Kernel>,
    }

    /// A compressed row.
    Compressed {
        /// As in a dense row.
        header: Header,
        /// The entries that are not as `choices` says, sorted by column.
        exceptions: List<Exception>,
        /// A [`Choice`] for each column.
        choices: List<u32>,
        /// The state's usual reduction.
        reduction: Move,
    }

    /// One entry of a compressed row.
    Exception {
        /// Its column.
        column: Column,
        /// Its move.
        entry: Move,
    }
}

impl Column {
    /// The column for white space. Before it in a dense row stands the [`Header`].
    pub const BLANK: Column = Column(Header::WORDS);
    /// The column of the first token. The unknown token follows the last, and then come the rules.
    pub const FIRST_TOKEN: Column = Column(Column::BLANK.0 + 1);

    /// The token of a column that is known to be a token's.
    #[inline(always)]
    pub fn token(self) -> TokenId {
        TokenId(self.0.wrapping_sub(Column::FIRST_TOKEN.0))
    }
}

impl TokenId {
    /// The column that holds the actions on this token.
    #[inline(always)]
    pub fn column(self) -> Column {
        Column(Column::FIRST_TOKEN.0 + self.0)
    }
}

/// What a compressed row has in a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// An error.
    Error,
    /// The state's usual reduction.
    Reduction,
    /// The column's commonest move.
    Commonest,
    /// The column's second commonest.
    Second,
}

impl Choice {
    /// The choices in a word.
    pub const PER_WORD: usize = 16;

    /// Puts it into the words of a row's choices.
    pub fn encode(self, column: usize, words: &mut [u32]) {
        words[column / Choice::PER_WORD] |= (self as u32) << (column % Choice::PER_WORD * 2);
    }

    #[inline(always)]
    fn decode(column: usize, word: u32) -> Choice {
        match word >> (column % Choice::PER_WORD * 2) & 3 {
            0 => Choice::Error,
            1 => Choice::Reduction,
            2 => Choice::Commonest,
            _ => Choice::Second,
        }
    }
}

/// What the machine runs on. The arrays hold little-endian numbers.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// The action and goto tables, side by side.
    pub rows: &'a [u8],
    /// The two commonest moves of each column if the rows are compressed, and else nothing.
    pub common_moves: &'a [u8],
    /// The records that rows refer to.
    pub pool: &'a [u8],
    /// For each byte, in 16 bits, the column of the token or white space that it can be alone.
    pub byte_columns: &'a [u8],
    /// The first state of each entry rule.
    pub starts: &'a [u8],
    /// The name of each token, from the end of the input on.
    pub token_names: &'static [&'static str],
    /// The [`TokenClass`] of each token.
    pub token_classes: &'a [u8],
    /// Whether the names of all tokens are ASCII.
    pub ascii_names: bool,
    /// The name of each element.
    pub element_names: &'static [&'static str],
    /// What a message calls each element.
    pub element_descriptions: &'static [&'static str],
    /// The labels of rules.
    pub rule_labels: &'static [&'static str],
    /// The label of each skip. One that has none is empty, or past the end.
    pub skip_labels: &'static [&'static str],
    /// Whether every state passes over all bytes of [`Column::BLANK`].
    pub blank_everywhere: bool,
    /// Whether a pattern can take the place of an element's first token.
    pub has_catch_all: bool,
    /// Whether the grammar has a tagged union.
    pub has_unions: bool,
    /// The number of states.
    pub states: usize,
    /// The stack entries that the largest frame takes.
    pub largest_frame: usize,
    /// The deepest nesting accepted.
    pub max_depth: usize,
}

#[inline(always)]
fn read<T: Record>(table: &[u8], index: usize) -> T {
    T::decode(at(table.as_chunks().0, index..index + T::WORDS))
}

impl<'a> Tables<'a> {
    /// The records that the rows refer to.
    #[inline(always)]
    pub fn pool(&self) -> Pool<'a> {
        Pool(self.pool.as_chunks().0)
    }

    /// The first state of the entry rule with this number.
    #[inline(always)]
    pub fn start(&self, entry: usize) -> State {
        read(self.starts, entry)
    }

    /// The lexer's mode for the tokens that can come in a state.
    #[inline(always)]
    pub fn mode(&self, state: State) -> Mode {
        read::<Header>(self.rows, state.0 as usize).mode
    }

    /// The items of a state.
    #[inline]
    pub fn kernel(&self, state: State) -> Kernel {
        let header: Header = read(self.rows, state.0 as usize);
        self.pool().get(header.kernel)
    }

    /// The column of the token or the white space that a byte can be alone.
    #[inline(always)]
    pub fn byte_column(&self, byte: u8) -> Column {
        let columns = self.byte_columns.as_chunks().0;
        Column(u16::from_le_bytes(*at(columns, usize::from(byte))).into())
    }

    /// The number that stands for input which is no token of the grammar.
    #[inline(always)]
    pub fn unknown(&self) -> TokenId {
        TokenId(self.token_names.len())
    }

    /// All tokens of the grammar, from the end of the input on.
    #[inline]
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> + Clone + use<> {
        (0..self.token_names.len()).map(TokenId)
    }

    /// Whether a column is that of a token, and not of a rule.
    #[inline]
    pub fn is_token(&self, column: Column) -> bool {
        column <= self.unknown().column()
    }

    /// What a message calls a token. The unknown one has no name.
    #[inline]
    pub fn token_name(&self, token: TokenId) -> Option<&'static str> {
        self.token_names.get(token.0).copied()
    }

    /// The label of the skip at this position, if it has one.
    #[inline]
    pub fn skip_label(&self, skip: usize) -> Option<&'static str> {
        self.skip_labels
            .get(skip)
            .copied()
            .filter(|label| !label.is_empty())
    }

    /// Whether a token is a bracket, or the end.
    #[inline]
    pub fn class(&self, token: TokenId) -> TokenClass {
        let byte = self.token_classes.get(token.0);
        byte.map_or(TokenClass::Plain, |&byte| TokenClass::decode(byte))
    }

    /// Whether each row holds all its entries.
    #[inline(always)]
    pub fn is_dense(&self) -> bool {
        self.common_moves.is_empty()
    }

    /// The action on a token, or the goto on a rule.
    #[inline(always)]
    pub fn entry(&self, state: State, column: Column) -> Move {
        count_step();
        if self.is_dense() {
            read(self.rows, state.0 as usize + column.0)
        } else {
            self.compressed_entry(state, column)
        }
    }

    #[inline]
    fn compressed_entry(&self, state: State, column: Column) -> Move {
        let pool = self.pool();
        let row: Compressed = read(self.rows, state.0 as usize);
        let exceptions = pool.list(row.exceptions).starting_at(column);
        if let Some(exception) = exceptions.and_then(|mut rest| rest.next()) {
            return exception.entry;
        }
        let choices = pool.list(row.choices).nth(column.0 / Choice::PER_WORD);
        match Choice::decode(column.0, choices.unwrap_or(0)) {
            Choice::Error => Move::ERROR,
            Choice::Reduction => row.reduction,
            Choice::Commonest => read(self.common_moves, column.0 * 2),
            Choice::Second => read(self.common_moves, column.0 * 2 + 1),
        }
    }
}
