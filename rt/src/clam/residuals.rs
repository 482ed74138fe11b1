//! Projections as terms: residual goals, and `dump/3`.

use hornlift_frontend::{ColdSort, atom};
use hornlift_linear::{Effort, Form, Ratio, Relation, Residual, Var};
use hornlift_wam_ir::ir::Constraint;
use rustc_hash::FxHashMap;

use super::accumulator::Accumulator;
use super::field::Field;
use super::variables::{prepare, term_of, variable_of, watched};
use super::{Domain, Solved, conclude, domain_of, in_domain};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// Variables of a store, each with the term that is to stand for it.
#[derive(Default)]
pub(super) struct Targets {
    pub vars: Vec<Var>,
    pub terms: Vec<Term>,
}

impl Targets {
    pub fn among<N: Field>(m: &Machine, variables: &[Term]) -> Targets {
        let target = |term: &Term| {
            Some((N::solver(&m.clam).find(term.attribute(N::ATTRIBUTE)?, term.deref())?, term.deref()))
        };
        let (vars, terms) = variables.iter().filter_map(target).unzip();
        Targets { vars, terms }
    }

    pub fn domain<N: Field>(&self, m: &Machine) -> Option<Domain> {
        Some(N::solver(&m.clam).homes[self.vars.first()?.index()].domain)
    }

    /// Puts those that `ordering/1` has named in its order, in the places that they have.
    fn follow_ordering<N: Field>(&mut self, m: &Machine) {
        let ranks: FxHashMap<Var, usize> = N::solver(&m.clam).ordered.iter().copied().zip(0..).collect();
        let places: Vec<usize> =
            (0..self.vars.len()).filter(|&place| ranks.contains_key(&self.vars[place])).collect();
        let mut named: Vec<(Var, Term)> =
            places.iter().map(|&place| (self.vars[place], self.terms[place])).collect();
        named.cold_sort_by_key(|entry| ranks[&entry.0]);
        places
            .into_iter()
            .zip(named)
            .for_each(|(place, entry)| (self.vars[place], self.terms[place]) = entry);
    }

    pub fn constraints<N: Field>(
        &self,
        m: &mut Machine,
        domain: Domain,
        residuals: Vec<Residual<N>>,
    ) -> Vec<Term> {
        let mut writer = Writer { m, domain, targets: &self.terms, others: FxHashMap::default() };
        residuals.into_iter().map(|residual| writer.residual(residual)).collect()
    }

    fn project<N: Field>(&self, m: &mut Machine, domain: Domain) -> Solved<Vec<Term>> {
        let residuals =
            watched::<N, _>(m, |store, watch| store.project(&self.vars, Effort::Thorough, watch))?;
        Ok(self.constraints(m, domain, residuals))
    }
}

struct Writer<'a> {
    m: &'a mut Machine,
    domain: Domain,
    targets: &'a [Term],
    others: FxHashMap<Var, Term>,
}

impl Writer<'_> {
    fn variable(&mut self, var: Var) -> Term {
        let target = self.targets.get(var.index()).copied();
        target.unwrap_or_else(|| *self.others.entry(var).or_insert_with(|| self.m.variable()))
    }

    fn product<N: Field>(&mut self, factor: &N, var: Option<Var>) -> Term {
        let Some(var) = var.map(|var| self.variable(var)) else { return factor.to_term(self.m, self.domain) };
        if factor.absolute().compare(&N::ONE).is_eq() {
            return if factor.sign().is_lt() { self.m.compound(atom::MINUS, &[var]) } else { var };
        }
        let factor = factor.to_term(self.m, self.domain);
        self.m.compound(atom::STAR, &[factor, var])
    }

    /// The constant comes first, as in SWI-Prolog, or last, as in the classic system.
    fn sum<N: Field>(&mut self, form: &Form<N>) -> Term {
        let mut parts: Vec<(Option<Var>, &N)> =
            form.terms().iter().map(|(var, factor)| (Some(*var), factor)).collect();
        if parts.is_empty() || !form.constant.is_zero() {
            parts
                .insert(if self.domain == Domain::Classic { parts.len() } else { 0 }, (None, &form.constant));
        }
        let first = self.product(parts[0].1, parts[0].0);
        parts[1..].iter().fold(first, |sum, &(var, factor)| {
            let product = self.product(&factor.absolute(), var);
            self.m.compound(if factor.sign().is_lt() { atom::MINUS } else { atom::PLUS }, &[sum, product])
        })
    }

    fn residual<N: Field>(&mut self, residual: Residual<N>) -> Term {
        let (name, sides) = match residual {
            Residual::Definition(var, form) => (atom::EQUALS, [self.variable(var), self.sum(&form)]),
            Residual::Linear(form, relation) => {
                let leading = form.terms().first().map_or(N::ONE, |term| term.1.clone());
                let mut form = form.over(&leading);
                let bound = std::mem::replace(&mut form.constant, N::ZERO).negated();
                let name = match (relation, leading.sign().is_gt()) {
                    (Relation::Zero, _) => atom::EQUALS,
                    (Relation::NonZero, _) => atom::NOT_EQUAL,
                    (Relation::NonNegative, true) => atom::GREATER_EQUAL,
                    (Relation::NonNegative, false) => atom::LESS_EQUAL,
                    (Relation::Positive, true) => atom::GREATER,
                    (Relation::Positive, false) => atom::LESS,
                };
                (name, [self.sum(&form), bound.to_term(self.m, self.domain)])
            }
            Residual::Nonlinear(function, forms) => {
                let [result, args @ ..] = forms.each_ref().map(|form| self.sum(form));
                let applied = self.m.compound(Constraint::name_of(function), &args[..function.arity()]);
                (atom::EQUALS, if result.is_number() { [applied, result] } else { [result, applied] })
            }
        };
        self.m.compound(name, &sides)
    }
}

