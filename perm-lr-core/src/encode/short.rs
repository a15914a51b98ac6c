//! Tells the folds that fit a [`short`] record.

use perm_lr_runtime::layout::{NONE, short, step};

/// The short record for these steps, if there is one. `open` is the routine that opens the frame.
pub(super) fn record(steps: &[u32], open: u32, then: u32) -> Option<[u32; short::SIZE]> {
    let mut record = [NONE; short::SIZE];
    (record[short::THEN], record[short::ROUTINE]) = (then, open);
    let (mut entries, mut valued, mut set) = (0, 0, 0u64);
    let mut once_only = |field: usize, value: u32| {
        let before = std::mem::replace(&mut record[field], value);
        (before == NONE || field == short::WORD && before == value).then_some(())
    };
    for next in steps {
        let argument = next >> step::ARGUMENT;
        match next & step::KIND {
            step::PASS => entries += 1,
            kind @ (step::STORE_SPAN | step::STORE_VALUE) if entries == 0 => {
                once_only(short::ROUTINE, argument)?;
                (entries, valued) = (1, u32::from(kind == step::STORE_VALUE));
            }
            kind @ (step::SET | step::MARK) => {
                once_only(short::WORD, argument / 64)?;
                if kind == step::MARK {
                    once_only(short::ONCE, argument)?;
                }
                set |= 1 << (argument % 64);
            }
            step::REQUIRE => once_only(short::REQUIRE, argument)?,
            _ => return None,
        }
    }
    if set == 0 {
        record[short::WORD] = 0;
    }
    record[short::ENTRIES] = (entries - 1) * 2 + valued;
    (record[short::SET], record[short::SET + 1]) = (set as u32, (set >> 32) as u32);
    (open == NONE || entries == 1).then_some(record)
}
