//! The parser's tables, owned.

use perm_lr_runtime::tables::Tables;

use crate::tables::fields::{Field, Fields};

/// The arrays of the runtime's [`Tables`].
#[derive(Clone, Debug)]
pub struct ParseTables {
    pub(super) action: Vec<u8>,
    pub(super) columns: Vec<u8>,
    pub(super) shorts: Vec<u8>,
    pub(super) goto: Vec<u8>,
    pub(super) reductions: Vec<u8>,
    pub(super) folds: Vec<u8>,
    pub(super) masks: Vec<u8>,
    pub(super) backs: Vec<u8>,
    pub(super) starts: Vec<u8>,
    pub(super) tokens: usize,
    pub(super) blank_everywhere: bool,
}

impl ParseTables {
    /// The tables as the driver takes them.
    pub fn view(&self, max_depth: usize) -> Tables<'_> {
        Tables {
            action: &self.action,
            columns: &self.columns,
            shorts: &self.shorts,
            goto: &self.goto,
            reductions: &self.reductions,
            folds: &self.folds,
            masks: &self.masks,
            backs: &self.backs,
            starts: &self.starts,
            tokens: self.tokens,
            blank_everywhere: usize::from(self.blank_everywhere),
            max_depth,
        }
    }

    /// The tables as the macro writes them.
    pub fn fields(&self, max_depth: usize) -> Fields<'_> {
        vec![
            ("action", Field::Bytes(&self.action)),
            ("columns", Field::Bytes(&self.columns)),
            ("shorts", Field::Bytes(&self.shorts)),
            ("goto", Field::Bytes(&self.goto)),
            ("reductions", Field::Bytes(&self.reductions)),
            ("folds", Field::Bytes(&self.folds)),
            ("masks", Field::Bytes(&self.masks)),
            ("backs", Field::Bytes(&self.backs)),
            ("starts", Field::Bytes(&self.starts)),
            ("tokens", Field::Number(self.tokens)),
            (
                "blank_everywhere",
                Field::Number(usize::from(self.blank_everywhere)),
            ),
            ("max_depth", Field::Number(max_depth)),
        ]
    }
}
