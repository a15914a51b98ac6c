//! Tables that say for each byte whether it continues a token.

/// What a byte does to the run before it.
///
/// The codes are printable, since the macro writes the tables as string literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Effect {
    /// The run goes on over it.
    Passes = b'+',
    /// The run ends before it, and so does the token.
    Stops = b'-',
    /// The run ends before it, but only the full search can tell where the token does.
    Unsure = b'?',
}

/// The [`Effect`] of each byte.
#[derive(Clone, Copy)]
pub struct ByteSet<'a>(pub &'a [u8; 256]);

impl ByteSet<'_> {
    /// Whether the run goes on over `byte`.
    #[inline(always)]
    pub fn passes(self, byte: u8) -> bool {
        self.0[byte as usize] == Effect::Passes as u8
    }

    /// Whether `byte` stops the run, and no longer match can come of it.
    #[inline(always)]
    pub fn surely_stops(self, byte: u8) -> bool {
        self.0[byte as usize] == Effect::Stops as u8
    }
}
