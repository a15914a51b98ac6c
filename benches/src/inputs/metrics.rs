//! Records of a union in which `value` has another type in each variant.

use fastrand::Rng;

use super::{SEED, pick};

const NAMES: &str = "http.requests disk.free queue.length cpu.load db.connections cache.hits";

/// A list of `count` metrics, each with its tag first.
pub fn metrics(count: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let metric = |_| {
        let (tag, value) = match rng.u8(..4) {
            0 => ("counter", rng.u32(..1_000_000).to_string()),
            1 => ("gauge", (f64::from(rng.u32(..100_000)) / 100.0).to_string()),
            2 => ("state", format!("{:?}", pick(rng, "up down degraded"))),
            _ => {
                let buckets: Vec<_> = (0..rng.u8(1..8))
                    .map(|_| rng.u32(..1000).to_string())
                    .collect();
                ("histogram", format!("[{}]", buckets.join(",")))
            }
        };
        let (name, time) = (pick(rng, NAMES), rng.u32(1_700_000_000..1_800_000_000));
        format!(r#"{{"type":"{tag}","name":"{name}","time":{time},"value":{value}}}"#)
    };
    format!("[{}]", (0..count).map(metric).collect::<Vec<_>>().join(","))
}

/// Counters and gauges of the value 2, in turn, nested an even `depth` deep with each tag last.
pub fn nested_metrics(depth: usize) -> String {
    let open = r#"{"value":2,"rest":"#.repeat(depth - 1);
    let close = r#","type":"counter"},"type":"gauge"}"#.repeat(depth / 2);
    format!(r#"{open}{{"value":2{close}"#)
}
