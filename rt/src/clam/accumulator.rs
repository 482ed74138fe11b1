//! The CLAM's accumulator: a stack of linear forms under construction, and the ways to finish one.
//!
//! A variable enters the store only if the constraint that it stands in needs the store.

use hornlift_frontend::atom;
use hornlift_linear::{Form, Function, Inversion, Relation, Stop, Var};
use hornlift_wam_ir::ir::Constraint;

use super::field::Field;
use super::variables::{bind_fixed, change, prepare, settle_in, variable_of};
use super::{Domain, Refusal, Solved};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

/// After so many subterms of one expression, it is checked for cycles, and then for its size.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
enum Unknown {
    /// An unbound variable that the store does not have.
    New(Term),
    Stored(Var),
}

enum Task<N> {
    Add(Term, N),
    Begin,
    Apply(Function, N),
}

pub(super) struct Accumulator<N> {
    domain: Domain,
    /// The terms of all open forms, those of the innermost last.
    terms: Vec<(Unknown, N)>,
    /// Where the terms of the innermost form start, and its constant; and the same of the others.
    top: (usize, N),
    outer: Vec<(usize, N)>,
    tasks: Vec<Task<N>>,
    /// Whether a function has had to sleep.
    pub is_nonlinear: bool,
}

impl<N: Field> Accumulator<N> {
    /// Lends `work` an empty accumulator. A revived copy may post constraints meanwhile, with another.
    #[inline]
    pub fn with<T>(m: &mut Machine, domain: Domain, work: impl FnOnce(&mut Self, &mut Machine) -> T) -> T {
        let mut own = N::solver_mut(&mut m.clam).accumulator.take().unwrap_or_else(|| {
            let (terms, outer, tasks) = Default::default();
            Box::new(Accumulator { domain, terms, top: (0, N::ZERO), outer, tasks, is_nonlinear: false })
        });
        (own.domain, own.is_nonlinear, own.top) = (domain, false, (0, N::ZERO));
        own.terms.clear();
        own.outer.clear();
        own.tasks.clear();
        let result = work(&mut own, m);
        N::solver_mut(&mut m.clam).accumulator = Some(own);
        result
    }

    #[inline]
    pub fn begin(&mut self, constant: N) {
        self.outer.push(std::mem::replace(&mut self.top, (self.terms.len(), constant)));
    }

    /// Closes the innermost form, whose terms are left where they are.
    #[inline]
    fn end(&mut self) -> (usize, N) {
        std::mem::replace(&mut self.top, self.outer.pop().unwrap_or((0, N::ZERO)))
    }

    #[inline]
    fn add_number(&mut self, number: &N, factor: &N) {
        self.top.1 = self.top.1.plus(&number.times(factor));
    }

    /// Adds a multiple of an expression.
    #[inline]
    pub fn add(&mut self, m: &mut Machine, term: Term, factor: N) -> Solved<()> {
        if term.as_compound().is_some() {
            self.add_expression(m, term, factor)
        } else {
            self.add_leaf(m, term, factor)
        }
    }

    #[inline]
    fn add_leaf(&mut self, m: &mut Machine, term: Term, factor: N) -> Solved<()> {
        if let View::Var(var) = term.view() {
            let unknown = variable_of::<N>(m, var)?.map_or(Unknown::New(var), Unknown::Stored);
            if var.is_var() {
                if !factor.is_zero() {
                    self.terms.push((unknown, factor));
                }
                return Ok(());
            }
        }
        self.add_number(&N::of_term(term)?.ok_or(Refusal::NotArithmetic(term))?, &factor);
        Ok(())
    }

