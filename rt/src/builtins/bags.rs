//! What `bagof/3` and `setof/3` (ISO 8.10.2, 8.10.3) need beyond `findall/3` and sorting.

use hornlift_frontend::atom;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, Visits};

builtins! {
    /// Goal is Quantified without its ^ prefixes. Witness holds its free variables, or is [] if it has none.
    extra det "$bag_goal"/5 "?Template, +Quantified, ?Bag, -Goal, -Witness" => bag_goal;
    /// Makes the keys of Pairs that are variants identical. No two pairs may share a variable.
    extra det "$bag_align"/1 "+Pairs" => align;
    /// Groups has Key-Values for each run of identical keys in Pairs.
    extra det "$bag_groups"/2 "+Pairs, -Groups" => group;
}

fn bag_goal(m: &mut Machine, [template, quantified, bag, goal, witness]: [Term; 5]) -> Outcome {
    let (mut bound, mut module, mut inner) = (template, None, quantified);
    let mut visits = Visits::default();
    loop {
        if visits.repeats(inner.word()) {
            return Err(Exception::type_error("acyclic_term", quantified));
        }
        if let Some([variables, rest]) = inner.matches(atom::CARET) {
            (bound, inner) = (m.compound(atom::MINUS, &[bound, variables]), rest.deref());
        } else if let Some([name, rest]) = inner.matches(atom::COLON)
            && name.as_atom().is_some()
        {
            (module, inner) = (Some(name), rest.deref());
        } else {
            break;
        }
    }
    inner.expect_callable()?;
    bag.expect_partial_list()?;

    // The variables that the goal adds to the bound ones are the free ones (ISO 7.1.1.4).
    let variables = m.compound(atom::MINUS, &[bound, inner]).variables();
    let found = match variables[bound.variables().len()..] {
        [] => Term::NIL,
        [only] => only,
        ref several => m.compound(atom::MINUS, several),
    };
    let qualified = module.map_or(inner, |module| m.compound(atom::COLON, &[module, inner]));
    Ok(m.unify(goal, qualified)? && m.unify(witness, found)?)
}

fn parts(pair: Term) -> Result<[Term; 2], Exception> {
    pair.matches(atom::MINUS).ok_or_else(|| pair.mismatch("pair"))
}

/// Makes the first variable of every key the same one, and likewise the second and so on.
fn align(m: &mut Machine, [pairs]: [Term; 1]) -> Outcome {
    let mut shared = Vec::new();
    for pair in pairs.items() {
        let [key, _] = parts(pair)?;
        if key.is_atomic() {
            continue;
        }
        for (position, var) in key.variables().into_iter().enumerate() {
            match shared.get(position) {
                Some(&earlier) => _ = m.unify_rational(var, earlier),
                None => shared.push(var),
            }
        }
    }
    Ok(true)
}

fn group(m: &mut Machine, [pairs, groups]: [Term; 2]) -> Outcome {
    let pairs = pairs.items().map(parts).collect::<Result<Vec<_>, _>>()?;
    let runs: Vec<_> = pairs.chunk_by(|[a, _], [b, _]| m.compare(*a, *b).is_eq()).collect();
    let as_pair = |run: &[[Term; 2]]| {
        let values = m.list_with_tail(run.iter().map(|&[_, value]| value), Term::NIL);
        m.compound(atom::MINUS, &[run[0][0], values])
    };
    let made: Vec<Term> = runs.into_iter().map(as_pair).collect();
    let made = m.list(&made);
    m.unify(groups, made)
}
