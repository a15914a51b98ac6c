//! Times parsers side by side.
//!
//! The machine's speed drifts, so the contestants take turns, in an order that rotates, and only
//! their ratios count. A median ignores the turns that another process interrupted.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

const MIN_ROUNDS: usize = 11;

/// Inputs are leaked, so that a result which borrows from one has a single type.
pub type Parse<T> = fn(&'static str) -> T;

pub struct Contestant {
    pub name: &'static str,
    pub input: &'static str,
    /// The bytes that one turn parses.
    pub bytes: usize,
    /// Takes one turn. Dropping the result is not timed.
    pub turn: Box<dyn Fn() -> Duration>,
}

impl Contestant {
    pub fn new<T: 'static>(name: &'static str, input: &'static str, parse: Parse<T>) -> Self {
        Self::repeating(name, input, parse, 1)
    }

    /// Parses `input` several `times` in a turn, and keeps every result until the turn ends.
    pub fn repeating<T: 'static>(
        name: &'static str,
        input: &'static str,
        parse: Parse<T>,
        times: usize,
    ) -> Self {
        let turn = Box::new(move || {
            let mut results = Vec::with_capacity(times);
            let start = Instant::now();
            results.extend((0..times).map(|_| parse(black_box(input))));
            black_box(&results);
            let time = start.elapsed();
            drop(results);
            settle_allocator();
            time
        });
        let bytes = input.len() * times;
        Self {
            name,
            input,
            bytes,
            turn,
        }
    }
}

/// glibc puts off merging small freed blocks until a large request comes. Make one now, or the
/// next contestant would pay for this one's drop.
fn settle_allocator() {
    black_box(Vec::<u8>::with_capacity(4096));
}

/// perm-lr against its rivals on one piece of work.
pub struct Contest {
    pub ours: Contestant,
    pub rivals: Vec<(Contestant, Target)>,
    /// Whether every result is what it should be.
    pub agrees: Box<dyn Fn() -> bool>,
}

impl Contest {
    /// A contest in which all parse the same text to the same value.
    pub fn on<T: 'static, U: 'static>(
        input: String,
        ours: Parse<T>,
        peers: &[(&'static str, Parse<U>, Target)],
        same: fn(&T, &U) -> bool,
    ) -> Self {
        let input = &*input.leak();
        let rival = |&(name, parse, target)| (Contestant::new(name, input, parse), target);
        let rivals = peers.iter().map(rival).collect();
        let peers = peers.to_vec();
        Self {
            ours: Contestant::new("perm-lr", input, ours),
            rivals,
            agrees: Box::new(move || {
                let result = ours(input);
                peers
                    .iter()
                    .all(|(_, parse, _)| same(&result, &parse(input)))
            }),
        }
    }

    /// Adds the parser that is coded by hand. It must give what `ours` gives.
    pub fn with_ceiling<T: PartialEq + 'static>(
        mut self,
        ours: Parse<T>,
        by_hand: Parse<T>,
    ) -> Self {
        let (input, agrees) = (self.ours.input, self.agrees);
        let times = self.ours.bytes / input.len();
        let rival = Contestant::repeating("by-hand", input, by_hand, times);
        self.rivals.push((rival, Target::Ceiling));
        self.agrees = Box::new(move || agrees() && ours(input) == by_hand(input));
        self
    }

    /// Ours first.
    pub fn contestants(&self) -> impl Iterator<Item = &Contestant> {
        let rivals = self.rivals.iter().map(|(rival, _)| rival);
        [&self.ours].into_iter().chain(rivals)
    }

    /// The median seconds for a turn of each contestant, over the rounds that fit in `budget`.
    pub fn medians(&self, budget: Duration) -> Vec<f64> {
        let contestants: Vec<_> = self.contestants().collect();
        let mut times = vec![Vec::new(); contestants.len()];
        let (start, mut rounds) = (Instant::now(), 0);
        while rounds < MIN_ROUNDS || start.elapsed() < budget {
            for place in 0..contestants.len() {
                let index = (rounds + place) % contestants.len();
                times[index].push((contestants[index].turn)());
            }
            rounds += 1;
        }
        let median = |mut times: Vec<Duration>| {
            times.sort_unstable();
            times[rounds / 2].as_secs_f64()
        };
        times.into_iter().map(median).collect()
    }
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Our speed is at least so many times the rival's.
    Speed(f64),
    /// Our speed is above the rival's.
    Ahead,
    /// The rival shows what speed is possible.
    Ceiling,
    /// Our turn takes at most `limit` times as long as one of the `parts` of the rival's turn.
    Time { parts: f64, limit: f64 },
    /// Our speed against the rival's is only reported.
    None,
}

impl Target {
    /// Our turn takes at most `limit` times as long as the rival's.
    pub fn at_most(limit: f64) -> Self {
        Self::Time { parts: 1.0, limit }
    }

    /// The ratio that the target speaks of, and whether it is met, from the times of a turn.
    pub fn judge(self, ours: f64, theirs: f64) -> (f64, bool) {
        let speed = theirs / ours;
        match self {
            Self::Speed(least) => (speed, speed >= least),
            Self::Ceiling => (speed, true),
            Self::Ahead => (speed, speed > 1.0),
            Self::None => (speed, true),
            Self::Time { parts, limit } => (parts / speed, parts / speed <= limit),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Speed(least) => write!(f, "speed ≥ {least}×"),
            Self::None => write!(f, "none"),
            Self::Ceiling => write!(f, "none"),
            Self::Ahead => write!(f, "speed > 1×"),
            Self::Time { limit, .. } => write!(f, "time ≤ {limit}×"),
        }
    }
}
