//! Which texts a literal or a pattern takes, and which it must not, on both back ends.

/// Runs `$checks` on the grammar as direct code and on the tables.
macro_rules! on_both {
    ($name:ident $items:tt $checks:tt) => {
        mod $name {
            on_both!(@test direct $items $checks);
            on_both!(@test tables $items $checks);
        }
    };
    (@test $code:ident { $($item:tt)* } $checks:tt) => {
        mod $code {
            use self::grammar::*;

            perm_lr::perm_grammar! {
                #[code($code)]
                #[generate(prefix)]
                grammar grammar;
                $($item)*
            }

            #[test]
            fn holds() $checks
        }
    };
}

on_both! { bytes_without_a_skip_refuse_a_byte_order_mark {
    type Input = [u8];
    token Size = "[0-9]+";
    rule Signature { b"\x89PNG", Size, "\u{feff}!" }
} {
    assert!(parse(b"\x89PNG").is_ok());
    for input in [&b"\xef\xbb\xbf\x89PNG"[..], b"\xef\xbb\xbf12", b"\xef\xbb\xbf"] {
        let error = parse(input).unwrap_err();
        assert_eq!(error.span().start, 0);
        assert!(error.render_bytes(input).to_string().contains("1:1"));
        assert!(prefix(input).is_err());
    }
    // The grammar can still ask for one.
    assert!(parse(b"\xef\xbb\xbf!").is_ok());
}}

on_both! { there_the_start_of_a_mark_is_wrong_and_not_incomplete {
    type Input = [u8];
    rule Magic { "GIF" }
} {
    assert!(prefix(b"GI").unwrap_err().is_incomplete());
    assert!(!prefix(b"\xef\xbb").unwrap_err().is_incomplete());
}}

on_both! { bytes_with_a_skip_pass_over_a_mark {
    type Input = [u8];
    skip " +";
    rule Magic { "GIF" }
} {
    assert!(parse(b"\xef\xbb\xbfGIF").is_ok());
    assert!(prefix(b"\xef\xbb").unwrap_err().is_incomplete());
}}

on_both! { text_passes_over_a_mark_without_a_skip {
    rule Magic { "GIF" }
} {
    assert!(parse("\u{feff}GIF").is_ok());
}}

on_both! { in_bytes_an_ascii_literal_folds_only_in_ascii {
    type Input = [u8];
    rule Coding { "chunked"i, "compress"i, "k"i "!" }
} {
    for text in ["CHUNKED", "ComPresS", "K!"] {
        assert!(parse(text.as_bytes()).is_ok(), "{text}");
    }
    for text in ["chun\u{212a}ed", "compre\u{17f}s", "\u{212a}!"] {
        assert!(parse(text.as_bytes()).is_err(), "{text}");
    }
    assert!(!prefix("chun\u{212a}".as_bytes()).unwrap_err().is_incomplete());
}}

on_both! { even_beside_a_literal_that_folds_beyond_it {
    type Input = [u8];
    token Other = "(?-u)[a-z\\x80-\\xff]+";
    rule Word -> u8 { "ski"i => 0, "skié"i => 1, Other => 2 }
} {
    let kind = |text: &str| parse(text.as_bytes()).unwrap();
    assert_eq!([kind("SKI"), kind("SKIÉ")], [0, 1]);
    assert_eq!([kind("\u{17f}ki"), kind("\u{17f}\u{212a}ié")], [2, 1]);
}}

on_both! { in_text_it_folds_as_unicode_says {
    rule Coding { "chunked"i }
} {
    assert!(parse("chun\u{212a}ed").is_ok());
}}

on_both! { a_quoted_key_is_the_content_of_a_string {
    skip " +";
    token Other = r#"(?s)"([^"\\]|\\.)*""#;
    rule Keys -> Vec<u8> { Key* }
    rule Key -> u8 {
        "C:\\temp"q => 0,
        "say \"hi\""q => 1,
        "a\tb"q => 2,
        "\x1f"q => 3,
        "plain"q => 4,
        Other => 9,
    }
} {
    let kinds = |text| parse(text).unwrap();
    assert_eq!(kinds(r#""C:\\temp" "C:\u005ctemp" "C:\u005Ct\u0065mp""#), [0; 3]);
    assert_eq!(kinds(r#""say \"hi\"" "say \u0022hi\"""#), [1; 2]);
    assert_eq!(kinds(r#""a\tb" "a\u0009b" "\u001f" "\u001F" "plain""#), [2, 2, 3, 3, 4]);
    // The first holds a tab, and JSON lets no control character stand for itself.
    assert_eq!(kinds("\"C:\\temp\" \"a\tb\" \"\x1f\""), [9; 3]);
    assert!(parse(r#""say "hi"""#).is_err());
}}

on_both! { such_a_key_needs_no_token_for_strings {
    rule Key { "\\"q, "\"\n"q }
} {
    for text in [r#""\\""#, r#""\u005C""#, r#""\"\n""#, r#""\u0022\u000a""#] {
        assert!(parse(text).is_ok(), "{text}");
        for end in 0..text.len() {
            assert!(prefix(&text[..end]).unwrap_err().is_incomplete(), "{}", &text[..end]);
        }
    }
    assert!(!prefix(r#""\u006"#).unwrap_err().is_incomplete());
    assert!(parse("\"\"\n\"").is_err());
    let message = parse("x").unwrap_err().to_string();
    assert!(message.contains(r#"`"\\"`"#), "{message}");
}}

on_both! { an_arm_that_needs_a_gap_is_cured_by_starting_alike {
    skip " +";
    token Word = "[a-z]+";
    rule Item { "!" (Url | Pair), "?" (CuredUrl | Pair) }
    #[skip()]
    rule Url { Word ":" "/" "/" Word }
    #[skip()]
    rule CuredUrl { Id ":" "/" "/" Word }
    #[allow(needs_gap)]
    rule Pair { Id ":" Word }
    rule Id { Word }
} {
    assert!(parse("! a:b").is_err());
    for text in ["! a :b", "! a://b", "? a:b", "? a://b"] {
        assert!(parse(text).is_ok(), "{text}");
    }
}}

on_both! { any_lazy_repetition_makes_the_first_branch_win {
    token Once = "a{1}?|ab";
    token Never = "cx{0}?|cd";
    token Swapped = "(?U)e{1}|ef";
    token Greedy = "g{1}|gh";
    rule Parts -> Vec<&'input str> {
        parts:(Once | Never | Swapped | Greedy | "b" | "d" | "f" | "h")* => parts,
    }
} {
    assert_eq!(parse("abcdefgh").unwrap(), ["a", "b", "c", "d", "e", "f", "gh"]);
}}