/// The variables of one solver among some variables. Copied ones are revived.
fn live_targets<N: Field>(m: &mut Machine, variables: &[Term]) -> Solved<Targets> {
    for &var in variables {
        if var.attribute(N::ATTRIBUTE).is_some_and(|attribute| attribute.matches::<3>(atom::COPIED).is_some())
        {
            variable_of::<N>(m, var.deref())?;
        }
    }
    let Targets { vars, terms } = Targets::among::<N>(m, variables);
    let mut pairs: Vec<(Var, Term)> = vars.into_iter().zip(terms).collect();
    pairs.cold_sort_by_key(|pair| !N::solver(&m.clam).homes[pair.0.index()].is_defined);
    let (vars, terms) = pairs.into_iter().unzip();
    let mut targets = Targets { vars, terms };
    targets.follow_ordering::<N>(m);
    Ok(targets)
}

/// A goal `{...}` for each solver that has something to say of these attributed variables.
pub(crate) fn residual_goals(m: &mut Machine, variables: &[Term]) -> Result<Option<Vec<Term>>, Exception> {
    fn goal<N: Field>(m: &mut Machine, variables: &[Term]) -> Solved<Option<Term>> {
        let targets = live_targets::<N>(m, variables)?;
        let Some(domain) = targets.domain::<N>(m) else { return Ok(None) };
        let constraints = targets.project::<N>(m, domain)?;
        Ok(m.nested(atom::COMMA, &constraints).map(|formula| m.compound(atom::CURLY, &[formula])))
    }
    let goals = goal::<f64>(m, variables)
        .and_then(|real| Ok(real.into_iter().chain(goal::<Ratio>(m, variables)?).collect()));
    conclude(Domain::Real, goals)
}

/// Variables whose residual goals show the sleeping constraints that those of `term` would not.
pub(crate) fn sleeping_variables(m: &mut Machine, term: Term) -> Vec<Term> {
    fn of<N: Field>(m: &mut Machine, term: Term) -> Vec<Term> {
        let solver = N::solver(&m.clam);
        let Some(domain) = solver.homes.last().map(|home| home.domain) else { return Vec::new() };
        let targets = Targets::among::<N>(m, &term.attributed_variables());
        let found = solver.store.borrow().unrelated_sleepers(&targets.vars);
        found.into_iter().map(|var| term_of::<N>(m, var, domain)).collect()
    }
    [of::<f64>(m, term), of::<Ratio>(m, term)].concat()
}

/// The constraints on `variables`, with each of `names` in the place of its variable. A number
/// among the variables gives an equation.
pub(crate) fn dump(
    m: &mut Machine,
    domain: Domain,
    variables: &[Term],
    names: &[Term],
) -> Result<Option<Vec<Term>>, Exception> {
    fn of<N: Field>(
        m: &mut Machine,
        domain: Domain,
        variables: &[Term],
        names: &[Term],
    ) -> Solved<Vec<Term>> {
        let mut targets = Targets { vars: Vec::new(), terms: names.to_vec() };
        for &term in variables {
            let form = Accumulator::<N>::with(m, domain, |form, m| form.form_of(m, term))?;
            prepare::<N>(m);
            targets.vars.push(watched::<N, _>(m, |store, _| {
                form.as_variable().map_or_else(|| store.define(form), Ok)
            })?);
        }
        targets.follow_ordering::<N>(m);
        targets.project::<N>(m, domain)
    }
    // A variable that the solver does not have must not become one of its own.
    let is_plain = |term: Term| term.is_var() && domain_of(m, term).is_none();
    let plain: Vec<Term> = variables.iter().map(|term| term.deref()).filter(|&term| is_plain(term)).collect();
    let stand_ins: FxHashMap<Term, Term> = plain.into_iter().map(|var| (var, m.variable())).collect();
    let variables: Vec<Term> =
        variables.iter().map(|term| *stand_ins.get(&term.deref()).unwrap_or(term)).collect();
    conclude(domain, in_domain!(domain, of(m, domain, &variables, names)))
}

/// Has equations in answers define the earlier of these variables by the later.
pub(crate) fn order(m: &mut Machine, domain: Domain, variables: &[Term]) -> Outcome {
    fn of<N: Field>(m: &mut Machine, domain: Domain, variables: &[Term]) -> Solved<()> {
        for &term in variables {
            let form = Accumulator::<N>::with(m, domain, |form, m| form.form_of(m, term))?;
            prepare::<N>(m);
            N::solver_mut(&mut m.clam).ordered.extend(form.as_variable());
        }
        Ok(())
    }
    Ok(conclude(domain, in_domain!(domain, of(m, domain, variables)))?.is_some())
}
