//! Going back: to the last token, or to a checkpoint.

use super::Machine;
use super::journal::Savepoint;
use super::moves::{Pending, Probing};

/// All that it takes to put a machine back where it was. Checkpoints nest, and each must be given
/// to [`Machine::rewind`] or [`Machine::commit`]. Only dry runs may happen while one is open.
#[derive(Clone, Copy)]
#[must_use]
pub struct Checkpoint {
    point: Savepoint,
    consumed: usize,
    pending: Pending,
    probing: Probing,
    /// What the checkpoints around it had pinned.
    pinned: usize,
}

impl Machine<'_> {
    /// Opens a checkpoint.
    #[inline]
    pub fn checkpoint(&mut self) -> Checkpoint {
        let aside = &mut self.aside;
        let checkpoint = Checkpoint {
            point: aside.journal.open(&self.stack, self.state),
            consumed: self.consumed,
            pending: aside.pending,
            probing: aside.probing,
            pinned: aside.pinned,
        };
        // The savepoint of the held token lies outside, and must not be closed from within.
        aside.pending.before_reductions = None;
        aside.pinned = aside.journal.protected();
        checkpoint
    }

    /// Goes back to a checkpoint, and closes it and all inside it.
    #[inline]
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        let aside = &mut self.aside;
        self.state = aside.journal.rewind(checkpoint.point, &mut self.stack);
        self.consumed = checkpoint.consumed;
        (aside.pending, aside.probing) = (checkpoint.pending, checkpoint.probing);
        aside.pinned = checkpoint.pinned;
    }

    /// Closes a checkpoint and all inside it, and stays at the last token that was taken.
    pub fn commit(&mut self, checkpoint: Checkpoint) {
        self.take_back();
        let outermost = checkpoint.pending.before_reductions;
        (self.aside.journal).commit(&outermost.unwrap_or(checkpoint.point));
        self.aside.pinned = checkpoint.pinned;
    }

    /// Lets `work` make dry runs, and then puts the machine back as it was. Those runs know nothing
    /// of a look-ahead that is under way.
    #[inline]
    pub fn trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (checkpoint, look_ahead) = (self.checkpoint(), self.look_ahead.take());
        let outcome = work(self);
        self.rewind(checkpoint);
        self.look_ahead = look_ahead;
        outcome
    }

    /// Goes back to just after the last token that was taken, and tells whether that has undone
    /// any reductions.
    pub fn take_back(&mut self) -> bool {
        let point = self.aside.pending.before_reductions;
        self.aside.pending = Pending::default();
        if let Some(point) = point {
            self.state = self.aside.journal.rewind(point, &mut self.stack);
        }
        point.is_some()
    }
}
