use perm_lr::perm_grammar;

use crate::{server, unexpected};

perm_grammar! {
    grammar words;
    skip r"\s+";
    token Word = r"[\p{L}\p{M}]+";
    rule Words { Word* => () }
}

fn rendered(input: &str) -> Vec<String> {
    let text = words::parse(input).unwrap_err().render(input);
    text.lines().skip(2).map(str::to_owned).collect()
}

#[test]
fn the_message_stands_over_the_marked_line() {
    let input = "server {\n  hots a\n}\n";
    let expected = "\
2:3: unexpected `hots`, expected `host`, `port` or `tag`; did you mean `host`?
  |
2 |   hots a
  |   ^^^^";
    assert_eq!(server::fails(input).render(input), expected);
}

#[test]
fn both_places_of_a_duplicate_are_marked() {
    let input = format!("server {{\r\n  port 1{}  port 2\r\n}}", "\r\n".repeat(9));
    let expected = "\
11:3: duplicate `port`, first given at 2:3
   |
 2 |   port 1
   |   ------ first given here
11 |   port 2
   |   ^^^^";
    assert_eq!(server::fails(&input).render(&input), expected);

    let input = "server { port 1 port 2 }";
    let expected = "\
1:17: duplicate `port`, first given at 1:10
  |
1 | server { port 1 port 2 }
  |          ------ first given here
  |                 ^^^^";
    assert_eq!(server::fails(input).render(input), expected);
}

#[test]
fn the_mark_is_under_the_text_whatever_its_width() {
    assert_eq!(rendered("\ta\t1"), ["1 |     a    1", "  |          ^"]);
    assert_eq!(
        rendered("日本語 １２"),
        ["1 | 日本語 １２", "  |        ^^^^"]
    );
    assert_eq!(rendered("e\u{301} 🦀"), ["1 | e\u{301} 🦀", "  |   ^^"]);
    assert_eq!(rendered("\u{feff}a 1"), ["1 | a 1", "  |   ^"]);
}

#[test]
fn a_sequence_takes_the_columns_of_one_glyph() {
    perm_grammar! {
        grammar anything;
        skip " ";
        token Text = "[^ 1]+";
        rule Line { Text }
    }
    for (text, columns) in [
        ("👩\u{200d}💻", 2),
        ("👍🏽", 2),
        ("❤\u{fe0f}", 2),
        ("🇸🇰", 2),
        ("\u{1100}\u{1161}\u{11a8}", 2),
        ("a\u{301}\u{323}", 1),
    ] {
        let input = format!("{text} 1");
        let rendered = anything::parse(&input).unwrap_err().render(&input);
        let mark = format!("  | {} ^", " ".repeat(columns));
        assert_eq!(rendered.lines().last(), Some(&*mark), "{rendered}");
    }
}

#[test]
fn the_end_of_the_input_is_marked() {
    let marked = |input| server::fails(input).render(input);
    assert!(marked("server").ends_with("\n1 | server\n  |       ^"));
    assert!(marked("server\n").ends_with("\n2 |\n  | ^"));
}

#[test]
fn control_characters_are_escaped() {
    let message = words::parse("a \x1b[2J").unwrap_err().to_string();
    assert!(
        message.starts_with(r"1:3: unexpected `\u{1b}`"),
        "{message}"
    );
    assert_eq!(rendered("a \x1b[2J"), [r"1 | a \u{1b}[2J", "  |   ^^^^^^"]);
    assert_eq!(
        rendered("a \u{202e}b"),
        [r"1 | a \u{202e}b", "  |   ^^^^^^^^"]
    );
}

#[test]
fn a_line_of_megabytes_is_cut_around_the_mark() {
    let half = "é".repeat(1 << 19);
    let lines = rendered(&format!("{half} 1 {half}"));
    let side = "é".repeat(47);
    assert_eq!(lines[0], format!("1 | …{side} 1 {side}…"));
    assert_eq!(lines[1], format!("  | {}^", " ".repeat(49)));
}

#[test]
fn a_huge_word_is_cut() {
    let input = "1".repeat(1 << 20);
    let error = words::parse(&input).unwrap_err();
    assert_eq!(error.span(), 0..input.len());
    assert_eq!(
        unexpected(&error).0.unwrap(),
        format!("{}…", &input[..1024])
    );
    assert!(error.to_string().contains(&format!("`{}…`", &input[..40])));
    assert!(error.render(&input).len() < 300);
}

#[test]
fn another_input_is_survived() {
    let error = server::fails("server { port 1 port 2 }");
    assert_eq!(error.render("short"), error.to_string());
    for unit in ["€", "\r\n", "\n", "\u{feff}", "🦀\r"] {
        for padding in 0..5 {
            let other = " ".repeat(padding) + &unit.repeat(20);
            let text = error.render(&other);
            assert!(
                text.starts_with(&error.to_string()) && text.ends_with('^'),
                "{text}"
            );
        }
    }
}
