//! Decides how far a stream's next item goes, in the same way wherever the pieces end.
//!
//! The item is judged on the text up to a *horizon*, which its limit sets. The horizon moves only by
//! what the text before it says.

use core::mem;
use core::ops::Range;

use perm_lr_runtime::explain;
use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::format::text::{after, floor};
use perm_lr_runtime::input::Input;
use perm_lr_runtime::lexer::{Scanner, TextKind};
use perm_lr_runtime::machine::Machine;
use perm_lr_runtime::parse::TextParser;
use perm_lr_runtime::steps::count_steps;

use crate::extent::{Extent, Wait, extent, possible_end};

/// A finisher and the explanation of an error cannot pause, and start again for each piece. Each
/// byte of an item pays for this many that are read again. That keeps the time linear, and pieces
/// as small as a network's packets still get their answer at once up to half a megabyte.
const REREADS_PER_BYTE: usize = 256;

/// The unread input.
pub(super) struct Window<'a, I: Input + ?Sized> {
    pub(super) parser: TextParser<I>,
    pub(super) input: &'a I,
    pub(super) is_closed: bool,
    /// The offset of its last character, if that stands for bytes which are not UTF-8.
    pub(super) invalid: Option<usize>,
}

impl<'a, I: Input + ?Sized> Window<'a, I> {
    /// Its first `length` bytes.
    #[inline(always)]
    pub(super) fn part(&self, length: usize) -> &'a I {
        self.input.part(0..length).unwrap_or(self.input)
    }

    #[inline(always)]
    fn scanner(&self, length: usize) -> Scanner<'a> {
        self.parser.scanner(self.part(length))
    }

    /// Where the item's first token starts in so much of the text, or else what is open before it.
    fn first_token(&self, length: usize, may_grow: bool) -> usize {
        let TextParser { tables, entry, .. } = self.parser;
        let mode = tables.mode(tables.start(entry));
        let waits_from = if may_grow { 0 } else { usize::MAX };
        match self.scanner(length).scan_or_wait(mode, 0, 0, waits_from) {
            Ok(token) => token.start,
            Err(spot) => spot.start,
        }
    }
}

/// What `pull` is to do.
pub(super) enum Verdict {
    /// There is no item yet, or none any more.
    Nothing,
    /// It runs the actions on `length` bytes, up to the item's `end` or else to its error.
    Build { end: Option<usize>, length: usize },
    /// The item passes the limit within this span.
    TooLong(Range<usize>),
    /// The item runs into bytes that are not UTF-8, inside a token or between two.
    Invalid { between_tokens: bool },
}

/// The reading of one item. Offsets count from the end of the item before.
pub(super) struct Item {
    pub(super) machine: Machine<'static>,
    entry: usize,
    pub(super) limit: usize,
    progress: Progress,
}

#[derive(Default)]
struct Progress {
    /// Where the limit counts from.
    anchor: usize,
    wait: Option<Wait>,
    /// Whether the item is wrong, and only the words of its error are open.
    is_wrong: bool,
    /// How long the text was at the last look.
    seen: usize,
    /// How many bytes have been read again.
    reread: usize,
}

impl Item {
    #[inline]
    pub(super) fn new(tables: &'static Tables<'static>, entry: usize, limit: usize) -> Item {
        Item {
            machine: Machine::new(tables, entry),
            entry,
            limit,
            progress: Progress::default(),
        }
    }

    #[inline]
    pub(super) fn start_over(&mut self) {
        self.machine.start_over(self.entry);
        self.progress = Progress::default();
    }

    /// Whether no text has been looked at yet.
    #[inline]
    pub(super) fn is_fresh(&self) -> bool {
        self.progress.seen == 0
    }

