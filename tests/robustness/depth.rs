use std::thread;

use allocation_counter::measure;
use perm_lr::{ErrorKind, ParseError, perm_grammar};

pub enum Tree {
    List(Vec<Tree>),
    Boxed(Box<Tree>),
    Leaf,
}

impl Tree {
    fn depth(&self) -> usize {
        let children = std::iter::successors(Some(self), |tree| match tree {
            Tree::List(items) => items.first(),
            Tree::Boxed(inner) => Some(inner),
            Tree::Leaf => None,
        });
        children.count()
    }
}

macro_rules! trees {
    ($(#[$($option:tt)*])? $name:ident) => {
        perm_grammar! {
            $(#[$($option)*])?
            grammar $name;
            rule Value -> Tree {
                "[" items:Value* % "," "]" => Tree::List(items),
                "{" << "a" inner:Value || "b"? >> "}" => Tree::Boxed(Box::new(inner)),
                "-" inner:Value => Tree::Boxed(Box::new(inner)),
                "0" => Tree::Leaf,
            }
        }
    };
}
trees!(deep);
trees!(
    #[max_depth = 3]
    shallow
);

const NESTINGS: [(&str, &str); 4] = [("[", "]"), ("[0,", "]"), ("{ba", "}"), ("-", "")];

fn nested((open, close): (&str, &str), depth: usize) -> String {
    format!("{}0{}", open.repeat(depth), close.repeat(depth))
}

fn limit(result: Result<Tree, ParseError>) -> Option<usize> {
    match result.err()?.into_kind() {
        ErrorKind::TooDeep { limit, .. } => Some(limit),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_limit_is_the_deepest_nesting_accepted() {
    for nesting in NESTINGS {
        assert_eq!(
            limit(shallow::parse(&nested(nesting, 3))),
            None,
            "{nesting:?}"
        );
        assert_eq!(
            limit(shallow::parse(&nested(nesting, 4))),
            Some(3),
            "{nesting:?}"
        );
    }
}

#[test]
fn the_message_names_the_attribute() {
    assert_eq!(
        shallow::parse("[[[[[[").err().unwrap().to_string(),
        "1:4: the input nests more than 3 levels deep, the limit set by `#[max_depth]`"
    );
}

#[test]
fn a_long_list_is_not_nesting() {
    assert_eq!(
        limit(shallow::parse(&format!("[{}0]", "[[]],".repeat(1000)))),
        None
    );
}

#[test]
fn an_earlier_duplicate_goes_first() {
    let error = shallow::parse("{a0a[[[[[[").err().unwrap();
    assert!(
        matches!(error.kind(), ErrorKind::Duplicate { .. }),
        "{error}"
    );
}

#[test]
fn a_million_openings_are_refused_within_64_megabytes() {
    for (open, _) in NESTINGS {
        let input = open.repeat(1_000_000);
        let used = measure(|| assert_eq!(limit(deep::parse(&input)), Some(10_000)));
        assert!(used.bytes_max < 64 << 20, "{open}: {used:?}");
    }
}

fn on_a_stack_of(bytes: usize, work: impl FnOnce() + Send + 'static) {
    let builder = thread::Builder::new().stack_size(bytes);
    builder.spawn(work).unwrap().join().unwrap();
}

perm_grammar! {
    grammar bare;
    rule Value {
        "[" Value* % "," "]" => (),
        "{" << "a" Value || "b"? >> "}" => (),
        "-" Value => (),
        "0" => (),
    }
}

#[test]
fn neither_parsing_nor_failing_recurses() {
    on_a_stack_of(128 << 10, || {
        for (open, _) in NESTINGS {
            let input = format!("{}0?", open.repeat(9_999));
            assert_eq!(
                bare::parse(&input).err().unwrap().span().start,
                input.len() - 1
            );
        }
    });
}

#[test]
fn a_value_nested_to_the_default_limit_is_dropped_on_a_small_thread() {
    on_a_stack_of(2 << 20, || {
        for nesting in [("[", "]"), ("-", "")] {
            let tree = deep::parse(&nested(nesting, 10_000)).unwrap();
            assert_eq!(tree.depth(), 10_001);
        }
    });
}
