//! `ParseError` as a diagnostic of `miette`. The caller adds the text, by `with_source_code`.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use core::fmt::{Debug, Display};
use core::iter;
use core::ops::Range;

use miette::{Diagnostic, LabeledSpan};

use super::{ErrorKind, ParseError};

impl<E: Debug + Display> Diagnostic for ParseError<E> {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let note = match self.kind() {
            ErrorKind::Unexpected { found: None, .. } => "the input ends here",
            ErrorKind::Unexpected { .. } => "not expected here",
            ErrorKind::Duplicate { .. } => "given again here",
            ErrorKind::Missing { .. } => "missing before this",
            ErrorKind::TooDeep { .. } => "one level too deep",
            ErrorKind::TooLong { .. } => "too long",
            ErrorKind::Action(_) => "here",
        };
        // A user's own tokens may bring spans that run backwards.
        let extent = |span: Range<usize>| (span.start, span.len());
        let mut main = self.span();
        // miette has no line for a place at the very end, so the last character stands for it.
        let may_be_end = matches!(
            self.kind(),
            ErrorKind::Unexpected { found: None, .. } | ErrorKind::Missing { .. }
        );
        if may_be_end && main.is_empty() {
            main = main
                .start
                .saturating_sub(self.0.remarks.width_before.max(1))..main.start;
        }
        let main = LabeledSpan::new_primary_with_span(Some(note.to_owned()), extent(main));
        let label = move |(span, note)| LabeledSpan::at(extent(span), note);
        Some(Box::new(iter::once(main).chain(self.marks().map(label))))
    }
}
