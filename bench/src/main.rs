//! The command line of the benchmark harness: chooses systems and programs, and writes the reports.

use std::error::Error;
use std::fs;
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use hornlift_bench::benchmark::Benchmark;
use hornlift_bench::measure::{Settings, measure};
use hornlift_bench::release::build_hornlift;
use hornlift_bench::report::{SuiteReport, chart, json, table};
use hornlift_bench::suites::{Suite, gnu};
use hornlift_bench::system::{Installation, System};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Runs benchmarks on Hornlift and its peers, side by side, and checks that their answers agree.
#[derive(Parser)]
struct Options {
    /// The suites to run [default: all, unless --file is given]
    #[arg(value_name = "SUITE")]
    suites: Vec<Suite>,
    /// Measure a program of your own
    #[arg(long)]
    file: Option<PathBuf>,
    /// The goal to run in --file, unless the file starts itself
    #[arg(short, long, requires = "file")]
    goal: Option<String>,
    /// The hornlift binary [default: build the release binary]
    #[arg(long, value_name = "PATH")]
    hornlift: Option<PathBuf>,
    /// The runtime image for Hornlift's executables [default: that binary]
    #[arg(long, value_name = "IMAGE")]
    runtime: Option<PathBuf>,
    /// The systems to compare; ratios are relative to the first [default: all that are installed]
    #[arg(long, value_delimiter = ',', value_name = "SYSTEM,..")]
    systems: Vec<System>,
    /// Run only the programs with these names
    #[arg(long, value_delimiter = ',', value_name = "NAME,..")]
    only: Vec<String>,
    /// Report the best of this many runs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Multiply iteration counts and table sizes; or, as in "1s", give the first system that long on
    /// each program of the gnu suite
    #[arg(long, value_name = "F", default_value = "1", value_parser = scale)]
    scale: Scale,
    /// Give up on a run or a build after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 120.0, value_parser = positive)]
    timeout: f64,
    /// Write the results as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write the results as a chart
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Scale {
    Factor(f64),
    Seconds(f64),
}

fn scale(text: &str) -> std::result::Result<Scale, &'static str> {
    match text.strip_suffix('s') {
        Some(seconds) => positive(seconds).map(Scale::Seconds),
        None => positive(text).map(Scale::Factor),
    }
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("not a positive number")
}

fn main() -> ExitCode {
    hornlift_bench::exit_code(run(&Options::parse()))
}

fn run(options: &Options) -> Result<()> {
    let settings = Settings { runs: options.runs, timeout: Duration::try_from_secs_f64(options.timeout)? };
    let scratch = tempfile::tempdir()?;
    let suites = choose_benchmarks(options, scratch.path())?;
    let installations = choose_systems(options)?;
    let mut versions = Vec::new();
    for installation in &installations {
        let program = installation.program.display();
        let version = installation.version().map_err(|error| format!("cannot run {program}: {error}"))?;
        writeln!(io::stdout(), "{}: {version}", installation.system.label())?;
        versions.push((installation.system, version));
    }

    let mut reports = Vec::new();
    for (name, mut benchmarks) in suites {
        let mut systems: Vec<System> = installations.iter().map(|installation| installation.system).collect();
        systems.retain(|&system| benchmarks.iter().any(|benchmark| benchmark.is_for(system)));
        if systems.is_empty() {
            eprintln!("{name}: not for the chosen systems");
            continue;
        }
        let count = benchmarks.len();
        let mut report = SuiteReport { name: name.into(), systems, rows: Vec::new() };
        for (index, benchmark) in benchmarks.iter_mut().enumerate() {
            eprintln!("{name} {}/{count}: {}", index + 1, benchmark.name);
            if let Scale::Seconds(seconds) = options.scale
                && name == Suite::Gnu.name()
                && let Some(first) = installations.iter().find(|each| benchmark.is_for(each.system))
            {
                gnu::calibrate(benchmark, first, seconds, settings)?;
            }
            report.rows.extend(measure(benchmark, &installations, settings)?);
        }
        write!(io::stdout(), "\n{}", table::render(&report))?;
        reports.push(report);
    }

    save(options.json.as_deref(), &format!("{:#}\n", json::render(&reports, &versions)))?;
    save(options.svg.as_deref(), &chart::render(&reports))?;
    if !reports.iter().all(SuiteReport::is_sound) {
        return Err("answers disagree or a program failed: see the notes under the tables".into());
    }
    Ok(())
}

fn choose_benchmarks(options: &Options, scratch: &Path) -> Result<Vec<(&'static str, Vec<Benchmark>)>> {
    let everything = options.suites.is_empty() && options.file.is_none();
    let factor = match options.scale {
        Scale::Factor(factor) => factor,
        Scale::Seconds(_) => 1.0,
    };
    let mut suites = Vec::new();
    for suite in if everything { &Suite::ALL[..] } else { &options.suites } {
        suites.push((suite.name(), suite.benchmarks(factor, scratch)?));
    }
    if let Some(file) = &options.file {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let benchmark =
            Benchmark { goal: options.goal.clone(), ..Benchmark::new(name, path::absolute(file)?) };
        suites.push(("custom", vec![benchmark]));
    }

    let names: Vec<&str> = suites.iter().flat_map(|(_, all)| all).map(|each| each.name.as_str()).collect();
    if let Some(unknown) = options.only.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("no program is named {unknown}; there are {}", names.join(", ")).into());
    }
    for (suite, benchmarks) in &mut suites {
        benchmarks.retain(|benchmark| options.only.is_empty() || options.only.contains(&benchmark.name));
        if let Some(missing) = benchmarks.iter().find(|benchmark| !benchmark.file.is_file()) {
            let problem = format!("cannot find {}", missing.file.display());
            match *suite {
                "custom" => return Err(problem.into()),
                _ if everything => eprintln!("{suite}: {problem}; leaving out what is missing"),
                _ => return Err(format!("{problem}; install gprolog-doc or set GPROLOG_EXAMPLES").into()),
            }
        }
        benchmarks.retain(|benchmark| benchmark.file.is_file());
    }
    suites.retain(|(_, benchmarks)| !benchmarks.is_empty());
    Ok(suites)
}

fn choose_systems(options: &Options) -> Result<Vec<Installation>> {
    let wanted = if options.systems.is_empty() { &System::ALL[..] } else { &options.systems };
    let mut installations: Vec<Installation> = Vec::new();
    for &system in wanted {
        if installations.iter().any(|installation| installation.system == system) {
            return Err(format!("{} is named twice", system.name()).into());
        }
        if system.is_peer() {
            match Installation::find(system) {
                Some(installation) => installations.push(installation),
                None if options.systems.is_empty() => eprintln!("{} is not installed", system.name()),
                None => return Err(format!("{} is not installed", system.name()).into()),
            }
        } else {
            let program = match (&options.hornlift, installations.iter().find(|each| !each.system.is_peer()))
            {
                (Some(program), _) => path::absolute(program)?,
                (None, Some(built)) => built.program.clone(),
                (None, None) => build_hornlift()?,
            };
            let runtime = options.runtime.as_ref().map(path::absolute).transpose()?;
            installations.push(Installation { system, program, runtime });
        }
    }
    Ok(installations)
}

fn save(path: Option<&Path>, text: &str) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    Ok(fs::write(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}
