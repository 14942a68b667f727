//! Builds the viewer's page from `web/` into `OUT_DIR`, where the library embeds it.
//!
//! Without Node.js, or without a way to fetch its packages, the rest of the crate still builds. The page is then
//! empty, and `view` says what to install. Setting `STEPGRAPH_SKIP_WEB` gives the same on purpose.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// What the page is not built from.
const LEFT_OUT: &[&str] = &["node_modules", "dist", "tests", "test-results", "playwright-report"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=STEPGRAPH_SKIP_WEB");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("viewer.html"), "")?;
    let is_wanted = env::var_os("CARGO_FEATURE_VIEW").is_some() && env::var_os("STEPGRAPH_SKIP_WEB").is_none();
    if let Some(cause) = is_wanted.then(|| build(&out)).and_then(Result::err) {
        println!("cargo::warning=the viewer is left out, since its page could not be built with npm: {cause}");
        // Node.js may have been installed by the next build.
        println!("cargo::rerun-if-env-changed=PATH");
    }
    Ok(())
}

/// Works in a copy, because a build may not write into the sources.
fn build(out: &Path) -> io::Result<()> {
    let work = out.join("web");
    let lock = |folder: &Path| fs::read(folder.join("package-lock.json")).ok();
    let is_installed = work.join("installed").exists() && lock(&work) == lock(Path::new("web"));
    _ = fs::remove_dir_all(work.join("src"));
    fs::create_dir_all(&work)?;
    for entry in fs::read_dir("web")? {
        let entry = entry?;
        if !LEFT_OUT.iter().any(|name| entry.file_name() == *name) {
            println!("cargo::rerun-if-changed={}", entry.path().display());
            copy(&entry.path(), &work.join(entry.file_name()))?;
        }
    }
    if !is_installed {
        _ = fs::remove_file(work.join("installed"));
        npm(&work, &["ci", "--omit=dev", "--no-audit", "--no-fund"])?;
        fs::write(work.join("installed"), "")?;
    }
    npm(&work, &["run", "build", "--", "--outDir", "dist", "--emptyOutDir"])?;
    fs::copy(work.join("dist/index.html"), out.join("viewer.html")).map(drop)
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| entry.and_then(|entry| copy(&entry.path(), &to.join(entry.file_name()))))
}

fn npm(folder: &Path, arguments: &[&str]) -> io::Result<()> {
    let output =
        Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" }).args(arguments).current_dir(folder).output()?;
    let said = String::from_utf8_lossy(&output.stderr).lines().take(8).collect::<Vec<_>>().join(" ");
    if output.status.success() { Ok(()) } else { Err(io::Error::other(said)) }
}
