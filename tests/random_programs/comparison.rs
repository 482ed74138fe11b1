//! Runs a batch of programs in two ways, and reduces a difference to a small program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fmt, fs};

use hornlift_bench::benchmark::Benchmark;
use hornlift_bench::process::Finished;
use hornlift_bench::system::{Installation, System};

use crate::modes::{self, Mode};
use crate::program::Program;

const DRIVER: &str = include_str!("driver.pl");
/// Shrinking stops after this long, with the smallest program found so far.
const SHRINKING_TIME: Duration = Duration::from_secs(45);

/// One way to run a program.
#[derive(Clone, Copy)]
pub enum Runner {
    Static(Mode),
    /// At this level of optimisation, rather than the default of the mode.
    Optimised(Mode, u8),
    /// With every generated predicate declared dynamic.
    Dynamic(Mode),
    Gprolog,
}

impl fmt::Display for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Runner::Static(mode) => f.write_str(mode.name()),
            Runner::Optimised(mode, level) => write!(f, "{}-O{level}", mode.name()),
            Runner::Dynamic(mode) => write!(f, "dynamic-{}", mode.name()),
            Runner::Gprolog => f.write_str("gprolog"),
        }
    }
}

/// The output of a batch, by query.
pub struct Transcript {
    pub answers: BTreeMap<String, String>,
    /// How the process ended and what it last said, if it ended badly.
    pub fault: Option<String>,
}

impl Runner {
    fn source(self, programs: &[Program]) -> String {
        let mut text = DRIVER.to_string();
        let queries = programs.iter().flat_map(|program| &program.queries);
        text.extend(queries.map(|query| format!("query({}).\n", query.name)));
        text.extend(
            programs.iter().map(|program| format!("\n{}", program.text(matches!(self, Runner::Dynamic(_))))),
        );
        text
    }

    pub fn run(self, programs: &[Program]) -> Transcript {
        let scratch = tempfile::tempdir().expect("a scratch directory can be made");
        let file = scratch.path().join("batch.pl");
        fs::write(&file, self.source(programs)).expect("the scratch directory is writable");
        Transcript::of(&match self {
            Runner::Static(mode) | Runner::Dynamic(mode) => on_hornlift(mode, None, &file, scratch.path()),
            Runner::Optimised(mode, level) => on_hornlift(mode, Some(level), &file, scratch.path()),
            Runner::Gprolog => on_gprolog(file, scratch.path()),
        })
    }
}

fn on_hornlift(mode: Mode, level: Option<u8>, file: &Path, scratch: &Path) -> Finished {
    let executable = scratch.join("batch");
    let finished =
        modes::finish(mode.command(&executable).args(level.map(|level| format!("-O{level}"))).arg(file), b"");
    if mode == Mode::Executable && finished.succeeded() {
        return modes::finish(&mut modes::tested(&executable), b"");
    }
    finished
}

fn on_gprolog(file: PathBuf, scratch: &Path) -> Finished {
    let gplc = Installation::find(System::Gplc).expect("gplc is installed");
    let mut commands = gplc.commands(&Benchmark::new("batch", file), scratch).expect("scratch is writable");
    // In line, an unbound variable in an expression would be an error at compile time.
    let build = commands.build.as_mut().map(|build| modes::finish(build.arg("--no-inline"), b""));
    build.filter(|build| !build.succeeded()).unwrap_or_else(|| modes::finish(&mut commands.run, b""))
}

impl Transcript {
    fn of(finished: &Finished) -> Transcript {
        let sections = finished.stdout.split("?- ").filter_map(|section| section.split_once('\n'));
        let fault = (!finished.succeeded()).then(|| {
            let lines: Vec<&str> = finished.stdout.lines().chain(finished.stderr.lines()).collect();
            format!("{}\n{}", finished.ending, lines[lines.len().saturating_sub(20)..].join("\n"))
        });
        Transcript { answers: sections.map(|(query, text)| (query.into(), text.into())).collect(), fault }
    }

