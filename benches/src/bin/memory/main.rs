//! Counts the allocations of perm-lr's parsers, and prints a Markdown table.
//!
//! Counts are exact and the same in every run. The allocations of a result would hide the
//! parser's own, so calls are counted on the `tally` grammar, whose result is one number.

mod meter;

use perm_lr_bench::grammars::{self, lines, tally};
use perm_lr_bench::{inputs, verdict};

use meter::measure;

const ITEM: &str = "{ y [1, 2] z [3] x 4 },\n";
const SHORT: &str = "[1, { y 2 x 3 }, 45]";
const _: () = assert!(SHORT.len() == 20);

fn main() {
    println!("| memory | measured | target | verdict |");
    println!("|---|---|---|---|");
    per_token();
    short_input();
    one_record();
    against_length(
        "a sum",
        |scale| items(1000 * scale),
        |text| measure(|| tally::parse(text)),
    );
    against_length("a catalog into structs", inputs::catalog, |text| {
        measure(|| grammars::citm(text))
    });
    against_length("an outline into a tagged enum", inputs::outline, |text| {
        measure(|| grammars::geojson(text))
    });
    against_length("an outline into a generic value", inputs::outline, |text| {
        measure(|| grammars::json(text))
    });
    against_length(
        "a script",
        |scale| inputs::program(100).repeat(scale),
        |text| measure(|| grammars::script::parse(text)),
    );
    against_nesting();
    long_stream();
}

fn per_token() {
    let [few, many] = [100, 100_000].map(|count| {
        let text = items(count);
        measure(|| tally::parse(&text)).allocations
    });
    print_row(
        "allocations for 100 records and for 100,000",
        &format!("{few} and {many}"),
        "none for a token or a reduction",
        many <= few,
    );
}

fn short_input() {
    let count = measure(|| tally::parse(SHORT)).allocations;
    let work = "allocations for a 20-byte input";
    print_row(work, &count.to_string(), "at most 2", count <= 2);
}

fn one_record() {
    let count = measure(|| grammars::logs::one(inputs::LOG_RECORD)).allocations;
    let work = "allocations for a record of about 100 bytes";
    print_row(work, &count.to_string(), "none", count == 0);
}

fn against_length(work: &str, input: fn(usize) -> String, usage: fn(&str) -> meter::Usage) {
    let [short, long] = [1, 10].map(|scale| usage(&input(scale)).beyond_result);
    print_row(
        &format!("peak beyond the result: {work}, and ten times its length"),
        &format!("{short} B and {long} B"),
        "no growth",
        long <= short,
    );
}

fn against_nesting() {
    // Direct code keeps the first hundred levels or so on the native stack.
    let depths = [1024, 8192];
    let [low, high] = depths.map(|depth| {
        let text = format!("{}1{}", "[1, ".repeat(depth), "]".repeat(depth));
        measure(|| tally::parse(&text)).beyond_result
    });
    print_row(
        &format!("peak beyond the result at depths {depths:?}"),
        &format!("{low} B and {high} B"),
        "linear at most, within one doubling",
        high <= 2 * 8 * low,
    );
}

fn long_stream() {
    let (log, mut count) = (inputs::events(1000), 0);
    let rounds = 1_000_000_000_usize.div_ceil(log.len());
    let pieces = (0..rounds).flat_map(|_| log.as_bytes().chunks(lines::PIECE));
    let peak = measure(|| lines::each_event(pieces, |_| count += 1).unwrap()).beyond_result;
    print_row(
        "peak for 1 GB of JSON lines, in pieces of 64 kB",
        &format!("{peak} B"),
        "under 1 MB",
        peak < 1_000_000 && count == 1000 * rounds,
    );
}

fn items(count: usize) -> String {
    ITEM.repeat(count) + "0"
}

fn print_row(work: &str, measured: &str, target: &str, met: bool) {
    println!("| {work} | {measured} | {target} | {} |", verdict(met));
}
