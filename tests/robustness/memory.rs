use std::iter;

use allocation_counter::{AllocationInfo, measure};
use perm_lr::{ErrorKind, perm_grammar};

perm_grammar! {
    grammar counts(count: &mut usize);
    skip " ";
    token Num = "[0-9]+";
    rule Top {
        "[" Item* % "," "]" => (),
        "{" << "id" Num || ("tag" Item)* || "end"? >> % "," "}" => (),
        "(" Record* ")" => (),
        "<" << "x" || ("tag" "=" Counted)* >> % "," ">" => (),
        "<" << "y" || ("tag" "=" Counted)* >> % "," ">" => (),
    }
    rule Counted -> u8 { Item => 0 }
    rule Record { << "a" Item || "b"? >> ";" => () }
    rule Item { Num => *count += 1 }
}

/// How an input starts, repeats and ends.
const SHAPES: [[&str; 3]; 4] = [
    ["[", "1,", "1]"],
    ["{", "tag 1,", "id 1,tag 1}"],
    ["(", "b a 1;", "a 1;)"],
    ["<", "tag = 1,", "tag = 1,y>"],
];

fn input([start, item, end]: [&str; 3], items: usize) -> String {
    format!("{start}{}{end}", item.repeat(items - 1))
}

fn cost(used: AllocationInfo) -> (u64, u64) {
    (used.count_total, used.bytes_max)
}

fn parsing(shape: [&str; 3], items: usize) -> (u64, u64) {
    let (input, mut count) = (input(shape, items), 0);
    let used = measure(|| counts::parse(&input, &mut count).unwrap());
    assert_eq!(count, items);
    cost(used)
}

fn failing(shape: [&str; 3], items: usize) -> (u64, u64) {
    let input = input(shape, items) + "?";
    cost(measure(|| {
        let error = counts::parse(&input, &mut 0).unwrap_err();
        assert_eq!(error.span().start, input.len() - 1);
    }))
}

#[test]
fn a_short_input_allocates_at_most_twice() {
    let (input, mut count) = ("{tag 1, id 22, end }", 0);
    assert_eq!(input.len(), 20);
    assert!(measure(|| counts::parse(input, &mut count).unwrap()).count_total <= 2);
    assert!(measure(|| assert_eq!(pairs(3), 3)).count_total <= 2);
}

#[test]
fn length_costs_no_memory_and_no_allocation() {
    for shape in SHAPES {
        assert_eq!(parsing(shape, 50_000), parsing(shape, 100), "{shape:?}");
    }
}

#[test]
fn nor_does_it_when_the_input_is_wrong() {
    for shape in SHAPES {
        let (count, bytes) = failing(shape, 20_000);
        assert_eq!((count, bytes), failing(shape, 2_000), "{shape:?}");
        assert!(bytes < 100_000, "{shape:?} takes {bytes}");
    }
}

#[derive(Clone, Copy)]
pub enum Tok {
    A,
    B,
    Stop,
}

perm_grammar! {
    grammar own;
    type Token = Tok;
    token "a" = Tok::A;
    token "b" = Tok::B;
    token ";" = Tok::Stop;
    rule Count -> usize { => 0, n:Count << "a" || "b" >> ";" => n + 1 }
}

fn pairs(count: usize) -> usize {
    own::parse(iter::repeat_n([Tok::B, Tok::A, Tok::Stop], count).flatten()).unwrap()
}

#[test]
fn a_users_tokens_are_not_kept() {
    let reading = |count| cost(measure(|| assert_eq!(pairs(count), count)));
    assert_eq!(reading(70_000), reading(25_000));
}

perm_grammar! {
    grammar lists;
    token Digit = "[0-9]";
    rule List -> Vec<u8> { "[" items:Item* "]" => items, "{" << "id" || items:Item* >> "}" => items }
    rule Item -> u8 { digit:Digit => digit.as_bytes()[0] }
}

fn keeps_only_the_result(items: usize) {
    let digits = "7".repeat(items);
    for input in [format!("[{digits}]"), format!("{{{digits}id}}")] {
        let used = measure(|| assert_eq!(lists::parse(&input).unwrap(), digits.as_bytes()));
        // A vector that doubles holds up to three times its length while it moves.
        assert!(
            used.bytes_max < 3 * items as u64 + 10_000 && used.count_total < 40,
            "{used:?}"
        );
    }
}

#[test]
fn a_list_takes_the_room_of_its_result() {
    keeps_only_the_result(100_000);
}

#[test]
#[ignore = "minutes when unoptimised; run it with --release"]
fn ten_million_items_parse_and_fail_in_the_same_room() {
    const ITEMS: usize = 10_000_000;
    keeps_only_the_result(ITEMS);
    for shape in SHAPES {
        assert_eq!(parsing(shape, ITEMS), parsing(shape, 100));
        assert_eq!(failing(shape, ITEMS), failing(shape, 2_000));
    }
    assert_eq!(pairs(ITEMS), ITEMS);
    let error = counts::parse(&input(["{id 1,", "tag 1,", "id 2}"], ITEMS), &mut 0).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Duplicate { first, .. } if *first == (1..5)));
}
