//! The text of an answer at the top level, and of a goal in the tracer.

use std::borrow::Cow;

use hornlift_frontend::{Atom, Specifier, WriteOptions, atom, letter_name};
use rustc_hash::FxHashMap;

use crate::exception::Exception;
use crate::io::Style;
use crate::machine::Machine;
use crate::term::Term;

/// How much of a term is shown.
#[derive(Clone, Copy)]
pub struct Limits {
    depth: usize,
    /// Of the elements of one list, or the arguments of one compound.
    width: usize,
    subterms: usize,
}

impl Limits {
    pub const ANSWER: Limits = Limits { depth: 50, width: 100, subterms: 1000 };
    pub const PORT: Limits = Limits { depth: 10, width: 10, subterms: 100 };

    /// A copy of a term with `...` for what is left out.
    fn apply(&mut self, m: &mut Machine, term: Term, level: usize) -> Term {
        self.subterms = self.subterms.saturating_sub(1);
        let Some(compound) = term.as_compound() else { return term };
        let ellipsis = m.atom("...");
        if level == self.depth || self.subterms == 0 {
            return ellipsis;
        }
        let mut shown = Vec::new();
        if compound.is(atom::DOT, 2) {
            let mut items = term.items();
            while shown.len() < self.width
                && self.subterms > 0
                && let Some(item) = items.next()
            {
                shown.push(self.apply(m, item, level + 1));
            }
            let goes_on = items.rest().is_list_cell();
            let tail = if goes_on { ellipsis } else { self.apply(m, items.rest(), level + 1) };
            return m.list_with_tail(shown, tail);
        }
        shown.extend(compound.args().take(self.width).map(|arg| self.apply(m, arg, level + 1)));
        shown.extend((compound.arity > self.width).then_some(ellipsis));
        m.compound(compound.name, &shown)
    }
}

/// The names of a query that have one value.
struct Group {
    names: Vec<&'static str>,
    value: Term,
}

