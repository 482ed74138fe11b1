//! The predicates that reach every constraint solver in the same way.

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message;
use crate::solvers::{self, Adapter, Answer, Direction, SolverId};
use crate::term::Term;

/// The bit of `clp_debug_mode/1` that shows each constraint.
const SHOW_CONSTRAINTS: u64 = 1;

// A question is `nondet` because it may start a query.
builtins! {
    /// Adds a list of constraints to the store of the selected solver.
    extra det "clp_constraint"/1 "+Constraints" => |m, [constraints]| post(m, m.flags.solver, constraints);
    /// As clp_constraint/1, for the solver with this name or number.
    extra det "clp_constraint"/2 "+Solver, +Constraints" => |m, [solver, constraints]| post(m, SolverId::named(m, solver)?, constraints);
    /// Type tells which bounds Expression has: free, lobound, upbound, bounded or fixed.
    extra nondet "clp_type"/2 "+Expression, ?Type" => |m, [expression, kind]| type_of(m, expression, &[kind]);
    /// As clp_type/2, and Bounds is [Low, High], with inf or sup for one that is missing.
    extra nondet "clp_type"/3 "+Expression, ?Type, ?Bounds" => |m, [expression, kind, bounds]| type_of(m, expression, &[kind, bounds]);
    /// Value is that of Expression in one solution. For a list of expressions it is a list.
    extra nondet "clp_value"/2 "+Expression, ?Value" => value;
    /// Minimum is the greatest lower bound of Expression. Fails if it has none.
    extra nondet "clp_min"/2 "+Expression, ?Minimum" => |m, [expression, value]| {
        optimum(m, Direction::Least, 2, [expression, value, Term::NIL, Term::NIL])
    };
    /// As clp_min/2, and Values has the values of the list Expressions there.
    extra nondet "clp_min"/4 "+Expression, ?Minimum, +Expressions, ?Values" => |m, args| optimum(m, Direction::Least, 4, args);
    /// Maximum is the least upper bound of Expression. Fails if it has none.
    extra nondet "clp_max"/2 "+Expression, ?Maximum" => |m, [expression, value]| {
        optimum(m, Direction::Greatest, 2, [expression, value, Term::NIL, Term::NIL])
    };
    /// As clp_max/2, and Values has the values of the list Expressions there.
    extra nondet "clp_max"/4 "+Expression, ?Maximum, +Expressions, ?Values" => |m, args| optimum(m, Direction::Greatest, 4, args);
    /// Sets this thread's debugging flags for the selected solver. The lowest bit shows each constraint.
    extra det "clp_debug_mode"/1 "+Flags" => |m, [flags]| {
        let bits = flags.expect_natural()?;
        flags.as_small().ok_or_else(|| Exception::representation("clp_debug_flags"))?;
        m.solvers.set_debug_flags(m.flags.solver, bits as u64);
        Ok(true)
    };
    /// Selects the default solver, clpr, for this thread.
    extra det "select_clp_solver"/0 "" => |m, []| {
        m.flags.solver = SolverId::default();
        Ok(true)
    };
    /// Selects the solver with this name or number for this thread. Backtracking does not undo it.
    extra det "select_clp_solver"/1 "+Solver" => |m, [solver]| {
        m.flags.solver = SolverId::named(m, solver)?;
        Ok(true)
    };
    /// There is such a solver. State is [selected(Bool), debug(Flags)], for this thread.
    extra nondet "query_clp_config"/4 "?Number, ?Name, ?Description, ?State" => configuration;
    /// Term is an unbound variable that belongs to a solver.
    extra det "constrained_var"/1 "@Term" => |m, [term]| Ok(SolverId::owner(m, term).is_some());
    /// Term is neither a plain nor a constrained variable.
    extra det "strict_nonvar"/1 "@Term" => |_, [term]| Ok(!term.is_var());
    /// Term holds neither plain nor constrained variables.
    extra det "strict_ground"/1 "@Term" => |_, [term]| Ok(term.is_ground());
    /// Goals has the residual goals of the outside solvers' variables among Variables, and then Rest.
    extra det "$solver_goals"/3 "+Variables, -Goals, ?Rest" => |m, [variables, goals, rest]| {
        let Some(found) = solvers::residual_goals(m, &variables.expect_list()?)? else { return Ok(false) };
        let found = m.list_with_tail(found, rest);
        m.unify(goals, found)
    };
}

