//! GNU Prolog's finite-domain predicates, which need no import. A new variable is 0 or more.

use hornlift_frontend::{Atom, atom};
use hornlift_wam_ir::fd::Dialect::Gnu;
use hornlift_wam_ir::ir::Relation;

use super::finite_domains::answer;
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::fd::labeling::Search;
use crate::fd::strategy::{Selection, Strategy};
use crate::fd::post::{self, globals, range};
use crate::fd::propagators::Kind;
use crate::fd::store::{Event, MAX_VALUE, Propagator, Set, Var};
use crate::fd::{Step, checked, raise, solve};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Left and Right are equal.
    extra det "#="/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_EQUAL, &sides);
    /// Left and Right differ.
    extra det "#\\="/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_NOT_EQUAL, &sides);
    /// Left is less than Right.
    extra det "#<"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_LESS, &sides);
    /// Left is at most Right.
    extra det "#=<"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_LESS_EQUAL, &sides);
    /// Left is greater than Right.
    extra det "#>"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_GREATER, &sides);
    /// Left is at least Right.
    extra det "#>="/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_GREATER_EQUAL, &sides);
    /// As #=/2, and when two variables are left each loses the values that have no partner.
    extra det "#=#"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FULL_EQUAL, &sides);
    /// As #\=/2.
    extra det "#\\=#"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FULL_NOT_EQUAL, &sides);
    /// As #</2.
    extra det "#<#"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FULL_LESS, &sides);
    /// As #=</2.
    extra det "#=<#"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FULL_LESS_EQUAL, &sides);
    /// As #>/2.
    extra det "#>#"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FULL_GREATER, &sides);
    /// As #>=/2.
    extra det "#>=#"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FULL_GREATER_EQUAL, &sides);
    /// Both formulas hold.
    extra det "#/\\"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_AND, &sides);
    /// At least one of the formulas holds.
    extra det "#\\/"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_OR, &sides);
    /// At most one of the formulas holds.
    extra det "#\\/\\"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_NAND, &sides);
    /// Neither formula holds.
    extra det "#\\\\/"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_NOR, &sides);
    /// If Left holds, so does Right.
    extra det "#==>"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_IMPLIES, &sides);
    /// Left holds and Right does not.
    extra det "#\\==>"/2 "?Left, ?Right" => |m, sides| formula(m, atom::FD_NOT_IMPLIES, &sides);
    /// Both formulas hold, or neither.
    extra det "#<=>"/2 "?Left, ?Right" => |m, sides| formula(m, atom::GNU_EQUIVALENT, &sides);
    /// Just one of the formulas holds.
    extra det "#\\<=>"/2 "?Left, ?Right" => |m, sides| formula(m, atom::GNU_NOT_EQUIVALENT, &sides);
    /// Just one of the formulas holds.
    extra det "##"/2 "?Left, ?Right" => |m, sides| formula(m, atom::GNU_XOR, &sides);
    /// The formula does not hold.
    extra det "#\\"/1 "?Formula" => |m, operand| formula(m, atom::FD_NOT, &operand);
    /// Each of Variables, a list or just one, is from Low to High.
    extra det "fd_domain"/3 "?Variables, +Low, +High" => |m, [list, low, high]| solve(m, |m| {
        let domain = interval(m, low, high)?;
        globals::items_or_one(m, list).and_then(|terms| range::restrict_all(m, &terms, domain, Gnu))
    });
    /// Each of Variables is one of a list of integers.
    extra det "fd_domain"/2 "?Variables, +Values" => |m, [list, values]| solve(m, |m| range::listed(m, values).and_then(|set| restrict(m, list, &set)));
    /// Each of Variables is 0 or 1.
    extra det "fd_domain_bool"/1 "?Variables" => |m, [list]| solve(m, |m| restrict(m, list, &Set::interval(0, 1)));
    /// Truth is 1 if Variable is from Low to High, and else 0.
    extra det "fd_reified_in"/4 "?Variable, +Low, +High, ?Truth" => |m, [variable, low, high, truth]| solve(m, |m| {
        [variable, truth].into_iter().try_for_each(|term| post::variable(m, term, Gnu).map(drop))?;
        restrict(m, truth, &Set::interval(0, 1))?;
        let domain = interval(m, low, high)?;
        let membership = m.compound(atom::IN, &[variable, domain]);
        let goal = m.compound(atom::FD_EQUIVALENT, &[membership, truth]);
        post::constraint(m, goal, Gnu)
    });
    /// Term is an unbound variable with a finite-domain constraint.
    extra det "fd_var"/1 "@Term" => |_, [term]| Ok(Var::of(term).is_some());
    /// Term is not such a variable.
    extra det "non_fd_var"/1 "@Term" => |_, [term]| Ok(Var::of(term).is_none());
    /// Term is an unbound variable, constrained or not.
    extra det "generic_var"/1 "@Term" => |_, [term]| Ok(term.is_var());
    /// Term is no unbound variable.
    extra det "non_generic_var"/1 "@Term" => |_, [term]| Ok(!term.is_var());
    /// Min is the least value that Variable may still have.
    extra det "fd_min"/2 "+Variable, ?Min" => |m, [term, min]| measure(m, term, min, |var| var.min().max(-MAX_VALUE));
    /// Max is the greatest value that Variable may still have; that of fd_max_integer/1 if there is none.
    extra det "fd_max"/2 "+Variable, ?Max" => |m, [term, max]| measure(m, term, max, |var| var.max().min(MAX_VALUE));
    /// Size is the number of values that Variable may still have.
    extra det "fd_size"/2 "+Variable, ?Size" => |m, [term, size]| measure(m, term, size, |var| var.domain().size().min(MAX_VALUE as u64) as i64);
    /// Values lists those that Variable may still have.
    extra det "fd_dom"/2 "+Variable, ?Values" => values;
    /// Max is the greatest bound that a domain can have.
    extra det "fd_max_integer"/1 "?Max" => |m, [max]| m.unify(max, Term::small(MAX_VALUE));
    /// Max is that of fd_max_integer/1, as any domain can have holes.
    extra det "fd_vector_max"/1 "?Max" => |m, [max]| m.unify(max, Term::small(MAX_VALUE));
    /// Does nothing, as any domain can have holes.
    extra det "fd_set_vector_max"/1 "+Max" => |_, [max]| max.expect_natural().map(|_| true);
    /// Does nothing, as any domain can have holes.
    extra det "fd_use_vector"/1 "+Variable" => |m, [term]| solve(m, |m| constrained(m, term).map(drop));
    /// The domain of Variable has a hole.
    extra det "fd_has_vector"/1 "+Variable" => |m, [term]| {
        solve(m, |m| constrained(m, term).and_then(|var| crate::fd::require(var.domain().to_set().intervals().len() > 1)))
    };
    /// Fails, as no value is ever lost.
    extra det "fd_has_extra_cstr"/1 "+Variable" => |m, [term]| solve(m, |m| constrained(m, term).map(drop)).map(|_| false);
    /// Count of the formulas hold.
    extra det "fd_cardinality"/2 "+Formulas, ?Count" => |m, [list, count]| solve(m, |m| globals::cardinality(m, list, &[(Relation::Equal, count)]));
    /// From Least to Most of the formulas hold.
    extra det "fd_cardinality"/3 "+Least, +Formulas, +Most" => |m, [least, list, most]| solve(m, |m| {
        interval(m, least, most)?;
        globals::cardinality(m, list, &[(Relation::GreaterEqual, least), (Relation::LessEqual, most)])
    });
    /// At least one of the formulas holds.
    extra det "fd_at_least_one"/1 "+Formulas" => |m, [list]| compare_with_one(m, list, Relation::GreaterEqual);
    /// At most one of the formulas holds.
    extra det "fd_at_most_one"/1 "+Formulas" => |m, [list]| compare_with_one(m, list, Relation::LessEqual);
    /// Just one of the formulas holds.
    extra det "fd_only_one"/1 "+Formulas" => |m, [list]| compare_with_one(m, list, Relation::Equal);
    /// No two of Variables are equal.
    extra det "fd_all_different"/1 "+Variables" => |m, [list]| solve(m, |m| globals::all_different(m, list, Gnu));
    /// Value is the integer at Index, counted from 1.
    extra det "fd_element"/3 "?Index, +Integers, ?Value" => |m, arguments @ [_, list, _]| solve(m, |m| {
        globals::items(m, list)?.into_iter().try_for_each(|item| post::integer(m, item).map(drop))?;
        globals::element(m, arguments, Gnu)
    });
    /// Value is the element at Index, counted from 1.
    extra det "fd_element_var"/3 "?Index, +Variables, ?Value" => |m, arguments| solve(m, |m| globals::element(m, arguments, Gnu));
    /// At most Count of Variables are Value.
    extra det "fd_atmost"/3 "+Count, +Variables, +Value" => |m, arguments| count(m, arguments, |count| (0, count));
    /// At least Count of Variables are Value.
    extra det "fd_atleast"/3 "+Count, +Variables, +Value" => |m, arguments| count(m, arguments, |count| (count, MAX_VALUE));
    /// Just Count of Variables are Value.
    extra det "fd_exactly"/3 "+Count, +Variables, +Value" => |m, arguments| count(m, arguments, |count| (count, count));
    /// The list Variables is one of Rows.
    extra det "fd_relation"/2 "+Rows, +Variables" => |m, [rows, tuple]| solve(m, |m| globals::tuples_in(m, &[tuple], rows, Gnu));
    /// Variable is a prime.
    extra det "fd_prime"/1 "?Variable" => |m, [term]| prime(m, term, false);
    /// Variable is not a prime.
    extra det "fd_not_prime"/1 "?Variable" => |m, [term]| prime(m, term, true);
    /// Gives each of Variables a value, from the left and upward.
    extra nondet "fd_labeling"/1 "?Variables" => |m, [list]| label(m, list, Selection::Leftmost);
    /// As fd_labeling/1, taking first the variable with the fewest values.
    extra nondet "fd_labelingff"/1 "?Variables" => |m, [list]| label(m, list, Selection::FirstFail);
}

