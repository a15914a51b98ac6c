//! Sets of small numbers, graphs, hashed collections and a sort, all made to compile quickly.
//!
//! Users compile the core, and most of its code is instances of generic functions. So dense ids
//! index a `Vec` or a [`bits::Bits`], and other keys go into an [`Interner`] or a [`Map`]. A plain
//! loop or [`mapped`] takes a fifth of the code of a chain of iterators that ends in `collect`.

pub mod bits;
pub mod graph;
mod hash;
mod interner;
pub mod sort;

pub use self::interner::{Interner, Map};

/// The list of what `change` makes of each item.
pub fn mapped<I: IntoIterator, T>(items: I, mut change: impl FnMut(I::Item) -> T) -> Vec<T> {
    let mut list = Vec::new();
    for item in items {
        list.push(change(item));
    }
    list
}

/// The index of `item` in a short list, to which it is added if it is new.
pub fn intern<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            list.push(item);
            list.len() - 1
        })
}
