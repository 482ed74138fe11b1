//! A Prolog system that a Rust program loads and queries.

use std::fmt;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use hornlift_backend::jit::Jit;
use hornlift_rt::Exception;
use hornlift_rt::Thread;
use hornlift_rt::embedded::Program;
use hornlift_rt::host::{self, Session};
use hornlift_rt::load::{self, Source, Step};
use hornlift_rt::program::EngineChoice;

use super::answer::Answer;
use super::builder::Builder;
use super::conversion::error;
use super::diagnostic::Diagnostic;
use super::error::Error;
use super::query::Query;
use super::search::Search;
use super::term::Term;

/// A Prolog system, with its own atoms, predicates, flags and threads. It compiles what gets hot.
///
/// It stays on the thread that made it, and is usable after any error. Dropping it runs the goals of
/// `at_halt/1`, aborts its Prolog threads, closes its files and frees its memory.
///
/// ```
/// let mut engine = hornlift::Engine::new()?;
/// engine.load_text("family", "parent(ann, bob). parent(ann, cy).")?;
/// for answer in engine.query("parent(Parent, Child)").bind("Parent", "ann") {
///     println!("{}", answer?.get::<String>("Child")?);
/// }
/// # Ok::<(), hornlift::Error>(())
/// ```
pub struct Engine {
    session: ManuallyDrop<Session>,
    jit: &'static Jit,
    /// It is kept here and not in its [`Query`], so that it is closed even if that is leaked.
    search: Option<Search>,
}

impl Engine {
    /// An engine with nothing but what is built in. A [`Builder`] makes one with more.
    ///
    /// ```
    /// assert!(hornlift::Engine::new()?.query("6 * 7 =:= 42").once()?.is_some());
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A system error if there is no address space for its stacks, `HORNLIFT_STACK_LIMIT` is malformed, or
    /// less than 384 KiB is left of the thread's stack.
    pub fn new() -> Result<Engine, Error> {
        Builder::new().engine()
    }

    /// Gives the steps that `program` starts with too.
    ///
    /// # Safety
    /// `program` must be as the linker made it.
    pub(super) unsafe fn start(
        builder: &Builder,
        program: Option<Program>,
    ) -> Result<(Engine, Vec<Step>), Error> {
        // SAFETY: the caller's promise.
        let made = unsafe { Session::new(builder.stack_limit, program) };
        let (session, steps) = made.map_err(|fault| Error::of_engine(Term::atom("system_error"), fault))?;
        let mut engine = Engine { session: ManuallyDrop::new(session), jit: Jit::leaked(), search: None };
        let m = engine.session.machine();
        m.runtime.set_engine(EngineChoice::Tiered, engine.jit);
        builder.equip(m);
        host::define_predicates(m).map_err(|exception| error(m, exception))?;
        Ok((engine, steps))
    }

