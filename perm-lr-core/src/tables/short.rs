//! Tells the folds that fit a [`short`] record.

use perm_lr_runtime::layout::{NONE, move_word, short, step};

/// The kind of move and the short record for these steps, if they fit one. `open` is the routine
/// that opens the frame.
pub(super) fn record(steps: &[u32], open: u32, then: u32) -> Option<(u32, [u32; short::SIZE])> {
    let mut record = [NONE; short::SIZE];
    (record[short::THEN], record[short::ROUTINE]) = (then, open);
    let (mut entries, mut values, mut set, mut once) = (0, 0, 0u64, 0u64);
    let mut fill = |field: usize, value: u32| {
        let before = std::mem::replace(&mut record[field], value);
        (before == NONE || field == short::WORD && before == value).then_some(())
    };
    for next in steps {
        let argument = next >> step::ARGUMENT;
        match next & step::KIND {
            step::PASS => entries += 1,
            kind @ (step::STORE_SPAN | step::STORE_VALUE) if entries == 0 => {
                fill(short::ROUTINE, argument)?;
                (entries, values) = (1, u32::from(kind == step::STORE_VALUE));
            }
            kind @ (step::SET | step::MARK) if once >> (argument % 64) & 1 == 0 => {
                fill(short::WORD, argument / 64)?;
                set |= 1 << (argument % 64);
                once |= u64::from(kind == step::MARK) << (argument % 64);
            }
            step::REQUIRE => fill(short::REQUIRE, argument)?,
            _ => return None,
        }
    }
    if set == 0 {
        record[short::WORD] = 0;
    }
    (record[short::ENTRIES], record[short::VALUES]) = (entries - 1, values);
    for (field, flags) in [(short::SET, set), (short::ONCE, once)] {
        (record[field], record[field + 1]) = (flags as u32, (flags >> 32) as u32);
    }
    let simple = entries == 1 && record[short::REQUIRE] == NONE;
    match open {
        NONE if simple => Some((move_word::STORE, record)),
        NONE => Some((move_word::SHORT, record)),
        _ => simple.then_some((move_word::OPEN, record)),
    }
}
