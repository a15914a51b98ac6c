//! Large lexers build, and those that explode meet a limit.

use fastrand::Rng;
use perm_lr_core::fields::Field;
use perm_lr_core::lexer::{Lexer, limits};

use crate::problems::refusal;
use crate::support::{build, build_all, grammar, lex, read};

fn size(lexer: &Lexer) -> usize {
    let bytes = |(_, field)| match field {
        Field::Bytes(bytes) => bytes.len(),
        _ => 0,
    };
    lexer.fields().into_iter().map(bytes).sum()
}

fn words(rng: &mut Rng, count: usize) -> Vec<String> {
    let word = |number| {
        let stem: String = (0..rng.usize(2..12)).map(|_| rng.lowercase()).collect();
        format!("{stem}{number}")
    };
    (0..count).map(word).collect()
}

#[test]
fn keywords_beside_unicode_identifiers_in_many_sets() {
    let mut rng = Rng::with_seed(1);
    let words = words(&mut rng, 80);
    let mut tokens = vec![
        r"\p{XID_Start}\p{XID_Continue}*".to_owned(),
        r"\w+".to_owned(),
    ];
    tokens.extend(words.iter().map(|word| format!("'{word}'")));
    let set = |_| {
        (1..=tokens.len())
            .filter(|&token| token == 1 || rng.u8(..4) == 0)
            .collect()
    };
    let sets: Vec<Vec<usize>> = (0..150).map(set).collect();
    let sets: Vec<&[usize]> = sets.iter().map(Vec::as_slice).collect();
    let lexer = build(&grammar(&tokens, &[r"\s+"]), &sets).unwrap();

    let text = format!("{} größe 名前", words[0]);
    for (number, set) in sets.iter().enumerate() {
        let first = if set.contains(&3) { 3 } else { 1 };
        assert_eq!(
            read(&lexer, number, &[], &text),
            [(first, &*words[0]), (1, "größe"), (1, "名前")]
        );
    }
    assert!(size(&lexer) < 30_000, "{}", size(&lexer));
}

#[test]
fn hundreds_of_keywords_that_may_be_names_take_little_room() {
    let mut rng = Rng::with_seed(6);
    let words = words(&mut rng, 800);
    let mut tokens =
        Vec::from(["[a-z_][a-z0-9_]*", "[0-9]+", "'('", "'<'", "'<='"].map(String::from));
    tokens.extend(words.iter().map(|word| format!("'{word}'")));
    // Each keyword alone and beside a name, and half of them where a statement starts.
    let mut sets = vec![Vec::from_iter((6..406).chain([1]))];
    for keyword in 6..=tokens.len() {
        sets.extend([vec![keyword], vec![1, rng.usize(2..6), keyword]]);
    }
    let sets: Vec<&[usize]> = sets.iter().map(Vec::as_slice).collect();
    let lexer = build(&grammar(&tokens, &[r"\s+"]), &sets).unwrap();
    for (number, pair) in words.windows(2).enumerate() {
        let text = format!("{} {}        ", pair[0], pair[1]);
        let expected = [(6 + number, &*pair[0]), (1, &*pair[1])];
        assert_eq!(read(&lexer, 2 + 2 * number, &[], &text), expected);
    }
    assert!(size(&lexer) < 120_000, "{}", size(&lexer));
}

#[test]
fn more_modes_than_rows_of_shortcuts() {
    let marks = "!#$%&*+-/";
    let mut tokens = vec!["[!-/]+".to_owned()];
    tokens.extend(marks.chars().map(|mark| format!("'{mark}'")));
    let set = |bits: usize| {
        Vec::from_iter((1..=10).filter(|token| (2 * bits + 1) >> (token - 1) & 1 == 1))
    };
    let sets: Vec<Vec<usize>> = (0..512).map(set).collect();
    let sets: Vec<&[usize]> = sets.iter().map(Vec::as_slice).collect();
    let lexer = build(&grammar(&tokens, &[" "]), &sets).unwrap();
    let text: String = marks.chars().flat_map(|mark| [mark, ' ']).collect();
    for (number, set) in sets.iter().enumerate() {
        let found = read(&lexer, number, &[], &text);
        let expected = (2..=10).map(|token| if set.contains(&token) { token } else { 1 });
        assert!(found.iter().map(|found| found.0).eq(expected), "{set:?}");
    }
}

