//! `parse`, `prefix` and `stream` on a grammar's real tables, with actions that only take notes.

use std::cell::RefCell;
use std::ops::Range;

use perm_lr_core::build::Parser;
use perm_lr_core::tables::routine::Routine;
use perm_lr_runtime::error::ParseError;
use perm_lr_runtime::generated::{
    Call, LexerTables, Parse, Prefix, Stream, Tables, TextJob, Values,
};

use super::languages::raw;
use crate::tests::unions::Frame;

/// The routines that have run, each with its span.
pub type Actions = Vec<(usize, Range<usize>)>;
pub type Outcome<T> = (Result<T, ParseError<String>>, Actions);

pub struct Reader {
    parser: &'static Parser,
    tables: &'static Tables<'static>,
    lexer: LexerTables<'static>,
    /// An action fails if its arm's text has this length.
    pub fails_at: Option<usize>,
}

/// Runs a job on the `str` or on the bytes, whichever the grammar reads.
macro_rules! run {
    ($reader:ident, $entry:expr, $text:expr, $bytes:expr) => {{
        let actions = RefCell::new(Vec::new());
        let fill =
            |call: Call<'_>, values: &mut Values<Frame>| $reader.note(call, values, &actions);
        let reduce = |call: Call<'_>, values: &mut Values<Frame>| {
            fill(call, values);
            match $reader.fails_at == Some(call.span().len()) {
                true => Err("it fails".to_owned()),
                false => Ok(()),
            }
        };
        let (tables, lexer) = ($reader.tables, &$reader.lexer);
        let output = if lexer.binary {
            let (job, input): (_, &[u8]) = $bytes;
            job.run(tables, lexer, &[raw], $entry, input, reduce, fill)
        } else {
            let (job, input): (_, &str) = $text;
            job.run(tables, lexer, &[raw], $entry, input, reduce, fill)
        };
        (output, actions.take())
    }};
}

impl Reader {
    pub fn new(parser: Parser, max_depth: usize) -> Reader {
        // A stream's tables are static.
        let parser: &Parser = Box::leak(Box::new(parser));
        Reader {
            parser,
            tables: Box::leak(Box::new(parser.tables.view(max_depth))),
            lexer: parser.lexer.as_ref().unwrap().view(),
            fails_at: None,
        }
    }

    fn note(&self, call: Call<'_>, values: &mut Values<Frame>, actions: &RefCell<Actions>) {
        match self.parser.routines.get(call.routine) {
            Some(Routine::Open(_)) => return values.push(|| Frame),
            Some(Routine::Finish(_)) => _ = values.pop(),
            Some(Routine::Reduce { .. } | Routine::Store(..)) => {}
            _ => return,
        }
        actions.borrow_mut().push((call.routine, call.span()));
    }

    pub fn parse(&self, entry: usize, text: &str) -> Outcome<()> {
        let (result, actions) = run!(self, entry, (Parse, text), (Parse, text.as_bytes()));
        (result.map(drop), actions)
    }

    pub fn prefix(&self, text: &str) -> Outcome<usize> {
        let (result, actions) = run!(self, 0, (Prefix, text), (Prefix, text.as_bytes()));
        (result.map(|(_, end)| end), actions)
    }

    pub fn stream(&self) -> Stream {
        Stream::new(self.tables, 0, self.lexer.binary)
    }

    pub fn pull(&self, stream: &mut Stream) -> Outcome<bool> {
        let (result, actions) = run!(self, 0, stream.pull(), stream.pull());
        (result.map(|item| item.is_some()), actions)
    }
}
