//! Constraint solvers written in C: a table of callbacks as a [`hornlift::solver::Solver`].

use std::ffi::{c_char, c_void};
use std::ptr;

use hornlift::solver::{self, Context, Direction};
use hornlift::{Error, Term, Var};

use super::boundary::{Loans, misuse, system_error, text};
use super::call::{Call, Side, call_back, unexpected};
use super::engine::Engine;
use super::status::{HORNLIFT_NONE, HORNLIFT_OK, Status};

/// A callback of a solver that is given a term, and stores a list as its result.
pub type Question = Option<
    unsafe extern "C" fn(
        store: *mut c_void,
        call: *mut Call,
        given: *const Term,
        list: *mut *mut Term,
    ) -> Status,
>;

/// A constraint solver. checkpoint, undo, post and constraints are required, and the rest may be null.
///
/// Before each callback that has a call, Hornlift takes a checkpoint. It goes back there after a failure,
/// an error or a question, and on backtracking. Such a callback gives HORNLIFT_OK, HORNLIFT_NONE or an
/// error that it has raised. Hornlift takes over the terms that it stores as results.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Solver {
    /// Makes one Prolog thread's store. Without it, the store is the data itself.
    pub create: Option<unsafe extern "C" fn(data: *mut c_void) -> *mut c_void>,
    /// Called when that thread ends, or the engine is freed.
    pub destroy: Option<unsafe extern "C" fn(store: *mut c_void)>,
    /// A number that stands for the present state, such as the length of a log of changes.
    pub checkpoint: Option<unsafe extern "C" fn(store: *mut c_void) -> usize>,
    /// Goes back to the newest checkpoint that has not been undone. The variables made since are gone.
    pub undo: Option<unsafe extern "C" fn(store: *mut c_void, checkpoint: usize)>,
    /// Clears what an error has left half done. undo follows.
    pub recover: Option<unsafe extern "C" fn(store: *mut c_void)>,
    /// Adds a constraint. HORNLIFT_NONE if no solution is left.
    pub post:
        Option<unsafe extern "C" fn(store: *mut c_void, call: *mut Call, constraint: *const Term) -> Status>,
    /// Prolog has bound a variable. Without this, Variable = Value is posted.
    pub unify: Option<
        unsafe extern "C" fn(
            store: *mut c_void,
            call: *mut Call,
            variable: usize,
            value: *const Term,
        ) -> Status,
    >,
    /// Stores a list of constraints that say all that the store says of a list of variables.
    pub constraints: Question,
    /// For clp_value/2: stores the list of the values of a list of expressions in one solution.
    pub values: Question,
    /// For clp_min and clp_max: stores a list of the optimum of the first expression, and then the values of
    /// the others there. HORNLIFT_NONE if it has no bound.
    pub optimum: Option<
        unsafe extern "C" fn(
            store: *mut c_void,
            call: *mut Call,
            is_max: bool,
            expressions: *const Term,
            list: *mut *mut Term,
        ) -> Status,
    >,
    /// For clp_type/2,3: stores the list [Name, Details] for an expression. Without this, it is found from the
    /// optimum each way.
    pub type_of: Question,
}

/// One thread's store. It has the trait's own `unify` and `type_of`, for [`Instance`] to fall back on.
struct Store {
    table: Solver,
    pointer: *mut c_void,
}

struct Instance(Store);

fn decide(context: &mut Context, callback: impl FnOnce(*mut Call) -> Status) -> Result<bool, Error> {
    match call_back(Side::Solver(context), callback)? {
        HORNLIFT_OK => Ok(true),
        HORNLIFT_NONE => Ok(false),
        status => Err(unexpected(status)),
    }
}

/// Makes a callback that stores a list, and gives the items.
fn ask(
    context: &mut Context,
    callback: impl FnOnce(*mut Call, *mut *mut Term) -> Status,
) -> Result<Option<Vec<Term>>, Error> {
    let mut list: Option<Box<Term>> = None;
    let has_answer = decide(context, |call| callback(call, (&raw mut list).cast()))?;
    let items =
        || list.and_then(|list| list.get().ok()).ok_or_else(|| system_error("the C solver stored no list"));
    has_answer.then(items).transpose()
}

fn unsupported(operation: &str) -> Error {
    Error::new(Term::compound("existence_error", ["clp_operation", operation].map(Term::atom)))
        .with_message("the selected solver does not offer it")
}

impl solver::Solver for Store {
    fn checkpoint(&mut self) -> usize {
        // SAFETY: C has given the function for this store.
        self.table.checkpoint.map_or(0, |checkpoint| unsafe { checkpoint(self.pointer) })
    }

    fn undo(&mut self, checkpoint: usize) {
        // SAFETY: C has given the function for this store.
        self.table.undo.into_iter().for_each(|undo| unsafe { undo(self.pointer, checkpoint) });
    }

    fn recover(&mut self) {
        // SAFETY: C has given the function for this store.
        self.table.recover.into_iter().for_each(|recover| unsafe { recover(self.pointer) });
    }

    fn post(&mut self, context: &mut Context<'_>, constraint: &Term) -> Result<bool, Error> {
        let post = self.table.post.ok_or_else(|| unsupported("post"))?;
        // SAFETY: C has given the function for this store.
        decide(context, |call| unsafe { post(self.pointer, call, constraint) })
    }

