//! Solver variables: their place in a store, their binding when they are fixed, and their unification.

use std::cell::{Cell, RefCell};

use hornlift_frontend::{Atom, atom};
use hornlift_linear::{Checkpoint, Form, Ratio, Relation, Stop, Store, Var, Watch};

use super::accumulator::Accumulator;
use super::field::Field;
use super::{Domain, Refusal, Solved, conclude, copies, in_domain};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, View};

/// The attributes of the solvers whose variables may not be mixed.
const RIVALS: [Atom; 3] = [atom::CLPR, atom::CLPQ, atom::CLPFD];

/// The term that a variable of the store stands for; `[]` for one that the solver has made.
#[derive(Clone, Copy)]
pub(super) struct Home {
    pub term: Term,
    pub domain: Domain,
    /// Whether it came as `Variable = Expression`, so that an answer should keep it on the left.
    pub is_defined: bool,
}

pub(super) struct Solver<N> {
    /// In a cell, so that the store can ask the machine about interrupts while it changes.
    pub store: RefCell<Store<N>>,
    pub homes: Vec<Home>,
    /// What `ordering/1` has said.
    pub ordered: Vec<Var>,
    /// One for each undo hook on the trail, with the length of `ordered`.
    checkpoints: Vec<(Checkpoint, usize)>,
    /// A heap cell as old as the last checkpoint, which tells whether a choice point has come since.
    stamp: Option<u64>,
    pub accumulator: Option<Box<Accumulator<N>>>,
    fixed: Vec<Var>,
}

impl<N> Default for Solver<N> {
    fn default() -> Solver<N> {
        Solver {
            store: RefCell::default(),
            homes: Vec::new(),
            ordered: Vec::new(),
            checkpoints: Vec::new(),
            stamp: None,
            accumulator: None,
            fixed: Vec::new(),
        }
    }
}

impl<N> Solver<N> {
    pub fn for_each_root(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.stamp = None;
        self.homes.iter_mut().for_each(|home| visit(&mut home.term));
    }

    /// The variable of the store that an attribute names, if that stands for `term`.
    #[inline]
    pub fn find(&self, attribute: Term, term: Term) -> Option<Var> {
        let number = u32::try_from(attribute.as_small()?).ok()?;
        (self.homes.get(number as usize)?.term.deref() == term).then_some(Var(number))
    }
}

/// To be called before a store changes.
#[inline]
pub(super) fn prepare<N: Field>(m: &mut Machine) {
    if N::solver(&m.clam).stamp.is_some_and(|stamp| stamp >= m.regs.heap_boundary) {
        return;
    }
    let stamp = m.variable().word();
    let solver = N::solver_mut(&mut m.clam);
    solver.stamp = Some(stamp);
    solver.checkpoints.push((solver.store.get_mut().checkpoint(), solver.ordered.len()));
    m.on_undo(|m| {
        let solver = N::solver_mut(&mut m.clam);
        if let Some((checkpoint, ordered)) = solver.checkpoints.pop() {
            solver.store.get_mut().undo(&checkpoint);
            solver.homes.truncate(solver.store.get_mut().variable_count());
            solver.ordered.truncate(ordered);
        }
        solver.stamp = None;
    });
}

/// Works on a store within the machine's limits of time and memory.
#[inline]
pub(super) fn watched<N: Field, T>(
    m: &Machine,
    work: impl FnOnce(&mut Store<N>, Watch) -> Result<T, Stop>,
) -> Solved<T> {
    let (solver, raised) = (N::solver(&m.clam), Cell::new(None));
    let watch = |bytes: usize| {
        let within = m
            .check_room((bytes + size_of_val(&solver.checkpoints[..])) as u64)
            .and_then(|()| m.check_interrupt());
        within.map_err(|exception| {
            raised.set(Some(exception));
            Stop::Interrupted
        })
    };
    let mut store = solver.store.borrow_mut();
    let result = work(&mut store, &watch).and_then(|result| watch(store.bytes()).map(|()| result));
    result.map_err(|stop| raised.take().map_or_else(|| stop.into(), Refusal::Raised))
}

