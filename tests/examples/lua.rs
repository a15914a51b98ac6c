use std::{env, fs};

use perm_lr::ParseError;

use crate::parsers::lua::lua;
use crate::parsers::lua::tree::{Attribute, Block, Expr, Expression, Statement, Suffix};
use crate::parsers::samples::LUA;
use crate::support::{deepest, message, saved_forms};

fn parse(text: &str) -> Result<Block<'_>, ParseError> {
    lua::parse(text.as_bytes())
}

/// The one expression of a `return` statement.
fn returned(text: &str) -> Expr<'_> {
    match parse(text).unwrap().remove(0).node {
        Statement::Return(mut values) => values.remove(0),
        other => panic!("{other:?}"),
    }
}

/// The source of an expression with each operation in brackets, put together from spans.
fn grouped(text: &str, expr: &Expr) -> String {
    match &expr.node {
        Expression::Unary(operator, operand) => {
            format!("[{operator:?} {}]", grouped(text, operand))
        }
        Expression::Binary(first, operations) => operations
            .iter()
            .fold(grouped(text, first), |left, (operator, right)| {
                format!("[{left} {operator:?} {}]", grouped(text, right))
            }),
        _ => text[expr.span.clone()].to_owned(),
    }
}

fn statements(text: &str) -> Vec<&str> {
    parse(text)
        .unwrap()
        .into_iter()
        .map(|statement| &text[statement.span])
        .collect()
}

#[test]
fn the_sample_gives_its_statements_in_every_form() {
    for text in saved_forms(LUA) {
        let sources = statements(&text);
        assert_eq!(sources.len(), 11);
        assert_eq!(
            (sources[0], sources[10]),
            ("local Queue = {}", "return Queue")
        );
        let chunk = parse(&text).unwrap();
        let Statement::Local { names, .. } = &chunk[2].node else {
            panic!()
        };
        assert_eq!((names[0].1, names[1].1), (Some(Attribute::Const), None));
        assert_eq!(&text[names[1].0.span.clone()], "EPSILON");
        let Statement::Local { values, .. } = &chunk[3].node else {
            panic!()
        };
        assert_eq!(
            values[0].node,
            Expression::String(b"usage: queue ITEM...\n".into())
        );
    }
}

#[test]
fn operators_group_as_the_manual_says() {
    for (source, expected) in [
        (
            "a or b and c < d | e",
            "[a Or [b And [c Less [d BitOr e]]]]",
        ),
        (
            "a | b ~ c & d << e",
            "[a BitOr [b BitXor [c BitAnd [d ShiftLeft e]]]]",
        ),
        (
            "a >> b .. c .. d + e",
            "[a ShiftRight [b Concatenate [c Concatenate [d Add e]]]]",
        ),
        (
            "a - b - c * d // e",
            "[[a Subtract b] Subtract [[c Multiply d] FloorDivide e]]",
        ),
        (
            "a % b / c ~= d >= e",
            "[[[[a Modulo b] Divide c] NotEqual d] GreaterOrEqual e]",
        ),
        ("-a ^ -b ^ c", "[Negate [a Power [Negate [b Power c]]]]"),
        (
            "not a == #b * ~c",
            "[[Not a] Equal [[Length b] Multiply [BitNot c]]]",
        ),
        (
            "(a + b) * f 'x'.y > 0xe+1",
            "[[(a + b) Multiply f 'x'.y] Greater [0xe Add 1]]",
        ),
    ] {
        let text = format!("return {source}");
        assert_eq!(grouped(&text, &returned(&text)), expected);
    }
}

#[test]
fn a_parenthesis_continues_the_statement_where_it_can() {
    assert_eq!(statements("a = b + c\n(f or g)(1)").len(), 1);
    assert_eq!(statements("f()\n(g)()").len(), 1);
    assert_eq!(statements("a = c;(f)(1)"), ["a = c", ";", "(f)(1)"]);
    assert_eq!(statements("a = 1\n(f)(1) local b\n(g).x = 2").len(), 4);
    let Expression::Suffixed(_, suffixes) = returned("return a.b[1]:c{}'d'").node else {
        panic!()
    };
    assert!(
        matches!(&suffixes[2].node, Suffix::Call { method: Some(name), .. } if name.node == "c")
    );
    assert_eq!(
        Vec::from_iter(suffixes.into_iter().map(|it| it.span)),
        [8..10, 10..13, 13..17, 17..20]
    );
}