    fn constraints(&mut self, context: &mut Context<'_>, vars: &[Var]) -> Result<Vec<Term>, Error> {
        let (constraints, vars) =
            (self.table.constraints.ok_or_else(|| unsupported("constraints"))?, vars.into());
        // SAFETY: C has given the function for this store.
        ask(context, |call, list| unsafe { constraints(self.pointer, call, &raw const vars, list) })?
            .ok_or_else(|| unexpected(HORNLIFT_NONE))
    }

    fn values(
        &mut self,
        context: &mut Context<'_>,
        expressions: &[Term],
    ) -> Result<Option<Vec<Term>>, Error> {
        let (values, expressions) =
            (self.table.values.ok_or_else(|| unsupported("value"))?, expressions.into());
        // SAFETY: C has given the function for this store.
        ask(context, |call, list| unsafe { values(self.pointer, call, &raw const expressions, list) })
    }

    fn optimum(
        &mut self,
        context: &mut Context<'_>,
        direction: Direction,
        objective: &Term,
        others: &[Term],
    ) -> Result<Option<(Term, Vec<Term>)>, Error> {
        let optimum = self.table.optimum.ok_or_else(|| unsupported("optimum"))?;
        let (is_max, all) =
            (direction == Direction::Max, Term::compound(".", [objective.clone(), others.into()]));
        // SAFETY: C has given the function for this store.
        let found =
            ask(context, |call, list| unsafe { optimum(self.pointer, call, is_max, &raw const all, list) })?;
        let split = |values: Vec<Term>| {
            let (best, others) =
                values.split_first().ok_or_else(|| system_error("the C solver stored no optimum"))?;
            Ok((best.clone(), others.to_vec()))
        };
        found.map(split).transpose()
    }
}

impl solver::Solver for Instance {
    fn checkpoint(&mut self) -> usize {
        self.0.checkpoint()
    }

    fn undo(&mut self, checkpoint: usize) {
        self.0.undo(checkpoint);
    }

    fn recover(&mut self) {
        self.0.recover();
    }

    fn post(&mut self, context: &mut Context<'_>, constraint: &Term) -> Result<bool, Error> {
        self.0.post(context, constraint)
    }

    fn unify(&mut self, context: &mut Context<'_>, var: Var, value: &Term) -> Result<bool, Error> {
        let Some(unify) = self.0.table.unify else { return self.0.unify(context, var, value) };
        // SAFETY: C has given the function for this store.
        decide(context, |call| unsafe { unify(self.0.pointer, call, var.index(), value) })
    }

    fn constraints(&mut self, context: &mut Context<'_>, vars: &[Var]) -> Result<Vec<Term>, Error> {
        self.0.constraints(context, vars)
    }

    fn values(
        &mut self,
        context: &mut Context<'_>,
        expressions: &[Term],
    ) -> Result<Option<Vec<Term>>, Error> {
        self.0.values(context, expressions)
    }

    fn optimum(
        &mut self,
        context: &mut Context<'_>,
        direction: Direction,
        objective: &Term,
        others: &[Term],
    ) -> Result<Option<(Term, Vec<Term>)>, Error> {
        self.0.optimum(context, direction, objective, others)
    }

    fn type_of(&mut self, context: &mut Context<'_>, expression: &Term) -> Result<(String, Term), Error> {
        let Some(type_of) = self.0.table.type_of else { return self.0.type_of(context, expression) };
        // SAFETY: C has given the function for this store.
        let found = ask(context, |call, list| unsafe {
            type_of(self.0.pointer, call, ptr::from_ref(expression), list)
        })?;
        match found.as_deref() {
            Some([name, details]) if let Ok(name) = name.get() => Ok((name, details.clone())),
            _ => Err(system_error("the C solver did not store [Name, Details]")),
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // SAFETY: C has given the function for this store, which is not used again.
        self.table.destroy.into_iter().for_each(|destroy| unsafe { destroy(self.pointer) });
    }
}

/// Adds a solver, which select_clp_solver/1 finds by its name, before the engine starts. The table is
/// copied. data must outlive the engine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_add_solver(
    engine: *mut Engine,
    name: *const c_char,
    description: *const c_char,
    solver: Option<&Solver>,
    data: *mut c_void,
) -> Status {
    let add = |builder: hornlift::Builder, loans: &Loans| {
        let data = loans.add(data);
        let table = *solver.ok_or_else(|| misuse("the solver is null"))?;
        let Solver { checkpoint: Some(_), undo: Some(_), post: Some(_), constraints: Some(_), .. } = table
        else {
            return Err(misuse("a solver must have checkpoint, undo, post and constraints"));
        };
        let make = move || {
            // SAFETY: C has given the function for this data.
            let pointer = table.create.map_or(data.pointer(), |create| unsafe { create(data.pointer()) });
            Instance(Store { table, pointer })
        };
        // SAFETY: the caller gives two strings.
        let (name, description) = unsafe { (text(name, "name")?, text(description, "description")?) };
        Ok(builder.solver(name, description, make)?)
    };
    // SAFETY: the caller gives an engine.
    unsafe { Engine::configure(engine, add) }
}
