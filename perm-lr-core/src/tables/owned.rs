//! The parser's tables, owned.

use perm_lr_format::rows::Tables;

use crate::fields::{Field, Fields};

/// The arrays of the runtime's [`Tables`].
#[derive(Clone, Debug)]
pub struct ParseTables {
    pub(super) rows: Vec<u8>,
    pub(super) common_moves: Vec<u8>,
    pub(super) pool: Vec<u8>,
    pub(super) byte_columns: Vec<u8>,
    pub(super) starts: Vec<u8>,
    pub(super) token_names: Vec<String>,
    pub(super) token_classes: Vec<u8>,
    pub(super) element_names: Vec<String>,
    pub(super) element_descriptions: Vec<String>,
    pub(super) rule_labels: Vec<String>,
    pub(super) skip_labels: Vec<String>,
    pub(super) blank_everywhere: bool,
    pub(super) has_catch_all: bool,
    pub(super) has_unions: bool,
    pub(super) states: usize,
    pub(super) largest_frame: usize,
}

impl ParseTables {
    /// The tables as the machine takes them, for tests. Each call leaks a copy of the names.
    pub fn view(&self, max_depth: usize) -> Tables<'_> {
        let leak = |names: &[String]| -> &'static [&'static str] {
            Vec::leak(names.iter().map(|name| &*name.clone().leak()).collect())
        };
        Tables {
            rows: &self.rows,
            common_moves: &self.common_moves,
            pool: &self.pool,
            byte_columns: &self.byte_columns,
            starts: &self.starts,
            token_names: leak(&self.token_names),
            token_classes: &self.token_classes,
            ascii_names: self.ascii_names(),
            element_names: leak(&self.element_names),
            element_descriptions: leak(&self.element_descriptions),
            rule_labels: leak(&self.rule_labels),
            skip_labels: leak(&self.skip_labels),
            blank_everywhere: self.blank_everywhere,
            has_catch_all: self.has_catch_all,
            has_unions: self.has_unions,
            states: self.states,
            largest_frame: self.largest_frame,
            max_depth,
        }
    }

    fn ascii_names(&self) -> bool {
        self.token_names.iter().all(|name| name.is_ascii())
    }

    /// The tables as the macro writes them.
    pub fn fields(&self, max_depth: usize) -> Fields<'_> {
        vec![
            ("rows", Field::Bytes(&self.rows)),
            ("common_moves", Field::Bytes(&self.common_moves)),
            ("pool", Field::Bytes(&self.pool)),
            ("byte_columns", Field::Bytes(&self.byte_columns)),
            ("starts", Field::Bytes(&self.starts)),
            ("token_names", Field::Names(&self.token_names)),
            ("token_classes", Field::Bytes(&self.token_classes)),
            ("ascii_names", Field::Flag(self.ascii_names())),
            ("element_names", Field::Names(&self.element_names)),
            (
                "element_descriptions",
                Field::Names(&self.element_descriptions),
            ),
            ("rule_labels", Field::Names(&self.rule_labels)),
            ("skip_labels", Field::Names(&self.skip_labels)),
            ("blank_everywhere", Field::Flag(self.blank_everywhere)),
            ("has_catch_all", Field::Flag(self.has_catch_all)),
            ("has_unions", Field::Flag(self.has_unions)),
            ("states", Field::Number(self.states)),
            ("largest_frame", Field::Number(self.largest_frame)),
            ("max_depth", Field::Number(max_depth)),
        ]
    }
}
