//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Property tests run the same cases every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(10303), failure_persistence: None, ..Config::default() }
}

/// A whole STEP file around some instances.
pub(crate) fn exchange(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n\
         DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// The STEP files below a folder of the corpus, which `STEPGRAPH_CORPUS` names or which lies beside the checkout.
pub(crate) fn corpus(folder: &str) -> Vec<std::path::PathBuf> {
    let root =
        std::env::var("STEPGRAPH_CORPUS").unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/corpus").into());
    let files = walkdir::WalkDir::new(std::path::Path::new(&root).join(folder)).sort_by_file_name().into_iter();
    let is_step = |path: &std::path::PathBuf| {
        path.is_file() && crate::part21::looks_like_step(std::fs::File::open(path).unwrap())
    };
    files.map(|file| file.unwrap().into_path()).filter(is_step).collect()
}
