//! `recover`: which errors it gives, and what is left of the value.

use std::cell::RefCell;
use std::fmt::{Debug, Display};
use std::ops::Range;

use logos::Logos;
use perm_lr::{ErrorKind, Recovered, perm_grammar};

use crate::own_lexer::{Fault, Tok};

/// The value, and for each error the text at it with its kind's initial.
fn told<T: Debug, E: Debug + Display>(input: &str, recovered: &Recovered<T, E>) -> String {
    let mut parts = vec![match &recovered.value {
        Some(value) => format!("{value:?}").replace(['"', '\\'], ""),
        None => "none".to_owned(),
    }];
    for error in &recovered.errors {
        let kind = format!("{:?}", error.kind());
        parts.push(format!("{} {}", &kind[..1], &input[error.span()]));
    }
    parts.join(" | ")
}

/// Checks what `$module::recover` makes of each input, and that its first error is `parse`'s.
macro_rules! cases {
    ($module:ident: $($input:expr => $told:expr,)*) => {
        let (mut got, mut wanted) = (Vec::new(), Vec::new());
        $(
            let recovered = $module::recover($input);
            let first = recovered.errors.first().map(ToString::to_string);
            assert_eq!(first, $module::parse($input).err().map(|error| error.to_string()));
            got.push(format!("{} => {}", $input, told($input, &recovered).trim_end()));
            wanted.push(format!("{} => {}", $input, $told));
        )*
        assert!(got == wanted, "{:#?}", Vec::from_iter(got.iter().zip(&wanted).filter(|pair| pair.0 != pair.1)));
    };
}

/// The input with the fixes of all its errors.
fn fixed<T, E>(input: &str, recovered: Recovered<T, E>) -> Option<String> {
    let mut text = input.to_owned();
    for error in recovered.errors.iter().rev() {
        let (span, replacement) = error.fix()?;
        text.replace_range(span, replacement);
    }
    Some(text)
}

perm_grammar! {
    #[generate(recover)]
    grammar json;
    skip r"\s+";
    token Num = r"[0-9]+";
    token Str = r#""[^"\n]*""#;
    rule Value -> String {
        n:Num => n.parse::<u8>()?.to_string(),
        s:Str => s.replace('"', ""),
        "true" => "true".to_owned(),
        "[" items:Value* % "," "]" => format!("[{}]", items.join(",")),
        "{" members:Member* % "," "}" => format!("{{{}}}", members.join(",")),
    }
    rule Member -> String { key:Str ":" value:Value => format!("{}:{value}", key.replace('"', "")) }
}

#[test]
fn one_mistake_makes_one_error() {
    cases! { json:
        "[1, 2]" => "[1,2]",
        "[1 2, 3]" => "[1,2,3] | U 2",
        "[1, , 3]" => "[1,3] | U ,",
        "[1, 2,]" => "[1,2] | U ]",
        "[1, [2, 3]" => "[1,[2,3]] | U",
        "[[[1" => "[[[1]]] | U",
        "[1, @, 3]" => "[1,3] | U @",
        r#"{"a" 1, "b": 2}"# => "{a:1,b:2} | U 1",
        r#"{"a": [1, 2}, "b": 2}"# => "{a:[1,2],b:2} | U }",
        "[1, 2] ]" => "[1,2] | U ]",
    }
}

#[test]
fn a_repair_may_start_before_the_wrong_token() {
    let input = r#"[1, "a": 2, "b": 3}, 4, 5]"#;
    assert_eq!(
        fixed(input, json::recover(input)).unwrap(),
        r#"[1,{ "a": 2, "b": 3}, 4, 5]"#
    );
    cases! { json: "[1, 2], 3, 4, 5]" => "[1,2,3,4,5] | U ,", }
}

#[test]
fn all_mistakes_come_in_order() {
    cases! { json:
        "[1 2, 3 4, 5 6]" => "[1,2,3,4,5,6] | U 2 | U 4 | U 6",
        "[300, 1, 2 3, 400, [500]]" => "[1,2,3,[]] | A 300 | U 3 | A 400 | A 500",
        "[1, ; : ; : ; : ; , 2, 3 4, 5]" => "[1,2,3,4,5] | U ; | U 4",
    }
}