    /// Goes on reading the item, in the text that has come so far.
    pub(super) fn read<I: Input + ?Sized>(&mut self, window: &Window<'_, I>) -> Verdict {
        let bytes = window.input.as_ref();
        let valid = window.invalid.unwrap_or(bytes.len());
        // Whether an item ends before invalid bytes is asked only once it has come to them.
        let mut meets_invalid = false;
        loop {
            let horizon = self.progress.anchor.saturating_add(self.limit);
            let is_past_horizon = horizon < valid;
            // One character past the horizon shows whether the item goes on there.
            let length = match is_past_horizon {
                _ if meets_invalid => bytes.len(),
                true if I::BINARY => horizon + 1,
                true => after(bytes, floor(bytes, horizon)),
                false => valid,
            };
            let is_cut_off = is_past_horizon || window.invalid.is_some();
            // No later piece can change the verdict, though the text need not end here.
            let is_final = is_cut_off || window.is_closed;
            let may_grow = is_cut_off || !window.is_closed;
            let is_over = !may_grow && window.first_token(length, false) == length;
            if is_over || !is_final && !self.is_due(&mut window.scanner(length)) {
                return Verdict::Nothing;
            }
            let extent = if self.progress.is_wrong {
                Extent::Wrong(0)
            } else {
                extent(&mut self.machine, &mut window.scanner(length), may_grow)
            };
            match extent {
                Extent::Whole(end @ 1..) if end <= valid => {
                    if end > self.limit && end - self.start(window, length) > self.limit {
                        return self.too_long(window, length);
                    }
                    let end = Some(end);
                    return Verdict::Build { end, length };
                }
                _ if meets_invalid => {
                    let between_tokens = matches!(extent, Extent::Wrong(at) if at == valid);
                    return Verdict::Invalid { between_tokens };
                }
                Extent::Open(_) if is_past_horizon => {
                    if !self.move_anchor(window, length) {
                        return self.too_long(window, length);
                    }
                }
                Extent::Open(_) if is_final => meets_invalid = true,
                Extent::Open(wait) => {
                    self.progress.wait = Some(wait);
                    return Verdict::Nothing;
                }
                _ if is_final || self.is_explained(window, length) => {
                    return Verdict::Build { end: None, length };
                }
                _ => return Verdict::Nothing,
            }
        }
    }

    /// The gap before the item, the item and what is read after it each have the limit to
    /// themselves. Moves on to the next of these, and tells whether there is one.
    fn move_anchor<I: Input + ?Sized>(&mut self, window: &Window<'_, I>, length: usize) -> bool {
        let start = self.start(window, length);
        let end = possible_end(&mut self.machine, window.parser.lexer);
        let end = end.filter(|&end| end <= start.saturating_add(self.limit));
        let anchor = end.unwrap_or(start).max(start);
        let has_moved = anchor > self.progress.anchor;
        if has_moved {
            (self.progress.anchor, self.progress.wait) = (anchor, None);
        }
        has_moved
    }

    /// Whether the machine may get further in the scanner's text, and can afford to try.
    #[inline]
    fn is_due(&mut self, scanner: &mut Scanner<'_>) -> bool {
        let (progress, length) = (&mut self.progress, scanner.text.len());
        // A caller who asks again without a new piece has waited long enough.
        let insists = mem::replace(&mut progress.seen, length) == length;
        if (progress.wait.as_mut()).is_some_and(|wait| wait.goes_on(scanner)) {
            return false;
        }
        let from = match progress.wait {
            Some(wait) => wait.reread_from(),
            None if progress.is_wrong => 0,
            None => return length > 0,
        };
        if !insists {
            let reread = progress.reread.saturating_add(length - from);
            if reread > length.saturating_mul(REREADS_PER_BYTE) {
                return false;
            }
            progress.reread = reread;
        }
        count_steps(length - from);
        progress.wait = (progress.wait).and_then(|wait| wait.renew(&mut self.machine, scanner));
        progress.wait.is_none()
    }

    /// Whether more text could change nothing of the item's error.
    fn is_explained<I: Input + ?Sized>(&mut self, window: &Window<'_, I>, length: usize) -> bool {
        let (machine, mut scanner) = (&mut self.machine, window.scanner(length));
        let source = &mut scanner.source(TextKind::Part);
        (self.progress.is_wrong, self.progress.wait) = (true, None);
        machine.start_over(self.entry);
        let refused = machine.run_dry(source, None).refused();
        explain::of_text(machine.tables, machine, self.entry, source, refused);
        scanner.first_open().is_none()
    }

    /// Where the item's length counts from.
    #[cold]
    fn start<I: Input + ?Sized>(&self, window: &Window<'_, I>, length: usize) -> usize {
        window.first_token(length, true).min(self.limit)
    }

    fn too_long<I: Input + ?Sized>(&self, window: &Window<'_, I>, length: usize) -> Verdict {
        let (start, bytes) = (self.start(window, length), window.input.as_ref());
        let cut = |at| if I::BINARY { at } else { floor(bytes, at) };
        Verdict::TooLong(cut(start)..cut(start.saturating_add(self.limit)))
    }
}
