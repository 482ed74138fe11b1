//! What the compiler and `library(clpfd)` call of the finite-domain solver.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::Dialect;

use crate::exception::{Exception, Outcome};
use crate::fd::labeling::{self, Search};
use crate::fd::strategy::Strategy;
use crate::fd::post::{self, globals, range};
use crate::fd::propagators::suspended;
use crate::fd::residual::{self, bound};
use crate::fd::store::{Event, INF, Propagator, SUP, Set, Var};
use crate::fd::{Step, checked, indexical, raise, require, solve};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Posts a relation, a Boolean formula or in/2.
    extra det "$fd_post"/2 "+Goal, +Dialect" => |m, [goal, dialect]| {
        on_behalf_of(m, goal, |m| post::constraint(m, goal, Dialect::numbered(dialect.as_small().unwrap_or(0))))
    };
    /// As '$fd_post'/2, and then the goals that it has woken must have a solution, of which it keeps the first.
    extra det "$fd_holds"/2 "+Goal, +Dialect" => |m, [goal, dialect]| {
        let dialect = Dialect::numbered(dialect.as_small().unwrap_or(0));
        Ok(on_behalf_of(m, goal, |m| post::constraint(m, goal, dialect))? && m.woken_goals_hold()?)
    };
    /// Posts a linear relation that the compiler has normalised.
    extra det "$fd_linear"/2 "+Form, +Terms" => |m, [form, terms]| {
        solve(m, |m| post::normalised(m, form, terms)).map_err(|error| m.seal(error, form.functor().map(|(name, _)| (name, 2))))
    };
    /// Posts a compiled indexical.
    extra det "$fd_indexical"/2 "+Number, +Arguments" => post_indexical;
    /// Posts a constraint of library(clpfd) over lists.
    extra det "$fd_global"/1 "+Goal" => |m, [goal]| on_behalf_of(m, goal, |m| globals::post(m, goal));
    /// Answers one of library(clpfd)'s questions about a variable.
    extra det "$fd_reflect"/1 "+Goal" => |m, [goal]| on_behalf_of(m, goal, |m| reflect(m, goal));
    /// Intervals lists Low-High for each part of a constant range, in order.
    extra det "$fd_intervals"/2 "+Range, ?Intervals" => |m, [domain, intervals]| solve(m, |m| {
        let set = range::constant(m, domain)?;
        let parts: Vec<Term> = set.intervals().iter().map(|&(low, high)| m.compound(atom::MINUS, &[bound(low), bound(high)])).collect();
        let list = m.list(&parts);
        answer(m, intervals, list)
    });
    /// Goals are what the variable's domain and constraints say. Backtracking must follow.
    extra det "$fd_goals"/3 "+Variable, -Goals, ?Tail" => residual_goals;
    /// Search labels Variables as Strategy says, and bounds Cost unless that is [].
    extra det "$fd_new_search"/5 "+Culprit, +Strategy, +Variables, ?Cost, -Search" => new_search;
    /// Gives the variables of Search their values.
    extra nondet "$fd_search"/1 "+Search" => |m, [search]| Search::of(search)?.start(m);
    /// Goes on with a search that has made way for something else.
    extra nondet "$fd_search"/5 "+Search, +Strategy, +Agenda, +Start, +Variable" => labeling::resume;
    /// Search will find only solutions that cost less than Bound.
    extra det "$fd_bound_search"/2 "+Search, +Bound" => |m, [search, limit]| {
        let search = Search::of(search)?;
        solve(m, |m| post::integer(m, limit).map(|limit| search.set_bound(limit)))
    };
    /// Count is how often Search has gone back to try another value.
    extra det "$fd_backtracks"/2 "+Search, ?Count" => |m, [search, count]| m.unify(count, Search::of(search)?.backtracks());
    /// Propagator wakes Goal until Spent is bound, and is shown as Shown.
    extra det "$fd_new_propagator"/4 "?Spent, +Goal, +Shown, -Propagator" => |m, [spent, goal, shown, propagator]| {
        let made = suspended::new_goal(m, spent, goal, shown);
        m.unify(propagator, made.handle())
    };
    /// Propagator runs whenever Variable changes.
    extra det "$fd_watch"/2 "?Variable, +Propagator" => |m, [variable, propagator]| solve(m, |m| {
        let propagator = expect_propagator(m, propagator)?;
        if variable.is_var() {
            post::variable(m, variable, Dialect::Swi)?.watch(m, Event::Dom, propagator);
        }
        Ok(())
    });
    /// Runs Propagator now.
    extra det "$fd_trigger"/1 "+Propagator" => |m, [propagator]| solve(m, |m| expect_propagator(m, propagator).map(|found| found.schedule(m)));
}

