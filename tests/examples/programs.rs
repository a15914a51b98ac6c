//! The examples as a user runs them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

pub fn example(name: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.args(["run", "--quiet", "--offline", "--example", name, "--"]);
    cargo
}

/// The exit status, the output and the error output.
pub fn outcome(command: &mut Command) -> (Option<i32>, String, String) {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code(),
        text(output.stdout),
        text(output.stderr),
    )
}

pub fn folder_of(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    for (name, bytes) in files {
        fs::write(folder.join(name), bytes).unwrap();
    }
    folder
}

#[test]
fn each_prints_its_sample_and_refuses_a_bad_file() {
    let bad = folder_of("bad-file", &[("bad", b"\n?")]).join("bad");
    for (name, line) in [
        ("calculator", "3.75"),
        ("cargo_metadata", "  needs moon ^1.2 (Normal)"),
        ("catalog", "  20: Hlavná 7, 040 01 Košice (home)"),
        (
            "citm",
            "101: Nuit du théorbe at Halle aux Toiles, from 1800",
        ),
        (
            "geojson",
            "Tjörnin: Polygon of 4 positions, from (-21.945, 64.143) to (-21.94, 64.146)",
        ),
        ("css", "border: width 1px; style solid; color #ccc"),
        ("icalendar", "  from 2026-01-13 19:00:00 Europe/Vienna"),
        ("json", "$[\"readings\"][2] = 6.02e23"),
        ("lua", "  16  function Queue:push(item)"),
    ] {
        let (status, output, errors) = outcome(&mut example(name));
        assert_eq!(status, Some(0), "{errors}");
        assert!(output.lines().any(|printed| printed == line), "{output}");

        let (status, output, errors) = outcome(example(name).arg(&bad));
        assert_eq!((status, &*output), (Some(1), ""));
        assert!(errors.contains("bad:2:1: unexpected `?`"), "{errors}");
        assert!(errors.ends_with("2 | ?\n  | ^\n"), "{errors}");
    }
}

#[test]
fn a_missing_file_and_a_closed_pipe_are_no_panic() {
    let (status, _, errors) = outcome(example("json").arg("no-such-file"));
    assert_eq!(status, Some(1));
    assert!(errors.contains("no-such-file: "), "{errors}");

    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    assert_eq!(outcome(example("json").stdout(writer)).0, Some(0));
}

#[test]
fn http_lists_the_requests_up_to_a_bad_one() {
    let input = [crate::parsers::samples::HTTP, b"GET / HTTP/1.1\r\n\r\n"].concat();
    let file = folder_of("requests", &[("sent", &input)]).join("sent");
    let piped = outcome(example("http").stdin(fs::File::open(&file).unwrap()));
    for (status, output, errors) in [piped, outcome(example("http").arg(&file))] {
        let last = "PUT /notes/1 at example.org: 1 other fields, 13 bytes of body\n";
        assert!(
            output.lines().count() == 3 && output.ends_with(last),
            "{output}"
        );
        assert!(errors.ends_with("29:1: missing `Host`\n"), "{errors}");
        assert_eq!(status, Some(1));
    }
}

#[test]
fn json_counts_the_verdicts_on_a_folder() {
    let cases: [(_, &[u8]); 4] = [
        ("y_list", b"[1]"),
        ("n_comma", b"[1,]"),
        ("n_bytes", b"\"\xff\""),
        ("notes", b"?"),
    ];
    let folder = folder_of("json-cases", &cases);
    let (status, output, _) = outcome(example("json").arg(&folder));
    assert_eq!(
        output,
        "accepted 1 of 1 y_ files\nrejected 2 of 2 n_ files\n"
    );
    assert_eq!(status, Some(0));

    fs::write(folder.join("n_valid"), "1").unwrap();
    let (status, _, errors) = outcome(example("json").arg(&folder));
    assert!(
        errors.ends_with("rejected 2 of 3 n_ files\nn_valid was not rejected\n"),
        "{errors}"
    );
    assert_eq!(status, Some(1));
}