#[test]
fn many_keys_beside_a_string() {
    let words = words(&mut Rng::with_seed(2), 200);
    let keys: Vec<String> = words.iter().map(|word| format!("\"{word}\"")).collect();
    let mut tokens: Vec<String> = keys.iter().map(|key| format!("'{key}'")).collect();
    tokens.push(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#.to_owned());
    let lexer = build_all(&grammar(&tokens, &[r"\s+"])).unwrap();
    let expected: Vec<_> = (1..).zip(keys.iter().map(String::as_str)).collect();
    assert_eq!(read(&lexer, 0, &[], &keys.concat()), expected);
    assert!(size(&lexer) < 50_000, "{}", size(&lexer));
}

#[test]
fn as_many_literals_as_the_limit_allows() {
    let words = words(&mut Rng::with_seed(3), limits::LEXICALS - 2);
    let mut tokens: Vec<String> = words.iter().map(|word| format!("'{word}'")).collect();
    let lexer = build_all(&grammar(&tokens, &[" "])).unwrap();
    assert!(!lexer.view().slots.is_empty());
    let expected: Vec<_> = (1..).zip(words.iter().map(String::as_str)).collect();
    assert!(read(&lexer, 0, &[], &words.join(" ")) == expected);

    tokens.push("'+'".to_owned());
    let problems = build_all(&grammar(&tokens, &[" "])).unwrap_err();
    assert!(problems[0].message.contains(&limits::LEXICALS.to_string()));
}

#[test]
fn too_many_patterns_are_refused() {
    let tokens = words(&mut Rng::with_seed(5), limits::PATTERNS);
    let problems = build_all(&grammar(&tokens, &[" "])).unwrap_err();
    assert!(problems[0].message.contains(&limits::PATTERNS.to_string()));
}

#[test]
fn overlapping_patterns_build() {
    let hash = "abcdef".repeat(7)[..40].to_owned();
    let text = format!("é:b {hash} {hash}:a");
    let found = lex(&[r"\w+:\w+", "[a-f]{40}"], &[" "], &text);
    assert_eq!(found, [(1, "é:b"), (2, &*hash), (1, &*format!("{hash}:a"))]);
}

#[test]
fn a_huge_token_names_its_limit() {
    let distinct = ('一'..).take(3000).collect::<String>();
    let problems = build_all(&grammar(&[distinct], &[])).unwrap_err();
    assert!(problems[0].message.contains(&limits::CLASSES.to_string()));

    for (token, limit) in [
        ("a{1000}{1000}".to_owned(), limits::PATTERN_PARTS),
        (
            "a{4000000000}{4000000000}{4000000000}".to_owned(),
            limits::PATTERN_PARTS,
        ),
        ("(a|b)*a(a|b){30}".to_owned(), limits::STATES),
        ("(a?){5000}b".to_owned(), limits::STEPS),
        (
            "(".repeat(4000) + "a" + &")".repeat(4000),
            limits::PATTERN_DEPTH as usize,
        ),
        (
            "[".repeat(4000) + "a" + &"]".repeat(4000),
            limits::PATTERN_DEPTH as usize,
        ),
        (
            "a".to_owned() + &"+".repeat(9000),
            limits::PATTERN_DEPTH as usize,
        ),
        (
            "(?i)".to_owned() + &r"\p{Any}".repeat(1000),
            limits::CASELESS_CLASSES,
        ),
        ("a".repeat(100_000), limits::PATTERN_BYTES),
        (format!("'{}'", "a".repeat(100_000)), limits::LITERAL_BYTES),
    ] {
        let message = refusal(&[&token]);
        assert!(message.contains(&limit.to_string()), "{message}");
    }
}

#[test]
fn patterns_that_explode_only_together_may_stand_apart() {
    let tokens = ["(a{101})+b", "(a{103})+c"];
    let problems = build_all(&grammar(&tokens, &[])).unwrap_err();
    assert!(problems[0].message.contains(&limits::STATES.to_string()));
    assert!(build(&grammar(&tokens, &[]), &[&[1], &[2]]).is_ok());
}
