//! Tables in the form that the macro writes out: the fields of a runtime struct, by name.

/// The value of one field of a runtime table struct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field<'a> {
    /// A `&[u8]`, which becomes a static array. Wider numbers are little-endian.
    ///
    /// One byte string is one token to the compiler, where a list of numbers is thousands.
    Bytes(&'a [u8]),
    /// A `usize`.
    Number(usize),
    /// A `bool`.
    Flag(bool),
    /// A `&[&str]`.
    Names(&'a [String]),
}

/// Every field of a runtime table struct.
pub type Fields<'a> = Vec<(&'static str, Field<'a>)>;

/// Numbers as the runtime's `word` reads them.
pub fn pack(words: &[u32]) -> Vec<u8> {
    // Tables are large and mostly zeros, and unoptimised, each call of an iterator would count.
    let mut bytes: Vec<u8> = vec![0; words.len() * 4];
    let out: &mut [u8] = &mut bytes;
    let mut at = 0;
    while at < words.len() {
        let word = words[at];
        if word != 0 {
            [
                out[at * 4],
                out[at * 4 + 1],
                out[at * 4 + 2],
                out[at * 4 + 3],
            ] = word.to_le_bytes();
        }
        at += 1;
    }
    bytes
}