/// Whether a name is that of one of these.
pub(crate) fn declares(name: &str) -> bool {
    BUILTINS.iter().any(|builtin| builtin.name == name)
}

fn formula(m: &mut Machine, name: Atom, operands: &[Term]) -> Outcome {
    let goal = m.compound(name, operands);
    solve(m, |m| post::constraint(m, goal, Gnu))
}

fn interval(m: &mut Machine, low: Term, high: Term) -> Step<Term> {
    checked(m, low.expect_integer().and(high.expect_integer())).map(|_| m.compound(atom::DOTS, &[low, high]))
}

fn restrict(m: &mut Machine, list: Term, set: &Set) -> Step {
    globals::items_or_one(m, list)?.into_iter().try_for_each(|term| range::restrict(m, term, set, Gnu))
}

/// The variable of a term that must be an integer or have a constraint already.
fn constrained(m: &mut Machine, term: Term) -> Step<Var> {
    match Var::of(term) {
        Some(var) => Ok(var),
        None if term.is_var() => Err(raise(m, Exception::instantiation())),
        None => post::variable(m, term, Gnu),
    }
}

fn measure(m: &mut Machine, term: Term, result: Term, measure: impl Fn(Var) -> i64) -> Outcome {
    solve(m, |m| {
        let found = Term::small(measure(constrained(m, term)?));
        if !result.is_var() {
            checked(m, result.expect_integer())?;
        }
        answer(m, result, found)
    })
}

