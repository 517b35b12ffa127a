//! Tests the built site in Chromium.

use std::env;
use std::process::Command;

use anyhow::{Result, ensure};
use xtask_setup::workspace;
use xtask_setup::{process, python};

const ENVIRONMENT: &str = "browser";

/// Runs `tests/browser` on `target/book` or `$TSZOO_SITE`, and hands the arguments to pytest.
pub fn run(arguments: &[String]) -> Result<()> {
    let site = env::var_os("TSZOO_SITE").map_or(workspace().join("target/book"), Into::into);
    let is_built = site.join("index.html").exists();
    ensure!(is_built, "there is no site to test; run `cargo xtask book` first");
    let folder = workspace().join("tests/browser");
    let mut pip = Command::new(python::pip(ENVIRONMENT)?);
    pip.args(["install", "--quiet", "--disable-pip-version-check", "--requirement"]);
    process::run(pip.arg(folder.join("requirements.txt")))?;
    let mut pytest = Command::new(python::programs(ENVIRONMENT)?.join("pytest"));
    process::run(pytest.current_dir(folder).args(arguments))
}
