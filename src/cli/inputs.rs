//! Turns the files, folders and `-` on a command line into a list of STEP files, each with its own model name.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use crate::diagnostic::{Error, ErrorKind, Place, Result, Warning};
use crate::network::{Source, model_name};
use crate::part21::{has_step_extension, looks_like_step};

/// Files that a user may expect to be read. Others in a folder are passed over without a word.
const OTHER_CAD_EXTENSIONS: &[&str] = &[
    "stpx",
    "stpxz",
    "stpa",
    "igs",
    "iges",
    "stl",
    "sldprt",
    "sldasm",
    "catpart",
    "catproduct",
    "prt",
    "ipt",
    "jt",
    "x_t",
];

pub(super) struct Input {
    /// Absent for standard input.
    pub path: Option<PathBuf>,
    pub name: String,
    pub bytes: u64,
}

impl Input {
    pub fn new(path: &Path) -> Self {
        match path == "-" {
            true => Self { path: None, name: "stdin".into(), bytes: 0 },
            false => Self {
                path: Some(path.into()),
                name: model_name(path),
                bytes: fs::metadata(path).map_or(0, |file| file.len()),
            },
        }
    }

    pub fn source(&self) -> Result<Source> {
        match &self.path {
            Some(path) if path.is_dir() => {
                Err(Error::new(ErrorKind::Usage, Place::path(path), "this is a folder: name one file"))
            }
            Some(path) => Source::open(path),
            None => Source::read("<stdin>", std::io::stdin().lock()),
        }
    }
}

#[derive(Default)]
pub(super) struct Found {
    pub inputs: Vec<Input>,
    pub errors: Vec<Error>,
    pub warnings: Vec<Warning>,
}

pub(super) fn find(paths: &[PathBuf]) -> Found {
    let mut found = Found::default();
    for path in paths {
        if path != "-" && path.is_dir() {
            found.search(path);
        } else {
            found.inputs.push(Input::new(path));
        }
    }
    let mut seen = HashSet::new();
    found
        .inputs
        .retain(|input| seen.insert(input.path.as_ref().map(|path| fs::canonicalize(path).unwrap_or(path.clone()))));
    tell_apart(&mut found.inputs);
    found
}

impl Found {
    fn search(&mut self, folder: &Path) {
        let before = self.inputs.len();
        let is_hidden =
            |entry: &walkdir::DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !is_hidden(entry))
        {
            match entry {
                Ok(entry) if entry.file_type().is_file() => self.consider(entry.path()),
                Ok(_) => {}
                // A link back to a folder above leads only to files that are found anyway.
                Err(cause) if cause.loop_ancestor().is_some() => {}
                Err(cause) => {
                    let path = cause.path().unwrap_or(folder).to_owned();
                    if !path.is_symlink() || has_step_extension(&path) {
                        self.errors.extend(cause.io_error().map(|cause| Error::io("read", &path, cause)));
                    }
                }
            }
        }
        if self.inputs.len() == before {
            self.errors.push(Error::new(
                ErrorKind::Format,
                Place::path(folder),
                "there is no STEP file in this folder",
            ));
        }
    }

    fn consider(&mut self, path: &Path) {
        let is_zipped_step = has_extension(path, &["zip"]) && has_step_extension(&path.with_extension(""));
        // IFC shares STEP's syntax, and is no part model.
        let starts_as_step = || !has_extension(path, &["ifc"]) && fs::File::open(path).is_ok_and(looks_like_step);
        if has_step_extension(path) || is_zipped_step || starts_as_step() {
            self.inputs.push(Input::new(path));
        } else if has_extension(path, OTHER_CAD_EXTENSIONS) {
            self.warnings.push(Warning::new(
                "skipped-file",
                Place::path(path),
                "skipped: only STEP text (Part 21) is read",
            ));
        }
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// Models that would share a name get their folders before it, and failing that their extension after it.
fn tell_apart(inputs: &mut [Input]) {
    let mut namesakes: HashMap<String, Vec<&mut Input>> = HashMap::new();
    inputs.iter_mut().for_each(|input| namesakes.entry(input.name.clone()).or_default().push(input));
    let mut taken: HashSet<String> =
        namesakes.iter().filter(|(_, group)| group.len() == 1).map(|(name, _)| name.clone()).collect();
    let mut groups: Vec<_> = namesakes.into_iter().filter(|(_, group)| group.len() > 1).collect();
    groups.sort_by(|a, b| a.0.cmp(&b.0));
    for (_, mut group) in groups {
        let deepest = group.iter().map(|input| folders(input).len()).max().unwrap_or(0);
        let ways = [false, true].into_iter().flat_map(|extension| (0..=deepest).map(move |depth| (depth, extension)));
        let names = |way| group.iter().map(|input| longer_name(input, way)).collect::<Vec<_>>();
        let are_free = |names: &Vec<String>| {
            names.iter().filter(|name| !taken.contains(*name)).collect::<HashSet<_>>().len() == names.len()
        };
        let numbered =
            || (1..).zip(names((deepest, true))).map(|(number, name)| format!("{name} ({number})")).collect();
        let names = ways.map(names).find(are_free).unwrap_or_else(numbered);
        taken.extend(names.iter().cloned());
        group.iter_mut().zip(names).for_each(|(input, name)| input.name = name);
    }
}

fn folders(input: &Input) -> Vec<String> {
    let components = input.path.iter().filter_map(|path| path.parent()).flat_map(Path::components);
    components
        .filter(|part| matches!(part, Component::Normal(_)))
        .map(|part| part.as_os_str().to_string_lossy().into())
        .collect()
}

fn longer_name(input: &Input, (depth, extension): (usize, bool)) -> String {
    let folders = folders(input);
    let file = input.path.as_ref().and_then(|path| path.file_name()).filter(|_| extension);
    let file = file.map_or(input.name.clone(), |file| file.to_string_lossy().into());
    [&folders[folders.len().saturating_sub(depth)..], &[file]].concat().join("/")
}

/// The bytes of a file, or of standard input for `-`.
pub(super) fn read_all(path: &Path) -> Result<Vec<u8>> {
    Ok(Input::new(path).source()?.bytes)
}
