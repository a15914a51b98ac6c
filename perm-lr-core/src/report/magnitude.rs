//! Counts that outgrow every integer and `f64` too: a phrase of 200 elements has 10^374 orders.

use std::fmt::{self, Display, Formatter};
use std::ops::{Add, Mul};

/// The decimal digits that one step of the scale stands for. The product of two values below
/// [`STEP`] then fits in an `f64`.
const DIGITS: u64 = 100;
const STEP: f64 = 1e100;

/// Whole numbers below this are exact in an `f64`.
const EXACT: f64 = 1e15;

/// `value` × 10^(100 × `scale`).
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Magnitude {
    value: f64,
    scale: u64,
}

impl Magnitude {
    pub(super) const ZERO: Magnitude = Magnitude::of(0);
    pub(super) const ONE: Magnitude = Magnitude::of(1);

    pub(super) const fn of(count: usize) -> Magnitude {
        Magnitude {
            value: count as f64,
            scale: 0,
        }
    }

    /// The number, if it is known to the last digit.
    pub(super) fn exact(self) -> Option<u64> {
        (self.scale == 0 && self.value < EXACT).then_some(self.value as u64)
    }

    fn normal(value: f64, scale: u64) -> Magnitude {
        if value >= STEP {
            Magnitude {
                value: value / STEP,
                scale: scale + 1,
            }
        } else {
            let scale = if value == 0.0 { 0 } else { scale };
            Magnitude { value, scale }
        }
    }
}

impl Add for Magnitude {
    type Output = Magnitude;

    fn add(self, other: Magnitude) -> Magnitude {
        let (high, low) = if self.scale < other.scale {
            (other, self)
        } else {
            (self, other)
        };
        match high.scale - low.scale {
            0 => Magnitude::normal(high.value + low.value, high.scale),
            1 => Magnitude::normal(high.value + low.value / STEP, high.scale),
            _ => high,
        }
    }
}

impl Mul for Magnitude {
    type Output = Magnitude;

    fn mul(self, other: Magnitude) -> Magnitude {
        Magnitude::normal(self.value * other.value, self.scale + other.scale)
    }
}

impl Display for Magnitude {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(exact) = self.exact() {
            return write!(out, "{exact}");
        }
        let scientific = format!("{:.1e}", self.value);
        let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        let exponent = exponent.parse::<u64>().unwrap_or(0) + self.scale * DIGITS;
        write!(out, "about {digits} × 10^{exponent}")
    }
}
