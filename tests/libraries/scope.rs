//! A library's Rust code means what it means in the library's module.

use std::num::ParseIntError;

use perm_lr::{ErrorKind, perm_grammar};

pub const OFFSET: u32 = 100;

mod home {
    // A type can name even what importers cannot see.
    use std::collections::BTreeSet as Set;

    #[derive(Debug, PartialEq)]
    pub struct Value(pub u32);

    pub fn scale(number: u32) -> u32 {
        number * 10
    }

    /// It has the name of a binding.
    pub fn digits() -> u32 {
        1
    }

    pub fn finish(rest: &str) -> Option<usize> {
        rest.find('>').map(|at| at + 1)
    }

    pub fn only_for_an_unused_rule(text: &str) -> Result<u8, std::fmt::Error> {
        text.parse().map_err(|_| std::fmt::Error)
    }

    pub trait Twice {
        fn twice(self) -> u32;
    }

    impl Twice for u32 {
        fn twice(self) -> u32 {
            self * 2
        }
    }

    perm_lr::perm_grammar! {
        pub library values;
        use std::cmp::max as pick;
        use super::super::OFFSET as BASE;

        token Digits = "[0-9]+";
        pub token Tag = "<" => finish;
        pub rule Scaled -> Value { digits:Digits => Value(scale(digits.parse()?).twice()) }
        pub rule Paths -> [u32; 5] {
            "p" => [pick(1, 2), BASE, crate::scope::OFFSET, super::scale(1), self::digits()],
        }
        pub rule Distinct[T] -> Set<T> { items:T+ => items.into_iter().collect() }
        pub rule Prelude -> Option<String> { "s" => Some(String::from("prelude")) }
        pub rule Sum -> u32 {
            "m" => {
                macro_rules! sum { ($($term:expr),*) => { 0 $(+ $term)* } }
                sum!(1, 2, 3)
            }
        }
        pub rule Unused -> u8 { digits:Digits => only_for_an_unused_rule(digits)? }
    }
}

#[allow(dead_code)]
mod away {
    pub struct Value;
    pub struct String;
    pub struct Set;
    pub struct Some;
    fn scale() {}
    fn finish() {}
    fn pick() {}

    perm_lr::perm_grammar! {
        pub grammar importer(digits: u8, scale: u8);
        import super::home::values::*;
        rule Start -> std::string::String {
            a:Scaled b:Paths c:Distinct[Tag] d:Prelude e:Sum => {
                format!("{a:?} {b:?} {c:?} {d:?} {e} {digits} {scale}")
            }
        }
    }
}

#[test]
fn the_importers_names_do_not_reach_in() {
    assert_eq!(
        away::importer::parse("3p<b><a><b>sm", 8, 9).unwrap(),
        r#"Value(60) [2, 100, 100, 10, 1] {"<a>", "<b>"} Some("prelude") 6 8 9"#
    );
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    Number,
    Zero,
}

#[derive(Debug, PartialEq)]
enum Outer {
    Parse,
    Library(Fault),
}

impl From<ParseIntError> for Fault {
    fn from(_: ParseIntError) -> Fault {
        Fault::Number
    }
}

impl From<ParseIntError> for Outer {
    fn from(_: ParseIntError) -> Outer {
        Outer::Parse
    }
}

impl From<Fault> for Outer {
    fn from(fault: Fault) -> Outer {
        Outer::Library(fault)
    }
}

perm_grammar! {
    library untyped;
    pub token Digits = "[0-9]+";
    pub rule Byte -> u8 { digits:Digits => digits.parse()?, "!" => return Err(Outer::Library(Fault::Zero)) }
}

perm_grammar! {
    library typed;
    import untyped::Digits;
    type Error = Fault;
    pub rule Positive -> u8 {
        digits:Digits => match digits.parse()? { 0 => return Err(Fault::Zero), byte => byte },
    }
}

#[test]
fn errors_convert_into_the_importers_type() {
    perm_grammar! {
        grammar errors;
        import {untyped::Byte, typed::Positive};
        type Error = Outer;
        rule Start -> u8 { "b" Byte, "p" Positive }
    }
    assert_eq!(errors::parse("p7").unwrap(), 7);
    let cases = [
        ("b256", Outer::Parse),
        ("b!", Outer::Library(Fault::Zero)),
        ("p256", Outer::Library(Fault::Number)),
        ("p0", Outer::Library(Fault::Zero)),
    ];
    for (text, expected) in cases {
        let error = errors::parse(text).unwrap_err();
        assert_eq!(error.span(), 1..text.len());
        assert!(
            matches!(error.kind(), ErrorKind::Action(found) if *found == expected),
            "{text}"
        );
    }
}

perm_grammar! {
    library frames;
    type Input = [u8];
    token Byte = r"(?s-u:.)";
    pub rule Tagged[T] -> (u8, T) { b"\xff" tag:Byte value:T => (tag[0], value) }
}

#[test]
fn a_template_takes_bytes_and_the_importers_generics() {
    perm_grammar! {
        grammar generic<'a, T>(table: &'a [T]);
        import frames::Tagged;
        type Input = [u8];
        rule Start -> (u8, (u8, &'a T)) { Tagged[Tagged[First]] }
        rule First -> &'a T { "0" => &table[0] }
    }
    assert_eq!(
        generic::parse(b"\xff\x01\xff\x020", &['x']).unwrap(),
        (1, (2, &'x'))
    );
}