fn values(m: &mut Machine, [term, list]: [Term; 2]) -> Outcome {
    list.expect_partial_list()?;
    solve(m, |m| {
        let domain = constrained(m, term)?.domain();
        let room = m.check_room(domain.size().saturating_mul(16));
        checked(m, room)?;
        let found = m.list_with_tail(domain.values().map(Term::small), Term::NIL);
        answer(m, list, found)
    })
}

fn compare_with_one(m: &mut Machine, list: Term, relation: Relation) -> Outcome {
    solve(m, |m| globals::cardinality(m, list, &[(relation, Term::small(1))]))
}

fn count(m: &mut Machine, [count, list, value]: [Term; 3], limits: impl Fn(i64) -> (i64, i64)) -> Outcome {
    solve(m, |m| post::integer(m, count).and_then(|count| globals::count(m, list, value, limits(count))))
}

fn prime(m: &mut Machine, term: Term, is_negated: bool) -> Outcome {
    solve(m, |m| {
        let var = post::variable(m, term, Gnu)?;
        Propagator::post(m, Kind::Prime, is_negated, &[], &[var], Event::Dom);
        Ok(())
    })
}

fn label(m: &mut Machine, list: Term, selection: Selection) -> Result<Flow, Exception> {
    if list.as_small().is_some() {
        return Ok(Flow::Proceed);
    }
    let mut search = None;
    let is_ready = solve(m, |m| {
        let vars = globals::to_label(m, list, Gnu)?;
        search = Some(Search::new(m, Strategy::gnu(selection), None, &vars));
        Ok(())
    })?;
    search.map_or(Ok(is_ready.into()), |search| search.start(m))
}
