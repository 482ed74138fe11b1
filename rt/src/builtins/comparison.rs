//! Unification, type tests and comparison of terms (ISO 8.2, 8.3, 8.4).

use hornlift_frontend::atom;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, View};

builtins! {
    /// Unifies Left and Right.
    iso det "="/2 "?Left, ?Right" => |m, [left, right]| m.unify(left, right);
    /// Left and Right do not unify.
    iso det "\\="/2 "@Left, @Right" => |m, [left, right]| {
        m.tentatively(|m| Ok(!(m.unify(left, right)? && m.woken_goals_hold()?)))
    };
    /// Unifies Left and Right, unless that would make a cyclic term.
    iso det "unify_with_occurs_check"/2 "?Left, ?Right" => |m, [a, b]| Ok(m.unify_with_occurs_check(a, b));
    /// Specific is an instance of General. Nothing is bound.
    iso det "subsumes_term"/2 "@General, @Specific" => subsumes_term;

    /// Term is an unbound variable.
    iso det "var"/1 "@Term" => |_, [term]| Ok(term.is_var());
    /// Term is not an unbound variable.
    iso det "nonvar"/1 "@Term" => |_, [term]| Ok(!term.is_var());
    /// Term is an atom.
    iso det "atom"/1 "@Term" => |_, [term]| Ok(term.as_atom().is_some());
    /// Term is an integer, a rational or a float.
    iso det "number"/1 "@Term" => |_, [term]| Ok(term.is_number());
    /// Term is an integer.
    iso det "integer"/1 "@Term" => |_, [term]| Ok(matches!(term.view(), View::Int(_) | View::Big(_)));
    /// Term is an integer or a rational.
    extra det "rational"/1 "@Term" => |_, [term]| {
        Ok(matches!(term.view(), View::Int(_) | View::Big(_) | View::Rational(_)))
    };
    /// Term is a float.
    iso det "float"/1 "@Term" => |_, [term]| Ok(matches!(term.view(), View::Float(_)));
    /// Term is a string.
    extra det "string"/1 "@Term" => |_, [term]| Ok(matches!(term.view(), View::String(_)));
    /// Term is an atom, a number or a string.
    iso det "atomic"/1 "@Term" => |_, [term]| Ok(term.is_atomic());
    /// Term has arguments.
    iso det "compound"/1 "@Term" => |_, [term]| Ok(term.as_compound().is_some());
    /// Term is an atom or a compound.
    iso det "callable"/1 "@Term" => |_, [term]| Ok(term.functor().is_some());
    /// Term is a list that ends in [].
    extra det "is_list"/1 "@Term" => |_, [term]| Ok(term.skip_list().1 == Term::NIL);
    /// Term holds no unbound variable.
    iso det "ground"/1 "@Term" => |_, [term]| Ok(term.is_ground());
    /// Term is finite.
    iso det "acyclic_term"/1 "@Term" => |_, [term]| Ok(term.is_acyclic());
    /// Term has a subterm that holds itself.
    extra det "cyclic_term"/1 "@Term" => |_, [term]| Ok(!term.is_acyclic());

    /// Left and Right are identical.
    iso det "=="/2 "@Left, @Right" => |m, [left, right]| Ok(m.compare(left, right).is_eq());
    /// Left and Right are not identical.
    iso det "\\=="/2 "@Left, @Right" => |m, [left, right]| Ok(m.compare(left, right).is_ne());
    /// Left comes before Right in the standard order.
    iso det "@<"/2 "@Left, @Right" => |m, [left, right]| Ok(m.compare(left, right).is_lt());
    /// Left does not come after Right in the standard order.
    iso det "@=<"/2 "@Left, @Right" => |m, [left, right]| Ok(m.compare(left, right).is_le());
    /// Left comes after Right in the standard order.
    iso det "@>"/2 "@Left, @Right" => |m, [left, right]| Ok(m.compare(left, right).is_gt());
    /// Left does not come before Right in the standard order.
    iso det "@>="/2 "@Left, @Right" => |m, [left, right]| Ok(m.compare(left, right).is_ge());
    /// Order is <, = or >, as Left stands to Right in the standard order.
    iso det "compare"/3 "?Order, @Left, @Right" => compare;
    /// Left and Right are the same but for the names of their variables.
    extra det "=@="/2 "@Left, @Right" => |_, [left, right]| Ok(left.is_variant(right));
    /// Left and Right differ in more than the names of their variables.
    extra det "\\=@="/2 "@Left, @Right" => |_, [left, right]| Ok(!left.is_variant(right));
    /// Left and Right are identical or do not unify, so no binding can change how they compare.
    extra det "?="/2 "@Left, @Right" => |m, [left, right]| {
        Ok(m.compare(left, right).is_eq() || !m.tentatively(|m| m.unify_rational(left, right)))
    };
    /// Left and Right are one term in memory, or equal constants: setarg/3 on one changes the other.
    extra det "same_term"/2 "@Left, @Right" => |m, [left, right]| {
        Ok(left == right || (left.is_atomic() && m.compare(left, right).is_eq()))
    };
}

fn subsumes_term(m: &mut Machine, [general, specific]: [Term; 2]) -> Outcome {
    let variables = specific.variables();
    m.tentatively(|m| {
        if !m.unify_rational(general, specific) || !variables.iter().all(|var| var.is_var()) {
            return Ok(false);
        }
        Ok(m.list(&variables).variables().len() == variables.len() && m.woken_goals_hold()?)
    })
}

fn compare(m: &mut Machine, [order, left, right]: [Term; 3]) -> Outcome {
    const NAMES: [hornlift_frontend::Atom; 3] = [atom::LESS, atom::EQUALS, atom::GREATER];
    if !order.is_var() && !NAMES.contains(&order.expect_atom()?) {
        return Err(Exception::domain("order", order));
    }
    let found = NAMES[(m.compare(left, right) as isize + 1) as usize];
    Ok(m.unify_rational(order, found.into()))
}