    /// Loads a file as `consult/1` does, and gives the warnings. Its `.pl` may be left out.
    ///
    /// Directives and initialization goals run, but not the goal of `initialization(Goal, main)`.
    ///
    /// ```
    /// let error = hornlift::Engine::new()?.load_file("no/such/file").unwrap_err();
    /// assert_eq!(error.formal().unwrap().to_string(), "existence_error(source_sink,'no/such/file')");
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If any clause or directive has an error, the rest is still loaded, and the result is a
    /// `load_error` whose [`diagnostics`](Error::diagnostics) tell of all of them. A file that cannot be
    /// read, a halt and an interrupt end the load.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
        self.load(Source::File(path.as_ref()))
    }

    /// As [`Engine::load_file`], for a text that messages call `name`. Another text of that name replaces it.
    ///
    /// ```
    /// let mut engine = hornlift::Engine::new()?;
    /// let error = engine.load_text("rules", "good(1).\nbad(1 2).").unwrap_err();
    /// assert!(error.to_string().starts_with("rules:2:7: error: syntax error"));
    /// assert!(engine.query("good(1)").once()?.is_some());
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for a file.
    pub fn load_text(&mut self, name: &str, text: &str) -> Result<Vec<Diagnostic>, Error> {
        self.load(Source::Text { name, text })
    }

    /// A query of the module `user`, read with the operators and flags that the engine has now. The
    /// final full stop may be left out. A syntax error is its first item.
    ///
    /// ```
    /// let mut engine = hornlift::Engine::new()?;
    /// assert_eq!(engine.query("append(Front, Back, [a, b])").count(), 3);
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn query(&mut self, text: &str) -> Query<'_> {
        Query::new(self, text)
    }

    /// A handle by which other threads stop this engine's work. [`Interrupter`] has an example.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.session.thread().clone())
    }

    pub(super) fn load(&mut self, source: Source) -> Result<Vec<Diagnostic>, Error> {
        self.begin();
        let (reports, result) = load::load_reporting(self.session.machine(), source);
        let diagnostics: Vec<Diagnostic> = reports.into_iter().map(Diagnostic::of).collect();
        if let Err(error) = self.finish(result) {
            let all = [&diagnostics, error.diagnostics()].concat();
            return Err(error.with_diagnostics(all));
        }
        let errors: Vec<String> =
            diagnostics.iter().filter(|one| one.is_error).map(Diagnostic::to_string).collect();
        if errors.is_empty() {
            return Ok(diagnostics);
        }
        Err(Error::of_engine(Term::atom("load_error"), errors.join("\n")).with_diagnostics(diagnostics))
    }

    pub(super) fn begin(&mut self) {
        // The query that it belonged to has been leaked, so nobody is there to hear of its errors.
        _ = self.close_search();
        self.session.begin();
    }

    fn finish<T>(&mut self, result: Result<T, Exception>) -> Result<T, Error> {
        self.session.finish(result).map_err(|exception| error(self.session.machine(), exception))
    }

    pub(super) fn open_search(&mut self, text: &str, parameters: &[(String, Term)]) -> Result<(), Error> {
        self.search = Some(Search::open(self.session.machine(), text, parameters)?);
        Ok(())
    }

    /// Closes the search unless it gives an answer.
    pub(super) fn advance_search(&mut self) -> Result<Option<Answer>, Error> {
        let Some(search) = &mut self.search else { return Ok(None) };
        let found = search.advance(self.session.machine());
        let found = self.session.finish(found);
        let closed = if matches!(found, Ok(Some(_))) { Ok(()) } else { self.close_search() };
        found
            .map_err(|exception| error(self.session.machine(), exception))
            .and_then(|found| closed.map(|()| found))
    }

    pub(super) fn close_search(&mut self) -> Result<(), Error> {
        let Some(search) = self.search.take() else { return Ok(()) };
        let closed = search.close(self.session.machine());
        self.finish(closed)
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        // After a fault in Hornlift itself, what is left of the engine stays.
        _ = catch_unwind(AssertUnwindSafe(|| {
            _ = self.close_search();
            // SAFETY: the session is not used again. All that has left the engine is a copy, and the
            // code generator is this runtime's alone.
            unsafe { ManuallyDrop::take(&mut self.session).end(|| self.jit.free()) };
        }));
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}

/// Stops an [`Engine`]'s work from any thread. It may outlive the engine.
///
/// ```
/// let mut engine = hornlift::Engine::new()?;
/// let interrupter = engine.interrupter();
/// let endless = engine.query("repeat, fail");
/// std::thread::spawn(move || interrupter.interrupt());
/// assert!(endless.once().unwrap_err().is_interrupt());
/// # Ok::<(), hornlift::Error>(())
/// ```
#[derive(Clone)]
pub struct Interrupter(Arc<Thread>);

impl Interrupter {
    /// Ends the load that is under way, or the query that is open, with an error that `catch/3` does not
    /// see. Without either, it does nothing. Cleanup handlers run, and another call ends those too.
    ///
    /// It takes a lock, so a signal handler must not call it.
    pub fn interrupt(&self) {
        self.0.interrupt();
    }
}

impl fmt::Debug for Interrupter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interrupter").finish_non_exhaustive()
    }
}