/// Changes a store, and binds the variables that this fixes.
#[inline]
pub(super) fn change<N: Field, T>(
    m: &mut Machine,
    work: impl FnOnce(&mut Store<N>, Watch) -> Result<T, Stop>,
) -> Solved<T> {
    prepare::<N>(m);
    let result = watched(m, work)?;
    let solver = N::solver_mut(&mut m.clam);
    let mut fixed = std::mem::take(&mut solver.fixed);
    solver.store.get_mut().take_fixed(&mut fixed);
    fixed.drain(..).for_each(|var| bind_fixed::<N>(m, var));
    N::solver_mut(&mut m.clam).fixed = fixed;
    while let Some((var, root)) = N::solver_mut(&mut m.clam).store.get_mut().take_root() {
        offer_roots(m, var, &root);
    }
    Ok(result)
}

/// A variable that is bound already is compared with its value by the hook that its binding woke.
pub(super) fn bind_fixed<N: Field>(m: &mut Machine, var: Var) {
    let solver = N::solver_mut(&mut m.clam);
    let Some(&Home { term, domain, .. }) = solver.homes.get(var.index()) else { return };
    let (term, value) = (term.deref(), solver.store.get_mut().value(var));
    let (Some(chain), Some(value)) = (term.attributes(), value.cloned()) else { return };
    let value = value.to_term(m, domain);
    match chain.matches(atom::ATT) {
        Some([name, number, rest])
            if rest.is_nil() && name == N::ATTRIBUTE.into() && number == Term::small(var.0.into()) =>
        {
            m.assign(term.word(), value)
        }
        _ => m.bind(term, value),
    }
}

/// Wakes a goal that tries both roots, as a constraint itself can leave no choice point.
fn offer_roots<N: Field>(m: &mut Machine, var: Var, root: &N) {
    let domain = N::solver(&m.clam).homes.last().map_or(N::DOMAIN, |home| home.domain);
    let term = term_of::<N>(m, var, domain);
    let equations = [root.clone(), root.negated()].map(|value| {
        let value = value.to_term(m, domain);
        m.compound(atom::EQUALS, &[term, value])
    });
    let args = [m.atom(domain.name()), m.compound(atom::SEMICOLON, &equations)];
    let (goal, trigger) = (m.structure("$clam_post", &args), m.variable());
    m.set_attribute(trigger, atom::FREEZE, Some(goal));
    m.bind(trigger.deref(), Term::NIL);
}

/// The term of a variable of the store, which is made if it has none.
pub(super) fn term_of<N: Field>(m: &mut Machine, var: Var, domain: Domain) -> Term {
    if let Some(home) = N::solver(&m.clam).homes.get(var.index()).filter(|home| home.term != Term::NIL) {
        return home.term;
    }
    // A home is forgotten only with its variable, so this one must be as new as the term.
    prepare::<N>(m);
    let store = N::solver_mut(&mut m.clam).store.get_mut();
    let (alias, term) =
        (store.define(Form::variable(var)).unwrap_or_else(|_| store.variable()), m.variable());
    settle_in::<N>(m, term, alias, domain, false);
    term
}

/// Makes an unbound variable stand for the newest variable of the store.
#[inline]
pub(super) fn settle_in<N: Field>(m: &mut Machine, term: Term, var: Var, domain: Domain, is_defined: bool) {
    m.set_attribute(term, N::ATTRIBUTE, Some(Term::small(var.0.into())));
    let homes = &mut N::solver_mut(&mut m.clam).homes;
    homes.resize(var.index(), Home { term: Term::NIL, domain, is_defined: false });
    homes.push(Home { term: term.deref(), domain, is_defined });
}

