//! How actions are written, when they run, and what becomes of their values.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use perm_lr::perm_grammar;

use crate::corpus::failure;

struct Point {
    x: u8,
    y: u8,
}

trait Pick<A, B> {
    const PICKED: u8 = 5;
}

impl Pick<u8, u8> for Point {}

type First<A, B> = <(A, B) as Pair>::First;

trait Pair {
    type First;
}

impl<A, B> Pair for (A, B) {
    type First = A;
}

// Commas that end no action, and actions that need no comma.
perm_grammar! {
    grammar forms(n: u8);
    rule Form -> u8 {
        "a" => { 1 }
        "b" => if n < 1 { 0 } else if n > 200 { 9 } else { 2 }
        ("c") => match n { 0 => 0, _ => 3 }
        << "d" >> => BTreeMap::<u8, u8>::from([(4, 0)]).into_keys().sum(),
        "e" => <Point as Pick<u8, u8>>::PICKED,
        "f" => [1, 2].into_iter().fold(3, |a, b| a + b),
        "g" => if let Point { x: 1, y } = (Point { x: n, y: 7 }) { y } else { 0 }
        #[allow(clippy::cast_possible_truncation)]
        "h" => 264_u16 as First<u8, u8>,
        "i" => n << 3 | 1,
        "j" => u8::from(n < 2 || n / 2 > 9) + 9,
        "k" => match n { 1 => Point { x: 11, y: 0 }, _ => Point { x: 0, y: 0 } }.x,
        "l" => 'found: { if n == 1 { break 'found 12; } 0 }
        "m" f:Function => f(6, 7),
        "n" => return Ok(14),
        "o" => "15".parse()?,
        "p" => return Err("refused".into()),
    }
    rule Function -> Box<dyn Fn(u8, u8) -> u8> { f:Pointer => Box::new(f) }
    rule Pointer -> fn(u8, u8) -> u8 { "+" => |a, b| a + b, "-" => |a: u8, b| -> First<u8, u8> { a - b } }
}

#[test]
fn an_action_is_written_like_an_arm_of_match() {
    let inputs = "a b c d e f g h i j k l m+ n o".split(' ');
    let values: Vec<u8> = inputs
        .map(|input| forms::parse(input, 1).unwrap())
        .collect();
    assert_eq!(values, (1..=15).collect::<Vec<u8>>());
    assert_eq!(failure(forms::parse("p", 1)), "0: action refused");
}

corpus! { order [default lr1 states mask] {
    skip " ";
    token Word = "[a-z]";
    rule Start -> Vec<String> {
        Leaf "{" << "1" Leaf || "2" Inner || ("3" Leaf)* >> "}" Leaf* => {
            note("start");
            LOG.take()
        }
    }
    rule Inner { Leaf Leaf => note("inner") }
    rule Leaf { w:Word => note(w) }
} {
    assert_eq!(parse("a { 3 b 2 c d 1 e 3 f } g h").unwrap().join(" "), "a b c d inner e f g h start");
}}

thread_local! {
    static LOG: std::cell::RefCell<Vec<String>> = const { std::cell::RefCell::new(Vec::new()) };
}

fn note(text: &str) {
    LOG.with_borrow_mut(|log| log.push(text.to_owned()));
}

/// Neither `Clone`, `Default` nor `Debug`. The count of its `Rc` shows a leak.
struct Held(#[allow(dead_code)] Rc<()>);

perm_grammar! {
    grammar holding(count: &Rc<()>);
    skip " ";
    rule Start -> Vec<Held> {
        Value "{" << "a" a:Value || "b" Value || ("c" c:Value ("," d:Value)?)* || "e" (e:Value Value)* ";" >> % Value "}"
        last:Value? end:End => {
            assert!(end != "panic");
            if end == "fail" {
                return Err("failed".into());
            }
            [a].into_iter().chain(c).chain(d.into_iter().flatten()).chain(e).chain(last).collect()
        }
    }
    rule Value -> Held { "v" => Held(Rc::clone(count)), "(" "!" ")" => panic!("in a child") }
    rule End -> &'input str { "ok", "fail", "panic" }
}

#[test]
fn every_value_is_dropped_once() {
    let count = Rc::new(());
    let whole = "v { c v , v v b v v e v v v v ; v c v , v v a v } v";
    let kept = holding::parse(&format!("{whole} ok"), &count).unwrap();
    assert_eq!((kept.len(), Rc::strong_count(&count)), (8, 9));
    drop(kept);

    let prefixes = (0..whole.len()).step_by(2).map(|end| &whole[..end]);
    let ends = ["", "fail", "panic", "( ! ) ok", "a v }"];
    for input in prefixes
        .chain([whole])
        .flat_map(|it| ends.map(|end| format!("{it} {end}")))
    {
        let outcome = catch_unwind(AssertUnwindSafe(|| holding::parse(&input, &count).is_ok()));
        assert!(!matches!(outcome, Ok(true)), "{input}");
        assert_eq!(Rc::strong_count(&count), 1, "{input}");
    }
}

#[test]
fn an_action_may_parse() {
    perm_grammar! {
        grammar quoted;
        token Quote = "<.*>";
        rule Depth -> usize { "." => 0, q:Quote => parse(&q[1..q.len() - 1])? + 1 }
    }
    assert_eq!(quoted::parse("<<<.>>>").unwrap(), 3);
}

type Large = [u64; 1000];

macro_rules! large {
    ($($key:literal $name:ident)*) => {
        perm_grammar! {
            grammar large;
            skip " ";
            rule Sum -> u64 { << $(($key $name:Value)?)||* >> => 0 $(+ $name.map_or(0, |it| it[999]))* }
            rule Value -> Large { "1" => [1; 1000] }
        }
    };
}

large!("a" a "b" b "c" c "d" d "e" e "f" f "g" g "h" h "i" i "j" j "k" k "l" l);

/// A frame here takes 96 kB. Were there a copy of it for each routine, the stack would overflow.
#[test]
fn large_values_fit_a_small_stack() {
    assert_eq!(large::parse("l 1 a 1 f 1").unwrap(), 3);
}
