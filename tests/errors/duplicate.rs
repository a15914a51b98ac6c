use perm_lr::ErrorKind;

use crate::{duplicate, server, unexpected};

#[test]
fn both_places_are_given() {
    let error = server::fails("server {\n  port 1\n      port 2 host a }");
    assert_eq!(
        error.to_string(),
        "3:7: duplicate `port`, first given at 2:3"
    );
    assert_eq!(error.span(), 24..28);
    assert!(matches!(error.kind(), ErrorKind::Duplicate { first, .. } if *first == (11..17)));
}

#[test]
fn it_goes_before_any_fault_inside_the_repeated_element() {
    for rest in ["", "?", "99999 }"] {
        let error = server::fails(&format!("server {{ port 1 port {rest}"));
        assert_eq!(duplicate(&error), ("`port`", 9, 16));
    }
}

both_trackings!(object {
    skip " ";
    token Str = r#""[a-z]*""#;
    rule Open { "{" << "a"q ":" Value || ("b"q ":" Value)? || (Str ":" Value)* >> % "," "}" => () }
    rule Closed { "(" << "a"q ":" Value || "b"q ":" Value >> % "," ")" => () }
    rule Value { "0" => (), Open => (), Closed => () }
});

#[test]
fn a_catch_all_does_not_take_a_known_key() {
    let error = object::fails(r#"{"a":0,"x":0,"x":0,"a":0}"#);
    assert_eq!(duplicate(&error), ("`\"a\"`", 1, 19));
}

#[test]
fn each_level_of_a_recursive_phrase_has_its_own_elements() {
    let error = object::fails(r#"{"b":{"a":0,"b":0},"a":{"a":0},"b":0}"#);
    assert_eq!(duplicate(&error), ("`\"b\"`", 1, 31));
}

#[test]
fn a_separator_too_many_is_judged_by_what_follows() {
    let error = object::fails(r#"{"a":("a":0,"b":0, "b":0)}"#);
    assert_eq!(duplicate(&error), ("`\"b\"`", 12, 19));
    for rest in [")}", r#""c":0)}"#, ""] {
        let error = object::fails(&format!(r#"{{"a":("a":0,"b":0, {rest}"#));
        assert_eq!(unexpected(&error), (Some(","), vec!["`)`"]));
        assert_eq!(error.span(), 17..18);
    }
}

both_trackings!(flags {
    skip " ";
    rule Top {
        "plain" << "--" "a" || "--" "b" || ("--" "c")? >> ";" => (),
        "made" << Flag["a"] || Flag["b"] || Flag["c"]? >> ";" => (),
        "rule" << Dash "a" || Dash "b" || (Dash "c")? >> ";" => (),
    }
    rule Flag[K] { "--" K => () }
    rule Dash { "-" "-" => () }
});

#[test]
fn a_shared_prefix_belongs_to_the_repeated_element() {
    for (form, name) in [("plain", "`--`"), ("made ", "`--`"), ("rule ", "`-`")] {
        let error = flags::fails(&format!("{form} --b --a --a ;"));
        assert_eq!(duplicate(&error), (name, 10, 14));
        assert_eq!(error.span(), 14..17);

        let error = flags::fails(&format!("{form} --b --a --c --a ;"));
        assert_eq!(duplicate(&error), (name, 10, 18));

        let error = flags::fails(&format!("{form} --b --a --c --z ;"));
        assert_eq!(
            (unexpected(&error).1, error.span().start),
            (vec!["`;`"], 18)
        );
    }
}

both_trackings!(long_prefix {
    skip " ";
    rule Top { << x:List "x" || y:List "y" >> => { let ((), ()) = (x, y); } }
    rule List { "[" List* "]" => () }
});

#[test]
fn a_shared_prefix_may_be_of_any_length() {
    let input = format!("[] x [{}] x", "[[]]".repeat(500));
    assert_eq!(duplicate(&long_prefix::fails(&input)), ("`[`", 0, 5));
    assert_eq!(
        duplicate(&long_prefix::fails("[] x [] y [[][]] y")),
        ("`[`", 5, 10)
    );
}

both_trackings!(prefix {
    skip " ";
    rule Top { << "a" || "a" "b" >> ";" => () }
});

#[test]
fn the_longer_of_two_seen_elements_is_taken_where_it_fits() {
    assert_eq!(duplicate(&prefix::fails("a b a a b ;")), ("`a`", 0, 6));
    assert_eq!(duplicate(&prefix::fails("a b a a ;")), ("`a`", 4, 6));
    assert_eq!(duplicate(&prefix::fails("a b a b ;")), ("`a`", 0, 4));
}

both_trackings!(shape {
    skip " ";
    rule Shape { << "id" || "box" || "w" >> ";" => (), << "id" || "disc" || "r" >> ";" => () }
});

#[test]
fn an_element_of_several_arms_is_one_duplicate() {
    assert_eq!(duplicate(&shape::fails("id id")), ("`id`", 0, 3));
    assert_eq!(
        unexpected(&shape::fails("box r")),
        (Some("r"), vec!["`id`", "`w`"])
    );
}