/// An answer without its full stop. `bindings` has the query's variables in order, and `goals` what
/// must still hold of them.
pub fn answer_text(
    m: &mut Machine,
    bindings: &[(&'static str, Term)],
    goals: &[Term],
    limits: Option<Limits>,
) -> Result<String, Exception> {
    let terms: Vec<Term> = bindings.iter().map(|&(_, value)| value).chain(goals.iter().copied()).collect();
    let whole = m.list(&terms);
    let (whole, equations) = m.cut_cycles(whole).unwrap_or((whole, Vec::new()));
    let terms = whole.expect_list()?;
    let (values, goals) = terms.split_at(bindings.len());
    let knots: FxHashMap<Term, Term> = equations
        .iter()
        .filter_map(|equation| equation.matches(atom::EQUALS))
        .map(|[variable, value]| (variable.deref(), value))
        .collect();

    let (mut style, mut groups) = (style(), Vec::<Group>::new());
    for (&(name, _), value) in bindings.iter().zip(values.iter().map(|value| value.deref())) {
        let is_hidden = name.starts_with('_');
        if value.is_var() && !(is_hidden && style.names.contains_key(&value)) {
            style.names.insert(value, name.into());
        }
        if !is_hidden {
            match groups.iter_mut().find(|group| m.compare(group.value, value).is_eq()) {
                Some(group) => group.names.push(name),
                None => groups.push(Group { names: vec![name], value }),
            }
        }
    }

    // Each line is some text, and then perhaps a term.
    let (mut lines, mut untied) = (Vec::new(), knots);
    let abbreviate = |m: &mut Machine, term| limits.map_or(term, |mut limits| limits.apply(m, term, 0));
    for Group { names, value } in groups {
        let mut parts: Vec<String> = names.windows(2).map(|pair| pair.join(" = ")).collect();
        let value = if value.is_var() { untied.remove(&value) } else { Some(value) };
        parts.extend(value.and(names.last()).map(|name| format!("{name} = ")));
        if !parts.is_empty() {
            lines.push((parts.join(", "), value.map(|value| abbreviate(m, value))));
        }
    }
    lines.extend(goals.iter().map(|&goal| (String::new(), Some(abbreviate(m, goal)))));

    // The cycles that have no name in the query, as far as what is shown leads to them.
    let is_taken = |name: &str| bindings.iter().any(|&(taken, _)| taken == name);
    let mut knot_names = (1..).map(|number| format!("_S{number}")).filter(|name| !is_taken(name));
    let mut next = 0;
    while let Some(&(_, term)) = lines.get(next) {
        for variable in term.map(Term::variables).unwrap_or_default() {
            if limits.is_none_or(|limits| lines.len() < bindings.len() + limits.width)
                && let Some(value) = untied.remove(&variable)
            {
                let name = style.names.entry(variable);
                let name = name.or_insert_with(|| knot_names.next().unwrap_or_default().into());
                lines.push((format!("{name} = "), Some(abbreviate(m, value))));
            }
        }
        next += 1;
    }

    name_variables(m, &mut style, &Vec::from_iter(lines.iter().filter_map(|line| line.1)), is_taken)?;
    let mut texts = Vec::new();
    for (mut text, term) in lines {
        style.options.priority = if text.is_empty() { 999 } else { 699 };
        style.module = term.filter(|_| text.is_empty()).and_then(|goal| domain_notation(m, goal));
        term.map_or(Ok(()), |term| m.append_term(&mut text, term, &style))?;
        texts.push(text);
    }
    Ok(if texts.is_empty() { "true".into() } else { texts.join(",\n") })
}

/// A module to take operators from, for a finite-domain goal in a program that has not imported them.
fn domain_notation(m: &Machine, goal: Term) -> Option<Atom> {
    let is_domain_goal = matches!(goal.functor()?, (atom::IN | atom::FD_EQUIVALENT, 2));
    (is_domain_goal && !m.runtime.operators.read().is_operator(atom::DOTS)).then(|| {
        for definition in [
            (700, Specifier::Xfx, atom::IN),
            (450, Specifier::Xfx, atom::DOTS),
            (760, Specifier::Yfx, atom::FD_EQUIVALENT),
        ] {
            _ = m.runtime.define_operator(atom::FD_VARIABLE, definition);
        }
        atom::FD_VARIABLE
    })
}

/// A goal, with names for its variables that hold for this text alone.
pub fn goal_text(m: &mut Machine, goal: Term, limits: Option<Limits>) -> Result<String, Exception> {
    let goal = match limits {
        Some(mut limits) => limits.apply(m, goal, 0),
        None => m.finite_form(goal).unwrap_or(goal),
    };
    let (mut style, mut text) = (style(), String::new());
    name_variables(m, &mut style, &[goal], |_| false)?;
    m.append_term(&mut text, goal, &style).map(|()| text)
}

fn style() -> Style {
    Style { portray: true, ..WriteOptions { spacing: true, ..WriteOptions::WRITEQ }.into() }
}

/// Names the variables of acyclic terms that have no name: `_` if one occurs once, else `_A`, `_B`...
fn name_variables(
    m: &Machine,
    style: &mut Style,
    terms: &[Term],
    is_taken: impl Fn(&str) -> bool,
) -> Result<(), Exception> {
    let in_use: Vec<Cow<str>> = style.names.values().cloned().collect();
    let is_free = |name: &String| !is_taken(name) && !in_use.iter().any(|used| used == name);
    let mut names = (0..).map(|number| format!("_{}", letter_name(number))).filter(is_free);
    for (variable, is_repeated) in m.variables_as_written(terms)? {
        let name = || is_repeated.then(|| names.next()).flatten().map_or("_".into(), Cow::Owned);
        style.names.entry(variable).or_insert_with(name);
    }
    Ok(())
}
