//! Renders a suite's results as a Markdown table that also reads well in a terminal.

use super::{Outcome, Row, SuiteReport};
use crate::system::System;

pub fn render(report: &SuiteReport) -> String {
    let line = |first: String, cell: &dyn Fn(System) -> String| -> Vec<String> {
        std::iter::once(first).chain(report.systems.iter().map(|&system| cell(system))).collect()
    };
    let mut lines = vec![line(report.name.clone(), &|system| system.label().into())];
    lines.extend(report.rows.iter().map(|row| line(row.label(), &|system| cell(report, row, system))));
    if report.systems.len() > 1 && report.runs().count() > 1 {
        lines.push(line("geometric mean".into(), &|system| mean_cell(report, system)));
    }
    align(&lines) + &notes(report)
}

fn cell(report: &SuiteReport, row: &Row, system: System) -> String {
    match row.outcomes.get(&system) {
        None => "-".into(),
        Some(Outcome::CannotRun(_)) if system.is_peer() => "cannot run".into(),
        Some(Outcome::CannotRun(_)) => "FAILED".into(),
        Some(Outcome::Disagrees(_)) => "DISAGREES".into(),
        Some(Outcome::Measured(samples)) => {
            let mebibytes = samples.peak_bytes() as f64 / f64::from(1 << 20);
            let cost = format!("{} {mebibytes:4.0} MiB", time(samples.best()));
            match report.ratio(row, system) {
                _ if system == report.baseline() => cost,
                Some(ratio) => format!("{cost} {ratio:6.2}x"),
                None => format!("{cost} {:>7}", "-"),
            }
        }
    }
}

fn mean_cell(report: &SuiteReport, system: System) -> String {
    match report.mean(system) {
        None => "-".into(),
        Some(mean) if mean.programs == report.runs().count() => format!("{:.2}x", mean.ratio),
        Some(mean) => format!("({} of {}) {:.2}x", mean.programs, report.runs().count(), mean.ratio),
    }
}

fn time(seconds: f64) -> String {
    match seconds * 1000.0 {
        milliseconds @ ..10.0 => format!("{milliseconds:.2} ms"),
        milliseconds @ ..100.0 => format!("{milliseconds:.1} ms"),
        milliseconds => format!("{milliseconds:.0} ms"),
    }
}

/// Names go to the left and figures to the right. The first line is the heading.
fn align(lines: &[Vec<String>]) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let rule: Vec<String> = (widths.iter().enumerate())
        .map(|(column, width)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" })
        .collect();
    let mut text = String::new();
    for line in [&lines[0], &rule].into_iter().chain(&lines[1..]) {
        text += &format!("| {:<1$} |", line[0], widths[0]);
        for (cell, width) in line.iter().zip(&widths).skip(1) {
            text += &format!(" {cell:>width$} |");
        }
        text.push('\n');
    }
    text
}

fn notes(report: &SuiteReport) -> String {
    let mut text = String::new();
    for row in &report.rows {
        for (system, outcome) in &row.outcomes {
            let (program, system) = (row.label(), system.label());
            match outcome {
                Outcome::Measured(_) => {}
                Outcome::CannotRun(reason) => text += &format!("\n{system} cannot run {program}: {reason}\n"),
                Outcome::Disagrees(how) => text += &format!("\nDISAGREEMENT on {program}: {system} {how}\n"),
            }
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::tests::example;

    #[test]
    fn the_table_has_times_memory_ratios_and_the_mean() {
        let expected = "\
| own            | Hornlift executable |                     gplc |
| -------------- | ------------------: | -----------------------: |
| a<b            |     250 ms    8 MiB |  500 ms    8 MiB   2.00x |
| long           |     500 ms    8 MiB | 4000 ms    8 MiB   8.00x |
| deep           |    5.00 ms    8 MiB |               cannot run |
| long (build)   |     100 ms    8 MiB | 50.0 ms    8 MiB   0.50x |
| geometric mean |               1.00x |           (2 of 3) 4.00x |

gplc cannot run deep: timed out
";
        assert_eq!(render(&example()), expected);
    }

    #[test]
    fn a_disagreement_is_loud() {
        let mut report = example();
        report.rows[1].outcomes.insert(System::Hornlift, Outcome::Disagrees("differs".into()));
        let table = render(&report);
        assert!(table.contains(" DISAGREES |"));
        assert!(table.contains("DISAGREEMENT on long: Hornlift executable differs"));
    }
}