    fn describe(&self, query: &str) -> String {
        let answer = self.answers.get(query).map_or("(never started)\n", String::as_str);
        format!("{answer}{}", self.fault.as_deref().unwrap_or_default())
    }
}

pub struct Comparison {
    pub reference: Runner,
    pub subject: Runner,
}

impl Comparison {
    /// Panics with a report unless the subject gives the `expected` transcript of the reference.
    pub fn check(&self, programs: &[Program], expected: &Transcript) {
        let actual = self.subject.run(programs);
        let suspects = suspects(programs, expected, &actual);
        if suspects.is_empty() && actual.fault.is_none() && expected.fault.is_none() {
            return;
        }
        let batch = self.keep("batch", programs);
        let faults =
            [&expected.fault, &actual.fault].map(|fault| fault.as_deref().unwrap_or("exit status 0"));
        let summary = format!(
            "{} differs from {} on {} queries of {}\nreference: {}\nsubject: {}",
            self.subject,
            self.reference,
            suspects.len(),
            batch.display(),
            faults[0],
            faults[1],
        );
        let names: Vec<String> = suspects.iter().take(10).map(|each| each.queries[0].name.clone()).collect();
        let start = Instant::now();
        let mut in_time = suspects.into_iter().take_while(|_| start.elapsed() < SHRINKING_TIME);
        match in_time.find(|suspect| self.differs_on(suspect)) {
            Some(culprit) => panic!("{summary}\n{}", self.report(&self.shrink(culprit))),
            None => {
                panic!("{summary}\nNo query was found to differ when run alone. Some that did: {names:?}")
            }
        }
    }

    fn differs_on(&self, program: &Program) -> bool {
        let [expected, actual] = self.transcripts(program);
        expected.answers != actual.answers || expected.fault.is_some() || actual.fault.is_some()
    }

    fn transcripts(&self, program: &Program) -> [Transcript; 2] {
        [self.reference, self.subject].map(|runner| runner.run(std::slice::from_ref(program)))
    }

    fn shrink(&self, mut program: Program) -> Program {
        let start = Instant::now();
        loop {
            let mut reductions = program.reductions();
            reductions.sort_by_cached_key(|reduction| reduction.text(false).len());
            let mut in_time = reductions.into_iter().take_while(|_| start.elapsed() < SHRINKING_TIME);
            match in_time.find(|reduction| self.differs_on(reduction)) {
                Some(smaller) => program = smaller,
                None => return program,
            }
        }
    }

    fn report(&self, program: &Program) -> String {
        let query = &program.queries[0].name;
        let seed = query.trim_start_matches('q').split('_').next().unwrap_or_default();
        let [expected, actual] = self.transcripts(program).map(|transcript| transcript.describe(query));
        format!(
            "Repeat with RANDOM_SEED={seed} RANDOM_PROGRAMS=1. Reduced, and kept as {}:\n\n{}\n\
             {}:\n{expected}\n{}:\n{actual}",
            self.keep("reduced", std::slice::from_ref(program)).display(),
            program.text(false),
            self.reference,
            self.subject,
        )
    }

    fn keep(&self, kind: &str, programs: &[Program]) -> PathBuf {
        let name = format!("{}-{}-{kind}.pl", programs[0].queries[0].name, self.subject);
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::write(&path, self.subject.source(programs)).expect("Cargo's directory for tests is writable");
        path
    }
}

/// Each query that differs, as a program of its own: the smallest first, and last those that a
/// crash kept from starting.
fn suspects(programs: &[Program], expected: &Transcript, actual: &Transcript) -> Vec<Program> {
    let mut suspects = Vec::new();
    for program in programs {
        for query in &program.queries {
            let (expected, actual) = (expected.answers.get(&query.name), actual.answers.get(&query.name));
            if expected != actual || expected.is_none() {
                let alone = Program { predicates: program.predicates.clone(), queries: vec![query.clone()] };
                suspects.push((expected.and(actual).is_none(), alone));
            }
        }
    }
    suspects.sort_by_cached_key(|(unstarted, program)| (*unstarted, program.text(false).len()));
    suspects.into_iter().map(|(_, program)| program).collect()
}