/// Blames an error on the goal that the user wrote.
#[inline(always)]
fn on_behalf_of(m: &mut Machine, goal: Term, change: impl FnOnce(&mut Machine) -> Step) -> Outcome {
    solve(m, change).map_err(|error| m.seal(error, goal.functor()))
}

pub(super) fn answer(m: &mut Machine, asked: Term, found: Term) -> Step {
    let unified = m.unify(asked, found);
    require(checked(m, unified)?)
}

fn expect_propagator(m: &mut Machine, term: Term) -> Step<Propagator> {
    suspended::goal_from_handle(term).ok_or_else(|| raise(m, term.mismatch("propagator")))
}

fn post_indexical(m: &mut Machine, [number, arguments]: [Term; 2]) -> Outcome {
    let given = arguments.as_compound().ok_or_else(|| arguments.mismatch("compound"))?;
    let code = number.as_small().and_then(|number| m.runtime.indexicals.get(number as usize));
    let code = code.filter(|code| code.ir.arguments.len() == given.arity).ok_or_else(|| Exception::existence("indexical", number))?;
    solve(m, |m| indexical::post_code(m, code, given)).map_err(|error| m.seal(error, Some((atom::IN, 2))))
}

fn reflect(m: &mut Machine, goal: Term) -> Step {
    let Some(call) = goal.as_compound().filter(|call| call.arity == 2) else { return Err(raise(m, goal.mismatch("compound"))) };
    let (term, var) = (call.arg(0).deref(), Var::of(call.arg(0)));
    range::restrict_if_bound(m, term, Dialect::Swi)?;
    let set = || var.map_or(Set::interval(INF, SUP), |var| var.domain().to_set());
    let found = match (m.name(call.name), term.is_var()) {
        ("fd_degree", _) => Term::small(var.map_or(0, Var::degree) as i64),
        ("fd_inf", true) => bound(var.map_or(INF, Var::min)),
        ("fd_sup", true) => bound(var.map_or(SUP, Var::max)),
        ("fd_size", true) => var.and_then(|var| var.domain().size().try_into().ok()).map_or(atom::SUP.into(), |size| m.integer(size)),
        ("fd_size", false) => Term::small(1),
        ("fd_dom", true) => residual::set_term(m, &set()),
        ("fd_dom", false) => m.compound(atom::DOTS, &[term, term]),
        _ => term,
    };
    answer(m, call.arg(1), found)
}

fn residual_goals(m: &mut Machine, [variable, goals, tail]: [Term; 3]) -> Outcome {
    let Some(var) = Var::of(variable) else { return Ok(false) };
    let found = residual::goals(m, var);
    let qualify = |goal: Term| if goal.matches::<2>(atom::COLON).is_some() { goal } else { m.compound(atom::COLON, &[atom::CLPFD.into(), goal]) };
    let found: Vec<Term> = found.into_iter().map(qualify).collect();
    let list = m.list_with_tail(found, tail);
    m.unify(goals, list)
}

/// The strategy is `Dialect(Selection, Order, Branching, Stays, Reorders)`.
fn new_search(m: &mut Machine, [culprit, strategy, list, cost, search]: [Term; 5]) -> Outcome {
    let options = strategy.as_compound().filter(|options| options.arity == 5).ok_or_else(|| strategy.mismatch("strategy"))?;
    let dialect = if m.name(options.name) == "gnu" { Dialect::Gnu } else { Dialect::Swi };
    let strategy = Strategy::named(m, std::array::from_fn(|position| options.arg(position)))?;
    on_behalf_of(m, culprit, |m| {
        let vars = globals::to_label(m, list, dialect)?;
        let made = Search::new(m, strategy, Var::of(cost), &vars).term();
        answer(m, search, made)
    })
}
