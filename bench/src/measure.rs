//! Measures one benchmark on every system, and checks each answer.
//!
//! The systems take turns, one run each, so that a change in the machine's load touches them all.

use std::io;
use std::process::Command;
use std::time::Duration;

use crate::answer::{Answer, first_difference};
use crate::benchmark::{Benchmark, Phase};
use crate::process::{self, Ending, Finished};
use crate::report::{Outcome, Row};
use crate::statistics::Samples;
use crate::system::{Installation, System};

#[derive(Clone, Copy)]
pub struct Settings {
    pub runs: u32,
    pub timeout: Duration,
}

/// One system's part in one phase of a benchmark.
struct Entrant {
    system: System,
    command: Command,
    input: String,
    outcome: Outcome,
}

impl Entrant {
    fn new(system: System, command: Command) -> Entrant {
        Entrant { system, command, input: String::new(), outcome: Outcome::Measured(Samples::default()) }
    }

    /// Runs the command once, unless it has gone wrong before. Returns what a good run printed.
    fn take_turn(&mut self, timeout: Duration) -> Option<String> {
        let Outcome::Measured(samples) = &mut self.outcome else { return None };
        self.outcome = match process::run(&mut self.command, self.input.as_bytes(), timeout) {
            // clingo's status tells whether there is a model, and whether there may be more.
            Ok(finished)
                if finished.succeeded()
                    || self.system == System::Clingo
                        && matches!(finished.ending, Ending::Exit(10 | 20 | 30)) =>
            {
                samples.record(finished.wall, finished.peak_bytes);
                return Some(finished.stdout);
            }
            Ok(finished) => Outcome::CannotRun(explain(&finished)),
            Err(error) => Outcome::CannotRun(error.to_string()),
        };
        None
    }
}

pub fn measure(benchmark: &Benchmark, systems: &[Installation], settings: Settings) -> io::Result<Vec<Row>> {
    let scratch = tempfile::tempdir()?;
    let (mut builders, mut runners) = (Vec::new(), Vec::new());
    for installation in systems.iter().filter(|each| benchmark.is_for(each.system)) {
        let commands = installation.commands(benchmark, scratch.path())?;
        builders.extend(commands.build.map(|build| Entrant::new(installation.system, build)));
        runners.push(Entrant {
            input: benchmark.input.clone(),
            ..Entrant::new(installation.system, commands.run)
        });
    }
    let runs = settings.runs.saturating_mul(benchmark.runs_factor);

    for _ in 0..if benchmark.phases.contains(&Phase::Build) { runs } else { 1 } {
        for builder in &mut builders {
            builder.take_turn(settings.timeout);
        }
    }
    for runner in &mut runners {
        let builder = builders.iter().find(|builder| builder.system == runner.system);
        if let Some(Entrant { outcome: Outcome::CannotRun(reason), .. }) = builder {
            runner.outcome = Outcome::CannotRun(format!("build: {reason}"));
        }
    }
    if benchmark.phases.contains(&Phase::Run) {
        race(&mut runners, runs, settings.timeout);
    }

    let row = |&phase: &Phase| {
        let entrants = if phase == Phase::Build { &builders } else { &runners };
        let outcomes = entrants.iter().map(|entrant| (entrant.system, entrant.outcome.clone())).collect();
        Row { name: benchmark.name.clone(), phase, outcomes }
    };
    Ok(benchmark.phases.iter().map(row).collect())
}

/// The first answer is the reference for all others, so the peers go first.
fn race(runners: &mut [Entrant], runs: u32, timeout: Duration) {
    runners.sort_by_key(|runner| !runner.system.is_peer());
    let mut reference: Option<(System, Answer)> = None;
    for _ in 0..runs {
        for runner in runners.iter_mut() {
            let Some(output) = runner.take_turn(timeout) else { continue };
            let answer = Answer::from_output(&output);
            let (source, expected) = reference.get_or_insert_with(|| (runner.system, answer.clone()));
            if let Some(difference) = first_difference(expected.text(), answer.text()) {
                runner.outcome =
                    Outcome::Disagrees(format!("differs from {} at {difference}", source.label()));
            }
        }
    }
}

fn explain(finished: &Finished) -> String {
    // gplc reports errors in the source on standard output.
    let message = finished.stderr.lines().chain(finished.stdout.lines().rev()).find(|line| !line.is_empty());
    message.map_or(finished.ending.to_string(), |message| format!("{}: {message:.200}", finished.ending))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcomes(scripts: &[(System, &str)]) -> Vec<Outcome> {
        let entrant = |&(system, script): &(System, &str)| {
            let mut command = Command::new("sh");
            command.args(["-c", script]);
            Entrant::new(system, command)
        };
        let mut runners: Vec<Entrant> = scripts.iter().map(entrant).collect();
        race(&mut runners, 2, Duration::from_secs(60));
        runners.sort_by_key(|runner| runner.system);
        runners.into_iter().map(|runner| runner.outcome).collect()
    }

    #[test]
    fn answers_are_judged_by_the_first_peer() {
        let outcomes = outcomes(&[
            (System::Hornlift, "echo 41"),
            (System::HornliftRun, "echo 42; echo 1 msec"),
            (System::Gplc, "echo 42; echo 9 msec"),
        ]);
        assert!(matches!(&outcomes[0], Outcome::Disagrees(why) if why.starts_with("differs from gplc")));
        assert!(matches!(&outcomes[1], Outcome::Measured(samples) if samples.times().len() == 2));
    }

    #[test]
    fn a_peer_that_fails_is_not_the_reference() {
        let outcomes =
            outcomes(&[(System::Hornlift, "echo 42"), (System::Gplc, "echo overflow >&2; exit 1")]);
        assert!(matches!(outcomes[0], Outcome::Measured(_)));
        assert_eq!(outcomes[1], Outcome::CannotRun("exit status 1: overflow".into()));
    }
}
