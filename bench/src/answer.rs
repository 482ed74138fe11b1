//! Decides whether two runs of a program gave the same answer.

use std::collections::HashMap;
use std::fmt;

/// What a program printed, without what may rightly differ between systems and runs:
/// times, and the numbers in the names of unbound variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer(String);

impl Answer {
    pub fn from_output(output: &str) -> Answer {
        // Of a search for stable models, the count is all that two systems share.
        if let Some(count) = output.lines().find(|line| line.starts_with("Models       : ")) {
            return Answer(format!("{}\n", count.trim_end_matches('+')));
        }
        let line = |line| if reports_time(line) { iteration_count(line) } else { Some(renumber(line)) };
        Answer(output.lines().map(without_time).filter_map(line).map(|line| line + "\n").collect())
    }

    pub fn text(&self) -> &str {
        &self.0
    }
}

/// GNU Prolog's finite-domain examples end with `time : 12`.
fn without_time(line: &str) -> &str {
    let rest = line.trim_end_matches(|c: char| c.is_ascii_digit());
    if rest.ends_with("time : ") { rest } else { line }
}

/// A line reports a time when a number in it is followed by the word `msec`.
fn reports_time(line: &str) -> bool {
    line.match_indices(" msec").any(|(at, _)| line[..at].ends_with(|c: char| c.is_ascii_digit()))
}

/// All that is kept of a timing line: it shows that each system did the same amount of work.
fn iteration_count(line: &str) -> Option<String> {
    let words: Vec<&str> = line.split(' ').collect();
    let is_count = |pair: &&[&str]| pair[0].parse::<u64>().is_ok() && pair[1].starts_with("iter");
    words.windows(2).find(is_count).map(|pair| format!("{} iterations", pair[0]))
}

/// Numbers the variables of a line (`_123`, `_G123`) from zero, in order of appearance.
fn renumber(line: &str) -> String {
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let mut numbers = HashMap::new();
    let mut result = String::new();
    for piece in line.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        let digits = word.strip_prefix("_G").or(word.strip_prefix('_')).unwrap_or("");
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let next = numbers.len();
            result += &format!("_{}{}", numbers.entry(word).or_insert(next), &piece[word.len()..]);
        } else {
            result += piece;
        }
    }
    result
}

/// The first line at which two texts part. `None` stands for the end of a text.
#[derive(Debug, PartialEq, Eq)]
pub struct Difference<'a> {
    pub line: usize,
    pub expected: Option<&'a str>,
    pub actual: Option<&'a str>,
}

pub fn first_difference<'a>(expected: &'a str, actual: &'a str) -> Option<Difference<'a>> {
    let (mut expected, mut actual) = (expected.split_inclusive('\n'), actual.split_inclusive('\n'));
    (1..)
        .map(|line| Difference { line, expected: expected.next(), actual: actual.next() })
        .take_while(|pair| pair.expected.or(pair.actual).is_some())
        .find(|pair| pair.expected != pair.actual)
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |line: Option<&str>| match line {
            Some(line) => {
                line.strip_suffix('\n').map_or_else(|| format!("{line} (no newline)"), String::from)
            }
            None => "(end of output)".to_string(),
        };
        write!(
            f,
            "line {}\n  expected: {}\n    actual: {}",
            self.line,
            show(self.expected),
            show(self.actual)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_iteration_count_is_kept_of_a_timing_line() {
        let output = "42\n9 lips for 2 iterations taking 4 msec (4-0)\n3 msec per iter\nunit: msec\n";
        assert_eq!(Answer::from_output(output).text(), "42\n2 iterations\nunit: msec\n");
    }

    #[test]
    fn a_closing_time_is_dropped() {
        assert_eq!(Answer::from_output("size : 8\nN ?time : 12\n").text(), "size : 8\nN ?time : \n");
    }

    #[test]
    fn variable_names_do_not_matter_but_sharing_does() {
        let answer = Answer::from_output("f(_12,_7,_12)");
        assert_eq!(answer, Answer::from_output("f(_G3,_G9,_G3)"));
        assert_ne!(answer, Answer::from_output("f(_1,_2,_2)"));
    }

    #[test]
    fn atoms_that_end_in_digits_are_kept() {
        assert_eq!(Answer::from_output("poly_10 é _ _G\n").text(), "poly_10 é _ _G\n");
    }

    #[test]
    fn the_first_differing_line_is_found() {
        assert_eq!(first_difference("a\nb\n", "a\nb\n"), None);
        let message = |expected, actual| first_difference(expected, actual).unwrap().to_string();
        assert_eq!(message("a\nb\n", "a\n"), "line 2\n  expected: b\n    actual: (end of output)");
        assert_eq!(message("a\n", "a"), "line 1\n  expected: a\n    actual: a (no newline)");
    }
}
