//! A to-do list with a command line. Completion, colours and continuation lines all come from the
//! grammar, and a wrong line is shown with each of its mistakes.
//!
//! `cargo run --example shell`, and press Tab.

mod editor;
mod grammar;

use std::io::{self, Write};

use grammar::{Command, Task, commands};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

fn main() -> rustyline::Result<()> {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .auto_add_history(true);
    let mut editor: Editor<_, DefaultHistory> = Editor::with_config(config.build())?;
    editor.set_helper(Some(editor::Grammar));
    let mut tasks = Vec::new();
    loop {
        let line = match editor.readline("todo> ") {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            line => line?,
        };
        let recovered = commands::recover(&line);
        for error in &recovered.errors {
            writeln!(io::stderr(), "{}", error.render(&line))?;
        }
        // A repair is a guess, so nothing of a wrong line runs.
        let valid = recovered.value.filter(|_| recovered.errors.is_empty());
        for command in valid.unwrap_or_default() {
            if command == Command::Quit {
                return Ok(());
            }
            run(command, &mut tasks)?;
        }
    }
}

/// Each of the `tasks` has whether it is done. They are numbered from 1.
fn run(command: Command, tasks: &mut Vec<(Task, bool)>) -> io::Result<()> {
    match command {
        Command::Add(task) => tasks.push((task, false)),
        Command::List { tag, all, limit } => {
            let shown = (1..).zip(&*tasks).filter(|(_, (task, is_done))| {
                (all || !is_done) && tag.as_ref().is_none_or(|tag| task.tags.contains(tag))
            });
            for (number, (task, is_done)) in shown.take(limit.unwrap_or(usize::MAX)) {
                let mut parts = vec![format!("{number} [{}]", if *is_done { 'x' } else { ' ' })];
                parts.push(task.title.clone() + if task.is_urgent { "!" } else { "" });
                parts.extend(task.due.iter().map(|day| format!("({day})")));
                parts.extend(task.tags.iter().map(|tag| format!("+{tag}")));
                writeln!(io::stdout(), "{}", parts.join(" "))?;
            }
        }
        Command::Done(numbers) => {
            for number in numbers {
                match tasks.get_mut(number.wrapping_sub(1)) {
                    Some((_, is_done)) => *is_done = true,
                    None => writeln!(io::stderr(), "there is no task {number}")?,
                }
            }
        }
        Command::Quit => {}
    }
    Ok(())
}
