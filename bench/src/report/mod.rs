//! The results of a suite and the ratios drawn from them. Each submodule renders them in one form.

pub mod chart;
pub mod json;
pub mod table;

use std::collections::BTreeMap;

use crate::benchmark::Phase;
use crate::statistics::{Samples, geometric_mean};
use crate::system::System;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Measured(Samples),
    CannotRun(String),
    Disagrees(String),
}

#[derive(Clone, Debug)]
pub struct Row {
    pub name: String,
    pub phase: Phase,
    /// A system that took no part has no entry.
    pub outcomes: BTreeMap<System, Outcome>,
}

impl Row {
    pub fn label(&self) -> String {
        match self.phase {
            Phase::Build => format!("{} (build)", self.name),
            Phase::Run => self.name.clone(),
        }
    }

    pub fn best(&self, system: System) -> Option<f64> {
        match self.outcomes.get(&system)? {
            Outcome::Measured(samples) => Some(samples.best()),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct SuiteReport {
    pub name: String,
    /// Never empty. The first is the baseline of all ratios.
    pub systems: Vec<System>,
    pub rows: Vec<Row>,
}

/// A geometric mean of ratios, and how many programs it covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    pub ratio: f64,
    pub programs: usize,
}

impl SuiteReport {
    pub fn baseline(&self) -> System {
        self.systems[0]
    }

    /// How many times as long as the baseline `system` took.
    pub fn ratio(&self, row: &Row, system: System) -> Option<f64> {
        Some(row.best(system)? / row.best(self.baseline())?)
    }

    /// The mean over the programs that both `system` and the baseline ran. Builds do not count.
    pub fn mean(&self, system: System) -> Option<Mean> {
        let ratios: Vec<f64> = self.runs().filter_map(|row| self.ratio(row, system)).collect();
        geometric_mean(&ratios).map(|ratio| Mean { ratio, programs: ratios.len() })
    }

    fn runs(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.phase == Phase::Run)
    }

    /// False if any answers disagree, if Hornlift could not run a program, or if nothing could.
    pub fn is_sound(&self) -> bool {
        self.rows.iter().all(|row| {
            let acceptable = |(system, outcome): (&System, &Outcome)| match outcome {
                Outcome::Measured(_) => true,
                Outcome::CannotRun(_) => {
                    system.is_peer() && self.systems.iter().any(|&other| row.best(other).is_some())
                }
                Outcome::Disagrees(_) => false,
            };
            row.outcomes.iter().all(acceptable)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn measured(milliseconds: u64) -> Outcome {
        let mut samples = Samples::default();
        samples.record(Duration::from_millis(milliseconds), 8 << 20);
        Outcome::Measured(samples)
    }

    /// gplc takes 2 and 8 times as long as Hornlift, and cannot run the third program.
    pub fn example() -> SuiteReport {
        let row = |name: &str, phase, hornlift, gplc| Row {
            name: name.into(),
            phase,
            outcomes: BTreeMap::from([(System::Hornlift, measured(hornlift)), (System::Gplc, gplc)]),
        };
        let rows = vec![
            row("a<b", Phase::Run, 250, measured(500)),
            row("long", Phase::Run, 500, measured(4000)),
            row("deep", Phase::Run, 5, Outcome::CannotRun("timed out".into())),
            row("long", Phase::Build, 100, measured(50)),
        ];
        SuiteReport { name: "own".into(), systems: vec![System::Hornlift, System::Gplc], rows }
    }

    #[test]
    fn the_mean_leaves_out_builds_and_programs_that_did_not_run() {
        let mean = example().mean(System::Gplc).unwrap();
        assert_eq!(mean.programs, 2);
        assert!((mean.ratio - 4.0).abs() < 1e-12);
    }

    #[test]
    fn a_peer_may_fail_but_hornlift_may_not_and_none_may_disagree() {
        let is_sound_with = |row: usize, system, outcome| {
            let mut report = example();
            report.rows[row].outcomes.insert(system, outcome);
            report.is_sound()
        };
        assert!(is_sound_with(0, System::Gplc, Outcome::CannotRun(String::new())));
        assert!(!is_sound_with(0, System::Hornlift, Outcome::CannotRun(String::new())));
        assert!(!is_sound_with(0, System::Gplc, Outcome::Disagrees(String::new())));
    }
}
