//! Copies of the machine, on which repairs are tried.

use alloc::boxed::Box;
use alloc::vec::Vec;

use perm_lr_runtime::format::Word;
use perm_lr_runtime::machine::Machine;

use super::layout::Layout;

/// The stack entries that can be copied in the time of a step.
const ENTRIES_PER_STEP: usize = 16;

/// The levels of the stack that a fingerprint covers. A few tokens seldom change any below them.
const COMPARED_LEVELS: usize = 8;

/// A machine, with the layout of the lines that it has read.
pub(super) struct Fork<'a> {
    pub(super) machine: Machine<'a>,
    pub(super) layout: Layout,
}

impl<'a> Fork<'a> {
    /// A copy of a machine that stands between two tokens, without its layout.
    #[inline]
    pub(super) fn of(original: &Machine<'a>) -> Box<Fork<'a>> {
        let (mut machine, layout) = (Machine::new(original.tables, 0), Layout::default());
        machine.copy_from(original);
        Box::new(Fork { machine, layout })
    }

    /// The same for two machines that will go on alike, and seldom for others.
    #[inline]
    pub(super) fn fingerprint(&self) -> u64 {
        // The factor is FNV's 64-bit prime.
        let mix = |hash: u64, word: u64| (hash.rotate_left(5) ^ word).wrapping_mul(0x100_0000_01b3);
        let mut hash = mix(
            mix(0, self.machine.consumed() as u64),
            self.machine.height() as u64,
        );
        for level in self.machine.levels().take(COMPARED_LEVELS) {
            hash = level
                .flags()
                .fold(mix(hash, level.state.to_word().into()), mix);
        }
        hash
    }
}

/// Makes forks. It keeps those that are given back, which saves their allocations.
#[derive(Default)]
pub(super) struct Forks<'a> {
    #[expect(
        clippy::vec_box,
        reason = "a search moves them about, and they are large"
    )]
    spare: Vec<Box<Fork<'a>>>,
}

impl<'a> Forks<'a> {
    /// A copy of a fork that stands between two tokens, which is paid for out of `budget`.
    #[inline]
    pub(super) fn copy(&mut self, original: &Fork<'a>, budget: &mut isize) -> Box<Fork<'a>> {
        *budget -= (1 + original.machine.height() / ENTRIES_PER_STEP) as isize;
        let mut fork = (self.spare.pop()).unwrap_or_else(|| Fork::of(&original.machine));
        fork.machine.copy_from(&original.machine);
        fork.layout.copy_from(&original.layout);
        fork
    }

    #[inline]
    pub(super) fn give_back(&mut self, fork: Box<Fork<'a>>) {
        self.spare.push(fork);
    }
}