#[test]
fn each_kind_of_statement_is_read() {
    let sources = [
        "a, b.c, d[1] = 1, ...",
        "::top::",
        "goto top",
        "do end",
        "while a do break end",
        "repeat local z <close> = f() until z",
        "if a then elseif b then else return; end",
        "for i = 1, 9, 2 do end",
        "for k, v in next, t do end",
        "function a.b:c(d, ...) end",
        "local function const() end",
        "local close, endless",
        "f[==[ ]] ]==]",
        "return",
    ];
    assert_eq!(
        statements(&sources.join(" --[[ a\ncomment ]] --[= another\n")),
        sources
    );
}

#[test]
fn numerals_have_the_values_of_lua() {
    use Expression::{Float, Integer};
    for (source, expected) in [
        ("007", Integer(7)),
        ("0XfF", Integer(255)),
        ("0xffffffffffffffff", Integer(-1)),
        ("0x10000000000000002", Integer(2)),
        ("9223372036854775807", Integer(i64::MAX)),
        ("9223372036854775808", Float(2_f64.powi(63))),
        ("3.", Float(3.0)),
        (".5E+1", Float(5.0)),
        ("1e999", Float(f64::INFINITY)),
        ("0x.8", Float(0.5)),
        ("0xA.8P-1", Float(5.25)),
        ("0x1p-1074", Float(5e-324)),
        ("0x0p99999999999", Float(0.0)),
        ("0x1.00000000000008000001", Float(1.0 + f64::EPSILON)),
        ("0x1.00000000000008", Float(1.0)),
    ] {
        assert_eq!(
            returned(&format!("return {source}")).node,
            expected,
            "{source}"
        );
    }
    for source in [
        "3x", "1..2", "0x", "0x.", "1e", "1e+", "0x1p", "0x1p1.5", "0x1p1e1", "1f", "1_0",
    ] {
        let said = message(parse(&format!("return {source}")));
        assert!(
            said.starts_with("1:8: unexpected")
                && said.contains("; Numeral starts here but breaks"),
            "{said}"
        );
    }
}

#[test]
fn strings_have_the_bytes_of_lua() {
    for (source, expected) in [
        (
            r#""\a\b\f\n\r\t\v\\\"\'""#,
            &b"\x07\x08\x0c\n\r\t\x0b\\\"'"[..],
        ),
        (r"'\0\65\0651\255\xfF'", b"\0AA1\xff\xff"),
        (
            r"'\u{41}\u{7ff}\u{800}\u{1F319}é'",
            "A\u{7ff}\u{800}🌙é".as_bytes(),
        ),
        (
            r"'\u{d800}\u{7FFFFFFF}'",
            b"\xed\xa0\x80\xfd\xbf\xbf\xbf\xbf\xbf",
        ),
        ("'a\\z  \r\n  b\\\r\nc\\\nd'", b"ab\nc\nd"),
        ("[[\r\n\r\na\\n\rb\n\rc]]", b"\na\\n\nb\nc"),
        ("[=[]]]==]]=]", b"]]]==]"),
    ] {
        let text = format!("return {source}");
        assert_eq!(
            returned(&text).node,
            Expression::String(expected.into()),
            "{source}"
        );
    }
    for escape in ["q", "256", "x4", "x+4", "u{}", "u{80000000}", "u41", "é"] {
        let message = message(parse(&format!("return '\\{escape}'")));
        assert!(
            message.starts_with("1:8: the string has an invalid escape"),
            "{message}"
        );
    }
}

