//! One grammar of records at two widths, written by the build script.

include!(concat!(env!("OUT_DIR"), "/widths.rs"));

pub fn parse_8(input: &str) -> Vec<[u32; 8]> {
    width_8::parse(input).unwrap()
}

pub fn parse_200(input: &str) -> Vec<[u32; 200]> {
    width_200::parse(input).unwrap()
}
