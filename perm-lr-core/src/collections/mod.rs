//! Sets of small numbers, graphs, a cheap hash, and a sort that is compiled once.
//!
//! Users compile the core, and each instance of a generic collection costs them time. A `BTreeMap`
//! takes about four times the code of a `HashMap`. So dense ids index a `Vec` or a [`bits::Bits`],
//! and other keys go into a `HashMap`, over which nothing iterates: its order is random.
//! Each kind of `HashMap` still costs some 1,500 lines of LLVM IR, so a key that is a few numbers
//! goes into the kind that is there already, `WordMap<Vec<u32>, usize>`.

pub mod bits;
pub mod graph;
pub mod hash;
pub mod sort;

/// The index of `item` in a short list, to which it is added if it is new.
pub fn intern<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|it| *it == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
