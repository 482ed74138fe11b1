//! Sets up a Prolog system, and starts it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hornlift_backend::jit::Jit;
use hornlift_rt::image::start;
use hornlift_rt::program::EngineChoice;
use hornlift_rt::solvers::{BUILT_IN, Registration};
use hornlift_rt::{Machine, load, message};

use super::error::Error;
use super::plugin::Outside;
use super::term::Term;
use crate::command;
use crate::solver::Solver;

/// What a Prolog system has beyond what is built in.
#[derive(Clone, Default)]
pub struct Builder {
    solvers: Vec<Registration>,
}

impl Builder {
    /// Hornlift as the `hornlift` command has it.
    pub fn new() -> Builder {
        Builder::default()
    }

    /// Adds a solver, which `select_clp_solver/1` finds by `name`. Each Prolog thread calls `make`
    /// when it first uses the solver.
    ///
    /// # Errors
    ///
    /// A permission error if another solver has that name.
    pub fn solver<S: Solver + 'static>(
        mut self,
        name: &str,
        description: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Result<Builder, Error> {
        if BUILT_IN.iter().any(|own| own.0 == name) || self.solvers.iter().any(|other| other.name == name) {
            let formal = Term::compound("permission_error", ["create", "clp_solver", name].map(Term::atom));
            return Err(Error::new(formal).with_message("another solver has this name"));
        }
        self.solvers.push(Registration {
            name: name.into(),
            description: description.into(),
            make: Arc::new(move || Box::new(Outside(make()))),
        });
        Ok(self)
    }

    /// Does what `hornlift run` does with these files and `-g` goals, and gives its exit status.
    /// Errors go to standard error.
    ///
    /// Each call makes a new Prolog system, whose memory is kept until the process ends.
    pub fn run(&self, files: &[impl AsRef<Path>], goals: &[&str]) -> i32 {
        let files: Vec<PathBuf> = files.iter().map(|file| file.as_ref().into()).collect();
        let goals: Vec<String> = goals.iter().map(|&goal| goal.into()).collect();
        let name = files.first().map_or_else(|| "hornlift".into(), |file| file.to_string_lossy().into());
        start::guarded(|| match self.machine(None, vec![name]) {
            Ok(m) => {
                m.runtime.set_engine(EngineChoice::Tiered, Jit::leaked());
                load::run(m, &files, &goals)
            }
            Err(fault) => {
                eprint!("{}", message::render_error(&fault, None, &[]));
                1
            }
        })
    }

    /// Acts as the `hornlift` command on the arguments of the process, and ends the process.
    ///
    /// `build` copies the running program, so its executables start at the same `main` and have
    /// the same solvers. There, this runs the Prolog program that was built.
    pub fn main(&self) -> ! {
        start::main(|| command::start(self))
    }

    /// The main machine of a new system, or why there can be none.
    pub(crate) fn machine(
        &self,
        stack_limit: Option<u64>,
        argv: Vec<String>,
    ) -> Result<&'static mut Machine, String> {
        load::main_machine(stack_limit, argv).inspect(|m| self.equip(m))
    }

    /// Gives a new system what has been added.
    pub(crate) fn equip(&self, m: &Machine) {
        m.runtime.solvers.register(&self.solvers);
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let solvers: Vec<&str> = self.solvers.iter().map(|solver| solver.name.as_str()).collect();
        f.debug_struct("Builder").field("solvers", &solvers).finish()
    }
}
