//! Decides how far a stream's next item goes, in the same way wherever the pieces end.
//!
//! The item is judged on the text up to a horizon, which its limit sets. The horizon moves only by
//! what the text before it says.

use core::ops::Range;

use crate::explain;
use crate::format::rows::Tables;
use crate::input::{Input, after, floor};
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::machine::{Extent, Machine, Wait};
use crate::steps::count_steps;

/// A finisher and the explanation of an error cannot pause, and start again for each piece. Each
/// byte of an item pays for this many that are read again. That keeps the time linear, and pieces
/// as small as a network's packets still get their answer at once up to half a megabyte.
const CREDIT: usize = 256;

/// The unread input.
pub(super) struct Window<'a, I: ?Sized> {
    pub(super) lexer: &'a LexerTables<'a>,
    pub(super) finishers: &'a [Finisher<I>],
    pub(super) input: &'a I,
    pub(super) is_closed: bool,
    /// The offset of its last character, if that stands for bytes which are not UTF-8.
    pub(super) invalid: Option<usize>,
}

impl<'a, I: Input + ?Sized> Window<'a, I> {
    #[inline(always)]
    pub(super) fn part(&self, length: usize) -> &'a I {
        self.input.part(0..length).unwrap_or(self.input)
    }

    #[inline(always)]
    fn scanner(&self, length: usize, waits: bool) -> Scanner<'a> {
        let mut scanner = Scanner::new(self.lexer, self.finishers, self.part(length));
        if waits {
            scanner.wait();
        }
        scanner
    }
}

/// What `pull` is to do.
pub(super) enum Verdict {
    Nothing,
    /// Run the actions on this much `text`, up to the item's `end` or else to its error.
    Build {
        end: Option<usize>,
        text: usize,
    },
    TooLong(Range<usize>),
    Invalid {
        between_tokens: bool,
    },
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
    spent: usize,
}

impl Item {
    pub(super) fn new(tables: &'static Tables<'static>, entry: usize, limit: usize) -> Item {
        Item {
            machine: Machine::new(tables, entry),
            entry,
            limit,
            progress: Progress::default(),
        }
    }

    pub(super) fn start_over(&mut self) {
        self.machine.start_over(self.entry);
        self.progress = Progress::default();
    }

    /// Whether no text has been looked at yet.
    pub(super) fn is_fresh(&self) -> bool {
        self.progress.seen == 0
    }

    #[inline(always)]
    pub(super) fn read<I>(&mut self, tables: &Tables<'_>, window: &Window<'_, I>) -> Verdict
    where
        I: Input + ?Sized,
    {
        let bytes = window.input.as_ref();
        let valid = window.invalid.unwrap_or(bytes.len());
        // Whether an item ends before invalid bytes is asked only once it has come to them.
        let mut meets_invalid = false;
        loop {
            let horizon = self.progress.anchor.saturating_add(self.limit);
            let is_full = horizon < valid;
            let text = match is_full {
                _ if meets_invalid => bytes.len(),
                true if I::BINARY => horizon + 1,
                true => after(bytes, floor(bytes, horizon)),
                false => valid,
            };
            let is_last = is_full || window.is_closed || window.invalid.is_some();
            let waits = is_full || !window.is_closed || window.invalid.is_some();
            let is_over = !waits && self.first_token(&mut window.scanner(text, waits)) == text;
            if is_over || !is_last && !self.is_due(&mut window.scanner(text, waits)) {
                return Verdict::Nothing;
            }
            let extent = match self.progress.is_wrong {
                true => Extent::Wrong(0),
                false => (self.machine).extent(tables, &mut window.scanner(text, waits)),
            };
            match extent {
                Extent::Whole(end @ 1..) if end <= valid => {
                    let fits = end <= self.limit || end - self.start(window, text) <= self.limit;
                    let end = Some(end);
                    return match fits {
                        true => Verdict::Build { end, text },
                        false => self.too_long(window, text),
                    };
                }
                _ if meets_invalid => {
                    let between_tokens = matches!(extent, Extent::Wrong(at) if at == valid);
                    return Verdict::Invalid { between_tokens };
                }
                Extent::Open(_) if is_full => {
                    // The gap before the item and what is read after it each have the limit too.
                    let start = self.start(window, text);
                    let end = self.machine.possible_end(&window.scanner(text, waits));
                    let end = end.filter(|&end| end <= start.saturating_add(self.limit));
                    let anchor = end.unwrap_or(start).max(start);
                    if anchor <= self.progress.anchor {
                        return self.too_long(window, text);
                    }
                    (self.progress.anchor, self.progress.wait) = (anchor, None);
                }
                Extent::Open(_) if is_last => meets_invalid = true,
                Extent::Open(wait) => {
                    self.progress.wait = Some(wait);
                    return Verdict::Nothing;
                }
                _ if is_last || self.is_explained(tables, window.scanner(text, false)) => {
                    return Verdict::Build { end: None, text };
                }
                _ => return Verdict::Nothing,
            }
        }
    }

    /// Whether the machine may get further in the scanner's text, and can afford to try.
    fn is_due(&mut self, scanner: &mut Scanner<'_>) -> bool {
        let (progress, length) = (&mut self.progress, scanner.text.len());
        // One who asks again without a new piece has waited long enough.
        let insists = core::mem::replace(&mut progress.seen, length) == length;
        if progress.wait.as_mut().is_some_and(|it| it.goes_on(scanner)) {
            return false;
        }
        let from = progress.wait.map(|wait| wait.start);
        let Some(from) = from.or(progress.is_wrong.then_some(0)) else {
            return length > 0;
        };
        if !insists {
            let spent = progress.spent.saturating_add(length - from);
            if spent > length.saturating_mul(CREDIT) {
                return false;
            }
            progress.spent = spent;
        }
        count_steps(length - from);
        progress.wait = (progress.wait).and_then(|wait| self.machine.wait_on(scanner, wait));
        progress.wait.is_none()
    }

    /// Whether more text could change nothing of the item's error.
    #[inline(always)]
    fn is_explained(&mut self, tables: &Tables<'_>, mut scanner: Scanner<'_>) -> bool {
        self.progress.is_wrong = true;
        self.machine.start_over(self.entry);
        let refused = self.machine.read_on(&mut scanner).refused();
        explain::of_part(tables, &mut self.machine, self.entry, &mut scanner, refused);
        scanner.first_open().is_none()
    }

    /// Where the item's first token starts, or else what is open before it.
    fn first_token(&self, scanner: &mut Scanner<'_>) -> usize {
        let tables = self.machine.tables;
        scanner.scan(tables.mode(tables.start(self.entry)), 0).start
    }

    /// Where the item's length counts from.
    #[cold]
    fn start<I: Input + ?Sized>(&self, window: &Window<'_, I>, text: usize) -> usize {
        let first = self.first_token(&mut window.scanner(text, true));
        first.min(self.limit)
    }

    fn too_long<I: Input + ?Sized>(&self, window: &Window<'_, I>, text: usize) -> Verdict {
        let (start, bytes) = (self.start(window, text), window.input.as_ref());
        let cut = |at| if I::BINARY { at } else { floor(bytes, at) };
        Verdict::TooLong(cut(start)..cut(start.saturating_add(self.limit)))
    }
}
