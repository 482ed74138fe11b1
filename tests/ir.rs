//! Checks the IR of the programs in `tests/ir/`. Each file ends with a comment that holds the
//! options of `hornlift build` and what it must print. `UPDATE_EXPECT=1` rewrites that.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

const MARK: &str = "/* hornlift build ";

fn check(path: &Path) -> bool {
    let text = fs::read_to_string(path).expect("the file is readable");
    let (source, comment) = text.split_once(MARK).expect("the file ends with its expectation");
    let options = comment.lines().next().expect("the comment names the options");
    let built =
        Command::new(env!("CARGO_BIN_EXE_hornlift")).arg("build").args(options.split(' ')).arg(path).output();
    let built = built.expect("hornlift starts");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let actual = format!("{source}{MARK}{options}\n{}*/\n", String::from_utf8_lossy(&built.stdout));
    if env::var_os("UPDATE_EXPECT").is_some() {
        fs::write(path, &actual).expect("the file is writable");
    } else if actual != text {
        eprintln!("{} now gives:\n{actual}", path.display());
        return false;
    }
    true
}

#[test]
fn programs_compile_to_their_expected_ir() {
    let folder =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ir")).expect("the folder exists");
    let results: Vec<bool> =
        folder.map(|entry| check(&entry.expect("the folder is readable").path())).collect();
    assert!(!results.is_empty() && results.iter().all(|&same| same));
}