    fn add_expression(&mut self, m: &mut Machine, whole: Term, factor: N) -> Solved<()> {
        self.tasks.push(Task::Add(whole, factor));
        let mut steps = 0;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Add(term, factor) => self.add_node(m, term, factor)?,
                Task::Begin => self.begin(N::ZERO),
                Task::Apply(function, factor) => self.apply(m, function, &factor)?,
            }
            steps += 1;
            if steps == STEPS_BETWEEN_CHECKS && !whole.is_acyclic() {
                return Err(Exception::type_error("acyclic_term", whole).into());
            } else if steps % STEPS_BETWEEN_CHECKS == 0 {
                m.check_interrupt().and_then(|()| m.check_room(size_of_val(&self.terms[..]) as u64))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn add_node(&mut self, m: &mut Machine, term: Term, factor: N) -> Solved<()> {
        let Some(node) = term.as_compound() else { return self.add_leaf(m, term, factor) };
        let (first, last) = (node.arg(0), node.arg(node.arity - 1));
        match (node.name, node.arity) {
            (atom::PLUS | atom::MINUS, 1 | 2) => {
                let signed = if node.name == atom::MINUS { factor.negated() } else { factor.clone() };
                self.tasks.push(Task::Add(last, signed));
                self.tasks.extend((node.arity == 2).then_some(Task::Add(first, factor)));
            }
            (atom::STAR, 2) if let Some(number) = N::of_term(first)? => {
                self.tasks.push(Task::Add(last, number.times(&factor)))
            }
            (name, arity) if let Some(function) = Constraint::function_named(name, arity) => {
                self.tasks.push(Task::Apply(function, factor));
                self.tasks.extend(node.args().rev().flat_map(|arg| [Task::Add(arg, N::ONE), Task::Begin]));
            }
            (name, 1) if m.name(name) == "#" => {
                let value = match first.as_atom().map(|name| m.name(name)) {
                    Some("pi" | "p") => N::from_float(std::f64::consts::PI),
                    Some("e") => N::from_float(std::f64::consts::E),
                    _ => None,
                };
                self.add_number(&value.filter(|_| !N::EXACT).ok_or(Refusal::NotArithmetic(term))?, &factor);
            }
            _ => return Err(Refusal::NotArithmetic(term)),
        }
        Ok(())
    }

    /// Closes a form for each argument, and adds a multiple of the function's value to the one below.
    #[inline]
    pub fn apply(&mut self, m: &mut Machine, function: Function, factor: &N) -> Solved<()> {
        let (middle, right) = self.end();
        let (start, left) = if function.arity() == 2 { self.end() } else { (middle, right.clone()) };
        let is_right_known = middle == self.terms.len();
        match function {
            _ if start == self.terms.len() => {}
            Function::Multiply if is_right_known || start == middle => {
                let known = if is_right_known { &right } else { &left };
                self.terms[start..].iter_mut().for_each(|term| term.1 = term.1.times(known).times(factor));
            }
            Function::Divide if is_right_known => {
                Stop::unless(!right.is_zero())?;
                self.terms[start..].iter_mut().for_each(|term| term.1 = term.1.over(&right).times(factor));
            }
            _ => return self.put_to_sleep(m, function, [(start, left), (middle, right)], factor),
        }
        self.add_number(&function.evaluate(&left, &right)?, factor);
        Ok(())
    }

    fn put_to_sleep(
        &mut self,
        m: &mut Machine,
        function: Function,
        [left, right]: [(usize, N); 2],
        factor: &N,
    ) -> Solved<()> {
        self.store_variables(m, left.0)?;
        let second = self.take_form(m, right)?;
        let first = if function.arity() == 2 { self.take_form(m, left)? } else { second.clone() };
        let inversion = if self.domain == Domain::Classic { Inversion::Never } else { Inversion::Principal };
        let result = change(m, |store, watch| store.apply(function, [first, second], inversion, watch))?;
        self.is_nonlinear = true;
        self.terms.push((Unknown::Stored(result), factor.clone()));
        Ok(())
    }

    /// Gives the store the variables of the terms from `start` on, in their order.
    #[inline]
    fn store_variables(&mut self, m: &mut Machine, start: usize) -> Solved<()> {
        for (unknown, _) in &mut self.terms[start..] {
            if let Unknown::New(term) = *unknown
                && term.is_var()
            {
                let term = term.deref();
                *unknown = Unknown::Stored(variable_of::<N>(m, term)?.unwrap_or_else(|| {
                    prepare::<N>(m);
                    let var = N::solver_mut(&mut m.clam).store.get_mut().variable();
                    settle_in::<N>(m, term, var, self.domain, false);
                    var
                }));
            }
        }
        Ok(())
    }

    #[inline]
    fn take_form(&mut self, m: &mut Machine, (start, mut constant): (usize, N)) -> Solved<Form<N>> {
        self.store_variables(m, start)?;
        let mut terms = Vec::with_capacity(self.terms.len() - start);
        for (unknown, factor) in self.terms.drain(start..) {
            match unknown {
                Unknown::Stored(var) => terms.push((var, factor)),
                // A later part of the constraint has fixed it.
                Unknown::New(term) => {
                    constant =
                        constant.plus(&N::of_term(term)?.ok_or(Refusal::NotArithmetic(term))?.times(&factor))
                }
            }
        }
        Ok(Form::new(terms, constant))
    }

    /// An expression as a form over the variables of the store.
    pub fn form_of(&mut self, m: &mut Machine, expression: Term) -> Solved<Form<N>> {
        self.begin(N::ZERO);
        self.add(m, expression, N::ONE)?;
        let top = self.end();
        let form = self.take_form(m, top)?;
        if form.is_finite() { Ok(form) } else { Err(Stop::Overflow.into()) }
    }

    #[inline]
    fn finite(value: N) -> Solved<N> {
        if value.is_finite() { Ok(value) } else { Err(Stop::Overflow.into()) }
    }

    /// Posts the only open form.
    #[inline]
    pub fn solve(&mut self, m: &mut Machine, relation: Relation) -> Solved<()> {
        let constant = Self::finite(self.end().1)?;
        match (&self.terms[..], relation) {
            ([], _) => Ok(Stop::unless(relation.holds(constant.sign()))?),
            ([(Unknown::New(var), factor)], Relation::Zero)
                if is_plain(*var) && !factor.is_zero() && factor.is_finite() =>
            {
                let value = Self::finite(constant.negated().over(factor))?.to_term(m, self.domain);
                m.bind(var.deref(), value);
                Ok(())
            }
            _ => {
                let form = self.take_form(m, (0, constant))?;
                change(m, |store, watch| store.post(form, relation, watch))
            }
        }
    }

    /// Equates the only open form with a term. A variable that nothing constrains is defined by it.
    #[inline]
    pub fn equate(&mut self, m: &mut Machine, term: Term) -> Solved<()> {
        let term = term.deref();
        if !is_plain(term) || self.terms.iter().any(|own| own.0 == Unknown::New(term)) {
            self.add(m, term, N::ONE.negated())?;
            return self.solve(m, Relation::Zero);
        }
        let value = self.define(m)?;
        m.bind(term, value);
        Ok(())
    }

    /// The only open form as a term: a number, or a new variable.
    #[inline]
    pub fn define(&mut self, m: &mut Machine) -> Solved<Term> {
        let constant = Self::finite(self.end().1)?;
        if self.terms.is_empty() {
            return Ok(constant.to_term(m, self.domain));
        }
        let form = self.take_form(m, (0, constant))?;
        let (var, term) = (change(m, |store, _| store.define(form))?, m.variable());
        settle_in::<N>(m, term, var, self.domain, true);
        bind_fixed::<N>(m, var);
        Ok(term.deref())
    }

    /// Posts that `left - right` stands so to zero.
    pub fn compare(&mut self, m: &mut Machine, left: Term, relation: Relation, right: Term) -> Solved<()> {
        self.begin(N::ZERO);
        if relation == Relation::Zero && (left.is_var() || right.is_var()) {
            let (subject, expression) = if left.is_var() { (left, right) } else { (right, left) };
            self.add(m, expression, N::ONE)?;
            return self.equate(m, subject);
        }
        self.add(m, left, N::ONE)?;
        self.add(m, right, N::ONE.negated())?;
        self.solve(m, relation)
    }
}

#[inline]
fn is_plain(term: Term) -> bool {
    term.is_var() && term.attributes().is_none()
}
