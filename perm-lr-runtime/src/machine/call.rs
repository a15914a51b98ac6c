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
    pub(super) last: usize,
    /// The arm's entries, or some that end in its frame.
    pub(super) handle: &'a [Entry],
    /// Where the text starts in its stream.
    pub(super) origin: usize,
}

impl Call<'_> {
    /// A call that knows only a span.
    #[inline(always)]
    pub fn new(routine: usize, span: Range<usize>) -> Self {
        Call {
            routine,
            frame: 0,
            value: 0,
            start: span.start,
            end: span.end,
            last: span.start,
            handle: &[],
            origin: 0,
        }
    }

    /// The same call with spans that count from `origin`.
    #[inline(always)]
    pub(crate) fn at(self, origin: usize) -> Self {
        Call { origin, ..self }
    }

    #[inline(always)]
    fn moved(&self, start: usize, end: usize) -> Range<usize> {
        start.wrapping_add(self.origin)..end.wrapping_add(self.origin)
    }

    /// In `Reduce` and `Finish`, the span of the arm. In `Store`, that of the symbol.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.moved(self.start, self.end)
    }

    /// In `Reduce`: the span of the symbol at `index` on the way.
    #[inline(always)]
    pub fn child(&self, index: usize) -> Range<usize> {
        match self.handle.get(index) {
            Some(entry) => self.moved(entry.start, entry.end),
            None => self.moved(self.last, self.end),
        }
    }

    /// In `Collect` and `Finish`: whether the element, branch or option with this flag matched.
    #[inline(always)]
    pub fn matched(&self, flag: usize) -> bool {
        frame::has_flag(self.handle, flag)
    }
}
