//! Runs the binary in a scratch folder, and reads what it prints.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

pub const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/bearing-housing.stp");

pub fn sample_text() -> String {
    fs::read_to_string(SAMPLE).unwrap()
}

/// A file or folder of the corpus, which `STEPGRAPH_CORPUS` names or which lies beside the checkout.
pub fn corpus(path: &str) -> String {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let path = std::env::var_os("STEPGRAPH_CORPUS").map_or_else(beside, PathBuf::from).join(path);
    assert!(path.exists(), "{} is missing: set STEPGRAPH_CORPUS", path.display());
    path.to_str().unwrap().into()
}

/// A file of the sample assembly.
pub fn spindle(name: &str) -> String {
    format!("{}/samples/spindle/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub struct Scratch(TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds one file.
    pub fn with(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, bytes)
    }

    pub fn and(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.write(name, bytes);
        self
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file below a folder, with its bytes.
    pub fn snapshot(&self, folder: &str) -> Vec<(PathBuf, Vec<u8>)> {
        let files = walkdir::WalkDir::new(self.path(folder)).sort_by_file_name().into_iter().flatten();
        let entry = |file: walkdir::DirEntry| {
            (file.path().strip_prefix(self.path(folder)).unwrap().into(), fs::read(file.path()).unwrap())
        };
        files.filter(|file| file.file_type().is_file()).map(entry).collect()
    }

    pub fn command(&self, args: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_stepgraph"));
        command.args(args).current_dir(self.0.path());
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.pipe(args, "")
    }

    /// Runs it from a shell, after some words such as `ulimit -f 1; exec`.
    pub fn run_after(&self, words: &str, args: &[&str]) -> Run {
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &format!("{words} \"$@\""), "sh", env!("CARGO_BIN_EXE_stepgraph")]);
        command.args(args).current_dir(self.0.path());
        Run::of(command, "")
    }

    pub fn pipe(&self, args: &[&str], input: impl Into<Vec<u8>>) -> Run {
        Run::of(self.command(args), input)
    }

    /// The solids that Open CASCADE reads from a file: see `scripts/samples/solids.py`.
    pub fn solids(&self, args: &[&str]) -> Value {
        let mut command = std::process::Command::new("python");
        command
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/samples/solids.py"))
            .args(args)
            .current_dir(self.0.path());
        Run::of(command, "").exits(0).json()
    }

    pub fn graph(&self, file: &str) -> Graph {
        Graph::of(self.run(&["export", file, "--as", "json"]))
    }
}

impl Run {
    pub fn of(command: std::process::Command, input: impl Into<Vec<u8>>) -> Self {
        let output = assert_cmd::Command::from_std(command).write_stdin(input).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "stdout:\n{:.2000}\nstderr:\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no `{text}` in stdout:\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no `{text}` in stderr:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}\n{}", self.out, self.err))
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// One key of each object in a list.
pub fn column(rows: &Value, key: &str) -> Value {
    list(rows).iter().map(|row| row[key].clone()).collect()
}

/// The output of `export --as json`.
pub struct Graph {
    pub json: Value,
    pub warnings: String,
}

impl Graph {
    #[track_caller]
    pub fn of(run: Run) -> Self {
        let run = run.exits(0);
        Self { json: run.json(), warnings: run.err }
    }

    #[track_caller]
    pub fn of_text(step: impl AsRef<[u8]>) -> Self {
        Scratch::with("m.stp", step).graph("m.stp")
    }

    /// The properties of each node with a label.
    pub fn nodes(&self, label: &str) -> Vec<&Value> {
        let labelled = list(&self.json["nodes"]).iter().filter(|node| list(&node["labels"]).contains(&label.into()));
        labelled.map(|node| &node["properties"]).collect()
    }

    /// The properties of the node with a local id, such as `face-100`.
    #[track_caller]
    pub fn node(&self, key: &str) -> &Value {
        let found = list(&self.json["nodes"]).iter().find(|node| local(&node["id"]) == key);
        &found.unwrap_or_else(|| panic!("no node {key}; warnings: {}", self.warnings))["properties"]
    }

    pub fn relationships(&self, kind: &str) -> Vec<&Value> {
        list(&self.json["relationships"]).iter().filter(|relationship| relationship["type"] == kind).collect()
    }

    /// The local ids that a node's relationships of one type lead to.
    pub fn targets(&self, key: &str, kind: &str) -> Vec<&str> {
        self.relationships(kind)
            .into_iter()
            .filter(|own| local(&own["from"]) == key)
            .map(|own| local(&own["to"]))
            .collect()
    }

    /// Everything but the `Model` node, whose hash and file name differ between copies.
    pub fn content(&self) -> (&[Value], &[Value]) {
        (&list(&self.json["nodes"])[1..], list(&self.json["relationships"]))
    }
}

pub fn local(id: &Value) -> &str {
    id.as_str().unwrap().rsplit('/').next().unwrap()
}
