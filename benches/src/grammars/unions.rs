//! Unions that must look ahead for their tag: two of their rules read the same text.

use peers::metrics::Metric;
use perm_lr::perm_grammar;

perm_grammar! {
    grammar flat;

    skip r"[ \t\r\n]+";
    token String = r#""[^"\\\x00-\x1f]*""#;
    token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule Metrics -> Vec<Metric<'input>> { "[" Metric* % "," "]" }
    rule Metric -> Metric<'input> {
        "{" << "type"q ":" "counter"q || "name"q ":" name:Text || "time"q ":" time:Count
            || "value"q ":" value:Count >> % "," "}" => Metric::Counter { name, time, value },
        "{" << "type"q ":" "gauge"q || "name"q ":" name:Text || "time"q ":" time:Count
            || "value"q ":" value:Float >> % "," "}" => Metric::Gauge { name, time, value },
        "{" << "type"q ":" "state"q || "name"q ":" name:Text || "time"q ":" time:Count
            || "value"q ":" value:Text >> % "," "}" => Metric::State { name, time, value },
        "{" << "type"q ":" "histogram"q || "name"q ":" name:Text || "time"q ":" time:Count
            || "value"q ":" value:Counts >> % "," "}" => Metric::Histogram { name, time, value },
    }
    rule Counts -> Vec<u64> { "[" Count* % "," "]" }
    rule Count -> u64 { digits:Number => digits.parse()? }
    rule Float -> f64 { digits:Number => digits.parse()? }
    rule Text -> &'input str { text:String => &text[1..text.len() - 1] }
}

perm_grammar! {
    #[max_depth = 100_000]
    grammar nested;

    token Number = "[0-9]+";

    rule Total -> f64 {
        "{" << "type"q ":" "counter"q || "value"q ":" value:Count || ("rest"q ":" rest:Total)? >> % "," "}"
            => f64::from(value) + rest.unwrap_or(0.0),
        "{" << "type"q ":" "gauge"q || "value"q ":" value:Float || ("rest"q ":" rest:Total)? >> % "," "}"
            => value / 2.0 + rest.unwrap_or(0.0),
    }
    rule Count -> u32 { digits:Number => digits.parse()? }
    rule Float -> f64 { digits:Number => digits.parse()? }
}

pub fn metrics(input: &str) -> Vec<Metric<'_>> {
    flat::parse(input).unwrap()
}

/// The sum over nested metrics. A gauge counts half, so that a wrong arm shows.
pub fn total(input: &str) -> f64 {
    nested::parse(input).unwrap()
}