fn post(m: &mut Machine, id: SolverId, list: Term) -> Outcome {
    let constraints = list.expect_list()?;
    if constraints.iter().any(|constraint| constraint.is_var()) {
        return Err(Exception::instantiation());
    }
    id.admit(m, list)?;
    for constraint in constraints {
        m.check_interrupt()?;
        let shown = (m.solvers.debug_flags(id) & SHOW_CONSTRAINTS != 0).then(|| message::abbreviate(m, constraint));
        let outcome = id.adapter().post(m, constraint);
        if let Some(shown) = shown {
            let verdict = outcome.as_ref().map_or("raises an error", |&holds| if holds { "holds" } else { "fails" });
            m.write_user_error(&format!("% {}: {shown} {verdict}\n", id.name(m)));
        }
        if !outcome? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Asks the selected solver about some expressions, and takes back all that this changes.
fn ask(
    m: &mut Machine,
    (name, arity): (&str, usize),
    expressions: &[Term],
    question: impl FnOnce(&dyn Adapter, &mut Machine) -> Answer<Vec<Term>>,
) -> Answer<Vec<Term>> {
    let (id, all) = (m.flags.solver, m.list(expressions));
    id.admit(m, if let [only] = expressions { *only } else { all })?;
    let recorded = m.tentatively(|m| {
        let answer = m.guarded(|m| {
            let Some(results) = question(id.adapter(), m)? else { return Ok(None) };
            let results = m.list(&results);
            Ok(Some(m.record(results)))
        });
        answer.map_err(|error| m.seal(error, Some((m.intern(name), arity))))
    })?;
    Ok(recorded.map(|record| m.instantiate(record.words()).items().collect()))
}

fn unify_all(m: &mut Machine, asked: &[Term], found: &[Term]) -> Result<Flow, Exception> {
    let (asked, found) = (m.list(asked), m.list(&found[..asked.len()]));
    m.unify(asked, found).map(Flow::from)
}

fn type_of(m: &mut Machine, expression: Term, asked: &[Term]) -> Result<Flow, Exception> {
    let found = ask(m, ("clp_type", 1 + asked.len()), &[expression], |solver, m| {
        Ok(solver.type_of(m, expression)?.map(Vec::from))
    })?;
    found.map_or(Ok(Flow::Fail), |found| unify_all(m, asked, &found))
}

fn value(m: &mut Machine, [subject, value]: [Term; 2]) -> Result<Flow, Exception> {
    let is_list = subject.starts_list();
    let expressions = subject.expect_one_or_list()?;
    if is_list {
        value.expect_partial_list()?;
    }
    let found = ask(m, ("clp_value", 2), &expressions, |solver, m| solver.values(m, &expressions))?;
    let Some(found) = found else { return Ok(Flow::Fail) };
    let found = if is_list { m.list(&found) } else { found[0] };
    m.unify(value, found).map(Flow::from)
}

fn optimum(m: &mut Machine, direction: Direction, arity: usize, args: [Term; 4]) -> Result<Flow, Exception> {
    let [expression, value, others, values] = args;
    let expressions = [vec![expression], others.expect_list()?].concat();
    values.expect_partial_list()?;
    let name = if direction == Direction::Least { "clp_min" } else { "clp_max" };
    let found = ask(m, (name, arity), &expressions, |solver, m| solver.optimum(m, direction, &expressions))?;
    let Some(found) = found else { return Ok(Flow::Fail) };
    let found = [found[0], m.list(&found[1..])];
    unify_all(m, &[value, values], &found)
}

/// Only the solvers that match are offered, so the last answer leaves no choice point.
fn configuration(m: &mut Machine, args: [Term; 4]) -> Result<Flow, Exception> {
    let [number, name, ..] = args;
    if !number.is_var() {
        number.expect_integer()?;
    }
    if !name.is_var() {
        name.expect_atom()?;
    }
    let (asked, mut choices) = (m.list(&args), Vec::new());
    for id in SolverId::all(m) {
        let is_selected = Term::boolean(id == m.flags.solver);
        let flags = Term::small(m.solvers.debug_flags(id) as i64);
        let state = [m.structure("selected", &[is_selected]), m.structure("debug", &[flags])];
        let row = [id.number(), m.atom(id.name(m)), m.atom(id.description(m)), m.list(&state)];
        let row = m.list(&row);
        if m.unifier(asked, row)?.is_some() {
            choices.push(m.compound(atom::EQUALS, &[asked, row]));
        }
    }
    let goal = m.nested(atom::SEMICOLON, &choices);
    goal.map_or(Ok(Flow::Fail), |goal| m.call_goal(atom::SYSTEM, goal))
}
