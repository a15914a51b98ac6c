use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use perm_lr::perm_grammar;

/// How often each value has been dropped.
#[derive(Default)]
pub struct Ledger(RefCell<Vec<u32>>);

pub struct Counted<'a>(&'a Ledger, usize);

impl Ledger {
    fn value(&self) -> Counted<'_> {
        self.0.borrow_mut().push(0);
        Counted(self, self.0.borrow().len() - 1)
    }

    /// Checks that each value was dropped once, and returns how many there were.
    #[track_caller]
    fn settle(&self) -> usize {
        let drops = self.0.take();
        assert!(drops.iter().all(|&count| count == 1), "{drops:?}");
        drops.len()
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.0.borrow_mut()[self.1] += 1;
    }
}

perm_grammar! {
    grammar held<'a>(ledger: &'a Ledger);
    rule Value -> Vec<Counted<'a>> {
        "v" => vec![ledger.value()],
        "!" => Err("refused")?,
        "P" => std::panic::resume_unwind(Box::new(())),
        "[" items:Value* "]" => items.into_iter().flatten().collect(),
        "(" Value kept:Value ")" => kept,
        "<" _held:Value ">" => Err("refused while holding a value")?,
        "{" << "x" || "a" a:Value || ("b" b:Value)? || ("c" c:Value)* >> "}"
            => [a].into_iter().chain(b).chain(c).flatten().collect(),
        "{" << "y" || "a" a:Value || ("b" Value)? >> "}" => a,
    }
}

const SAMPLE: &str = "[v(v[vv]){cvbvcva{bvavy}x}{avbvx}v]";

#[test]
fn a_parse_drops_what_the_result_does_not_hold() {
    let ledger = Ledger::default();
    assert_eq!(held::parse(SAMPLE, &ledger).unwrap().len(), 10);
    assert_eq!(ledger.settle(), 12);
}

#[test]
fn each_value_is_dropped_once_wherever_a_parse_stops() {
    let (ledger, mut values, mut panics) = (Ledger::default(), 0, 0);
    for cut in 0..SAMPLE.len() {
        for ending in ["", "?", "!]", "P]", "<v>]", "avav}", "}"] {
            let input = format!("{}{ending}", &SAMPLE[..cut]);
            match catch_unwind(AssertUnwindSafe(|| held::parse(&input, &ledger).is_err())) {
                Ok(failed) => assert!(failed, "{input}"),
                Err(_) if ending == "P]" => panics += 1,
                Err(_) => panic!("{input}"),
            }
            values += ledger.settle();
        }
    }
    assert!(values > 1000 && panics > 10, "{values} {panics}");
}

pub enum Tok<'a> {
    Value(Counted<'a>),
    Stop,
}

perm_grammar! {
    grammar carried<'a>;
    type Token = Tok<'a>;
    token Value: Counted<'a> = Tok::Value(value) => value;
    token "." = Tok::Stop;
    rule Pair -> Counted<'a> { first:Value Value "." => first }
}

#[test]
fn the_values_in_a_users_tokens_are_dropped_once() {
    let ledger = Ledger::default();
    for count in 0..5 {
        let values = (0..count).map(|_| Tok::Value(ledger.value()));
        assert_eq!(
            carried::parse(values.chain([Tok::Stop])).is_ok(),
            count == 2
        );
        assert_eq!(ledger.settle(), count.min(3));
    }
}
