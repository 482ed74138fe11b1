//! The release binary, for measurements that are given no other.

use std::env;
use std::error::Error;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Builds the release binary, and learns from Cargo's messages where it went.
pub fn build_hornlift() -> Result<PathBuf, Box<dyn Error>> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--package", "hornlift", "--bin", "hornlift"])
        .arg("--message-format=json-render-diagnostics")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stderr(Stdio::inherit())
        .output()?;
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    let built = String::from_utf8_lossy(&output.stdout).lines().rev().find_map(executable);
    Ok(built.filter(|_| output.status.success()).ok_or("cannot build hornlift")?)
}
