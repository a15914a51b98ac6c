//! `#[generate(prefix)]`.

use perm_lr::{ErrorKind, perm_grammar};

perm_grammar! {
    #[generate(prefix)]
    grammar sums(log: &mut Vec<i32>);
    skip r"\s+";
    token Number = "[0-9]+";

    rule Sum -> i32 { a:Sum "+" b:Atom => a + b, Atom }
    pub rule Atom -> i32 {
        n:Number => { log.push(n.parse()?); n.parse()? }
        "(" Sum ")",
    }
    pub rule Flags -> bool { << "a" || b:"b"? >> => b.is_some() }
    pub rule Any -> usize { all:Atom* => all.len() }
}

#[test]
fn it_reads_while_the_next_token_can_continue_the_rule() {
    let sum = |text| sums::prefix(text, &mut Vec::new()).unwrap();
    assert_eq!(sum("1 + 2"), (3, 5));
    assert_eq!(sum(" 1 + 2  3"), (3, 6));
    assert_eq!(sum("1 + (2) ) é"), (3, 7));
    assert_eq!(sum("1 ?"), (1, 1));
    assert_eq!(sums::prefix_any(" ?", &mut Vec::new()).unwrap(), (0, 0));
}

#[test]
fn it_does_not_back_up() {
    let error = sums::prefix("1 + )", &mut Vec::new()).unwrap_err();
    assert_eq!((error.span(), error.is_incomplete()), (4..5, false));
    let error = sums::prefix("1 +", &mut Vec::new()).unwrap_err();
    assert!(error.is_incomplete());
}

#[test]
fn an_element_that_is_used_up_ends_the_phrase() {
    let flags = |text| sums::prefix_flags(text, &mut Vec::new());
    assert_eq!(flags("a a b").unwrap(), (false, 1));
    assert_eq!(flags("b a b").unwrap(), (true, 3));
    assert!(matches!(
        flags("b b").unwrap_err().kind(),
        ErrorKind::Duplicate { .. }
    ));
    assert!(matches!(
        flags("b").unwrap_err().kind(),
        ErrorKind::Missing { .. }
    ));
}

#[test]
fn each_action_runs_once() {
    let mut log = Vec::new();
    assert_eq!(sums::prefix_atom("(1+2) 3", &mut log).unwrap(), (3, 5));
    assert_eq!(log, [1, 2]);
}
