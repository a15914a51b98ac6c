//! Small cases in which features meet: unions with recovery, streams, gaps and the user's lexer.

use perm_lr::perm_grammar;

use crate::geojson::geojson;
use crate::growth::{assert_linear, in_pieces, repeated, steps};
use crate::nested_unions::catch_alls as nodes;

perm_grammar! {
    #[generate(recover)]
    grammar log;
    skip " +";
    token Word = "[a-z]+";
    token Number = "[0-9]+";

    rule Event -> (&'input str, u64) {
        << "event" "=" "login" || user:Pair["user", Word] || Other* >> => (user, 0),
        << "event" "=" "upload" || user:Pair["user", Word] || Other*
            || "size" "=" size:Number >> => (user, size.parse()?),
        << "event" "=" kind:Word || Other* >> => (kind, 0),
    }
    rule Pair[Key, Value] -> Value { Key "=" value:Value => value }
    rule Other { Word "=" (Word | Number) }
}

#[test]
fn recover_mends_a_record_before_its_unknown_tag() {
    let text = r#"user=ada zone="west event=boot"#;
    let recovered = log::recover(text);
    let errors: Vec<String> = recovered.errors.iter().map(ToString::to_string).collect();
    assert_eq!(errors, [log::parse(text).unwrap_err().to_string()]);
    assert_eq!(recovered.value, Some(("boot", 0)));
}

perm_grammar! {
    #[generate(recover)]
    grammar json;
    skip r"\s+";
    token Num = "[0-9]+";
    token Str = r#""[^"]*""#;

    rule Value -> String {
        text:(Num | Str) => text.to_owned(),
        "[" items:Value* % "," "]" => format!("[{}]", items.join(",")),
        "{" members:Member* % "," "}" => format!("{{{}}}", members.join(",")),
    }
    rule Member -> String { key:Str ":" value:Value => format!("{key}:{value}") }
}

#[test]
fn recover_puts_a_token_into_the_value_once() {
    let recovered = json::recover(r#"{"a":[1,2,"b":3}"#);
    let value = recovered.value.unwrap();
    assert_eq!(value.matches(r#""b""#).count(), 1, "{value}");
    assert!(!recovered.errors.is_empty());
}

#[test]
fn a_catch_all_does_not_read_a_subtree_again_at_each_level() {
    let shape = r#"~{"kids":[~~],"type":"group"}~"#;
    for parse in [nodes::tables::parse, nodes::direct::parse] {
        let [few, many] = [400, 4_000].map(|depth| {
            let text = repeated(shape, depth);
            steps(|| parse(&text).unwrap())
        });
        assert!(many <= 11 * few, "{few} steps, then {many}");
    }
}

#[test]
fn collections_around_a_large_geometry_add_little() {
    let points = vec!["[102.123456,-45.123456]"; 7_500].join(",");
    let geometry = format!(r#"{{"coordinates":[{points}],"type":"LineString"}}"#);
    let shape = format!(r#"~{{"geometries":[~{geometry}~],"type":"GeometryCollection"}}~"#);
    let [one, some, many] = [1, 20, 200].map(|depth| {
        let text = repeated(&shape, depth);
        steps(|| drop(geojson::parse(&text).unwrap()))
    });
    assert!(many <= some + some / 10, "{some} steps, then {many}");
    // Direct code hands deep nesting to the machine, which takes more steps for a token.
    assert!(many <= 3 * one, "{one} steps, then {many}");
}

#[test]
fn a_stream_finds_a_mistake_deep_in_a_record_in_linear_time() {
    let shape = r#"~{"kids":[~?~],"type":"group"}~"#;
    let check = |name, read: fn(&str) -> (usize, Option<String>)| {
        assert_linear(name, shape, &|text| _ = read(text));
        let [few, many] = [100, 1_000].map(|depth| {
            let text = repeated(shape, depth);
            steps(|| assert!(read(&text).1.unwrap().contains("unexpected `?`")))
        });
        assert!(many <= 12 * few, "{name}: {few} steps, then {many}");
    };
    check("tables", |text| {
        in_pieces!(nodes::tables::stream(), text, 16)
    });
    check("direct", |text| {
        in_pieces!(nodes::direct::stream(), text, 16)
    });
}

perm_grammar! {
    #[generate(stream)]
    grammar records;
    skip r"\s+";
    token Int = "[0-9]+";
    token Float = r"[0-9]+(\.[0-9]+)?";

    rule Record {
        "{" << "type"q ":" "a"q || "n"q ":" Int >> % "," "}",
        "{" << "type"q ":" "b"q || "n"q ":" Float >> % "," "}",
    }
}

#[test]
fn a_record_that_is_cut_off_is_an_error_with_the_next_record() {
    let mut stream = records::stream();
    stream.push(b"{\"n\":1,\n");
    assert!(matches!(stream.pull(), Ok(None)));
    stream.push(b"{\"n\":2,\"type\":\"a\"}\n");
    assert_eq!(stream.pull().unwrap_err().line_column(), Some((2, 1)));
}

perm_grammar! {
    #[allow(swallows)]
    #[generate(stream)]
    grammar commas;
    skip " +";

    #[skip(default, ",")]
    rule Record {
        "{" << "t" "y" >>,
        "{" << "t" "z" || "k1" >>,
        "{" << "t" "x" || "k1" || "," >>,
    }
}

#[test]
fn a_literal_that_other_arms_skip_is_read_alike_in_any_pieces() {
    // The item ends before the brace, which then starts no other.
    let text = "{, k1 t z}";
    let whole = in_pieces!(commas::stream(), text, text.len());
    assert_eq!(whole.0, 1);
    for size in 1..text.len() {
        assert_eq!(in_pieces!(commas::stream(), text, size), whole, "{size}");
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar own;
    type Token = char;
    token ";" = ';';
    token "=" = '=';
    token "n" = 'n';
    token "a" = 'a';
    token "b" = 'b';
    token Digit = '0'..='9';

    rule Record {
        << "a" || "n" "=" Digit >> ";",
        << "b" >> ";",
    }
}

#[test]
fn an_unknown_token_before_the_tag_is_the_same_error_to_recover() {
    for text in ["n?b;", "n=?b;", "n=1?a;", "?b;"] {
        let first = own::recover(text.chars()).errors.remove(0);
        let wanted = own::parse(text.chars()).unwrap_err();
        assert_eq!(first.to_string(), wanted.to_string(), "{text}");
    }
}
