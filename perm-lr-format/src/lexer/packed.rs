//! Entries whose fields share one little-endian integer.

use crate::TokenId;

/// A value that fits in some bits of an entry.
pub(super) trait Field {
    fn from_bits(bits: usize) -> Self;
    fn to_bits(self) -> usize;
}

impl Field for usize {
    #[inline(always)]
    fn from_bits(bits: usize) -> usize {
        bits
    }

    #[inline]
    fn to_bits(self) -> usize {
        self
    }
}

impl Field for TokenId {
    #[inline(always)]
    fn from_bits(bits: usize) -> TokenId {
        TokenId(bits)
    }

    #[inline]
    fn to_bits(self) -> usize {
        self.0
    }
}

impl<T: Field> Field for Option<T> {
    #[inline(always)]
    fn from_bits(bits: usize) -> Option<T> {
        bits.checked_sub(1).map(T::from_bits)
    }

    #[inline]
    fn to_bits(self) -> usize {
        self.map_or(0, |field| field.to_bits() + 1)
    }
}

/// Defines an entry, with a method to read each field and each flag.
///
/// A field has a type and a width in bits, and they are laid out from the lowest bit up. `new`
/// takes them all. Flags come after a semicolon, each with the name of the method that sets it.
macro_rules! packed {
    ($(#[$doc:meta])* $name:ident: $integer:ty {
        $($(#[$field_doc:meta])* $field:ident: $type:ty = $width:expr),*;
        $($(#[$flag_doc:meta])* $flag:ident / $setter:ident,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub $integer);

        impl $name {
            /// The entry with these fields, and with no flag set.
            pub fn new($($field: $type),*) -> Self {
                let fields = [$((Field::to_bits($field) as $integer, $width)),*];
                Self(fields.iter().rfold(0, |bits, (field, width)| bits << width | field))
            }

            packed!(@fields 0; $($(#[$field_doc])* $field: $type = $width,)*);
            packed!(@flags 0 $(+ $width)*; $($(#[$flag_doc])* $flag / $setter,)*);
        }
    };
    (@fields $shift:expr;
        $(#[$doc:meta])* $field:ident: $type:ty = $width:expr, $($rest:tt)*
    ) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $field(self) -> $type {
            Field::from_bits(((self.0 >> $shift) % (1 << $width)) as usize)
        }

        packed!(@fields $shift + $width; $($rest)*);
    };
    (@flags $shift:expr; $(#[$doc:meta])* $flag:ident / $setter:ident, $($rest:tt)*) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $flag(self) -> bool {
            self.0 >> $shift & 1 != 0
        }

        #[doc = concat!("Sets [`Self::", stringify!($flag), "`] if `condition` holds.")]
        pub fn $setter(self, condition: bool) -> Self {
            if condition { Self(self.0 | 1 << $shift) } else { self }
        }

        packed!(@flags $shift + 1; $($rest)*);
    };
    (@$kind:ident $shift:expr;) => {};
}
pub(super) use packed;

/// The 64-bit number at `index` of a table.
#[inline(always)]
pub(super) fn long(table: &[u8], index: usize) -> u64 {
    u64::from_le_bytes(*crate::at(table.as_chunks().0, index))
}

/// Eight copies of a byte.
#[inline(always)]
pub fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}
