//! Lines and indentation, as evidence of where a block was meant to end.
//!
//! No grammar says what its blocks are, but the height of the stack does. Lines of one block start
//! at about the same height, and a line that is indented less starts lower than the block's first.
//! A line that breaks with this is *misplaced*: either its author indents loosely, or a bracket is
//! missing before it. The first holds under every repair, so only the second tells them apart.

use alloc::vec::Vec;

use perm_lr_runtime::format::moves::{Move, Role};
use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::machine::{Observer, Symbol, View};

/// The most blocks, and the most suspects, that are kept. Each fork of a machine copies them.
const MOST_KEPT: usize = 32;

/// How many lines after a mistake count. A wrong repair shows at once, and the rest is noise.
const LINES_AFTER: usize = 4;

/// Lines with the same indentation, and none with less between them.
#[derive(Clone, Copy)]
struct Block {
    indentation: usize,
    /// The height of the stack before its first line, and the greatest before any.
    first: usize,
    highest: usize,
    /// How many suspects there were after its latest line.
    suspects: usize,
}

/// What the lines that a machine has read say of its blocks.
#[derive(Default)]
pub(super) struct Layout {
    /// The open blocks, the outermost first.
    blocks: Vec<Block>,
    /// How many lines were misplaced.
    pub(super) misplaced: usize,
    /// Where those start that no later line has shown to be harmless.
    pub(super) suspects: Vec<usize>,
    /// Whether any line was indented. If none is, indentation says nothing.
    pub(super) is_indented: bool,
    /// How many lines have started after the mistake that is being repaired.
    late_lines: usize,
    /// Whether the latest token was a separator.
    follows_separator: bool,
}

impl Layout {
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Layout) {
        self.blocks.clone_from(&other.blocks);
        self.suspects.clone_from(&other.suspects);
        (self.misplaced, self.is_indented) = (other.misplaced, other.is_indented);
        (self.late_lines, self.follows_separator) = (other.late_lines, other.follows_separator);
    }

    /// Takes in a line whose first token is at `start`, and is taken at this `height` in this role.
    #[inline]
    fn add_line(&mut self, start: usize, indentation: usize, height: usize, role: Role) {
        self.is_indented |= indentation > 0;
        let (mut is_misplaced, mut is_open) = (false, false);
        while let Some(ended) = self.blocks.pop_if(|block| block.indentation > indentation) {
            // A closer can only end the outermost of the blocks that its line leaves.
            is_misplaced |= is_open;
            is_open = height > ended.first;
        }
        is_misplaced |= is_open && role != Role::Closer;
        // A closer or a separator starts no item of a block.
        if role != Role::Plain {
            return self.note(start, is_misplaced);
        }

        let own = self.blocks.pop_if(|block| block.indentation == indentation);
        is_misplaced |= match own {
            Some(block) => {
                // Later lines start above the list that holds the first, and any separator.
                let in_list = block.first + 1 + usize::from(self.follows_separator);
                height < block.first || height > block.highest.max(in_list)
            }
            // A new block lies in something that a line of the outer one has opened.
            None => self
                .blocks
                .last()
                .is_some_and(|outer| height <= outer.highest),
        };
        // After a misplaced line, the block starts anew. So one mistake counts once.
        let (mut first, mut highest) = (height, height);
        if let Some(block) = own.filter(|_| !is_misplaced) {
            (first, highest) = (block.first, block.highest.max(height));
            self.suspects.truncate(block.suspects);
        }
        self.note(start, is_misplaced);
        if self.blocks.len() < MOST_KEPT {
            let suspects = self.suspects.len();
            self.blocks.push(Block {
                indentation,
                first,
                highest,
                suspects,
            });
        }
    }

    #[inline]
    fn note(&mut self, start: usize, is_misplaced: bool) {
        self.misplaced += usize::from(is_misplaced);
        if is_misplaced && self.suspects.len() < MOST_KEPT {
            self.suspects.push(start);
        }
    }
}

/// The blanks before the token at `start`, if that is the first of its line.
#[inline]
pub(super) fn indentation(text: &[u8], start: usize) -> Option<usize> {
    let is_line_end = |byte: &u8| b"\n\r".contains(byte);
    let mut before = text.get(..start)?.iter().rev();
    let blanks = before
        .clone()
        .take_while(|byte| b" \t".contains(byte))
        .count();
    let is_first = before.nth(blanks).is_none_or(is_line_end);
    (is_first && !text.get(start)?.is_ascii_whitespace()).then_some(blanks)
}

/// Keeps a layout in step with a machine.
pub(super) struct Watcher<'a> {
    pub(super) layout: &'a mut Layout,
    /// It is empty for a user's tokens, which have no lines.
    pub(super) text: &'a [u8],
    pub(super) repairs: &'a Repairs<'a>,
    /// Where the wrong token starts.
    pub(super) mistake: usize,
}

impl Observer for Watcher<'_> {
    #[inline]
    fn allows(&mut self, view: View<'_>, entry: Move, symbol: Symbol) -> bool {
        let Symbol { column, start, end } = symbol;
        if self.layout.late_lines == LINES_AFTER || !view.tables.is_token(column) {
            return true;
        }
        let role = self.repairs.role(column.token(), entry.role());
        if start < end
            && let Some(indentation) = indentation(self.text, start)
        {
            self.layout
                .add_line(start, indentation, view.height(), role);
            self.layout.late_lines += usize::from(start > self.mistake);
        }
        self.layout.follows_separator = role == Role::Separator;
        true
    }
}
