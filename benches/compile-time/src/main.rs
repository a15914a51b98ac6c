//! Measures how long a user's crate takes to build, in a default profile, and how large
//! its parser is.

mod clock;
mod description;
#[path = "../../src/keys.rs"]
mod keys;
mod keywords;
mod language;
mod project;
mod record;
mod sizes;

use std::env;
use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use clock::Clock;
use language::{LARGE, SMALL};
use project::{Files, Project, Tool};
use sizes::{SIZES, Size};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: compile-time [--rounds N] [clean] [clean-path] [release-dev] \
    [release-cpu] [phrase] [phrase-release] [language] [program] [tables]";
const DEFAULT_ROUNDS: usize = 5;

struct Row {
    name: &'static str,
    work: String,
    from_clean: bool,
    profile: &'static str,
    clock: Clock,
    ours: Tool,
    peer: Tool,
    /// The sources for perm-lr and for the peer after so many edits.
    sources: [fn(usize) -> Files; 2],
    greatest_ratio: f64,
}

fn rows() -> [Row; 7] {
    [
        Row {
            name: "clean",
            work: format!("clean build with dependencies: {}", SMALL.size()),
            from_clean: true,
            profile: "dev",
            clock: Clock::Wall,
            ours: Tool::PermLr,
            peer: Tool::Lalrpop,
            sources: [|edits| SMALL.perm_lr(edits), |edits| SMALL.lalrpop(edits)],
            greatest_ratio: 0.55,
        },
        Row {
            name: "clean-path",
            work: "the same, as a path dependency".to_owned(),
            from_clean: true,
            profile: "dev",
            clock: Clock::Wall,
            ours: Tool::PermLrByPath,
            peer: Tool::Lalrpop,
            sources: [|edits| SMALL.perm_lr(edits), |edits| SMALL.lalrpop(edits)],
            greatest_ratio: 0.55,
        },
        Row {
            name: "release-dev",
            work: "the same, as a git dependency".to_owned(),
            from_clean: true,
            profile: "dev",
            clock: Clock::Wall,
            ours: Tool::PermLr,
            peer: Tool::Release,
            sources: [|edits| SMALL.perm_lr(edits); 2],
            greatest_ratio: 0.85,
        },
        Row {
            name: "release-cpu",
            work: "the same, optimised, in CPU time".to_owned(),
            from_clean: true,
            profile: "release",
            clock: Clock::Cpu,
            ours: Tool::PermLr,
            peer: Tool::Release,
            sources: [|edits| SMALL.perm_lr(edits); 2],
            greatest_ratio: 0.8,
        },
        Row {
            name: "phrase",
            work: "rebuild after an edit: a record of 200 keys".to_owned(),
            from_clean: false,
            profile: "dev",
            clock: Clock::Wall,
            ours: Tool::PermLr,
            peer: Tool::Serde,
            sources: [record::perm_lr, record::serde],
            greatest_ratio: 1.0,
        },
        Row {
            name: "phrase-release",
            work: "the same, for release".to_owned(),
            from_clean: false,
            profile: "release",
            clock: Clock::Wall,
            ours: Tool::PermLr,
            peer: Tool::Serde,
            sources: [record::perm_lr, record::serde],
            greatest_ratio: 1.0,
        },
        Row {
            name: "language",
            work: format!("rebuild after an edit: {}, Unicode names", LARGE.size()),
            from_clean: false,
            profile: "dev",
            clock: Clock::Wall,
            ours: Tool::PermLr,
            peer: Tool::Lalrpop,
            sources: [|edits| LARGE.perm_lr(edits), |edits| LARGE.lalrpop(edits)],
            greatest_ratio: 1.0,
        },
    ]
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run() -> Result<()> {
    let rows = rows();
    let (mut rounds, mut chosen, mut sizes) = (DEFAULT_ROUNDS, Vec::new(), Vec::new());
    let mut arguments = env::args().skip(1);
    while let Some(argument) = arguments.next() {
        if argument == "--rounds" {
            let count = arguments.next().and_then(|count| count.parse().ok());
            rounds = count.filter(|&count| count > 0).ok_or(USAGE)?;
        } else if let Some(size) = SIZES.iter().find(|size| size.name == argument) {
            sizes.push(size);
        } else {
            chosen.push(rows.iter().find(|row| row.name == argument).ok_or(USAGE)?);
        }
    }
    if chosen.is_empty() && sizes.is_empty() {
        chosen.extend(&rows);
        sizes.extend(&SIZES);
    }
    if !chosen.is_empty() {
        print_times(&chosen, rounds)?;
    }
    if !sizes.is_empty() {
        print_sizes(&sizes)?;
    }
    Ok(())
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}

fn print_sizes(sizes: &[&Size]) -> Result<()> {
    println!("| row | what | size | target | verdict |");
    println!("|---|---|--:|---|---|");
    for size in sizes {
        let (name, what, target) = (size.name, size.what, size.most_kilobytes);
        let kilobytes = (size.bytes)()?.div_ceil(1000);
        let verdict = verdict(kilobytes <= target);
        println!("| {name} | {what} | {kilobytes} kB | ≤ {target} kB | {verdict} |");
    }
    Ok(())
}

fn print_times(chosen: &[&Row], rounds: usize) -> Result<()> {
    println!("Time of `cargo build`: the median of {rounds}, the tools taking turns.\n");
    println!("| row | work | perm-lr | peer | its time | ratio | target | verdict |");
    println!("|---|---|--:|---|--:|--:|---|---|");
    for row in chosen {
        let [ours, theirs] = measure(row, rounds)?;
        let (ratio, target) = (ours / theirs, row.greatest_ratio);
        let verdict = verdict(ratio <= target);
        let (name, work, peer) = (row.name, &row.work, row.peer.name());
        println!(
            "| {name} | {work} | {ours:.2} s | {peer} | {theirs:.2} s \
             | {ratio:.2}× | ≤ {target}× | {verdict} |"
        );
    }
    println!();
    Ok(())
}

/// The median seconds of perm-lr and of the peer.
fn measure(row: &Row, rounds: usize) -> Result<[f64; 2]> {
    let projects = [
        Project::new(row.ours, &row.sources[0](0))?,
        Project::new(row.peer, &row.sources[1](0))?,
    ];
    if !row.from_clean {
        for project in &projects {
            project.build(row.profile)?;
        }
    }
    let mut times: [Vec<Duration>; 2] = Default::default();
    for round in 1..=rounds {
        for turn in [round % 2, 1 - round % 2] {
            let project = &projects[turn];
            project.write(&row.sources[turn](round))?;
            if row.from_clean {
                project.clean()?;
            }
            times[turn].push(row.clock.time(|| project.build(row.profile))?);
        }
        if projects[0].run(row.profile)? != projects[1].run(row.profile)? {
            return Err(format!("{}: the two programs print different results", row.name).into());
        }
    }
    Ok(times.map(|mut times| {
        times.sort_unstable();
        times[rounds / 2].as_secs_f64()
    }))
}
