//! The library's API docs, which are part of the site.
//!
//! `cargo doc` would first check every dependency again. Here rustdoc is handed the ones that Cargo
//! has already built, and takes a few seconds.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;
use walkdir::WalkDir;
use xtask_setup::process::{capture, cargo, run};
use xtask_setup::workspace;

use crate::files::write;
use crate::program::Library;

/// rustdoc links to an index of crates, and writes none.
const INDEX: &str = "<!DOCTYPE html><html lang=\"en\"><meta charset=\"utf-8\"><title>tszoo</title>\
    <meta http-equiv=\"refresh\" content=\"0; url=tszoo/index.html\">\
    <a href=\"tszoo/index.html\">tszoo</a></html>\n";
const SIDEBAR: &str = "<div class=\"sidebar-elems\">";

/// Pages that are up to date, and that no other build changes while this value lives.
pub(super) struct Api {
    pub folder: PathBuf,
    _lock: File,
}

/// Documents the library, unless it is the same build as last time.
pub(super) fn build() -> Result<Api> {
    let artifacts = Library::artifacts()?;
    let mut hasher = DefaultHasher::new();
    (Library::among(&artifacts)?, include_str!("api.rs")).hash(&mut hasher);
    let stamp = format!("{:x}", hasher.finish());

    let home = workspace().join("target/api");
    fs::create_dir_all(&home)?;
    let lock = File::create(home.join("lock"))?;
    lock.lock()?;
    let (folder, stamp_file) = (home.join("pages"), home.join("stamp"));
    if !folder.exists() || !fs::read_to_string(&stamp_file).is_ok_and(|old| old == stamp) {
        write(&stamp_file, "")?;
        // rustdoc would leave the pages of items that are gone.
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        run(rustdoc(&artifacts)?.arg("--out-dir").arg(&folder))?;
        link_to_book(&folder)?;
        write(&folder.join("index.html"), INDEX)?;
        write(&stamp_file, stamp)?;
    }
    Ok(Api { folder, _lock: lock })
}

fn rustdoc(artifacts: &[Value]) -> Result<Command> {
    let mut tree = cargo();
    tree.args(["tree", "--quiet", "--package=tszoo", "--all-features", "--edges=normal"]);
    let packages = capture(tree.args(["--depth=1", "--prefix=none"]))?;

    let mut rustdoc = Command::new("rustdoc");
    // The library finds its built-in files by this, which Cargo would set.
    rustdoc.env("CARGO_MANIFEST_DIR", workspace());
    rustdoc.current_dir(workspace()).args(["src/lib.rs", "--crate-name=tszoo"]);
    for line in packages.lines() {
        let (name, rest) = line.split_once(" v").context("`cargo tree` gave no version")?;
        let version = rest.split(' ').next().unwrap_or(rest);
        let built =
            artifact(artifacts, name, version).with_context(|| format!("{line} is not built"))?;
        let text = |pointer| built.pointer(pointer).and_then(Value::as_str).unwrap_or_default();
        let file = text("/filenames/0");
        if name == "tszoo" {
            rustdoc.env("CARGO_PKG_VERSION", version).args(["--crate-version", version]);
            rustdoc.args(["--edition", text("/target/edition")]);
            rustdoc.args(features(built).iter().map(|feature| format!("--cfg=feature={feature}")));
            rustdoc.arg(format!("-Ldependency={}", Path::new(file).with_file_name("").display()));
        } else {
            rustdoc.arg(format!("--extern={}={file}", text("/target/name")));
        }
    }
    Ok(rustdoc)
}

/// A package's library. Where a build script has a copy of its own, that one has fewer features.
fn artifact<'a>(artifacts: &'a [Value], name: &str, version: &str) -> Option<&'a Value> {
    // Cargo leaves the name out if it is the folder's.
    let endings = [format!("#{name}@{version}"), format!("/{name}#{version}")];
    let is_wanted = |built: &&Value| {
        let id = built["package_id"].as_str().unwrap_or_default();
        endings.iter().any(|ending| id.ends_with(ending))
            && built["target"]["kind"][0] != "custom-build"
    };
    artifacts.iter().filter(is_wanted).max_by_key(|built| features(built).len())
}

fn features(built: &Value) -> &[Value] {
    built["features"].as_array().map_or(&[], Vec::as_slice)
}

/// Puts a way back to the book in the sidebar of each page.
fn link_to_book(folder: &Path) -> Result<()> {
    for entry in WalkDir::new(folder) {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "html") {
            let top = "../".repeat(entry.depth());
            let link =
                format!("{SIDEBAR}<h3><a href=\"{top}index.html\">Back to the book</a></h3>");
            fs::write(entry.path(), fs::read_to_string(entry.path())?.replacen(SIDEBAR, &link, 1))?;
        }
    }
    Ok(())
}
