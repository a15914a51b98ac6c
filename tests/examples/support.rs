//! What the tests of several examples share.

use std::fmt::Debug;
use std::path::PathBuf;
use std::{env, fs, thread};

use perm_lr::ParseError;
use serde_json::Value;

pub fn data_path(name: &str) -> PathBuf {
    let folder = env::var_os("PERM_LR_DATA").expect("PERM_LR_DATA should name the data folder");
    PathBuf::from(folder).join(name)
}

pub fn data(name: &str) -> String {
    fs::read_to_string(data_path(name)).unwrap()
}

/// The text as editors save it: with each line end, a byte-order mark, no last line end.
pub fn saved_forms(text: &str) -> Vec<String> {
    let text = text.replace("\r\n", "\n");
    let mut forms = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        forms.extend([format!("\u{feff}{text}"), text.trim_end().to_owned(), text]);
    }
    forms
}

#[track_caller]
pub fn message<T: Debug>(result: Result<T, ParseError>) -> String {
    result.unwrap_err().to_string()
}

/// Minified JSON, with each object's keys in the order that `arrange` leaves them.
pub fn rewrite(value: &Value, arrange: &mut dyn FnMut(&mut [&String])) -> String {
    match value {
        Value::Array(items) => {
            let items: Vec<_> = items.iter().map(|item| rewrite(item, arrange)).collect();
            format!("[{}]", items.join(","))
        }
        Value::Object(members) => {
            let mut keys: Vec<_> = members.keys().collect();
            arrange(&mut keys);
            let members: Vec<_> = (keys.into_iter())
                .map(|key| {
                    format!(
                        "{}:{}",
                        Value::from(&**key),
                        rewrite(&members[key], arrange)
                    )
                })
                .collect();
            format!("{{{}}}", members.join(","))
        }
        scalar => scalar.to_string(),
    }
}

/// The JSON text with the keys of every object in a random order.
pub fn shuffled(text: &str, seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    rewrite(&serde_json::from_str(text).unwrap(), &mut |keys| {
        rng.shuffle(keys)
    })
}

/// Nests `text` as deep as `parse` allows, on a stack of 2 MB, and returns that depth.
pub fn deepest(
    text: impl Fn(usize) -> String + Send,
    parse: fn(&str) -> Result<String, ParseError>,
) -> usize {
    let search = move || {
        let depths: Vec<usize> = (1..=2_000).collect();
        let depth = depths.partition_point(|&depth| parse(&text(depth)).is_ok());
        let error = parse(&text(depth + 1)).unwrap_err();
        assert!(
            matches!(error.kind(), perm_lr::ErrorKind::TooDeep { .. }),
            "{error}"
        );
        depth
    };
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(2 << 20);
        builder.spawn_scoped(scope, search).unwrap().join().unwrap()
    })
}
