//! Generates programs of a given length, for the time that it takes to build them.
//!
//! A program is a chain of sections, each a renamed copy of one of a few templates. Every section
//! calls the one before it, so that analysis has a connected call graph to work through.

use std::path::Path;
use std::{fs, io};

use crate::benchmark::{Benchmark, Phase};

const SECTIONS: &str = include_str!("../../programs/sections.txt");

pub fn benchmark(lines: u32, scratch: &Path) -> io::Result<Benchmark> {
    let name = format!("lines_{lines}");
    let path = scratch.join(format!("{name}.pl"));
    fs::write(&path, program(lines as usize))?;
    Ok(Benchmark { goal: Some("main".into()), phases: &[Phase::Build], ..Benchmark::new(name, path) })
}

/// In a template, `@` stands for the section's number and `#` for a constant that varies.
fn program(lines: usize) -> String {
    let templates: Vec<&str> = SECTIONS.split("\n\n").collect();
    let mut text = String::from("section_0(X, X).\n");
    let (mut written, mut last) = (2, 0);
    while written < lines {
        last += 1;
        let template = templates[last % templates.len()].trim_end();
        text += &template.replace('@', &last.to_string()).replace('#', &(last * 7 % 23 + 2).to_string());
        text += &format!(
            "\nsection_{last}(X0, X) :-\n    step_{last}(X0, X1),\n    X2 is X1 mod 1009,\n    section_{}(X2, X).\n",
            last - 1
        );
        written += template.lines().count() + 4;
    }
    text + &format!("main :- section_{last}(1, X), write(X), nl.\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_program_has_about_the_lines_that_were_asked_for() {
        assert!((2000..2030).contains(&super::program(2000).lines().count()));
    }
}
