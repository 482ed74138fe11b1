//! Predicates that the host has written.
//!
//! Each is a predicate of `user` with the one clause `Head :- '$host'(Head)`. So the compiler, modules
//! and executables need know nothing of them, and the host's code is found by name when it is called.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use hornlift_frontend::atom;

use super::Host;
use crate::database::{self, Place};
use crate::engine::{Flow, Redo};
use crate::exception::{Exception, panic_text};
use crate::io::Standard;
use crate::machine::{HeapExhausted, Machine};
use crate::program::Property;
use crate::term::Term;

/// How a search for one solution has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Failed,
    Last,
    /// There is a solution, and may be others.
    More,
}

/// What a predicate keeps from one solution to the next. It starts empty, and holds no heap term.
pub type State = Option<Box<dyn Any>>;

/// The variables that a predicate has met in its arguments. It gets them back for each solution.
pub type Variables = Vec<Term>;

/// Looks for a solution, given the arguments. It binds nothing, but gives the pairs of terms to unify.
type Body =
    dyn Fn(&mut Machine, &[Term], &mut Variables, &mut State) -> Result<Found, Exception> + Send + Sync;

type Found = (Progress, Vec<[Term; 2]>);

#[derive(Clone)]
pub struct Registration {
    pub name: String,
    pub arity: usize,
    pub body: Arc<Body>,
}

impl Registration {
    fn key(&self) -> (&str, usize) {
        (&self.name, self.arity)
    }
}

impl Host {
    /// Makes no atom, so it may come before an executable's program is restored. Only the first call counts.
    pub fn register(&self, predicates: &[Registration]) {
        self.predicates.get_or_init(|| {
            let mut sorted = predicates.to_vec();
            sorted.sort_by(|one, other| one.key().cmp(&other.key()));
            sorted
        });
    }

    fn find(&self, name: &str, arity: usize) -> Option<&Registration> {
        let all = self.predicates.get()?;
        all.get(all.binary_search_by_key(&(name, arity), Registration::key).ok()?)
    }
}

/// Gives each registered predicate its clause, unless a compiled program has defined it. An error is a ball.
pub fn define_predicates(m: &mut Machine) -> Result<(), Exception> {
    for Registration { name, arity, .. } in m.runtime.host.predicates.get().into_iter().flatten() {
        let define = |m: &mut Machine| {
            let own = m.lookup(atom::USER, m.intern(name), *arity)?;
            let is_only_declared = own.has(Property::Dynamic) && own.clauses.is_empty();
            if own.has(Property::Import) || own.is_defined() && !is_only_declared {
                return Ok(());
            }
            let head = m.skeleton(own.name, own.arity);
            let body = m.structure("$host", &[head]);
            let clause = m.compound(atom::NECK, &[head, body]);
            database::load_clause(m, atom::USER, clause, Place::default()).map(drop)
        };
        m.tentatively(|m| define(m).map_err(|error| m.seal(error, None)))?;
    }
    Ok(())
}

/// `'$host'/1`.
pub(crate) fn call(m: &mut Machine, [goal]: [Term; 1]) -> Result<Flow, Exception> {
    let (name, arity) = goal.expect_callable()?;
    let Some(predicate) = m.runtime.host.find(m.name(name), arity) else {
        let error =
            Exception::system("the program that built this one has the predicate, and this runtime lacks it");
        return Err(m.seal(error, Some((name, arity))));
    };
    Search { predicate, state: None }.advance(m, goal, Vec::new())
}

/// A call that is under way. Its choice point keeps the goal and the list of its [`Variables`].
struct Search {
    predicate: &'static Registration,
    state: State,
}

impl Search {
    fn advance(mut self, m: &mut Machine, goal: Term, mut variables: Variables) -> Result<Flow, Exception> {
        let (progress, pairs) =
            self.consult(m, goal, &mut variables).map_err(|error| m.seal(error, goal.functor()))?;
        match progress {
            Progress::Failed => return Ok(Flow::Fail),
            Progress::Last => {}
            Progress::More => {
                let variables = m.list(&variables);
                m.regs.args[..2].copy_from_slice(&[goal, variables]);
                m.push_redo(2, Box::new(self));
            }
        }
        for [left, right] in pairs {
            if !m.unify(left, right)? {
                return Ok(Flow::Fail);
            }
        }
        Ok(Flow::Proceed)
    }

    fn consult(
        &mut self,
        m: &mut Machine,
        goal: Term,
        variables: &mut Variables,
    ) -> Result<Found, Exception> {
        // The host may write to the same place.
        m.runtime.streams.standard(Standard::Output).flush()?;
        let args: Vec<Term> = goal.as_compound().into_iter().flat_map(|goal| goal.args()).collect();
        let search = AssertUnwindSafe(|| (self.predicate.body)(m, &args, variables, &mut self.state));
        catch_unwind(search).unwrap_or_else(|panic| {
            Err(if panic.is::<HeapExhausted>() {
                m.out_of_memory()
            } else {
                Exception::system(format_args!("the predicate panicked: {}", panic_text(&*panic)))
            })
        })
    }
}

impl Redo for Search {
    fn redo(self: Box<Self>, m: &mut Machine) -> Result<Flow, Exception> {
        let [goal, variables] = m.arguments();
        self.advance(m, goal, variables.items().collect())
    }
}

/// This may happen where nothing can be raised.
impl Drop for Search {
    fn drop(&mut self) {
        let state = self.state.take();
        _ = catch_unwind(AssertUnwindSafe(|| drop(state)));
    }
}
