//! The library built for WebAssembly, and the tools that make a module of it.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use xtask_setup::process::{capture, cargo, executable};
use xtask_setup::workspace;

use crate::program::{artifact, artifacts};

const TARGET: &str = "wasm32-unknown-unknown";
pub(crate) const ADVICE: &str = "Rust's target wasm32-unknown-unknown is not installed, and rustup could not add it. \
    Install it with `rustup target add wasm32-unknown-unknown`, or from where your Rust came";

/// Whether Rust can build for a browser, after asking rustup for the target if it could not.
pub(crate) fn has_target() -> bool {
    let is_installed = || {
        let mut rustc = Command::new("rustc");
        rustc.current_dir(workspace()).args(["--print", "target-libdir", "--target", TARGET]);
        capture(&mut rustc).is_ok_and(|folder| Path::new(folder.trim()).is_dir())
    };
    let mut rustup = Command::new("rustup");
    rustup.current_dir(workspace()).args(["target", "add", TARGET]);
    is_installed() || capture(&mut rustup).is_ok() && is_installed()
}

pub(super) struct Toolchain {
    /// The module of `bindings/web`.
    pub own_data: PathBuf,
    library: PathBuf,
    bindgen: PathBuf,
    /// wasm-bindgen's macros, which are built for this computer and so lie elsewhere.
    macros: PathBuf,
    glue: PathBuf,
}

impl Toolchain {
    pub fn build() -> Result<Self> {
        let build = |arguments: &[&str]| {
            let mut cargo = cargo();
            cargo.args(["build", "--quiet", "--locked", "--manifest-path=bindings/web/Cargo.toml"]);
            cargo.arg("--target-dir=target/web").args(arguments);
            cargo
        };
        if !workspace().join("target/web").exists() {
            eprintln!(
                "Building the library for the browser, which takes a few minutes the first time."
            );
        }
        let built = artifacts(&mut build(&["--release", "--target", TARGET]));
        let built = built.context("the library does not build for WebAssembly")?;
        Ok(Self {
            own_data: artifact(&built, "tszoo_web")?,
            library: artifact(&built, "tszoo")?,
            bindgen: artifact(&built, "wasm_bindgen")?,
            macros: artifact(&built, "wasm_bindgen_macro")?,
            glue: executable(&mut build(&["--package=glue"]))?,
        })
    }

    /// Changes whenever a module would, for the same source.
    pub fn stamp(&self, is_own_data: bool) -> Result<impl Hash> {
        let built = if is_own_data { &self.own_data } else { &self.library };
        Ok([built.metadata()?.modified()?, self.glue.metadata()?.modified()?])
    }

    /// Compiles a chapter's live figures, with errors that name the chapter. Gives the module's path.
    pub fn compile(&self, source: &Path, chapter: &str) -> Result<PathBuf> {
        let (module, mut rustc) = (source.with_extension("wasm"), Command::new("rustc"));
        rustc.current_dir(workspace()).arg(source).args(["--edition=2024", "--target", TARGET]);
        rustc.args(["--crate-type=cdylib", "-Awarnings", "-Copt-level=2", "-Cstrip=debuginfo"]);
        rustc.arg(format!("--remap-path-prefix={}={chapter}", source.display()));
        rustc.arg(format!("--extern=tszoo={}", self.library.display()));
        rustc.arg(format!("--extern=wasm_bindgen={}", self.bindgen.display()));
        for file in [&self.library, &self.macros] {
            rustc.arg(format!("-Ldependency={}", file.with_file_name("").display()));
        }
        capture(rustc.arg("-o").arg(&module)).map(|_| module)
    }

    /// Writes a module into a folder as a browser loads it, with its JavaScript.
    pub fn bind(&self, module: &Path, folder: &Path, name: &str) -> Result<()> {
        capture(Command::new(&self.glue).arg(module).arg(folder).arg(name)).map(drop)
    }
}
