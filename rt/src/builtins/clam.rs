//! What `library(clpr)` and `library(clpq)` are made of. The first argument of each names the solver.

use hornlift_frontend::atom;

use crate::clam::{self, Direction, Domain, classic};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Number, Term};

builtins! {
    /// Adds Formula: comparisons, with conjunction and disjunction.
    extra nondet "$clam_post"/2 "+Solver, +Formula" => |m, args| post(m, args).map_err(|error| m.seal(error, Some((atom::CURLY, 1))));
    /// Expression has no function that would sleep.
    extra det "$clam_linear"/2 "+Solver, +Expression" => |m, [solver, expression]| clam::is_linear(m, domain(m, solver)?, expression);
    /// Value is the bound of Expression in Direction, inf or sup, and Vertex has the values of Vector there.
    extra det "$clam_optimum"/6 "+Solver, +Direction, +Expression, ?Value, +Vector, ?Vertex" => optimum;
    /// Keeps only the solutions at the bound of Expression in Direction.
    extra det "$clam_optimise"/3 "+Solver, +Direction, +Expression" => |m, [solver, towards, expression]| {
        clam::optimise(m, domain(m, solver)?, direction(m, towards), expression)
    };
    /// Value is the infimum of Expression where Integers are within Slack of the integers in Vertex.
    extra det "$clam_integer_minimum"/6 "+Solver, +Integers, +Expression, ?Value, ?Vertex, +Slack" => integer_minimum;
    /// Constraints lists what holds of Variables, with Names in their place.
    extra det "$clam_dump"/4 "+Solver, +Variables, ?Names, ?Constraints" => dump;
    /// Equations in answers are to define the earlier of Variables by the later.
    extra det "$clam_order"/2 "+Solver, +Variables" => |m, [solver, variables]| clam::order(m, domain(m, solver)?, &variables.expect_list()?);
    /// Goals has the residual goals of the solver variables among Variables, and then Rest.
    extra det "$clam_goals"/3 "+Variables, -Goals, ?Rest" => |m, [variables, goals, rest]| {
        let Some(found) = clam::residual_goals(m, &variables.expect_list()?)? else { return Ok(false) };
        let found = m.list_with_tail(found, rest);
        m.unify(goals, found)
    };
    /// Rewritten is the Prolog for a goal of the dialect clpr.
    extra det "$classic_goal"/2 "+Goal, -Rewritten" => |m, [goal, rewritten]| {
        let made = classic::rewrite_term(m, goal, false).map_err(|error| m.seal(error, Some((atom::CALL, 1))))?;
        m.unify(rewritten, made)
    };
    /// Rewritten is the Prolog for a clause of the dialect clpr.
    extra det "$classic_clause"/2 "+Clause, -Rewritten" => |m, [clause, rewritten]| {
        let made = classic::rewrite_term(m, clause, true).map_err(|error| m.seal(error, Some((m.intern("assert"), 1))))?;
        m.unify(rewritten, made)
    };
    /// Rounded is Term with floats of six digits.
    extra det "$classic_rounded"/2 "?Term, -Rounded" => |m, [term, rounded]| {
        let made = if term.is_acyclic() { classic::rounded(m, term)? } else { term };
        m.unify(rounded, made)
    };
    /// Term is a variable of CLP(R) or CLP(Q).
    extra det "$clam_variable"/1 "@Term" => |m, [term]| Ok(clam::domain_of(m, term).is_some());
    /// The residual goals of Variables show the sleeping constraints that those of Term do not.
    extra det "$clam_sleeping"/2 "@Term, -Variables" => |m, [term, variables]| {
        let found = clam::sleeping_variables(m, term);
        let found = m.list(&found);
        m.unify(variables, found)
    };
}

fn domain(m: &Machine, solver: Term) -> Result<Domain, Exception> {
    let name = m.name(solver.expect_atom()?);
    Domain::ALL.into_iter().find(|domain| domain.name() == name).ok_or_else(|| Exception::domain("solver", solver))
}

fn direction(m: &Machine, name: Term) -> Direction {
    if name.as_atom().is_some_and(|name| m.name(name) == "sup") { Direction::Greatest } else { Direction::Least }
}

fn post(m: &mut Machine, [solver, formula]: [Term; 2]) -> Result<Flow, Exception> {
    let Some(rest) = clam::post_until_choice(m, domain(m, solver)?, formula)? else { return Ok(Flow::Fail) };
    let Some((choice, later)) = rest.split_last() else { return Ok(Flow::Proceed) };
    let later = later.iter().copied().reduce(|rest, part| m.compound(atom::COMMA, &[part, rest]));
    let goal = |m: &mut Machine, part| m.structure("$clam_post", &[solver, part]);
    let sides = choice.matches::<2>(atom::SEMICOLON).into_iter().flatten().map(|side| goal(m, side)).collect::<Vec<_>>();
    let mut body = m.compound(atom::SEMICOLON, &sides);
    if let Some(later) = later {
        let later = goal(m, later);
        body = m.compound(atom::COMMA, &[body, later]);
    }
    m.call_goal(atom::SYSTEM, body)
}

fn optimum(m: &mut Machine, [solver, towards, expression, value, vector, vertex]: [Term; 6]) -> Outcome {
    let found = clam::optimum(m, domain(m, solver)?, direction(m, towards), expression, &vector.expect_list()?)?;
    let Some(found) = found else { return Ok(false) };
    let values = m.list(&found.vertex);
    Ok(m.unify(vertex, values)? && is_value(m, solver, value, found.value)?)
}

/// The caller may give an expression, or a number of another type.
fn is_value(m: &mut Machine, solver: Term, given: Term, found: Term) -> Outcome {
    let equation = m.compound(atom::EQUALS, &[given, found]);
    clam::post(m, domain(m, solver)?, equation)
}

fn integer_minimum(m: &mut Machine, [solver, integers, expression, value, vertex, slack]: [Term; 6]) -> Outcome {
    let within = match slack.number().ok_or_else(|| slack.mismatch("number"))? {
        Number::Float(value) => value,
        exact => exact.to_rational().map_or(f64::NAN, |value| value.to_f64().value()),
    };
    if !(0.0..0.5).contains(&within) {
        return Err(Exception::domain("tolerance", slack).with_detail("it must be at least 0 and less than 0.5"));
    }
    let found = clam::integer_minimum(m, domain(m, solver)?, expression, &integers.expect_list()?, within)?;
    let Some((least, values)) = found else { return Ok(false) };
    let values = m.list(&values);
    Ok(m.unify(vertex, values)? && is_value(m, solver, value, least)?)
}

fn dump(m: &mut Machine, [solver, variables, names, constraints]: [Term; 4]) -> Outcome {
    let variables = variables.expect_list()?;
    names.expect_partial_list()?;
    let places: Vec<Term> = variables.iter().map(|_| m.variable()).collect();
    let Some(found) = clam::dump(m, domain(m, solver)?, &variables, &places)? else { return Ok(false) };
    let (places, found) = (m.list(&places), m.list(&found));
    Ok(m.unify(names, places)? && m.unify(constraints, found)?)
}
