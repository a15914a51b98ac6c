use perm_lr::perm_grammar;

pub struct Value(u8);

perm_grammar! {
    #[report]
    grammar broken<T>(extra: T);

    pub rule Start -> Value { Unknown => Value(1) }
    pub rule Other -> Vec<u8 { "a" => vec![] }
}

// None of this draws an error.
fn main() {
    let Value(_) = broken::parse("", 1).unwrap();
    let Value(_) = broken::parse_start("", 1).unwrap();
    let _: Vec<u8> = broken::parse_other("", 1).unwrap();
    let _ = (broken::STATS.states, broken::REPORT, broken::DOT);
}
