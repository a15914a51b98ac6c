//! The commands of a to-do list. Their options come in any order.

use perm_lr::perm_grammar;

#[derive(Debug, PartialEq)]
pub enum Command {
    Add(Task),
    List {
        tag: Option<String>,
        all: bool,
        limit: Option<usize>,
    },
    Done(Vec<usize>),
    Quit,
}

#[derive(Debug, PartialEq)]
pub struct Task {
    pub title: String,
    pub tags: Vec<String>,
    pub due: Option<String>,
    pub is_urgent: bool,
}

perm_grammar! {
    #[generate(recover, complete, tokens)]
    pub grammar commands;

    skip r"\s+";
    #[label = "a comment"]
    skip r"#[^\n]*";
    #[label = "a number"]
    token Digits = r"[0-9]+";
    #[label = "a word"]
    #[word]
    token Word = r"\w[\w-]*";
    #[label = "a quoted text"]
    token Quoted = r#""[^"]*""#;

    rule Line -> Vec<Command> { commands:Command* %% ";" => commands }

    rule Command -> Command {
        "add" << title:Text || ("--tag" tags:Text)* || ("--due" due:Day)? || urgent:"--urgent"? >>
            => Command::Add(Task { title, tags, due, is_urgent: urgent.is_some() }),
        "list" << ("--tag" tag:Text)? || all:"--all"? || ("--limit" limit:Number)? >>
            => Command::List { tag, all: all.is_some(), limit },
        "done" numbers:Number+ % "," => Command::Done(numbers),
        "quit" => Command::Quit,
    }

    rule Day -> String { day:("today" | "tomorrow" | "someday") => day.to_owned() }
    rule Number -> usize { digits:Digits => digits.parse()? }
    rule Text -> String { text:(Word | Quoted) => text.trim_matches('"').to_owned() }
}
