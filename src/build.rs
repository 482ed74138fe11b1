//! `hornlift build`.

use std::error::Error;
use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{Args, ValueEnum};
use hornlift_backend::codegen::{Cpu, Listing};
use hornlift_backend::elf;
use hornlift_backend::jit::Jit;
use hornlift_backend::program::Program;
use hornlift_rt::image::{self, Reached};
use hornlift_rt::load::{self, Step};
use hornlift_rt::program::EngineChoice;
use hornlift_rt::{Runtime, message};

use crate::Builder;
use crate::progress::Progress;
use crate::target::Target;

#[derive(Args)]
pub struct Arguments {
    /// The source files; ".pl" may be left out
    #[arg(value_name = "FILE", required_unless_present = "goals")]
    files: Vec<PathBuf>,
    /// A goal for the executable to run; may be repeated
    #[arg(short = 'g', long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    goals: Vec<String>,
    #[command(flatten)]
    source: crate::source::SourceOptions,
    /// Where to write [default: the first file's name; standard output for text]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_enum, default_value = "exe")]
    emit: Stage,
    #[command(flatten)]
    target: Target,
    /// Keep the runtime's symbols as well as the program's, for perf and gdb
    #[arg(long)]
    runtime_symbols: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    /// The modes, result types and determinism that were inferred
    Analysis,
    /// The WAM IR
    Wam,
    /// The Cranelift IR
    Clif,
    /// Assembly code
    Asm,
    /// A relocatable ELF object
    Obj,
    /// A standalone executable
    Exe,
}

/// Gives the exit status.
pub fn build(system: &Builder, arguments: &Arguments) -> i32 {
    try_build(system, arguments).unwrap_or_else(|fault| {
        eprint!("{}", message::render_error(&fault.to_string(), None, &[]));
        1
    })
}

fn try_build(system: &Builder, arguments: &Arguments) -> Result<i32, Box<dyn Error>> {
    let start = Instant::now();
    let output = arguments.output_path()?;
    let cpu = arguments.target.cpu()?;
    let image = if arguments.emit == Stage::Exe { arguments.target.read_runtime()? } else { Vec::new() };
    let m = system.machine(None, vec!["hornlift".into()])?;
    m.runtime.set_engine(EngineChoice::Tiered, Jit::leaked());
    arguments.source.apply(m)?;
    let mut prepared = match load::prepare(m, &arguments.files, &arguments.goals) {
        Ok(prepared) => prepared,
        Err(status) => return Ok(status),
    };
    if arguments.emit == Stage::Obj {
        prepared.expect_host();
    }
    prepared.warn_of_undefined(m);
    let reached = match m.guarded(|m| image::reachable_code(m, &prepared.steps, arguments.emit != Stage::Exe))
    {
        Ok(reached) => reached,
        Err(exception) => return Ok(load::exit_status(m, Err(exception))),
    };
    let product = produce(arguments, cpu, &image, m.runtime, &reached, &prepared.steps, start)?;
    let Some(path) = output else {
        let written = io::stdout().write_all(&product);
        return written
            .or_else(
                |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error.into()) },
            )
            .map(|()| 0);
    };
    let sources = (1..).map_while(|number| m.runtime.file_name(number));
    if sources.into_iter().any(|source| is_same_file(Path::new(m.name(source)), &path)) {
        return Err(format!(
            "`{}` is a source file of the program; name another output with -o",
            path.display()
        )
        .into());
    }
    if arguments.target.runtime_path().is_some_and(|runtime| is_same_file(&runtime, &path)) {
        return Err(format!("`{}` is the runtime; name another output with -o", path.display()).into());
    }
    elf::write_atomically(&path, &product, arguments.emit == Stage::Exe)
        .map_err(|error| format!("cannot write `{}`: {error}", path.display()))?;
    Ok(0)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity =
        |path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

fn produce(
    arguments: &Arguments,
    cpu: Cpu,
    image: &[u8],
    runtime: &'static Runtime,
    reached: &Reached,
    steps: &[Step],
    start: Instant,
) -> Result<Vec<u8>, Box<dyn Error>> {
    let progress = Progress::since(start);
    let show = |done, total| progress.show(done, total);
    let program = || Program::new(runtime, reached, cpu, &show);
    let own = reached.code.iter().filter(|code| !code.predicate.is_system());
    Ok(match arguments.emit {
        Stage::Analysis => own.map(|code| code.analysis(runtime) + "\n").collect::<String>().into_bytes(),
        Stage::Wam => own.map(|code| code.listing(runtime)).collect::<Vec<_>>().join("\n").into_bytes(),
        Stage::Clif => program().listing(Listing::Clif)?.into_bytes(),
        Stage::Asm => program().listing(Listing::Assembly)?.into_bytes(),
        Stage::Obj => program().object(steps)?,
        Stage::Exe if arguments.runtime_symbols => {
            elf::link_with_runtime_symbols(&program().object(steps)?, image)?
        }
        Stage::Exe => elf::link(&program().object(steps)?, image)?,
    })
}

impl Stage {
    fn is_text(self) -> bool {
        matches!(self, Stage::Analysis | Stage::Wam | Stage::Clif | Stage::Asm)
    }
}

impl Arguments {
    /// `None` is standard output.
    fn output_path(&self) -> Result<Option<PathBuf>, &'static str> {
        if self.output.is_some() || self.emit.is_text() {
            return Ok(self.output.clone());
        }
        let mut name =
            self.files.first().and_then(|file| file.file_stem()).ok_or("name the output with -o")?.to_owned();
        name.push(if self.emit == Stage::Obj { ".o" } else { "" });
        Ok(Some(name.into()))
    }
}
