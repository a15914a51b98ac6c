//! Errors in long inputs are those of short ones.

use perm_lr::{ErrorKind, ParseError};

both_trackings!(flat {
    skip r"\s+";
    rule Top { => (), Top << "id" || "t"* || "end"? >> ";" => (), Top Block => () }
    rule Block {
        "{" << "a" Numbers || ("b" Block)? || ("tag" "1")* >> % "," "}" => (),
        "<" << "x" || ("tag" "=" "1")* >> % "," ">" => (),
        "<" << "y" || ("tag" "=" "1")* >> % "," ">" => (),
        "(" << Numbers "p" || Numbers "q" || "r"? >> ")" => (),
    }
    rule Numbers { => (), Numbers "1" => (), Numbers "[" Numbers "]" => () }
});

both_trackings!(nested {
    skip r"\s+";
    rule Top { << "z" || ("k" << "a" || "t"* >> ";")* >> "." => () }
});

/// A line that ends in `*` stands for many of itself. Lines are parted by `|`.
const FLAT: [&str; 5] = [
    "id t ; *|t *|id|t *|end|t *|;|end t id ; *",
    "{ a 1 } *|{|tag 1 , *|a|1 *|[ 1 1 ] *|,|b|{|a|1 *|}|,|tag 1 , *|tag 1|}",
    "<|tag = 1 , *|x|, tag = 1 *|>|< y > *",
    "( p q ) *|(|1 *|p|r|[ 1 ] *|q|)",
    "{|a|[|1 *|[|1 *|]|]|1 *|}",
];
const NESTED: &str = "k t a t ; *|k|t *|a|t *|;|z|k a ; *|.";

fn written(lines: &[&str], rounds: usize) -> String {
    let line = |line: &&str| match line.strip_suffix('*') {
        Some(round) => round.repeat(rounds) + "\n",
        None => format!("{line}\n"),
    };
    lines.iter().map(line).collect()
}

/// The error with its places as lines and columns, which the number of rounds does not change.
fn told(error: &ParseError, input: &str) -> String {
    let lines = |end: usize| input[..end].lines().count();
    match error.kind() {
        ErrorKind::Duplicate { first, .. } => format!("{error} to line {}", lines(first.end)),
        _ => error.to_string(),
    }
}

/// Goes back from each line to each earlier one that is no repetition, which spoils most inputs.
fn rounds_change_no_error(sample: &str, valid: fn(&str) -> bool, fails: fn(&str) -> ParseError) {
    let lines: Vec<&str> = sample.split('|').collect();
    assert!(valid(&written(&lines, 300)));
    let mut random = fastrand::Rng::with_seed(1);
    let mut compared = 0;
    for at in 1..=lines.len() {
        for from in (0..at).filter(|&from| !lines[from].ends_with('*')) {
            let changed = [&lines[..at], &lines[from..]].concat();
            let short = written(&changed, 3);
            if valid(&short) {
                continue;
            }
            let error = fails(&short);
            let duplicate = matches!(error.kind(), ErrorKind::Duplicate { .. });
            if duplicate || random.u8(..4) == 0 {
                compared += 1;
                let long = written(&changed, random.usize(400..600));
                assert_eq!(
                    told(&fails(&long), &long),
                    told(&error, &short),
                    "{changed:?}"
                );
            }
        }
    }
    assert!(compared > 0, "{sample}");
}

#[test]
fn lists_and_repeated_elements_may_be_long() {
    for sample in FLAT {
        rounds_change_no_error(
            sample,
            |input| flat::mask::parse(input).is_ok(),
            flat::fails,
        );
    }
}

#[test]
fn so_may_a_repeated_element_inside_another() {
    rounds_change_no_error(
        NESTED,
        |input| nested::mask::parse(input).is_ok(),
        nested::fails,
    );
}

/// A block that is long, and has no long list.
fn tree(depth: usize) -> String {
    match depth {
        0 => "( p q )".to_owned(),
        _ => format!("{{ b {} , a 1 }}", tree(depth - 1)),
    }
}

#[test]
fn a_long_rule_keeps_its_span_and_what_could_continue_it() {
    let tree = tree(20);
    let input = format!("{{ b {tree} , a ,\nb {tree} }}");
    let error = flat::fails(&format!("{input} {tree}"));
    let (span, first) = (error.span(), 2..4 + tree.len());
    assert!(matches!(error.kind(), ErrorKind::Duplicate { first: it, .. } if *it == first));
    assert_eq!(span.start, input.find('\n').unwrap() + 1);

    let error = flat::fails(&format!("( {} ?", "[ 1 ] ".repeat(20)));
    assert_eq!(crate::unexpected(&error).1, ["`1`", "`[`", "`p`", "`q`"]);
}

both_trackings!(twins {
    skip " ";
    rule Top { << Left || Right || "z" >> ";" => () }
    rule Left { "(" Tree "l" Tree ")" => () }
    rule Right { "(" Tree "r" Tree ")" => () }
    rule Tree { "." => (), "[" Tree Tree "]" => () }
});

#[test]
fn an_error_inside_a_finished_rule_is_found() {
    for depth in [4, 15] {
        let tree = (0..depth).fold(".".to_owned(), |half, _| format!("[{half}{half}]"));
        let left = format!("({tree}l{tree})");
        let error = twins::fails(&format!("z {left}{left};"));
        let again = 2 + left.len();
        assert_eq!(error.span(), again..again + tree.len() + 2);
        assert!(matches!(error.kind(), ErrorKind::Duplicate { first, .. } if *first == (2..again)));
    }
}

#[test]
fn a_first_occurrence_is_kept_between_rounds_that_look_alike() {
    let many = "t ".repeat(1000);
    let input = format!("{}k\na {many}\na", "k a t ; ".repeat(1000));
    assert_eq!(
        nested::fails(&input).to_string(),
        "3:1: duplicate `a`, first given at 2:1"
    );
    let input = format!("{}\nid {many}\nid", "id t ; ".repeat(1000));
    assert_eq!(
        flat::fails(&input).to_string(),
        "3:1: duplicate `id`, first given at 2:1"
    );
}
