use std::thread;

use perm_lr::{ErrorKind, perm_grammar};

perm_grammar! {
    grammar sums;
    skip " ";
    token Num = "[0-9]+";
    token Quoted = "'[^']*'";
    rule Sum -> u64 { Term, a:Sum "+" b:Term => a + b }
    rule Term -> u64 {
        n:Num => n.parse()?,
        text:Quoted => parse_quoted(text)?,
    }
}

fn parse_quoted(text: &str) -> Result<u64, perm_lr::ParseError> {
    sums::parse(text.trim_matches('\''))
}

#[test]
fn an_action_may_call_the_parser() {
    assert_eq!(sums::parse("1 + '2 + 3' + 4").unwrap(), 10);
    let error = sums::parse("1 + '2 + + 3'").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Action(_)));
    assert!(
        error.to_string().starts_with("1:5: 1:5: unexpected `+`"),
        "{error}"
    );
}

#[test]
fn threads_do_not_disturb_each_other() {
    let workers = Vec::from_iter((1..=8).map(|id: usize| {
        thread::spawn(move || {
            let input = vec![id.to_string(); 50 * id].join("+");
            for _ in 0..50 {
                assert_eq!(sums::parse(&input).unwrap(), (50 * id * id) as u64);
            }
            sums::parse(&(input + "+")).unwrap_err()
        })
    }));
    for (id, worker) in (1..).zip(workers) {
        assert_eq!(worker.join().unwrap().span().start, 100 * id);
    }
}
