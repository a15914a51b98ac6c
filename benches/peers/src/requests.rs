//! HTTP heads by httparse, from one buffer. It does not look at what a field means.

/// For each head, the length of its method, its target and its fields' values.
pub fn httparse(input: &str) -> Vec<usize> {
    let (mut rest, mut lengths) = (input.as_bytes(), Vec::new());
    let mut fields = [httparse::EMPTY_HEADER; 32];
    while !rest.is_empty() {
        let mut head = httparse::Request::new(&mut fields);
        rest = &rest[head.parse(rest).unwrap().unwrap()..];
        let values: usize = head.headers.iter().map(|field| field.value.len()).sum();
        lengths.push(head.method.unwrap().len() + head.path.unwrap().len() + values);
    }
    lengths
}
