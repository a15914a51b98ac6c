//! Each function takes linear time on nested unions: valid and wrong, in each order of their arms,
//! and on both back ends.

use crate::growth::{assert_linear, in_pieces, repeated};

/// The functions of one parser. Each tells whether it has found the text valid, if it can tell.
pub struct Parser {
    name: &'static str,
    parse: Function,
    prefix: Function,
    stream: Function,
    recover: Function,
    complete: Function,
    tokens: Function,
}

type Function = fn(&str) -> Option<bool>;

/// Defines a module for each order of two arms on each back end, and `PARSERS` with their functions.
macro_rules! in_each_order {
    ($items:tt $one:tt $other:tt) => {
        in_each_order!(tables, tables, $items $one $other);
        in_each_order!(tables_swapped, tables, $items $other $one);
        in_each_order!(direct, direct, $items $one $other);
        in_each_order!(direct_swapped, direct, $items $other $one);

        pub const PARSERS: [Parser; 4] = [
            functions!(tables),
            functions!(tables_swapped),
            functions!(direct),
            functions!(direct_swapped),
        ];
    };
    ($name:ident, $code:ident, { $($items:tt)* } { $($first:tt)* } { $($second:tt)* }) => {
        perm_lr::perm_grammar! {
            #[code($code)]
            #[generate(prefix, stream, recover, complete, tokens)]
            pub grammar $name;
            rule Node { $($first)*, $($second)* }
            $($items)*
        }
    };
}

macro_rules! functions {
    ($module:ident) => {
        Parser {
            name: stringify!($module),
            parse: |text| Some($module::parse(text).is_ok()),
            prefix: |text| Some($module::prefix(text).is_ok()),
            stream: |text| Some(in_pieces!($module::stream(), text, 16) == (1, None)),
            recover: |text| Some($module::recover(text).errors.is_empty()),
            complete: |text| {
                drop($module::complete(text));
                None
            },
            tokens: |text| {
                drop($module::tokens(text));
                None
            },
        }
    };
}

/// The catch-all of either arm can read all that nests in the other.
pub mod catch_alls {
    use super::{Parser, in_pieces};

    in_each_order! {
        {
            skip r"\s+";
            token Num = "[0-9]+";
            token Str = r#""[^"]*""#;
            rule Other { Str ":" Value }
            rule Value { Num, Str, "[" Value* % "," "]", "{" (Str ":" Value)* % "," "}" }
        }
        { "{" << "type"q ":" "leaf"q || Other* >> % "," "}" }
        { "{" << "type"q ":" "group"q || "kids"q ":" "[" Node* % "," "]" || Other* >> % "," "}" }
    }

    pub const VALID: [&str; 3] = [
        r#"~{"kids":[~~],"type":"group"}~"#,
        r#"~{"type":"group","kids":[~{"n":1,"type":"leaf"}~]}~"#,
        // The catch-all takes the key of the other arm.
        r#"~{"kids":[~~],"type":"leaf"}~"#,
    ];

    pub const WRONG: [&str; 4] = [
        r#"~{"kids":[~?~],"type":"group"}~"#,
        r#"~{"kids":[~{"n":1}~],"type":"group"}~"#,
        r#"~{"kids":[~~],"type":"tree"}~"#,
        r#"~{"kids":[~"#,
    ];
}

/// Both arms nest, their tags have no key, and one key has another type in each.
mod typed_keys {
    use super::{Parser, in_pieces};

    in_each_order! {
        {
            skip " +";
            token Digits = "[0-9]+";
            token Word = "[a-z]+";
            rule Count { Digits }
            rule Size { Digits }
        }
        { "(" << "one" || "v" "=" Count || ("in" Node)? || (Word "=" Word)* >> % "," ")" }
        { "(" << "two" || "v" "=" Size || ("in" Node)? >> % "," ")" }
    }

    pub const VALID: [&str; 2] = [
        "~(v=1,k=x,in~(two,v=2)~,one)~",
        "~(v=1,in(in~(v=2,one)~,v=3,one),two)~",
    ];

    pub const WRONG: [&str; 3] = [
        "~(v=1,in~(v=?,two)~,two)~",
        "~(v=1,in~(v=2,v=3,one)~,one)~",
        // Only the other arm has a catch-all.
        "~(k=x,v=1,in~(two,v=2)~,two)~",
    ];
}

/// Calls `visit` with each parser, each of its shapes, and whether that is valid.
fn for_each_case(visit: impl Fn(&Parser, &str, bool)) {
    let families: [(_, &[&str], &[&str]); 2] = [
        (catch_alls::PARSERS, &catch_alls::VALID, &catch_alls::WRONG),
        (typed_keys::PARSERS, &typed_keys::VALID, &typed_keys::WRONG),
    ];
    for (parsers, valid, wrong) in families {
        for parser in &parsers {
            for shape in valid.iter().chain(wrong) {
                visit(parser, shape, valid.contains(shape));
            }
        }
    }
}

fn check(function: fn(&Parser) -> Function) {
    for_each_case(|parser, shape, is_valid| {
        let work = |text: &str| {
            let is_right = function(parser)(text).is_none_or(|found| found == is_valid);
            assert!(is_right, "{} misjudges {text}", parser.name);
        };
        work(&repeated(shape, 3));
        assert_linear(parser.name, shape, &work);
    });
}

#[test]
fn parse_is_linear() {
    check(|parser| parser.parse);
}

#[test]
fn prefix_is_linear() {
    check(|parser| parser.prefix);
}

#[test]
fn a_stream_in_small_pieces_is_linear() {
    check(|parser| parser.stream);
}

#[test]
fn recover_is_linear() {
    check(|parser| parser.recover);
}

#[test]
fn complete_is_linear() {
    check(|parser| parser.complete);
}

#[test]
fn tokens_is_linear() {
    check(|parser| parser.tokens);
}
