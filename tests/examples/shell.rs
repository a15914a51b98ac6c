use std::fs::File;

use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;

use self::editor::{Grammar, goes_on};
use crate::programs::{example, folder_of, outcome};

#[path = "../../examples/shell/editor.rs"]
mod editor;
#[path = "../../examples/shell/grammar.rs"]
mod grammar;

#[test]
fn tab_offers_the_options_that_are_left() {
    let history = DefaultHistory::new();
    let context = Context::new(&history);
    let (start, mut offers) = Grammar.complete("list --all -- x", 13, &context).unwrap();
    offers.sort();
    assert_eq!((start, offers.concat()), (11, "--limit --tag ".to_owned()));
    assert_eq!(
        Grammar.hint("add x --due tom", 15, &context).unwrap(),
        "orrow"
    );
}

#[test]
fn a_wrong_word_is_underlined() {
    let painted = Grammar.highlight("list ?? --all", 0);
    assert!(
        painted.contains("\x1b[4;31m??") && painted.contains("\x1b[36m--all"),
        "{painted:?}"
    );
}

#[test]
fn only_an_unfinished_line_goes_on() {
    assert!(
        ["add", "add \"two", "done 1,", "add x --due"]
            .into_iter()
            .all(goes_on)
    );
    assert!(!["add x", "ad", "done ,", ""].into_iter().any(goes_on));
}

#[test]
fn a_session_runs_the_valid_lines() {
    let typed = "add --urgent milk --tag shop; add --due\ntoday \"call Ada\"\n\
                 add a --urgent --urgent; done 1 2, 3\ndone 1; list --all\n";
    let file = folder_of("shell", &[("typed", typed.as_bytes())]).join("typed");
    let (status, output, errors) = outcome(example("shell").stdin(File::open(file).unwrap()));
    assert_eq!(status, Some(0), "{errors}");
    assert!(
        output.contains("1 [x] milk! +shop\n2 [ ] call Ada (today)\n") && !output.contains('3'),
        "{output}"
    );
    assert!(
        errors.contains("1:16: duplicate `--urgent`") && errors.contains("1:33: unexpected `2`"),
        "{errors}"
    );
}
