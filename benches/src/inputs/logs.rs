//! Minified log records.

use fastrand::Rng;

use super::{SEED, pick};

/// A record of about 100 bytes.
pub const LOG_RECORD: &str = r#"{"time":1712345678,"level":"info","service":"api","message":"request served","status":200,"cached":true}"#;

const SERVICES: &str = "api auth billing search storage mailer";
const WORDS: &str = "request served user signed in cache miss for key retrying upstream timed out";

/// A list of `count` records, each with its keys in an order of its own.
pub fn logs(count: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let record = |_| {
        let words: Vec<_> = (0..rng.u8(2..8)).map(|_| pick(rng, WORDS)).collect();
        let mut members = vec![
            format!("\"time\":{}", rng.u32(1_700_000_000..1_800_000_000)),
            format!("\"level\":{:?}", pick(rng, "debug info info warning error")),
            format!("\"service\":{:?}", pick(rng, SERVICES)),
            format!("\"message\":{:?}", words.join(" ")),
            format!("\"status\":{}", pick(rng, "200 200 200 204 404 500")),
            format!("\"cached\":{}", rng.bool()),
        ];
        members.extend(
            rng.bool()
                .then(|| format!("\"user\":{}", rng.u32(..1_000_000))),
        );
        rng.shuffle(&mut members);
        format!("{{{}}}", members.join(","))
    };
    format!("[{}]", (0..count).map(record).collect::<Vec<_>>().join(","))
}