#[test]
fn no_value_is_invented() {
    cases! { json:
        r#"{"a": , "b": 2}"# => "{b:2} | U ,",
        r#"{: 1, "b": 2}"# => "{b:2} | U :",
        "[1, ture, 3]" => "[1,3] | U ture",
        "" => "none | U",
        "@" => "none | U @",
        "300" => "none | A 300",
    }
}

#[test]
fn a_fix_is_an_edit_with_literals_only() {
    let fix = |input| fixed(input, json::recover(input));
    assert_eq!(fix("[1 2, [3").unwrap(), "[1, 2, [3]]");
    assert_eq!(fix("[1, 2,]").unwrap(), "[1, 2]");
    assert_eq!(fix("[1, ture]").unwrap(), "[1, true]");
    assert_eq!(fix(r#"{"a": }"#), None);
    assert_eq!(json::parse("[1 2]").unwrap_err().fix(), None);
    // The keyword must not run into its neighbours.
    let input = "while x y = 1; end";
    assert_eq!(
        fixed(input, script::recover(input)).unwrap(),
        "while x do y = 1; end"
    );
}

#[test]
fn errors_end_at_a_hundred_and_the_value_goes_on() {
    let input = format!("[{}7]", "[1 2], 3, ".repeat(300));
    let recovered = json::recover(&input);
    assert_eq!(recovered.errors.len(), 100);
    assert_eq!(
        recovered.value.unwrap(),
        format!("[{}7]", "[1,2],3,".repeat(300))
    );
}

#[test]
fn only_the_first_error_can_be_incomplete() {
    let incomplete = |input| {
        Vec::from_iter(
            json::recover(input)
                .errors
                .iter()
                .map(|error| error.is_incomplete()),
        )
    };
    assert_eq!(incomplete("[1, tr"), [true]);
    assert_eq!(incomplete("[1 2, 3, 4"), [false, false]);
}

perm_grammar! {
    #[generate(recover)]
    #[max_depth = 20]
    grammar script;
    skip r"\s+";
    token Name = r"[a-z]+";
    token Num = r"[0-9]+";
    reserve "while" "do" "end" "check" "else";
    left "+";
    pub rule Program -> Vec<String> { all:Statement* => all, ! => vec![format!("all {:?}", span!())] }
    rule Statement -> String {
        name:Name "=" value:Sum ";" => format!("{name}={value}"),
        "while" test:Sum "do" body:Block ("else" other:Sum)? "end" => format!("while {test} {body:?} {other:?}"),
        "check" Small ";" => "checked".to_owned(),
        ! => format!("?{:?}", span!()),
    }
    rule Block -> Vec<String> { all:Statement* => all }
    rule Small { n:Num => _ = n.parse::<u8>()? }
    pub rule Sum -> String {
        a:Sum "+" b:Sum => format!("{a}+{b}"),
        "(" inner:Sum ")" => inner,
        n:Num => n.parse::<u8>()?.to_string(),
        name:Name => name.to_owned(),
    }
}

#[test]
fn a_fallback_arm_stands_for_the_broken_text() {
    cases! { script:
        "a = 1; b = ; c = 3;" => "[a=1, ?7..12, c=3] | U ;",
        "a = 1 + 300; c = 3;" => "[?0..12, c=3] | A 300",
        "a = (1 + 2; c = 3;" => "[a=1+2, c=3] | U ;",
        "while a do b = + 1 +; end" => "[while a [?11..21] None] | U + | U ;",
    }
    assert!(script::parse("b = ;").is_err());
    assert_eq!(script::recover_sum("1 + + 2").errors.len(), 1);
}

#[test]
fn a_broken_option_is_left_out() {
    cases! { script: "while a do else 300 end b = 1;" => "[while a [] None, b=1] | A 300", }
}

#[test]
fn a_rule_without_a_value_breaks_the_arm_around_it() {
    cases! { script: "check 300; check 3;" => "[?0..10, checked] | A 300", }
}

#[test]
fn a_stray_closer_does_not_cost_the_list_before_it() {
    cases! { script:
        "a = 1; b = 2; end c = 3;" => "[a=1, b=2, c=3] | U end",
        "a = 1; b = 2; else c = 3;" => "[a=1, b=2, c=3] | U else",
    }
}

perm_grammar! {
    #[generate(recover)]
    #[max_depth = 1]
    grammar shallow;
    skip " +";
    token Name = "[a-z]+";
    rule Top { "{" << "id" "=" Name || ("note" "=" Top)* >> "}" => () }
}

#[test]
fn no_fix_nests_too_deep() {
    let input = "{\n";
    let fixed = fixed(input, shallow::recover(input));
    assert!(
        fixed
            .as_ref()
            .is_none_or(|text| shallow::parse(text).is_ok()),
        "{fixed:?}"
    );
    assert_eq!(shallow::recover(input).errors.len(), 1);
}

#[test]
fn nesting_too_deep_ends_the_run() {
    let input = format!("a = ; b = {}", "(".repeat(30));
    let recovered = script::recover(&input);
    assert!(matches!(
        recovered.errors[1].kind(),
        ErrorKind::TooDeep { limit: 20, .. }
    ));
    assert_eq!(recovered.value.unwrap(), ["all 0..40"]);
}

perm_grammar! {
    #[generate(recover)]
    grammar hosts;
    skip r"\s+";
    token Word = r"[a-z]+";
    token Num = r"[0-9]+";
    rule File -> Vec<String> { all:Host* => all }
    rule Host -> String {
        "{" <<
            "name" name:Word || ("port" port:Port)? || ("size" wide:Port "x" high:Port)?
            || ("map" from:Port "to" to:Port)* || ("list" "[" list:Port* % "," "]")? || "on"
        >> % ";" "}" => format!("{name} {port:?} {wide:?}{high:?} {from:?}{to:?} {list:?}").replace("None", "-"),
        "(" (<< "a" a:Port || "b" b:Port >>)+ % ";" ")" => format!("{a:?} {}", b.len()),
        "<" << ("id" ids:Port)+ || "on"? >> ">" => format!("{ids:?}"),
    }
    rule Port -> u8 { n:Num => n.parse()? }
}

#[test]
fn each_duplicate_is_an_error_and_the_first_stays() {
    cases! { hosts:
        "{ name a; name b; on }" => "[a - -- [][] -] | D name",
        "{ on; port 1; name a; port 2; name b; port 3 }" => "[a Some(1) -- [][] -] | D port | D name | D port",
        "{ on; list [1, 2]; list [3, 4]; name a }" => "[a - -- [][] Some([1, 2])] | D list",
        "{ on; name a; map 1 to 2; on }" => "[a - -- [1][2] -] | D on",
    }
}

#[test]
fn each_omission_is_an_error_and_breaks_its_arm() {
    cases! { hosts:
        "{ on } { name a; on } { name b } { on; name c }" => "[a - -- [][] -, c - -- [][] -] | M } | M }",
        "{ on; on }" => "[] | D on | M }",
        "< on > < id 1 >" => "[[1]] | M >",
    }
}

#[test]
fn what_was_sound_before_the_first_failure_counts() {
    cases! { hosts:
        "< id 1 id 300 > < id 300 >" => "[[1]] | A 300 | A 300",
        "{ map 1 to 2; on; map 3 to 300; name a }" => "[a - -- [1][2] -] | A 300",
    }
}

#[test]
fn a_failed_action_comes_first_only_if_parse_runs_it() {
    cases! { json: "[300 1]" => "[1] | A 300 | U 1", "[1 300]" => "[1] | U 300 | A 300", }
    cases! { log: "size=300 size=1 event=upload" => "[] | D size | A 300", }
}

#[test]
fn a_broken_element_is_left_out_whole() {
    cases! { hosts:
        "{ on; name a; size 1 x 300; port 2 }" => "[a Some(2) -- [][] -] | A 300",
        "{ on; name a; map 1 to 300; map 2 to 3; map 4 to }" => "[a - -- [2][3] -] | A 300 | U }",
        "{ on; name; port 1 }" => "[] | U ;",
        "< id 300 > < id 300 id 2 >" => "[[2]] | A 300 | A 300",
        "(a 300 b 1; a 2 b 1; a 3; b 1 a 4)" => "[[2, 4] 2] | A 300 | M ;",
        "(a 2 b 1; a 3 b 1;)" => "[[2, 3] 2] | M )",
    }
}

#[test]
fn a_misspelt_key_keeps_its_value_and_an_unknown_one_does_not() {
    cases! { hosts:
        "{ on; name a; prot 1 }" => "[a Some(1) -- [][] -] | U prot",
        "{ on; name a; colour 1 }" => "[a - -- [][] -] | U colour",
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar log;
    skip r" +";
    token Word = r"[a-z]+";
    token Num = r"[0-9]+";
    token Real = r"[0-9]+(\.[0-9]+)?";
    rule Log -> Vec<String> { all:Event* %% ";" => all }
    rule Event -> String {
        << "event" "=" "login" || "user" "=" user:Word || ("try" "=" Count)? >> => format!("login {user}"),
        << "event" "=" "upload" || "size" "=" size:Count || ("to" "=" to:Word)? >> => format!("upload {size} {to:?}"),
        << "event" "=" "gauge" || "size" "=" size:Real || "unit" "=" unit:Word >> => format!("gauge {size}{unit}"),
    }
    rule Count -> u8 { n:Num => n.parse()? }
}

perm_grammar! {
    #[generate(recover)]
    grammar shapes;
    skip r"\s+";
    token Num = r"[0-9]+";
    rule All -> Vec<String> { all:Shape* => all }
    rule Shape -> String {
        "{" << "is" "dot" || "at" at:List >> "}" => format!("dot {at:?}"),
        "{" << "is" "line" || "at" at:List || "to" to:List >> "}" => format!("line {at:?} {to:?}"),
    }
    rule List -> Vec<u8> { "[" all:Byte* % "," "]" => all }
    rule Byte -> u8 { n:Num => n.parse()? }
}

#[test]
fn a_late_tag_picks_the_arm_that_is_repaired() {
    cases! { log:
        "size=1 size=2 event=upload" => "[upload 1 None] | D size",
        "size 1.5 unit=m event=gauge; user=a event=login" => "[gauge 1.5m, login a] | U 1.5",
        "to= = b size=5 event=upload; size=1 size=2 event=upload" => "[upload 5 Some(b), upload 1 None] | U = | D size",
        "size=1 event=gauge; size=300 event=upload; event=login user=a" => "[login a] | M ; | A 300",
        "size=1 event=guage unit=m; user=a event=login" => "[gauge 1m, login a] | U guage",
        "user=a; user=b event=login" => "[login b] | M ;",
    }
    cases! { shapes:
        "{ at [1 2, 3] is dot } { to [1] at [2] is line }" => "[dot [1, 2, 3], line [2] [1]] | U 2",
        "{ to [] at [2, 3] is dot } { at [] is dot }" => "[dot [2, 3], dot []] | U to",
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar lines;
    type Input = [u8];
    skip r" +";
    token Name = r"[a-z]+";
    token Text = r#"(?-u:[^"$\n])+"#;
    rule Lines -> Vec<Vec<usize>> { all:(Quoted ("\n" | EOF))+ => all }
    #[skip()]
    rule Quoted -> Vec<usize> { "\"" parts:Part* "\"" => parts }
    rule Part -> usize { text:Text => text.len(), hole:Hole => hole }
    #[skip(default)]
    rule Hole -> usize { "${" name:Name "}" => 100 + name.len() }
}

#[test]
fn bytes_gaps_and_the_end_of_the_input() {
    let input = b"\" \xff${ a b } \"\n\xfe \"y${}x\"\n\"ab";
    let recovered = lines::recover(input);
    let starts: Vec<usize> = recovered
        .errors
        .iter()
        .map(|error| error.span().start)
        .collect();
    assert_eq!(starts, [8, 14, 20, 27]);
    assert_eq!(
        recovered.value.unwrap(),
        [vec![2, 101, 5], vec![1, 2], vec![2]]
    );
    assert_eq!(recovered.errors[3].fix(), Some((27..27, "\"")));
}

perm_grammar! {
    #[generate(recover)]
    grammar areas(log: &RefCell<Vec<Range<usize>>>);
    type Token = Tok;
    type Error = Fault;
    token "w" = Tok::Width;
    token "h" = Tok::Height;
    token "," = Tok::Comma;
    token ";" = Tok::End;
    token Num: u32 = Tok::Num(n) => n;
    rule All -> Vec<u32> { all:Area* => all }
    rule Area -> u32 { << "w" w:Side || "h" h:Side >> % "," ";" => w * h }
    rule Side -> u32 { n:Num => { log.borrow_mut().push(span!()); (n > 0).then_some(n).ok_or("flat")? } }
}

#[test]
fn own_tokens_recover_and_each_action_runs_once() {
    let (input, log) = (
        "w 2, h 3; w 4 h 5; w 0, h 1; w 6, h 7 $; w 8, w 1, h 9; w, h 1;",
        RefCell::default(),
    );
    let recovered = areas::recover(Tok::lexer(input).spanned(), &log);
    let errors: Vec<&str> = recovered
        .errors
        .iter()
        .map(|error| &input[error.span()])
        .collect();
    assert_eq!(errors, ["h", "0", "$", "w", ","]);
    assert_eq!(recovered.errors[0].fix(), Some((13..13, " , ")));
    assert_eq!(recovered.errors[2].kind(), &ErrorKind::Action(Fault::Mute));
    assert_eq!(recovered.value.unwrap(), [6, 20, 42, 72]);
    let sides: String = log.take().into_iter().map(|span| &input[span]).collect();
    assert_eq!(sides, "23450167891");
}

perm_grammar! {
    #[generate(recover)]
    grammar units;
    skip r"\s+";
    token Key = "[A-Za-z]+";
    token Arg = r"\S+";
    rule File -> Vec<String> { Section* }
    rule Section -> String {
        "[Unit]" Line[Key, Arg?]* => "unit".to_owned(),
        "[Service]" <<
            start:Line["Start", Arg] || user:Line["User", Arg]? || on:Line["On", Switch]? || Line[Key, Arg]*
        >> => format!("{start} {user:?} {on:?}"),
    }
    rule Switch -> bool { "yes" => true, "no" => false }
    #[skip(" +")]
    rule Line[K, V] -> V { K "=" value:V "\n" => value }
}

#[test]
fn a_catch_all_does_not_get_to_hide_a_mistake() {
    cases! { units:
        "[Service]\nStart=a\nStart=b\nUser=a b\nOn=no\n" => "[a Some(a) Some(false)] | D Start | U b",
        "[Service]\nOn=no\n[Unit]\nA=a b\n" => "[unit] | M [Unit] | U b",
        "[Service]\nUser\nA=x\nStart=a\nOn=maybe\n" => "[a None None] | U \n | U maybe",
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar nested;
    skip r"\s+";
    token Num = r"[0-9]+";
    token Real = r"[0-9]+(\.[0-9]+)?";
    rule Node -> String {
        "{" << "is" "leaf" || "of" "[" all:Num* % "," "]" || Note? >> "}" => format!("leaf{all:?}"),
        "{" << "is" "real" || "of" "[" all:Real* % "," "]" || Note? >> "}" => format!("real{all:?}"),
        "{" << "is" "all" || "in" "[" all:Node* % "," "]" || Note? >> "}" => format!("all{all:?}"),
        "{" << "is" "any" || "in" "[" all:Node* % "," "]" || Note? >> "}" => format!("any{all:?}"),
    }
    rule Note { "note" Num }
}

#[test]
fn a_repair_lets_the_records_around_it_find_their_tags() {
    cases! { nested:
        "{ in [{ of [1 ] , 2] is real }, { is leaf of [] }] is any }" => "any[real[1, 2], leaf[]] | U ,",
        "{ in [{ in [{ of [1, 2 is real }] is any }] note 1 is any }" => "any[any[real[1, 2]]] | U is",
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar alike;
    skip " +";
    rule Top { << ("a" Inner "b") || "c"? || ("d" "a"?)? >> => () }
    rule Inner { "b" << "d" || "a"* || "b"* >> "c" => () }
}

#[test]
fn no_fix_makes_a_duplicate_of_what_stands_before_it() {
    let recovered = alike::recover("a b d c b d a a b d b c a b b");
    assert_eq!(recovered.errors[0].span(), 14..15);
    assert_eq!(recovered.errors[0].fix(), None);
}

perm_grammar! {
    #[generate(recover)]
    grammar needs;
    skip r"\s+";
    token Name = "[a-z]+[0-9]*";
    reserve "need";
    rule File -> Vec<&'input str> { ("need" names:Name ";")* => names }
}

perm_grammar! {
    #[generate(recover)]
    grammar boxes;
    skip r"\s+";
    token Num = "[0-9]+";
    rule Area -> String {
        "{" << "w" w:Num || ("h" h:Num)? || ("x" x:Num)? || ("y" y:Num)? >> % "," "}"
            => [Some(w), h, x, y].into_iter().flatten().collect(),
        "(" << "bold" || "wide" || "red" >> % "," ")" => "flags".to_owned(),
    }
}

#[test]
fn lines_without_their_terminators_are_all_kept() {
    // The longer input outlasts the budget for full searches.
    for count in [200, 20_000] {
        let input: String = (0..count).map(|line| format!("need n{line}\n")).collect();
        let recovered = needs::recover(&input);
        assert_eq!(recovered.errors[0].fix(), Some((7..7, ";")));
        assert_eq!(recovered.value.unwrap().len(), count);
    }
}

#[test]
fn items_without_their_separators_are_all_kept() {
    let value = |input| json::recover(input).value.unwrap();
    assert_eq!(value("[1 2 3 4 5 6 7 8]"), "[1,2,3,4,5,6,7,8]");
    assert_eq!(value("[1 2 3]"), "[1,2,3]");
    assert_eq!(value("[[] [] [1] [2 3]]"), "[[],[],[1],[2,3]]");
    assert_eq!(value("[1; 2; 3; 4,, 5,, 6]"), "[1,2,3,4,5,6]");
    assert_eq!(value(r#"{"a" 1 "b" 2 "c" [3 4]}"#), "{a:1,b:2,c:[3,4]}");
    let input = "[1 2 3 4]";
    assert_eq!(fixed(input, json::recover(input)).unwrap(), "[1, 2, 3, 4]");
    // Among separators, the `3` may as well be a mistyped one.
    cases! { json: "[1, 2 3 4, 5]" => "[1,2,3,4,5] | U 3", }
    assert_eq!(json::recover("[1, 2 3 4, 5]").errors[0].fix(), None);
    cases! { boxes:
        "{ w 1 h 2 x 3 y 4 }" => "1234 | U h | U x | U y",
        "(red bold wide)" => "flags | U bold | U wide",
    }
}

#[test]
fn a_duplicate_at_the_end_of_the_input_is_dropped() {
    cases! { boxes:
        "{ w 1, w 2" => "1 | D w | U",
        "{ h 2, w 1, x 3, h 5" => "123 | D h | U",
    }
    let input = "{ w 1, w 2";
    assert_eq!(fixed(input, boxes::recover(input)).unwrap(), "{ w 1}");
}

perm_grammar! {
    #[generate(recover)]
    grammar pairs;
    skip " +";
    token Num = "[0-9]+";
    token Real = r"[0-9]+(\.[0-9]+)?";
    rule Record -> String {
        << "t" "=" "a" || "w" "=" w:Real || ("u" "=" Num)? >> => format!("a {w}"),
        << "t" "=" "b" || "w" "=" w:Num || ("v" "=" v:Num)? >> => format!("b {w} {v:?}"),
    }
}

#[test]
fn a_stray_quote_costs_no_more_than_itself() {
    for (input, wanted) in [
        ("w=10' v=20 t=b", "w=10 v=20 t=b"),
        ("v=20 \"w=10 t=b", "v=20 w=10 t=b"),
    ] {
        assert_eq!(pairs::recover(input).value.unwrap(), "b 10 Some(\"20\")");
        assert_eq!(fixed(input, pairs::recover(input)).unwrap(), wanted);
    }
    for input in [
        r#"{"a": "1, "b": 2}"#,
        r#"{"a"": 1, "b": 2}"#,
        r#"{""a": 1, "b": 2}"#,
    ] {
        assert_eq!(
            fixed(input, json::recover(input)).unwrap(),
            r#"{"a": 1, "b": 2}"#
        );
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar messages;
    skip r"\s+";
    token Name = "[A-Za-z]+";
    token Num = "[0-9]+";
    rule File -> String { items:Item* => items.join(" ") }
    rule Item -> String {
        "message" name:Name "{" items:Item* "}" => format!("{name}({})", items.join(" ")),
        "optional"? Name name:Name "=" Num ";" => name.to_owned(),
    }
}

#[test]
fn a_half_typed_line_leaves_the_blocks_in_their_places() {
    for line in [
        "optional",
        "text",
        "optional text",
        "text b",
        "text b =",
        "message",
    ] {
        let input =
            format!("message A {{\n  text a = 1;\n  {line}\n}}\nmessage C {{\n  text c = 1;\n}}\n");
        let Recovered { value, errors } = messages::recover(&input);
        assert_eq!(value.unwrap().replace(" b", ""), "A(a) C(c)", "{line}");
        assert_eq!(errors.len(), 1, "{line}");
    }
    cases! {
        messages: "message A {\n  text a = 1;\n  optional text\n  int b = 2;\n}" => "A(a b) | U b",
    }
    cases! { json:
        "[\n  {\n    \"a\": 1,\n    \"b\":\n  },\n  {\n    \"c\": 2\n  }\n]" => "[{a:1},{c:2}] | U }",
    }
}

#[test]
fn a_block_is_closed_where_the_indentation_shows() {
    let whole = "message A {\n  message B {\n    text b = 1;\n  }\n  message C {\n    text c = 1;\n  }\n}\n\
                 message D {\n}\nmessage E {\n  text e = 1;\n}\n";
    for (closer, _) in whole.match_indices('}') {
        let input = [&whole[..closer], &whole[closer + 1..]].concat();
        let recovered = messages::recover(&input);
        assert_eq!(
            recovered.value.as_deref(),
            Some("A(B(b) C(c)) D() E(e)"),
            "{input}"
        );
        assert_eq!(recovered.errors.len(), 1);
        let fixed = fixed(&input, recovered).unwrap();
        assert_eq!(messages::parse(&fixed).unwrap(), "A(B(b) C(c)) D() E(e)");
    }
    cases! { script:
        "while a do\n  b = 1;\nc = 2;\nd = 3;" => "[while a [b=1] None, c=2, d=3] | U",
        // Without any indentation, there is nothing to go by.
        "while a do\nb = 1;\nc = 2;" => "[while a [b=1, c=2] None] | U",
    }
}

perm_grammar! {
    #[generate(recover)]
    grammar spans;
    token Num = "[0-9]+";
    rule Lines -> Vec<String> { (all:Span "\n")* => all }
    rule Span -> String {
        "P" weeks:Num "W" => format!("{weeks}w"),
        "P" days:Num "D" => format!("{days}d"),
        "PT" (hours:Num "H")? (minutes:Num "M")? => format!("{hours:?}h{minutes:?}m"),
    }
}

#[test]
fn what_is_left_of_a_cut_word_is_no_value() {
    for wrong in ["P1Y", "P1", "PT1.5H", "PT1H2.5M", "P1.5D"] {
        let recovered = spans::recover(&format!("P2D\n{wrong}\nP3W\n"));
        assert_eq!(recovered.value.unwrap(), ["2d", "3w"], "{wrong}");
        assert_eq!(recovered.errors.len(), 1, "{wrong}");
        assert_eq!(recovered.errors[0].fix(), None, "{wrong}");
    }
    cases! { json: "[1, 20px, 3]" => "[1,3] | U px", }
}

#[test]
fn a_token_stands_in_the_value_once() {
    let value = json::recover(r#"{"a":[1,2,"b":3}"#).value.unwrap();
    assert_eq!(value, "{a:[1,2],b:3}");
}

perm_grammar! {
    #[generate(recover)]
    grammar ended;
    type Token = char;
    token "(" = '(';
    token ")" = ')';
    token ";" = ';';
    token "a" = 'a';

    rule Line { "(" "a" (";" | EOF) ")" }
}

#[test]
fn no_fix_puts_text_after_an_end_of_input_that_has_matched() {
    let errors = ended::recover("(a".chars()).errors;
    assert_eq!(
        errors[0].fix().filter(|(_, text)| !text.contains(';')),
        None
    );
}
