//! Sets up a Prolog system, and starts it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hornlift_backend::jit::Jit;
use hornlift_rt::host::{self, Progress};
use hornlift_rt::image::start;
use hornlift_rt::machine::MAX_PROCEDURE_ARITY;
use hornlift_rt::program::EngineChoice;
use hornlift_rt::solvers::{BUILT_IN, Registration};
use hornlift_rt::{Machine, builtins, library, load, message};

use super::conversion::error;
use super::engine::Engine;
use super::error::Error;
use super::plugin::Outside;
use super::predicate::{Call, next_row, registration};
use super::term::Term;
use crate::command;
use crate::solver::Solver;

/// What a Prolog system has beyond what is built in. One builder may make many, on any threads.
///
/// ```
/// let builder = hornlift::Builder::new().predicate("hypot", 3, |call| {
///     let length = call.get::<f64>(0)?.hypot(call.get(1)?);
///     call.unify(2, length);
///     Ok(true)
/// })?;
/// let answer = builder.engine()?.query("hypot(3, 4, Length)").once()?.unwrap();
/// assert_eq!(answer.get::<f64>("Length")?, 5.0);
/// # Ok::<(), hornlift::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Builder {
    solvers: Vec<Registration>,
    predicates: Vec<host::Registration>,
    pub(super) stack_limit: Option<u64>,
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

    /// Adds a predicate that has at most one solution, and whose `body` says whether it has.
    ///
    /// It belongs to `user`, so every module sees it, and a program's own definition replaces it. Any
    /// Prolog thread may call it. A panic in it becomes a `system_error`, and a cyclic argument is a type error.
    ///
    /// # Errors
    ///
    /// A permission error if it has been added already or is one of ISO's, and a representation error
    /// for an arity above 1023.
    pub fn predicate(
        self,
        name: &str,
        arity: usize,
        body: impl Fn(&mut Call<'_>) -> Result<bool, Error> + Send + Sync + 'static,
    ) -> Result<Builder, Error> {
        self.register(registration(name, arity, move |call, (): &mut ()| {
            Ok(if body(call)? { Progress::Last } else { Progress::Failed })
        }))
    }

    /// As [`Builder::predicate`], for one with any number of solutions. `start` gives an iterator with
    /// a row of values for each, which are unified with the last arguments.
    ///
    /// A row is taken only when Prolog backtracks for it. No choice point is left once the iterator's
    /// `size_hint` says that it is empty. After a cut, it is dropped by the end of the query.
    ///
    /// ```
    /// let builder = hornlift::Builder::new().relation("word", 2, |call| {
    ///     let words: Vec<String> = call.get::<String>(0)?.split(' ').map(String::from).collect();
    ///     Ok(words.into_iter().map(|word| Ok([word])))
    /// })?;
    /// assert_eq!(builder.engine()?.query("word('to be or not to be', be)").count(), 2);
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for a predicate.
    pub fn relation<I, R>(
        self,
        name: &str,
        arity: usize,
        start: impl Fn(&mut Call<'_>) -> Result<I, Error> + Send + Sync + 'static,
    ) -> Result<Builder, Error>
    where
        I: IntoIterator<Item = Result<R, Error>, IntoIter: 'static>,
        R: IntoIterator<Item: Into<Term>>,
    {
        self.register(registration(name, arity, move |call, rows| next_row(call, rows, &start)))
    }

    pub(super) fn register(mut self, predicate: host::Registration) -> Result<Builder, Error> {
        let key = (predicate.name.as_str(), predicate.arity);
        if key.1 >= MAX_PROCEDURE_ARITY {
            let formal = Term::compound("representation_error", [Term::atom("max_procedure_arity")]);
            return Err(Error::new(formal).with_message(format_args!("`{}` has too many arguments", key.0)));
        }
        let is_standard = builtins::all().any(|own| own.iso && (own.name, own.arity) == key)
            || library::find(key.0, key.1).is_some_and(|own| own.iso)
            || matches!(key, (":-" | "." | ":", 2) | ("$host", 1));
        if is_standard || self.predicates.iter().any(|other| (other.name.as_str(), other.arity) == key) {
            let indicator = Term::compound("/", [key.0.into(), key.1.into()]);
            let formal =
                Term::compound("permission_error", ["modify".into(), "static_procedure".into(), indicator]);
            let why =
                if is_standard { "is built in, and cannot be replaced" } else { "has been added already" };
            return Err(Error::new(formal).with_message(format_args!("`{}/{}` {why}", key.0, key.1)));
        }
        self.predicates.push(predicate);
        Ok(self)
    }

    /// Sets the most bytes that an [`Engine`] may use for terms, frames and choice points, and at least
    /// 256 KiB. The default is `HORNLIFT_STACK_LIMIT`, or else 1 GiB.
    ///
    /// ```
    /// let mut engine = hornlift::Builder::new().stack_limit(1 << 20).engine()?;
    /// let error = engine.query("numlist(1, 1000000, List)").once().unwrap_err();
    /// assert_eq!(error.formal().unwrap().to_string(), "resource_error(memory)");
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    #[must_use]
    pub fn stack_limit(self, bytes: u64) -> Builder {
        Builder { stack_limit: Some(bytes), ..self }
    }

    /// Makes an engine for the calling thread.
    ///
    /// # Errors
    ///
    /// As for [`Engine::new`].
    pub fn engine(&self) -> Result<Engine, Error> {
        // SAFETY: there is no program.
        unsafe { Engine::start(self, None) }.map(|(engine, _)| engine)
    }

    /// Does what `hornlift run` does with these files and `-g` goals, and gives its exit status.
    /// Errors go to standard error.
    ///
    /// Each call makes a new Prolog system, whose memory is kept until the process ends. As under the
    /// command, `halt/1` in another Prolog thread ends the process. An [`Engine`] has neither limit.
    ///
    /// ```
    /// let status = hornlift::Builder::new().run(&[] as &[&str], &["X is 6 * 7, halt(X)"]);
    /// assert_eq!(status, 42);
    /// ```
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
    /// the same solvers and predicates. There, this runs the Prolog program that was built.
    pub fn main(&self) -> ! {
        start::main(|| command::start(self))
    }

    /// The main machine of a new system, or why there can be none.
    pub(crate) fn machine(
        &self,
        stack_limit: Option<u64>,
        argv: Vec<String>,
    ) -> Result<&'static mut Machine, String> {
        let m = load::main_machine(stack_limit, argv)?;
        self.equip(m);
        host::define_predicates(m).map_err(|exception| error(m, exception).to_string())?;
        Ok(m)
    }

    /// Gives a new system what has been added.
    pub(crate) fn equip(&self, m: &Machine) {
        m.runtime.solvers.register(&self.solvers);
        m.runtime.host.register(&self.predicates);
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let solvers: Vec<&str> = self.solvers.iter().map(|solver| solver.name.as_str()).collect();
        let predicates: Vec<_> =
            self.predicates.iter().map(|own| format!("{}/{}", own.name, own.arity)).collect();
        f.debug_struct("Builder")
            .field("solvers", &solvers)
            .field("predicates", &predicates)
            .finish_non_exhaustive()
    }
}
