//! Runs the code blocks of the manual and follows its links. `tests/README.md` gives the conventions.

mod help;
mod links;
mod page;
mod plan;
mod script;
mod transcript;

use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};

use page::Page;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The paths of the manual's pages, from the root.
fn pages() -> Vec<String> {
    let in_folder = |folder: &'static str| {
        let entries = fs::read_dir(Path::new(ROOT).join(folder)).expect("a folder");
        entries.map(move |entry| format!("{folder}{}", entry.expect("an entry").file_name().display()))
    };
    let mut paths: Vec<_> = in_folder("").chain(in_folder("docs/")).filter(|p| p.ends_with(".md")).collect();
    paths.sort();
    paths
}

fn verdict(faults: Vec<String>) -> Result<(), Failed> {
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n\n").into()) }
}

/// Gives the faults of a page's blocks.
fn check(page: &Page, with_peers: bool) -> Vec<String> {
    plan::steps(page, with_peers).map_or_else(|faults| faults, |steps| script::run(&steps))
}

fn blocks_trial(name: String, page: Page, with_peers: bool) -> Trial {
    Trial::test(name, move || verdict(check(&page, with_peers))).with_ignored_flag(with_peers)
}

fn main() {
    let mut trials = Vec::new();
    for page in pages().iter().map(|path| Page::read(path)).filter(|page| !page.blocks.is_empty()) {
        let mut needs: Vec<_> = page.blocks.iter().filter_map(|block| block.marker("needs")).collect();
        needs.dedup();
        if !needs.is_empty() {
            let name = format!("{} (needs {})", page.path, needs.join(", "));
            trials.push(blocks_trial(name, page.clone(), true));
        }
        trials.push(blocks_trial(page.path.clone(), page, false));
    }
    trials.push(Trial::test("links", || {
        verdict(links::broken(&[pages(), vec!["tests/README.md".into()]].concat()))
    }));
    trials.push(Trial::test("faulty_blocks_are_found", faulty_blocks_are_found));
    let help_trial = |name: &str, faults: fn() -> Vec<String>| {
        Trial::test(format!("help::{name}"), move || verdict(faults()))
            .with_ignored_flag(name.contains("needs"))
    };
    trials.extend([
        help_trial("examples", help::examples),
        help_trial("the_man_page_is_complete", help::missing_from_man_page),
        help_trial("files_may_have_the_options_names", help::files_may_have_the_options_names),
        help_trial("completions (needs zsh, fish)", help::completions),
        help_trial("man (needs man-db)", help::formatted_man_page),
    ]);
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn faulty_blocks_are_found() -> Result<(), Failed> {
    for (markdown, fault) in [
        ("```text\na diagram\n```", "nothing checks"),
        ("<!-- not run -->\n```text\na diagram\n```", "marker"),
        ("```prolog\np(Alone).\n```", "Alone"),
        ("```prolog\np :- lenght([], _).\n```", "lenght"),
        ("```prolog\n?- X is 1 + 1.\nX = 3.\n```", "X = 2."),
        ("```prolog\n?- member(X, [1, 2]).\nX = 1.\n```", "X = 1 ."),
        ("```sh\nfalse\ntrue\n```", "status 1"),
        ("```sh\ncargo --version\n```", "not run"),
        ("```sh\nexit 0\n```", "did not end"),
        ("```console\n$ echo a; echo b\na\n```", "but got"),
        ("```c\nint main(void) { return missing; }\n```", "missing"),
        ("```rust\nfn main() {}\n```", "doctest"),
        ("<!-- from: examples/hello.pl -->\n```prolog\nmain :- nl.\n```", "does not have"),
    ] {
        let faults = check(&Page::parse("sample.md", markdown), false).concat();
        if !faults.contains(fault) {
            return Err(format!("{markdown}\nshould give `{fault}`, but gave: {faults}").into());
        }
    }
    Ok(())
}
