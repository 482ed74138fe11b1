//! Turns each block of a page into the shell commands that check it.

use std::fs;
use std::path::Path;

use crate::page::{Block, Page};
use crate::script::{Expected, Step, quoted};
use crate::{ROOT, transcript};

const MARKERS_WITH_VALUE: [&str; 5] = ["not run", "file", "from", "output of", "needs"];
const MARKERS_ALONE: [&str; 2] = ["continued", "faulty"];

/// These could change the machine, or use the network.
const INSTALLERS: [&str; 7] = ["cargo", "rustup", "sudo", "apt-get", "dpkg", "scp", "ssh"];

/// Ends what a program prints while it loads, which is no part of a transcript.
const LOADED: &str = "--loaded--";

struct Plan<'a> {
    page: &'a Page,
    steps: Vec<Step>,
    place: String,
    /// The file of the latest Prolog program.
    program: String,
}

/// Gives the steps, or the blocks that cannot be checked.
pub fn steps(page: &Page, with_peers: bool) -> Result<Vec<Step>, Vec<String>> {
    let mut plan = Plan { page, steps: Vec::new(), place: String::new(), program: String::new() };
    let mut faults = Vec::new();
    for block in page.blocks.iter().filter(|block| with_peers || block.marker("needs").is_none()) {
        plan.place = format!("{}:{}", page.path, block.line);
        if let Err(fault) = plan.add(block) {
            faults.push(format!("{}: {fault}", plan.place));
        }
    }
    if faults.is_empty() { Ok(plan.steps) } else { Err(faults) }
}

impl Plan<'_> {
    fn add(&mut self, block: &Block) -> Result<(), String> {
        for (name, value) in &block.markers {
            let known: &[&str] = if value.is_empty() { &MARKERS_ALONE } else { &MARKERS_WITH_VALUE };
            if !known.contains(&name.as_str()) {
                return Err(format!("the marker `{name}` is unknown, or lacks its value"));
            }
        }
        let (text, file) = (&block.text, block.marker("file"));
        if block.marker("not run").is_some() {
            return Ok(());
        }
        if let Some(source) = block.marker("from") {
            return is_excerpt(text, source);
        }
        if let Some(command) = block.marker("output of") {
            self.step(command.into(), Expected::Output(text.clone()));
            return Ok(());
        }
        let mut commands = text.lines().filter_map(|line| line.trim_start_matches("$ ").split(' ').next());
        if let Some(tool) = commands.find(|word| INSTALLERS.contains(word)) {
            return Err(format!("a block that runs {tool} needs the marker `not run`"));
        }
        match (block.language.as_str(), file) {
            ("prolog", _) if transcript::query(text).is_some() => self.add_queries(text),
            ("prolog", _) => self.add_program(block),
            ("c", _) => {
                let file = file.unwrap_or("block.c");
                self.save(">", file, text);
                let headers = "-I capi/include -I rt/board-c/include";
                self.step(format!("cc -Wall -Werror -fsyntax-only {headers} {file}"), Expected::Silence);
            }
            ("rust", _) => return is_doctest(&self.page.path),
            (_, Some(file)) => self.save(">", file, text),
            ("sh", _) => {
                for command in text.replace("\\\n", "").lines().filter(|line| !line.trim().is_empty()) {
                    self.step(command.into(), Expected::Success);
                }
            }
            ("console", _) => {
                let commands = transcript::shell(text);
                if commands.is_empty() {
                    return Err("a console block starts with `$ `".into());
                }
                for (command, shown) in commands {
                    let is_silent = shown.trim().is_empty();
                    self.step(command, if is_silent { Expected::Silence } else { Expected::Output(shown) });
                }
            }
            _ => return Err("nothing checks this block; see \"The manual\" in tests/README.md".into()),
        }
        Ok(())
    }

    fn add_program(&mut self, block: &Block) {
        let is_continued = block.marker("continued").is_some();
        if !is_continued {
            self.program = block.marker("file").unwrap_or("program.pl").into();
        }
        let program = self.program.clone();
        self.save(if is_continued { ">>" } else { ">" }, &program, &block.text);
        if block.marker("faulty").is_none() {
            self.step(format!("hornlift check --strict {program} >/dev/null"), Expected::Silence);
            // The page's own commands run a named program, perhaps with arguments.
            if program == "program.pl" {
                self.step(format!("hornlift run {program} >/dev/null"), Expected::Silence);
            }
        }
    }

    fn add_queries(&mut self, session: &str) {
        let (typed, printed) = transcript::top_level(session);
        let top_level = format!("hornlift {} -g \"nl, write('{LOADED}'), nl\"", self.program);
        let command = format!("printf %s {} | {top_level} 2>&1 | sed '0,/^{LOADED}$/d'", quoted(&typed));
        self.step(command, Expected::Output(printed));
    }

    fn save(&mut self, redirection: &str, file: &str, text: &str) {
        let folder = format!("mkdir -p \"$(dirname {file})\"");
        self.step(format!("{folder} && printf %s {} {redirection} {file}", quoted(text)), Expected::Silence);
    }

    fn step(&mut self, command: String, expected: Expected) {
        self.steps.push(Step { place: self.place.clone(), command, expected });
    }
}

/// The lines must stand in the file in this order, however they are indented.
fn is_excerpt(excerpt: &str, path: &str) -> Result<(), String> {
    let source =
        fs::read_to_string(Path::new(ROOT).join(path)).map_err(|error| format!("{path}: {error}"))?;
    let mut lines = source.lines().map(str::trim);
    let mut wanted = excerpt.lines().map(str::trim).filter(|line| !line.is_empty() && *line != "...");
    match wanted.find(|line| !lines.any(|found| found == *line)) {
        Some(line) => Err(format!("{path} does not have `{line}` after the lines before it")),
        None => Ok(()),
    }
}

fn is_doctest(page: &str) -> Result<(), String> {
    let inclusion = format!("include_str!(\"../{page}\")");
    let library = fs::read_to_string(Path::new(ROOT).join("src/lib.rs")).expect("the crate's root");
    let advice = || format!("to run this as a doctest, src/lib.rs needs `#[doc = {inclusion}]` on an item");
    library.contains(&inclusion).then_some(()).ok_or_else(advice)
}
