//! The keys of wide records. The build script and the compile-time benchmark share this file.

const SUBJECTS: [&str; 20] = [
    "read", "write", "cache", "queue", "log", "retry", "index", "batch", "pool", "disk", "page",
    "lock", "sync", "user", "proxy", "frame", "task", "heap", "route", "token",
];
const MEASURES: [&str; 10] = [
    "size", "limit", "count", "delay", "level", "rate", "depth", "mode", "age", "weight",
];

/// `count` distinct keys, at most 200, whose mean length hardly depends on `count`.
pub fn keys(count: usize) -> Vec<String> {
    assert!(count <= SUBJECTS.len() * MEASURES.len());
    let key = |index: usize| {
        let subject = SUBJECTS[index % SUBJECTS.len()];
        let measure = MEASURES[(index + index / SUBJECTS.len()) % MEASURES.len()];
        format!("{subject}_{measure}")
    };
    (0..count).map(key).collect()
}
