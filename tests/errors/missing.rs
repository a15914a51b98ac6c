use crate::{missing, server, unexpected};

#[test]
fn the_token_that_ends_a_phrase_too_soon_is_blamed() {
    let error = server::fails("server { port 1 }");
    assert_eq!(error.to_string(), "1:17: missing `host`");
    assert_eq!(error.span(), 16..17);
}

both_trackings!(object {
    skip " ";
    rule Object { "{" Body Note "}" => (), "[" << "a" || "b" >> %% "," "]" => () }
    rule Body { << "a" || "b"? || "c"+ || "d" >> % "," => () }
    rule Note { => (), "!" => () }
});

#[test]
fn all_are_listed_in_the_grammars_order() {
    assert_eq!(missing(&object::fails("{ d }")), (vec!["`a`", "`c`"], 4));
    assert_eq!(
        object::fails("{ b ! }").to_string(),
        "1:5: missing `a`, `c` and `d`"
    );
}

#[test]
fn a_phrase_may_be_absent_from_a_rule_of_its_own() {
    assert_eq!(
        missing(&object::fails("{}")),
        (vec!["`a`", "`c`", "`d`"], 1)
    );
}

#[test]
fn a_separator_ends_a_phrase_only_where_it_may_trail() {
    assert_eq!(missing(&object::fails("[ b, ]")), (vec!["`a`"], 5));
    let error = object::fails("{ a, c, }");
    assert_eq!(unexpected(&error), (Some("}"), vec!["`b`", "`c`", "`d`"]));
}

both_trackings!(chain {
    skip " ";
    rule Top { << "a" || "b" >> << "c" || "d" >> Last => () }
    rule Last { << "e" || "f"? >> => () }
});

#[test]
fn consecutive_phrases_are_all_counted() {
    assert_eq!(
        missing(&chain::fails("b")),
        (vec!["`a`", "`c`", "`d`", "`e`"], 1)
    );
    assert_eq!(missing(&chain::fails("b d")), (vec!["`a`"], 2));
    assert_eq!(
        missing(&chain::fails("b f")),
        (vec!["`a`", "`c`", "`d`"], 2)
    );
    assert_eq!(missing(&chain::fails("")).0.len(), 5);
}

both_trackings!(border {
    skip " ";
    rule Border { "border" << "thin"? || "solid"? || "red"? >>! ";" => () }
});

#[test]
fn a_phrase_that_needs_any_element_lists_them_all() {
    let error = border::fails("border ;");
    assert_eq!(missing(&error), (vec!["`thin`", "`solid`", "`red`"], 7));
    assert_eq!(
        error.to_string(),
        "1:8: missing at least one of `thin`, `solid` or `red`"
    );
}

both_trackings!(shape {
    skip " ";
    rule Shape {
        "{" << "id" || "box" || "w" || "h" >> "}" => (),
        "{" << "id" || "disc" || "r" >> "}" => (),
        "{" << "id" || "ball" || "r" >> "}" => (),
    }
});

#[test]
fn the_nearest_arm_is_taken_and_then_the_first() {
    assert_eq!(missing(&shape::fails("{ id }")).0, ["`disc`", "`r`"]);
    assert_eq!(missing(&shape::fails("{ h }")).0, ["`id`", "`box`", "`w`"]);
    assert_eq!(missing(&shape::fails("{ ball }")).0, ["`id`", "`r`"]);
}

both_trackings!(nested {
    skip " ";
    rule Top { << "at" << "x" || "y" >> || "z" >> ";" => () }
});

#[test]
fn an_inner_phrase_is_ended_by_the_outer_one() {
    assert_eq!(missing(&nested::fails("at x z")), (vec!["`y`"], 5));
    assert_eq!(missing(&nested::fails("at x ;")).0, ["`z`", "`y`"]);
}

perm_lr::perm_grammar! {
    grammar grouped;
    skip " ";
    rule Top { << "z" || Pair >> ";" => () }
    rule Pair { << "p" || "q" >> => () }
}

#[test]
fn an_element_of_which_nothing_came_is_missing_as_a_whole() {
    assert_eq!(missing(&grouped::parse("z ;").unwrap_err()).0, ["Pair"]);
    assert_eq!(missing(&grouped::parse("z p ;").unwrap_err()).0, ["`q`"]);
}

perm_lr::perm_grammar! {
    grammar followed;
    skip " ";
    rule Top { << "a" || "b" >> "a" => () }
}

#[test]
fn missing_goes_before_duplicate() {
    assert_eq!(
        missing(&followed::parse("a a").unwrap_err()),
        (vec!["`b`"], 2)
    );
}
