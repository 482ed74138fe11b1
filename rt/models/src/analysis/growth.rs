//! Decides classes from the shapes of terms, for programs whose ground form may be infinite.
//!
//! If each premise on a loop is smaller than its conclusion, as in `even(s(X)) :- not even(X)`, every chain of
//! dependencies ends. If each is larger, none comes back. If a premise is an instance of its own conclusion,
//! as in `p(X) :- p(s(X))`, some chain goes on for ever.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::dependencies::{Predicates, conclusions};
use super::{Link, Loops};
use crate::Symbols;
use crate::syntax::{Head, Literal, Premise, Program, Rule, Sign, Term, Writer};

/// Adds `weight` times the size of a term to `size`, and to `counts` for each occurrence of a variable.
/// `None` if the term computes.
fn weigh(
    symbols: &Symbols,
    term: &Term,
    weight: i64,
    size: &mut i64,
    counts: &mut FxHashMap<u32, i64>,
) -> Option<()> {
    match term {
        Term::Symbol(symbol) => *size += weight * i64::from(symbols.size(*symbol)),
        Term::Variable(variable) => {
            *size += weight;
            *counts.entry(*variable).or_default() += weight;
        }
        Term::Function { args, .. } => {
            *size += weight;
            for arg in args {
                weigh(symbols, arg, weight, size, counts)?;
            }
        }
        _ => return None,
    }
    Some(())
}

/// How the size of a premise compares with that of the conclusion, if that is strict in every instance.
fn growth(symbols: &Symbols, head: &Term, premise: &Term) -> Option<Ordering> {
    let (mut size, mut counts) = (0, FxHashMap::default());
    weigh(symbols, premise, 1, &mut size, &mut counts)?;
    weigh(symbols, head, -1, &mut size, &mut counts)?;
    (size != 0 && counts.values().all(|count| count * size.signum() >= 0)).then(|| size.cmp(&0))
}

/// For each loop of a kind, whether all its premises are smaller than their conclusions or all are larger.
/// Gives `Less` if they are smaller on every loop, `Greater` if some loop grows, and `None` if one does neither.
pub fn trend(program: &Program, loops: Loops) -> Option<Ordering> {
    // A name may stand for a term of any size.
    program.constants.is_empty().then_some(())?;
    let predicates = Predicates::of(program);
    let (component, has_loop) = predicates.graph.looping_components(loops);
    let component_of =
        |atom: &Term| Some(component[*predicates.nodes.get(&atom.signature(&program.symbols)?)? as usize]);
    let mut trends = FxHashMap::default();
    for (head, premises) in program.rules.iter().flat_map(conclusions) {
        let own = component_of(head)?;
        for (sign, premise) in premises.into_iter().filter(|_| has_loop[own as usize]) {
            if component_of(premise)? == own && (loops == Loops::Negative || sign == Sign::Positive) {
                let found = growth(&program.symbols, head, premise)?;
                (*trends.entry(own).or_insert(found) == found).then_some(())?;
            }
        }
    }
    Some(trends.into_values().max().unwrap_or(Ordering::Less))
}

fn subsumes<'t>(pattern: &Term, term: &'t Term, values: &mut FxHashMap<u32, &'t Term>) -> bool {
    match (pattern, term) {
        (Term::Variable(variable), _) => *values.entry(*variable).or_insert(term) == term,
        (
            Term::Function { name, negative, args },
            Term::Function { name: other, negative: sign, args: others },
        ) => {
            (name, negative, args.len()) == (other, sign, others.len())
                && args.iter().zip(others).all(|(arg, other)| subsumes(arg, other, values))
        }
        _ => pattern == term,
    }
}

/// The premises of a rule that are larger instances of its conclusion. It has none unless its other
/// premises are negative, as any other might end the chain.
fn regressions<'p>(program: &Program, rule: &'p Rule) -> Option<(&'p Term, Vec<(Sign, &'p Term)>)> {
    let Head::Atom(head) = &rule.head else { return None };
    let mut found = Vec::new();
    for premise in &rule.body {
        let Premise::Literal(Literal::Atom(sign, atom)) = premise else { return None };
        let (mut size, mut counts) = (0, FxHashMap::default());
        weigh(&program.symbols, atom, 1, &mut size, &mut counts)?;
        if growth(&program.symbols, head, atom) == Some(Ordering::Greater)
            && subsumes(head, atom, &mut FxHashMap::default())
        {
            found.push((*sign, atom));
        } else if *sign == Sign::Positive {
            return None;
        }
    }
    Some((head, found))
}

/// Each dependency that repeats for ever, with a text that is the same for those that differ only in sign.
pub fn endless_links(program: &Program) -> Vec<(Link, String)> {
    let mut links = Vec::new();
    for rule in program.rules.iter().filter(|rule| !rule.variables.is_empty() && program.constants.is_empty())
    {
        let Some((head, premises)) = regressions(program, rule) else { continue };
        let names: Vec<String> =
            rule.variables.iter().map(|variable| program.symbols.text(variable.name).to_owned()).collect();
        let numbers: Vec<String> = (0..names.len()).map(|number| format!("_{number}")).collect();
        let [named, numbered] = [&names, &numbers].map(|names| Writer { symbols: &program.symbols, names });
        for (sign, premise) in premises {
            let link = Link { from: named.term(head), to: named.term(premise), sign, place: rule.place };
            links.push((link, format!("{} {}", numbered.term(head), numbered.term(premise))));
        }
    }
    links
}