/// The variable of the store for an unbound variable, if it has one yet. A copied one is revived.
#[inline]
pub(super) fn variable_of<N: Field>(m: &mut Machine, term: Term) -> Solved<Option<Var>> {
    if term.attributes().is_none() {
        return Ok(None);
    }
    let Some(attribute) = term.attribute(N::ATTRIBUTE) else {
        return require_no_rival(m, term, N::ATTRIBUTE).map(|()| None);
    };
    if let Some(var) = N::solver(&m.clam).find(attribute, term) {
        return Ok(Some(var));
    }
    copies::revive(m, attribute, term)?;
    let term = term.deref();
    Ok(term.attribute(N::ATTRIBUTE).and_then(|attribute| N::solver(&m.clam).find(attribute, term)))
}

#[cold]
fn require_no_rival(m: &Machine, var: Term, own: Atom) -> Solved<()> {
    let is_rival = |&name: &Atom| name != own && var.attribute(name).is_some();
    let expected = if own == atom::CLPQ { "clpq_variable" } else { "clpr_variable" };
    let Some(rival) = RIVALS.into_iter().find(is_rival).map(|name| m.name(name)) else {
        return crate::solvers::refusal(m, expected, var).map_or(Ok(()), |error| Err(error.into()));
    };
    Err(Exception::type_error(expected, var)
        .with_detail(format!("it is a variable of library({rival})"))
        .into())
}

/// The solver that constrains a term, if that is a variable of one of these two.
pub fn domain_of(m: &Machine, term: Term) -> Option<Domain> {
    fn of<N: Field>(m: &Machine, term: Term) -> Option<Domain> {
        let (solver, attribute) = (N::solver(&m.clam), term.attribute(N::ATTRIBUTE)?);
        let own = solver.find(attribute, term.deref()).map(|var| solver.homes[var.index()].domain);
        own.or_else(|| copies::domain_of(attribute))
    }
    of::<f64>(m, term).or_else(|| of::<Ratio>(m, term))
}

/// What `attr_unify_hook/2` would do for the attribute of a domain.
pub fn unify(m: &mut Machine, domain: Domain, attribute: Term, value: Term) -> Outcome {
    let unified = in_domain!(domain, unify_in(m, attribute.deref(), value.deref()));
    let unified = conclude(domain, unified).map_err(|error| m.seal(error, Some((atom::EQUALS, 2))))?;
    Ok(unified.is_some())
}

fn unify_in<N: Field>(m: &mut Machine, attribute: Term, value: Term) -> Solved<()> {
    let own = N::solver(&m.clam).find(attribute, value);
    let domain =
        own.map(|var| N::solver(&m.clam).homes[var.index()].domain).or_else(|| copies::domain_of(attribute));
    let number = match value.view() {
        View::Var(_) => require_no_rival(m, value, N::ATTRIBUTE).map(|()| None)?,
        View::Float(_) if N::EXACT => return Err(Exception::type_error("rational", value).into()),
        _ => Some(N::of_term(value)?.ok_or_else(|| match domain {
            Some(Domain::Classic) => Refusal::Failed,
            _ => Exception::type_error(if N::EXACT { "rational" } else { "real" }, value).into(),
        })?),
    };
    let Some(var) = own else { return copies::revive(m, attribute, value) };
    let difference = match number {
        Some(number) => Form::offset(var, &number),
        None => match variable_of::<N>(m, value)? {
            Some(other) => Form::variable(var).plus(&N::ONE.negated(), &Form::variable(other)),
            None if !value.is_var() => return unify_in::<N>(m, attribute, value.deref()),
            None => {
                m.set_attribute(value, N::ATTRIBUTE, Some(attribute));
                Form::number(N::ZERO)
            }
        },
    };
    change(m, |store, watch| store.post(difference, Relation::Zero, watch))?;
    // Its value may have been found while this hook was waiting.
    bind_fixed::<N>(m, var);
    Ok(())
}