#[test]
fn strings_and_comments_hold_any_bytes() {
    let chunk = lua::parse(b"#!\xe9\n-- \xe9\n--[[\xff]]return 'caf\xe9', [[\x80\0]]").unwrap();
    let Statement::Return(values) = &chunk[0].node else {
        panic!()
    };
    assert_eq!(values[0].node, Expression::String(b"caf\xe9".into()));
    assert_eq!(values[1].node, Expression::String(b"\x80\0".into()));
    assert!(message(lua::parse(b"caf\xe9 = 1")).starts_with(r"1:4: unexpected `\xe9`"));
}

#[test]
fn only_a_whole_bracket_opens_a_long_comment() {
    for comment in [
        "--",
        "--[",
        "--[=",
        "--[==x[",
        "-- [[",
        "---[[",
        "--[=[\n]]\n]=]",
    ] {
        assert_eq!(statements(&format!("{comment}\nbreak{comment}")), ["break"]);
    }
}

#[test]
fn what_lua_refuses_is_refused_at_its_place() {
    for (text, place) in [
        ("local end = 1", (1, 7)),
        ("a.goto = 1", (1, 3)),
        ("f() = 1", (1, 5)),
        ("(a) = 1", (1, 5)),
        ("a.b\nc = 1", (2, 1)),
        ("return 1 a = 2", (1, 10)),
        ("a = 'b\nc'", (1, 5)),
        ("a = [=[b]]", (1, 5)),
        ("--[[ open\na = 1", (1, 1)),
        ("local a <static>", (1, 10)),
        ("local a <const>= 1", (1, 15)),
        ("a = b...5", (1, 6)),
        ("a = {,}", (1, 6)),
        ("function f(..., a) end", (1, 15)),
        ("\n#!lua", (2, 1)),
        ("é = 1", (1, 1)),
    ] {
        assert_eq!(
            parse(text).unwrap_err().line_column(),
            Some(place),
            "{text}"
        );
    }
}

#[test]
fn the_deepest_tree_can_be_printed_and_dropped() {
    // Each with the depth at which Lua 5.4 gives up, or a little more.
    for (open, close, in_lua) in [
        ("(", ")", 200),
        ("{", "}", 200),
        ("{a=", "}", 200),
        ("f(", ")", 200),
        ("f{", "}", 200),
        ("a[", "]", 200),
        ("- ", "", 200),
        ("a..", "", 200),
        ("a+(", ")", 100),
        ("function() return ", " end", 100),
        ("f(function() if a then b=", " end end)", 50),
    ] {
        let text = |depth| format!("return {}a{}", open.repeat(depth), close.repeat(depth));
        let depth = deepest(text, |text| Ok(format!("{:?}", parse(text)?)));
        assert!(depth >= in_lua, "{open}: {depth}");
    }
}

#[test]
fn a_long_chain_is_not_deep() {
    for (start, link, end) in [
        ("return a", "+a*a", ""),
        ("return a", ".b()", ""),
        ("if a then", " elseif a then", " end"),
    ] {
        let text = format!("{start}{}{end}", link.repeat(30_000));
        assert_eq!(parse(&text).unwrap()[0].span, 0..text.len());
    }
}

#[test]
#[ignore = "needs Debian's lua-penlight, or PERM_LR_LUA"]
fn a_real_library_is_read() {
    let folder = env::var_os("PERM_LR_LUA").unwrap_or("/usr/share/lua/5.4/pl".into());
    let mut files = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "lua") {
            let text = fs::read_to_string(&path).unwrap();
            // A statement's span holds all of it, and nothing else.
            let chunk = parse(&text).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
            for statement in chunk {
                let source = &text[statement.span];
                assert_eq!(statements(source), [source]);
            }
            files += 1;
        }
    }
    assert!(files > 0);
}

#[test]
fn messages_name_what_was_left_open() {
    for (text, part) in [
        ("f(a", "expected `)`, `,`, "),
        ("t = {a", "`}`, "),
        ("while a do b = c", "expected `end`, "),
        (
            "x = 1 --[[ a",
            "a comment starts here with `--[[` but is unclosed",
        ),
        ("x = 'a\nb'", "starts here but breaks at 1:7, on `\\n`"),
    ] {
        let said = message(parse(text));
        assert!(said.contains(part), "{said}");
    }
}
