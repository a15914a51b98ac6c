//! What arrives in streams: a log in JSON lines, and HTTP requests.

use fastrand::Rng;

use super::{SEED, pick};

const WORDS: &str =
    "request served from cache upstream timed out after retry user signed in Košice";

pub fn events(count: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let event = |_| {
        let message: Vec<_> = (0..rng.u8(2..9)).map(|_| pick(rng, WORDS)).collect();
        let tags: Vec<_> = (0..rng.u8(..4))
            .map(|_| format!("{:?}", pick(rng, "web db eu-1 beta")))
            .collect();
        let mut fields = vec![
            format!(r#""time":{}"#, rng.u32(1_700_000_000..1_800_000_000)),
            format!(r#""level":{:?}"#, pick(rng, "info info warning error")),
            format!(r#""message":{:?}"#, message.join(" ")),
            format!(r#""seconds":{:.3}"#, rng.f64() * 20.0),
            format!(r#""cached":{}"#, rng.bool()),
            format!(r#""tags":[{}]"#, tags.join(",")),
        ];
        fields.extend(
            rng.bool()
                .then(|| format!(r#""user":{}"#, rng.u32(..100_000))),
        );
        format!("{{{}}}\n", fields.join(","))
    };
    (0..count).map(event).collect()
}

/// The first request of the `http` example's sample, with its fields in random orders.
pub fn requests(count: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let sample = include_str!("../../../examples/http/sample.http");
    let mut lines: Vec<_> = sample.lines().take_while(|line| !line.is_empty()).collect();
    let request = |_| {
        rng.shuffle(&mut lines[1..]);
        lines.join("\r\n") + "\r\n\r\n"
    };
    (0..count).map(request).collect()
}
