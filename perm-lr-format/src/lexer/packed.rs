//! Entries whose fields share one little-endian integer.

/// Defines an entry, with `new` to encode it and a method to decode each field. A field has its
/// width in bits, from the lowest up; flags come after a semicolon.
macro_rules! packed {
    ($(#[$doc:meta])* $name:ident: $integer:ty {
        $($(#[$field_doc:meta])* $field:ident: $width:expr),*;
        $($(#[$flag_doc:meta])* $flag:ident,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub $integer);

        impl $name {
            /// The entry with these fields.
            #[allow(clippy::too_many_arguments)]
            pub fn new($($field: usize,)* $($flag: bool,)*) -> Self {
                let fields = [$(($field as $integer, $width),)* $(($flag.into(), 1),)*];
                Self(fields.iter().rfold(0, |bits, (field, width)| bits << width | field))
            }
            packed!(@0; $($(#[$field_doc])* $field: $width, usize, |$field| $field as usize;)*
                $($(#[$flag_doc])* $flag: 1, bool, |$flag| $flag != 0;)*);
        }
    };
    (@$at:expr;) => {};
    (@$at:expr; $(#[$doc:meta])* $name:ident: $width:expr, $type:ty, |$bits:ident| $value:expr;
        $($rest:tt)*
    ) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self) -> $type { let $bits = (self.0 >> $at) % (1 << $width); $value }
        packed!(@$at + $width; $($rest)*);
    };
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
