//! Times perm-lr's parsers against their peers, and prints Markdown tables.

mod agreement;
mod arguments;
mod contest;
mod data;
mod rows;

use std::error::Error;
use std::process::{Command, ExitCode};
use std::time::Duration;

use arguments::Arguments;
use contest::Contestant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run() -> Result<()> {
    if cfg!(debug_assertions) {
        return Err("this is an unoptimised build: run it with `--release`".into());
    }
    let arguments = Arguments::read()?;
    if let Some((name, turns)) = &arguments.looped {
        return loop_one(&arguments, name, *turns);
    }
    if !arguments.rows.is_empty() {
        compare(&arguments)?;
    }
    if arguments.memory {
        count_memory()?;
    }
    Ok(())
}

fn compare(arguments: &Arguments) -> Result<()> {
    println!("{}", arguments.data.describe());
    println!("Each figure is the median of interleaved turns. Dropping the result is not timed.\n");
    println!("| row | work | perm-lr MB/s | against | its MB/s | ratio | target | verdict |");
    println!("|---|---|--:|---|--:|--:|---|---|");
    for row in &arguments.rows {
        let (name, work, contest) = (row.name, row.work, (row.contest)(&arguments.data));
        if !(contest.agrees)() {
            return Err(format!("{name}: the contestants' results differ").into());
        }
        let medians = contest.medians(arguments.budget);
        let ours = megabytes(&contest.ours) / medians[0];
        for ((rival, target), &median) in contest.rivals.iter().zip(&medians[1..]) {
            let (against, theirs) = (rival.name, megabytes(rival) / median);
            let (ratio, met) = target.judge(medians[0], median);
            let verdict = perm_lr_bench::verdict(met);
            println!(
                "| {name} | {work} | {ours:.0} | {against} | {theirs:.0} \
                 | {ratio:.2}× | {target} | {verdict} |"
            );
        }
    }
    println!();
    Ok(())
}

fn loop_one(arguments: &Arguments, name: &str, turns: usize) -> Result<()> {
    for row in &arguments.rows {
        let contest = (row.contest)(&arguments.data);
        let Some(contestant) = contest.contestants().find(|one| one.name == name) else {
            let names: Vec<_> = contest.contestants().map(|one| one.name).collect();
            return Err(format!("{} has no `{name}`, only {}", row.name, names.join(", ")).into());
        };
        let time: Duration = (0..turns).map(|_| (contestant.turn)()).sum();
        let total = megabytes(contestant) * turns as f64;
        println!("{}: {name} parsed {total:.1} MB in {time:.2?}", row.name);
    }
    Ok(())
}

fn megabytes(contestant: &Contestant) -> f64 {
    contestant.bytes as f64 / 1e6
}

/// Counting slows every allocation, so it has a program of its own.
fn count_memory() -> Result<()> {
    let status = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--release", "--bin", "memory"])
        .args(["--manifest-path", env!("CARGO_MANIFEST_PATH")])
        .status()?;
    if !status.success() {
        return Err(format!("the memory program failed: {status}").into());
    }
    Ok(())
}
