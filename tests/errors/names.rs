use perm_lr::perm_grammar;

use crate::missing;

perm_grammar! {
    grammar record;
    skip " ";
    token Num = "[0-9]+";
    token Word = "[A-Z]+";
    token Sign = "[-+]";
    rule Record {
        <<
            "plain" Num
            || "Any"i
            || Field["id"q, Num]
            || Through
            || ("same" "1" | "same" "2")
            || "maybe"? "then" r#type:Num
            || _count:Num
            || Word "!"
            || Either
            || Sign
        >> % "," => { let _ = r#type; }
    }
    rule Field[K, V] { K ":" V => () }
    rule Through { Nothing Deep => (), Through "more" => () }
    rule Deep { "deep" => () }
    rule Nothing { => () }
    rule Either { "this" => (), "that" => () }
}

#[test]
fn an_element_is_named_by_its_literal_or_binding_or_first_symbol() {
    let by_literal = ["`plain`", "`Any`", "`\"id\"`", "`deep`", "`same`"];
    let otherwise = ["type", "_count", "Word", "Either", "Sign"];
    let error = record::parse("").unwrap_err();
    assert_eq!(missing(&error).0, [by_literal, otherwise].concat());
}
