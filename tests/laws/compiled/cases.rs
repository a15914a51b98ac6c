// Written by `compiled::file`; see main.rs.

use super::{Case, case, functions};

case! { g2, [as_text stream], [#[generate(recover, prefix, complete, tokens, stream)]] (log: &mut Log);
type Error = String; skip " +"; skip r"\r\n?"; token Word = "[a-zé]+";
rule R0 -> Value {
    "{" << ("type" "=" "tea")? || ("ab" "=" v0:"..") || (v1:Word "=" v2:R1)* >> % "|" "}" => log.arm(0, 0, span!(), vec![v0.value().at(span!(v0).value()), v1.value().at(span!(v1).value()), v2.value()])?,
    "{" << ("type" "=" "on") || ("ab" "=" v0:"..") || (v1:R5)* >> % "|" "}" => log.arm(0, 1, span!(), vec![v0.value().at(span!(v0).value()), v1.value()])?,
    "{" << ("type" "=" "ten") || ("b" "=" v0:"..")+ || R3 || R4* >> % "|" "}" => log.arm(0, 2, span!(), vec![v0.value().at(span!(v0).value())])?,
}
rule R1 -> Value {
    v0:".." => log.arm(1, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
    "{" R2* "}" => log.arm(1, 1, span!(), vec![])?,
    ! => log.fallback(1, span!()),
}
rule R2 {
    "{" << ("type" "=" v0:Word) || ..v1:R6 >> "}" => _ = log.arm(2, 0, span!(), vec![v0.value().at(span!(v0).value()), v1.value()])?,
    "{" << ("type" "=" "one") || ("a" "=" v0:Word) || ("b" "=" R2)? >> "}" => _ = log.arm(2, 1, span!(), vec![v0.value().at(span!(v0).value())])?,
    "{" << ("type" "=" "two") || R7* || R8 || (v0:Word "=" v1:"iné"i)* >> "}" => _ = log.arm(2, 2, span!(), vec![v0.value().at(span!(v0).value()), v1.value().at(span!(v1).value())])?,
    ! => _ = log.fallback(2, span!()),
}
rule R3 {
    ("size" "=" R2),
}
rule R4 {
    (Word "=" ("[" "iné"i{2,3} "]")),
}
rule R5 -> Value {
    (v0:Word "=" v1:"..") => log.arm(5, 0, span!(), vec![v0.value().at(span!(v0).value()), v1.value().at(span!(v1).value())])?,
}
rule R6 -> Value {
    << ("id" "=" "→")? >> => log.arm(6, 0, span!(), vec![])?,
}
rule R7 {
    ("ab" "=" ("[" "→"{0,2} "]")),
}
rule R8 {
    ("size" "=" ("{" R0* % "," "}")),
}
}

case! { g74, [as_text stream], [#[generate(recover, prefix, complete, tokens, stream)]] (log: &mut Log);
type Error = String; skip " +"; skip r"//.*\n"; token Real = r"[0-9]+\.([0-9]+|(?![.é]))"; token Text = "\"[^\"]*\""; token Raw = "@" => finish;
#[skip()] rule R0 -> Value {
    v0:Real => log.arm(0, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
    "{" R1* %% "|" "}" => log.arm(0, 1, span!(), vec![])?,
    ! => log.fallback(0, span!()),
}
rule R1 -> Value {
    << ("size"q ":" v0:R2) >> % "," (";" | EOF) => log.arm(1, 0, span!(), vec![v0.value()])?,
}
#[skip(" ", "~+")] rule R2 -> Value {
    "(" << "on"q || R3? >> ")" => log.arm(2, 0, span!(), vec![])?,
    "(" << "six"q || (v0:Text ":" R2)* || ..v1:R7 >> ")" => log.arm(2, 1, span!(), vec![v0.value().at(span!(v0).value()), v1.value()])?,
}
rule R3 {
    ("size"q ":" ("(" R1* % "," ")")),
}
rule R4 -> Value {
    ("note"q ":" Raw) => log.arm(4, 0, span!(), vec![])?,
}
rule R5 {
    ("at"q ":" ("[" Text+ "]")),
}
rule R6 -> Value {
    << ("by"q ":" Raw)* || R5? >> => log.arm(6, 0, span!(), vec![])?,
}
rule R7 -> Value {
    << ("id"q ":" ("[" (v0:R0)* % "," "]"))? || (v1:R4)? || ..v2:R6 >> => log.arm(7, 0, span!(), vec![v0.value(), v1.value(), v2.value()])?,
}
}

case! { g1031, [as_text stream], [#[generate(recover, prefix, complete, tokens, stream)] #[max_depth = 24]] (log: &mut Log);
type Error = String; skip " +"; skip "#" => finish; token Int = "[0-9]+"; token Word = "[a-zé]+";
rule R0 -> Value {
    "(" << "six" || R2? || (v0:Word "=" v1:Int)* >> % "," ")" => log.arm(0, 0, span!(), vec![v0.value().at(span!(v0).value()), v1.value().at(span!(v1).value())])?,
    "(" << "on"? || v0:R1 || R2? || ("size" "=" "iné"i)? >> % "," ")" => log.arm(0, 1, span!(), vec![v0.value()])?,
    "(" << "one" || (v0:Word "=" v1:Int)* || ..v2:R4 >> % "," ")" => log.arm(0, 2, span!(), vec![v0.value().at(span!(v0).value()), v1.value().at(span!(v1).value()), v2.value()])?,
}
rule R1 -> Value {
    ("a" "=" "iné"i) => log.arm(1, 0, span!(), vec![])?,
}
rule R2 {
    ("ab" "=" R0),
}
rule R3 -> Value {
    ("id" "=" Int) => log.arm(3, 0, span!(), vec![])?,
}
rule R4 -> Value {
    << v0:R3 >> => log.arm(4, 0, span!(), vec![v0.value()])?,
}
}

case! { g1057, [tokens], [#[generate(recover)]] (log: &mut Log);
type Error = String; type Token = Word; token "," = Word(0, _); token ";" = Word(1, _); token "=" = Word(2, _); token "ab" = Word(3, _); token "six" = Word(4, _); token "size" = Word(5, _); token "two" = Word(6, _); token "type" = Word(7, _); token "{" = Word(8, _); token Float: Value = Word(9, v) => v; token Word: Value = Word(10, v) => v; token Lazy: Value = Word(11, v) => v;
rule R0 -> Value {
    "{" << ("type" "=" "six") || ("ab" "=" v0:Lazy)+ || (v1:R4){2,3} || R5* >> % "," (";" | EOF) => log.arm(0, 0, 0..0, vec![v0.value(), v1.value()])?,
    "{" << ("type" "=" "two") || R5* >> % "," (";" | EOF) => log.arm(0, 1, 0..0, vec![])?,
    "{" << ("type" "=" v0:Word) || ("ab" "=" v1:Lazy)+ || R5* >> % "," (";" | EOF) => log.arm(0, 2, 0..0, vec![v0.value(), v1.value()])?,
    ! => log.fallback(0, 0..0),
}
rule R4 -> Value {
    ("size" "=" Float) => log.arm(4, 0, 0..0, vec![])?,
}
rule R5 {
    (Word "=" R0),
}
}

case! { g1240, [as_text stream], [#[generate(recover, prefix, complete, tokens, stream)]] (log: &mut Log);
type Error = String; skip " +"; skip r"\r\n?";
rule R0 -> Value {
    "(" << (v0:R4)* || ..v1:R5 >> % "," ")" => log.arm(0, 0, 0..0, vec![v0.value(), v1.value()])?,
}
rule R1 -> Value {
    "(" << "six" || ("ab" "=" (v0:"(" ".."+ % "," ")"))* || ..v1:R6 >> % "," ")" => log.arm(1, 0, 0..0, vec![v0.value(), v1.value()])?,
    "(" << "on" || R7? || ..v0:R8 >> % "," ")" => log.arm(1, 1, 0..0, vec![v0.value()])?,
    ! => log.fallback(1, 0..0),
}
rule R2 -> Value {
    v0:R3 => log.arm(2, 0, 0..0, vec![v0.value()])?,
    ! => log.fallback(2, 0..0),
}
rule R3 -> Value {
    "(" << "ten" || ("size" "=" v0:"if") || ..v1:R9 >> v2:")" => log.arm(3, 0, 0..0, vec![v0.value(), v1.value(), v2.value()])?,
    "(" << "tea" >> v0:")" => log.arm(3, 1, 0..0, vec![v0.value()])?,
}
rule R4 -> Value {
    ("size" "=" v0:"iné"i) => log.arm(4, 0, 0..0, vec![v0.value()])?,
}
rule R5 -> Value {
    << ("id" "=" v0:R1)* >> => log.arm(5, 0, 0..0, vec![v0.value()])?,
}
rule R6 -> Value {
    << ("id" "=" v0:R2)? >> => log.arm(6, 0, 0..0, vec![v0.value()])?,
}
rule R7 {
    ("ab" "=" ("[" "iné"i+ % "," "]")),
}
rule R8 -> Value {
    << ("id" "=" v0:R2)? || ("note" "=" ("[" (v1:R2)* % "," "]"))+ >> => log.arm(8, 0, 0..0, vec![v0.value(), v1.value()])?,
}
rule R9 -> Value {
    << ("id" "=" v0:"iné"i)? || ("note" "=" ("[" (v1:R0)* "]"))? >> => log.arm(9, 0, 0..0, vec![v0.value(), v1.value()])?,
}
}

case! { g1280, [as_bytes stream], [#[generate(recover, prefix, complete, tokens, stream)]] (log: &mut Log);
type Error = String; type Input = [u8]; skip " +"; skip r"[\n\u{a0}]+"; token Word = "[a-zé]+"; token Any = "[a-z0-9.]+";
#[skip()] rule R0 -> Value {
    "{" << (v0:R4)* || (v1:Word "=" R1)* >> % "|" "}" => log.arm(0, 0, 0..0, vec![v0.value(), v1.value()])?,
}
#[skip(default, ",")] rule R1 {
    "(" << ("type" "=" "two") || R5* || ("ab" "=" Word){2,} || ("size" "=" R2)? >> %% "," ")",
    "(" << ("type" "=" Word) || R6* || R5* || ("ab" "=" Word){2,} >> %% "," ")",
}
#[skip(" ", "~+")] rule R2 -> Value {
    v0:"{" << ("type" "=" "one") || ("ab" "=" ("[" (v1:Word)* %% "," "]")) >> "}" => log.arm(2, 0, 0..0, vec![v0.value(), v1.value()])?,
    v0:"{" << ("type" "=" "tea") || ("a" "=" v1:R3)+ || R7+ || ..v2:R9 >> "}" => log.arm(2, 1, 0..0, vec![v0.value(), v1.value(), v2.value()])?,
    ! => log.fallback(2, 0..0),
}
#[skip(default, ",")] rule R3 -> Value {
    v0:Word => log.arm(3, 0, 0..0, vec![v0.value()])?,
    "(" (v0:Word "=" v1:R3)* % "," ")" => log.arm(3, 1, 0..0, vec![v0.value(), v1.value()])?,
    "[" (v0:R3)* % "," "]" => log.arm(3, 2, 0..0, vec![v0.value()])?,
    ! => log.fallback(3, 0..0),
}
rule R4 -> Value {
    ("size" "=" R1) => log.arm(4, 0, 0..0, vec![])?,
}
rule R5 -> Value {
    ("b" "=" v0:R3) => log.arm(5, 0, 0..0, vec![v0.value()])?,
}
rule R6 {
    ("a" "=" Any),
}
rule R7 {
    ("b" "=" "<=>"),
}
rule R8 -> Value {
    ("id" "=" ("{" (v0:"ké"q){0,2} % "," "}")) => log.arm(8, 0, 0..0, vec![v0.value()])?,
}
rule R9 -> Value {
    << (v0:R8)? || ("note" "=" ("[" (v1:Word)* % "," "]")) >> => log.arm(9, 0, 0..0, vec![v0.value(), v1.value()])?,
}
}

case! { g1317, [as_text stream], [#[generate(recover, prefix, complete, tokens, stream)] #[tracking(states)]] (log: &mut Log);
type Error = String; skip " +"; skip r"(?s)/\*.*?\*/"; token Word = "[a-zé]+"; token Raw = "@" => finish;
left "+"; right "^";
rule R0 -> Value {
    "{" << ("size" "=" v0:R1){0,2} >> % "," "}" => log.arm(0, 0, span!(), vec![v0.value()])?,
}
rule R1 -> Value {
    v0:Raw => log.arm(1, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
    "{" (v0:R2)? v1:"}" => log.arm(1, 1, span!(), vec![v0.value(), v1.value().at(span!(v1).value())])?,
    v0:R1 "+" v1:R1 => log.arm(1, 2, span!(), vec![v0.value(), v1.value()])?,
    v0:R1 "^" v1:R1 => log.arm(1, 3, span!(), vec![v0.value(), v1.value()])?,
}
rule R2 -> Value {
    << ("type" "=" "one") || ("a" "=" "if"){2,3} || (v0:R4){2,3} || (v1:R3)* || ..v2:R6 >> % "," ";" => log.arm(2, 0, span!(), vec![v0.value(), v1.value(), v2.value()])?,
    << ("type" "=" "ten") || ("size" "=" v0:".") >> % "," ";" => log.arm(2, 1, span!(), vec![v0.value().at(span!(v0).value())])?,
    << ("type" "=" "six") || ("a" "=" "if"){2,3} || ("ab" "=" v0:Word)? || (v1:R3)* >> % "," ";" => log.arm(2, 2, span!(), vec![v0.value().at(span!(v0).value()), v1.value()])?,
}
rule R3 -> Value {
    (v0:Word "=" ("{" (v1:"iné"i)* "}")) => log.arm(3, 0, span!(), vec![v0.value().at(span!(v0).value()), v1.value().at(span!(v1).value())])?,
}
rule R4 -> Value {
    ("b" "=" Word) => log.arm(4, 0, span!(), vec![])?,
}
rule R5 -> Value {
    ("note" "=" v0:"iné"i) => log.arm(5, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
}
rule R6 -> Value {
    << ("id" "=" Word){2,3} || v0:R5 >> => log.arm(6, 0, span!(), vec![v0.value()])?,
}
}

case! { g1337, [as_bytes stream], [#[generate(recover, prefix, complete, tokens, stream)]] (log: &mut Log);
type Error = String; type Input = [u8]; skip " +"; skip r"//.*\n"; token Int = "[0-9]+"; token Lazy = "(?s)<<.*?>>";
left "+"; right "^";
rule R0 -> Value {
    "{" << "one" || (v0:R4)* || ("b" "=" v1:"iné"i)+ || ("size" "=" (v2:"(" (v3:"/")+ ")")) >> % "|" "}" => log.arm(0, 0, span!(), vec![v0.value(), v1.value().at(span!(v1).value()), v2.value().at(span!(v2).value()), v3.value().at(span!(v3).value())])?,
    "{" << "two" || (v0:R4)* || ("b" "=" Int) || ..v1:R6 >> % "|" "}" => log.arm(0, 1, span!(), vec![v0.value(), v1.value()])?,
    "{" << "ten" || (v0:R4)* || ("ab" "=" v1:Int) || ("size" "=" v2:Int)? >> % "|" "}" => log.arm(0, 2, span!(), vec![v0.value(), v1.value().at(span!(v1).value()), v2.value().at(span!(v2).value())])?,
}
rule R1 {
    v0:"/" => _ = log.arm(1, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
    "[" (v0:"/" "=" R1)* % "," "]" => _ = log.arm(1, 1, span!(), vec![v0.value().at(span!(v0).value())])?,
    "{" (v0:"/" "=" v1:R2)* % "," "}" => _ = log.arm(1, 2, span!(), vec![v0.value().at(span!(v0).value()), v1.value()])?,
    "(" (Lazy "=" R1)* % "," ")" => _ = log.arm(1, 3, span!(), vec![])?,
    ! => _ = log.fallback(1, span!()),
}
rule R2 -> Value {
    v0:"/" => log.arm(2, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
    "{" R1? v0:"}" => log.arm(2, 1, span!(), vec![v0.value().at(span!(v0).value())])?,
    v0:R2 "+" v1:R2 => log.arm(2, 2, span!(), vec![v0.value(), v1.value()])?,
    v0:R2 "^" v1:R2 => log.arm(2, 3, span!(), vec![v0.value(), v1.value()])?,
}
rule R4 -> Value {
    ("a" "=" R1) => log.arm(4, 0, span!(), vec![])?,
}
rule R5 -> Value {
    << ("by" "=" v0:"/")+ >> => log.arm(5, 0, span!(), vec![v0.value().at(span!(v0).value())])?,
}
rule R6 -> Value {
    << ("id" "=" ("(" Int{2,3} % "|" ")")) || ..v0:R5 >> => log.arm(6, 0, span!(), vec![v0.value()])?,
}
}

pub const CASES: &[Case] = &[
    (2, g2::both),
    (74, g74::both),
    (1031, g1031::both),
    (1057, g1057::both),
    (1240, g1240::both),
    (1280, g1280::both),
    (1317, g1317::both),
    (1337, g1337::both),
];
