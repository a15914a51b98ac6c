//! The records by which the driver walks back through a framed arm, where no fixed path will do.

use perm_lr_runtime::layout::{NONE, back, row, step};

use super::Encoder;
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, StateId};

impl Encoder<'_> {
    /// The records for walking back through the arms that need it.
    pub(super) fn backs(&mut self) -> Vec<u32> {
        let mut records: Vec<[u32; back::SIZE]> = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            for step in &self.construction.core(state.origin).moves {
                for meeting in step.links.chunk_by(|a, b| a.target_slot == b.target_slot) {
                    if !self
                        .walked
                        .contains(self.items.arm_of(meeting[0].edge).index())
                    {
                        continue;
                    }
                    for link in meeting {
                        let mut record = self.back(StateId::new(index), step.symbol, link.edge);
                        if meeting.len() == 1 {
                            records.push(record);
                            continue;
                        }
                        for token in
                            self.construction.lookaheads[state.origin.index()][link.slot].iter()
                        {
                            record[back::LOOKAHEAD] = (row::TOKENS + token) as u32;
                            records.push(record);
                        }
                    }
                }
            }
        }
        records.sort();
        records.into_flattened()
    }

    fn back(&mut self, below: StateId, symbol: Symbol, edge: EdgeId) -> [u32; back::SIZE] {
        let mut steps = Vec::new();
        self.steps.append(edge, &mut steps);
        steps.push(step::STOP);
        let mut record = [NONE; back::SIZE];
        record[back::ITEM] = self.items.edge(edge).target.0;
        record[back::BELOW] = self.rows[below.index()];
        record[back::SYMBOL] = self.column(symbol);
        record[back::SOURCE] = self.paths.source(below, self.items.edge(edge).source);
        record[back::STEPS] = self.folds.add(steps);
        record[back::VALUES] = u32::from(self.has_value(edge));
        record
    }
}
