//! Grammars whose values say where each token stands, as the syntax tree of the Lua example does.

use std::ops::Range;

use perm_lr::perm_grammar;

/// A part of the input. A block has the parts inside it, and any other part the tokens with values.
#[derive(Debug)]
#[expect(dead_code, reason = "the benchmark reads what `Debug` prints")]
pub struct Node(Range<usize>, Vec<Node>);

perm_grammar! {
    pub grammar json;
    skip r"\s+";
    token Text = r#""([^"\\\n]|\\.)*""#;
    token Number = r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule Value -> Node {
        (Text | Number | "true" | "false" | "null") => Node(span!(), Vec::new()),
        "[" items:Value* % "," "]" => Node(span!(), items),
        "{" members:Member* % "," "}" => Node(span!(), members),
    }
    rule Member -> Node { Key ":" value:Value => Node(span!(), vec![value]) }
    rule Key { text:Text => _ = text }
}

perm_grammar! {
    pub grammar proto;
    skip r"\s+|//[^\n]*";
    token Word = r"\.?[A-Za-z_][A-Za-z0-9_.]*";
    token Number = "-?[0-9]+";
    token Text = r#""[^"\n]*""#;

    rule File -> Vec<Node> { Definition* }
    rule Definition -> Node {
        ("syntax" "=" | "import" | "package") value:Leaf ";" => Node(span!(), vec![value]),
        "option" setting:Setting ";" => Node(span!(), vec![setting]),
        "service" Name "{" calls:Call* "}" => Node(span!(), calls),
        Type,
    }
    rule Type -> Node {
        "message" Name "{" members:Member* "}" => Node(span!(), members),
        "enum" Name "{" constants:Constant* "}" => Node(span!(), constants),
    }
    rule Member -> Node {
        Type,
        Field,
        "oneof" Name "{" fields:Field* "}" => Node(span!(), fields),
        ("reserved" | "extensions") (limits:Leaf+ % "to")+ % "," ";"
            => Node(span!(), limits.into_iter().flatten().collect()),
    }
    rule Field -> Node {
        (("optional" | "required" | "repeated")? Name | "map" "<" Name "," Name ">")
            constant:Constant => Node(span!(), vec![constant]),
    }
    rule Constant -> Node {
        setting:Setting ("[" options:Setting+ % "," "]")? ";"
            => Node(span!(), options.into_iter().flatten().chain([setting]).collect()),
    }
    rule Call -> Node { "rpc" Name "(" Name ")" "returns" "(" Name ")" ";" => Node(span!(), Vec::new()) }
    rule Setting -> Node { Name "=" value:Leaf => Node(span!(), vec![value]) }
    rule Leaf -> Node { (Word | Number | Text) => Node(span!(), Vec::new()) }
    rule Name { word:Word => _ = word }
}
