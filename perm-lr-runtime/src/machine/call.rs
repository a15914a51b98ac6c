//! What the machine tells generated code when it calls one of its routines.

use core::ops::Range;

use super::frame;
use super::stack::Entry;

/// A request to run one routine.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// Which routine. With a number that none has, there is nothing to do.
    pub routine: usize,
    /// In `Store` and `Collect`: where the frame is on the value stack.
    pub frame: usize,
    /// In `Store` of a symbol with a value: where that value is. The routine must take it.
    pub value: usize,
    pub(super) start: usize,
    pub(super) end: usize,
    /// The start of the last child, if that was never pushed.
    pub(super) last_start: usize,
    /// The arm's entries, or some that end in its frame.
    pub(super) entries: &'a [Entry],
    /// Where the text starts in its stream.
    pub(super) origin: usize,
}

impl<'a> Call<'a> {
    /// A call that knows only a span.
    #[inline(always)]
    pub fn new(routine: usize, span: Range<usize>) -> Self {
        Call {
            routine,
            frame: 0,
            value: 0,
            start: span.start,
            end: span.end,
            last_start: span.start,
            entries: &[],
            origin: 0,
        }
    }

    /// In `Reduce` and `Finish`, the span of the arm. In `Store`, that of the symbol.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.in_stream(self.start, self.end)
    }

    /// In `Reduce`: the span of the symbol at `index` on the way.
    #[inline(always)]
    pub fn child(&self, index: usize) -> Range<usize> {
        match self.entries.get(index) {
            Some(entry) => self.in_stream(entry.start, entry.end),
            None => self.in_stream(self.last_start, self.end),
        }
    }

    /// In `Collect` and `Finish`: whether the element, branch or option with this flag matched.
    #[inline(always)]
    pub fn matched(&self, flag: usize) -> bool {
        frame::has_flag(self.entries, flag)
    }

    /// In `Collect` and `Finish`: the span of the element with this flag.
    #[inline]
    pub fn element(&self, flag: usize) -> Range<usize> {
        frame::span(self.entries, flag)
    }

    /// The entries of the stack that it refers to. A call that opens a frame has some only if
    /// that frame belongs at [`Call::frame`], and not on top.
    #[inline]
    pub fn entries(&self) -> &'a [Entry] {
        self.entries
    }

    /// The same call on other entries.
    #[inline]
    pub fn with_entries(self, entries: &'a [Entry]) -> Self {
        Call { entries, ..self }
    }

    /// The same call with another span.
    #[inline]
    pub fn with_span(self, Range { start, end }: Range<usize>) -> Self {
        Call { start, end, ..self }
    }

    /// The same call in a text that starts at `origin` in its stream.
    #[inline(always)]
    pub fn with_origin(self, origin: usize) -> Self {
        Call { origin, ..self }
    }

    /// A stream can outgrow `usize`, and its offsets then wrap.
    #[inline(always)]
    fn in_stream(&self, start: usize, end: usize) -> Range<usize> {
        start.wrapping_add(self.origin)..end.wrapping_add(self.origin)
    }
}

/// What two neighbouring symbols cover. An empty span lies at the end of the token before it, so a
/// start there would take in skipped text.
#[inline]
pub(crate) fn join(before: Range<usize>, after: Range<usize>) -> Range<usize> {
    if before.is_empty() {
        after
    } else {
        before.start..after.end
    }
}
