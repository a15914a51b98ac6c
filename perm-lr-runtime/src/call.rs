//! What the driver tells generated code when it calls one of its routines.

use core::ops::Range;

/// One symbol on the parser's stack, or a whole framed arm so far.
///
/// `W` is the number of 64-bit words that the grammar's widest mask needs.
#[derive(Clone, Copy)]
pub(crate) struct Entry<const W: usize> {
    /// The state in which it was pushed.
    pub(crate) below: u32,
    /// Its column, for the walk back through a framed arm.
    pub(crate) symbol: u32,
    /// The nesting before it was pushed.
    pub(crate) depth: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// In a framed arm's entry, the elements, branches and options that have matched.
    pub(crate) seen: [u64; W],
}

/// A request to run one routine.
#[derive(Clone, Copy)]
pub struct Call<'a, const W: usize> {
    /// Which routine. With a number that none has, there is nothing to do.
    pub routine: usize,
    /// In `Store` and `Collect`: where the frame is on the value stack.
    pub frame: usize,
    /// In `Store` of a symbol with a value: where that value is. The routine must take it.
    pub value: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// The start of the last child, if that was never pushed.
    pub(crate) last: usize,
    pub(crate) handle: &'a [Entry<W>],
}

impl<const W: usize> Call<'_, W> {
    #[inline(always)]
    pub(crate) fn new(routine: u32, span: Range<usize>) -> Self {
        Call {
            routine: routine as usize,
            frame: 0,
            value: 0,
            start: span.start,
            end: span.end,
            last: span.start,
            handle: &[],
        }
    }

    /// In `Reduce` and `Finish`, the span of the arm. In `Store`, that of the symbol.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// In `Reduce`: the span of the symbol at `index` on the way.
    #[inline(always)]
    pub fn child(&self, index: usize) -> Range<usize> {
        match self.handle.get(index) {
            Some(entry) => entry.start..entry.end,
            None => self.last..self.end,
        }
    }

    /// In `Collect` and `Finish`: whether the element, branch or option with this flag matched.
    #[inline(always)]
    pub fn matched(&self, flag: usize) -> bool {
        self.handle[0].seen[flag / 64] >> (flag % 64) & 1 == 1
    }
}
