//! The build of `tszoo` that chapters link against.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use anyhow::{Context, Result};
use serde_json::Value;
use xtask_setup::process::{capture, cargo};

#[derive(Hash)]
pub struct Library {
    rlib: PathBuf,
    /// The optimisers, which a chapter may call by themselves.
    argmin: PathBuf,
    built: SystemTime,
}

impl Library {
    /// Brings the library up to date.
    pub fn build() -> Result<Self> {
        Self::among(&Self::artifacts()?)
    }

    /// Builds the library, and gives Cargo's record of each crate. As xtask's dependency it has the
    /// features that it already had, so nothing is compiled twice.
    pub fn artifacts() -> Result<Vec<Value>> {
        artifacts(cargo().args(["build", "--quiet", "--package", "xtask", "--lib"]))
            .context("the library does not build")
    }

    pub fn among(artifacts: &[Value]) -> Result<Self> {
        let rlib = artifact(artifacts, "tszoo")?;
        Ok(Self {
            built: rlib.metadata()?.modified()?,
            rlib,
            argmin: artifact(artifacts, "argmin")?,
        })
    }

    /// `rustc` or `clippy-driver`, set to compile a file that uses the library.
    pub(super) fn compiler(&self, name: &str, source: &Path) -> Command {
        let mut command = Command::new(name);
        command.current_dir(xtask_setup::workspace()).arg(source).arg("--edition=2024");
        command.arg(format!("--extern=tszoo={}", self.rlib.display()));
        command.arg(format!("--extern=argmin={}", self.argmin.display()));
        command.arg(format!("-Ldependency={}", self.rlib.with_file_name("").display()));
        command
    }
}

/// Runs a `cargo build`, and gives its record of each crate.
pub fn artifacts(build: &mut Command) -> Result<Vec<Value>> {
    let messages = capture(build.arg("--message-format=json-render-diagnostics"))?;
    let messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    Ok(messages.filter(|message| message["reason"] == "compiler-artifact").collect())
}

/// The file that a crate was built into.
pub fn artifact(artifacts: &[Value], name: &str) -> Result<PathBuf> {
    (artifacts.iter())
        .filter(|message| message["target"]["name"] == name)
        .find_map(|message| message["filenames"][0].as_str().map(PathBuf::from))
        .with_context(|| format!("Cargo did not say where {name} is"))
}
