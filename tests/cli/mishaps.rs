//! A full disk, a read-only folder, Ctrl-C and a closed pipe leave no half-written result.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::harness::*;

const INDEX: &str = include_str!("../../samples/bearing-housing.knowledge.xml");

/// Each command that writes a file.
const WRITERS: &[&[&str]] = &[
    &["build", "m.stp", "-o", "out"],
    &["build", "m.stp", "-o", "new/folder"],
    &["export", "m.stp", "--as", "json", "-o", "old.txt"],
    &["export", "m.stp", "--as", "neo4j-csv", "-o", "out"],
    &["export", "m.stp", "b.stp", "--as", "pmi-xml", "-o", "new"],
    &["annotate", "m.stp", "Datum B", "--intent", "More."],
    &["carry", "m.stp", "b.stp"],
    &["stamp", "m.stp", "-o", "old.txt"],
    &["adapt", "m.stp", "--rule", "creo-to-catia", "-o", "old.txt"],
    &["mates", "spindle.stp", "--save"],
    &["reimport", "spindle.stp", "--replace", "body=body-b.stp", "-o", "old.txt"],
    &["man", "-o", "new"],
];

fn workplace() -> Scratch {
    let scratch = Scratch::with("m.stp", sample_text()).and("m.knowledge.xml", INDEX).and("b.stp", sample_text());
    ["spindle.stp", "body-b.stp"].iter().for_each(|name| scratch.write(name, std::fs::read(spindle(name)).unwrap()));
    scratch.run(&["build", "spindle.stp", "-o", "out"]).exits(0);
    scratch.and("old.txt", "earlier")
}

#[track_caller]
fn assert_each_writer_fails_cleanly(scratch: &Scratch, wrapper: &str, cause: &str) {
    let before = scratch.snapshot("");
    for args in WRITERS {
        let run = scratch.run_after(wrapper, args);
        assert!(run.code == 2 && run.err.contains(cause), "{args:?} exits {}: {}", run.code, run.err);
        assert!(scratch.snapshot("") == before && !scratch.path("new").exists(), "{args:?}");
    }
}

/// A limit on the size of files makes a write fail part of the way through, as a full disk does.
#[test]
fn a_full_disk_changes_no_file() {
    assert_each_writer_fails_cleanly(&workplace(), "ulimit -f 1; exec", "cannot write");
}

#[test]
fn a_read_only_folder_changes_no_file() {
    let scratch = workplace();
    let allow = |mode| {
        for folder in ["", "out", "out/nodes", "out/relationships"] {
            std::fs::set_permissions(scratch.path(folder), PermissionsExt::from_mode(mode)).unwrap();
        }
    };
    allow(0o555);
    // Root writes anywhere, unless it gives that right up.
    let wrapper = "exec $([ \"$(id -u)\" = 0 ] && echo setpriv --bounding-set=-dac_override --inh-caps=-dac_override)";
    assert_each_writer_fails_cleanly(&scratch, wrapper, "ermission denied");
    allow(0o755);
}

#[test]
fn an_interrupt_removes_the_drafts() {
    let scratch = workplace();
    let before = scratch.snapshot("");
    for (signal, folder) in [(2, "out"), (15, "new/folder")] {
        let mut child = scratch.command(&["build", "-", "-o", folder]).stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so this returns only once the drafts are made and the input is being read.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&vec![b' '; 4 << 20]).unwrap();
        assert!(scratch.snapshot("") != before);
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(scratch.snapshot("") == before && !scratch.path("new").exists());
    }
}

#[test]
fn a_closed_pipe_does_not_stop_an_edit_half_way() {
    let scratch = workplace();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = scratch.command(&["annotate", "m.stp", "Datum B", "--intent", "More."]);
    assert!(command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().success());
    scratch.run(&["annotate", "m.stp"]).exits(0).prints("More.").prints("6205");
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_that_cannot_be_printed_is_an_error() {
    workplace().run_after("exec >/dev/full; exec", &["pmi", "m.stp"]).exits(2).says("standard output: cannot write");
}
