//! Expands pools. One in braces or in a condition gives more elements, and any other gives more rules.
//!
//! ```text
//! p(1;2) :- { q(a;b) } 1.   ==>   p(1) :- { q(a); q(b) } 1.   p(2) :- { q(a); q(b) } 1.
//! ```
//!
//! A pool before the colon of a conditional literal is a disjunction, and is left as a pool of atoms.

use std::borrow::Cow;

use super::{Count, Element, Head, Literal, Premise, Rule, Term};
use crate::Message;

/// The most terms that the pools of one rule may expand to.
const MAX_TERMS: usize = 5_000_000;

/// How many more terms may be made. `None` from a method means that they have run out.
struct Budget(usize);

fn has_pool(term: &Term) -> bool {
    term.any(&|term| matches!(term, Term::Pool(_)))
}

fn size(term: &Term) -> usize {
    1 + term.children().iter().map(size).sum::<usize>()
}

fn inner_terms(rule: &Rule) -> impl Iterator<Item = &Term> {
    let head = if let Head::Choice(count) = &rule.head { &count.elements[..] } else { &[] };
    let body = rule.body.iter().flat_map(|premise| match premise {
        Premise::Literal(_) => &[],
        Premise::Conditional(element) => std::slice::from_ref(element),
        Premise::Count(_, count) => &count.elements[..],
    });
    head.iter().chain(body).flat_map(Element::literals).flat_map(Literal::terms)
}

pub fn unpool(rule: &Rule) -> Result<Cow<'_, [Rule]>, Message> {
    if !rule.global_terms().into_iter().chain(inner_terms(rule)).any(has_pool) {
        return Ok(Cow::Borrowed(std::slice::from_ref(rule)));
    }
    let too_many =
        || Message::new(format!("the pools of this rule make more than {MAX_TERMS} terms"), rule.place);
    Budget(MAX_TERMS).rule(rule).map(Cow::Owned).ok_or_else(too_many)
}

impl Budget {
    /// Every way to take one item from each list.
    fn product<T: Clone>(&mut self, lists: &[Vec<T>], weight: impl Fn(&T) -> usize) -> Option<Vec<Vec<T>>> {
        let count = lists.iter().try_fold(1, |count: usize, list| count.checked_mul(list.len()))?;
        for list in lists.iter().filter(|_| count > 1) {
            let cost = list.iter().map(&weight).sum::<usize>().checked_mul(count / list.len())?;
            self.0 = self.0.checked_sub(cost)?;
        }
        let row = |mut number: usize| {
            let pick = |list: &Vec<T>| {
                let item = list[number % list.len()].clone();
                number /= list.len();
                item
            };
            lists.iter().map(pick).collect()
        };
        Some((0..count).map(row).collect())
    }

    /// The ways to fill a sequence of places that hold `terms`.
    fn rows<'a>(&mut self, terms: impl Iterator<Item = &'a Term>) -> Option<Vec<Vec<Term>>> {
        let mut lists = Vec::new();
        for term in terms {
            lists.push(self.term(term)?);
        }
        self.product(&lists, size)
    }

    fn term(&mut self, term: &Term) -> Option<Vec<Term>> {
        if let Term::Pool(alternatives) = term {
            let mut all = Vec::new();
            for alternative in alternatives {
                all.extend(self.term(alternative)?);
            }
            return Some(all);
        }
        if !has_pool(term) {
            return Some(vec![term.clone()]);
        }
        let mut shell = term.clone();
        shell.children_mut().fill(Term::Variable(0));
        let fill = |mut row: Vec<Term>| {
            let mut made = shell.clone();
            made.children_mut().swap_with_slice(&mut row);
            made
        };
        Some(self.rows(term.children().iter())?.into_iter().map(fill).collect())
    }

    fn literal(&mut self, literal: &Literal) -> Option<Vec<Literal>> {
        let mut shell = literal.clone();
        shell.terms_mut().for_each(|term| *term = Term::Variable(0));
        let fill = |row: Vec<Term>| {
            let mut made = shell.clone();
            made.terms_mut().zip(row).for_each(|(place, term)| *place = term);
            made
        };
        Some(self.rows(literal.terms())?.into_iter().map(fill).collect())
    }

    fn elements(&mut self, literals: Vec<Literal>, condition: &[Literal]) -> Option<Vec<Element>> {
        let mut lists = vec![literals];
        for literal in condition {
            lists.push(self.literal(literal)?);
        }
        let element = |mut row: Vec<Literal>| Element { literal: row.remove(0), condition: row };
        Some(self.product(&lists, literal_size)?.into_iter().map(element).collect())
    }

    fn count(&mut self, count: &Count) -> Option<Vec<Count>> {
        let mut elements = Vec::new();
        for element in &count.elements {
            let literals = self.literal(&element.literal)?;
            elements.extend(self.elements(literals, &element.condition)?);
        }
        let rows = self.rows(count.guards.iter().map(|(_, bound)| bound))?;
        self.0 = self.0.checked_sub(elements_size(&elements).checked_mul(rows.len() - 1)?)?;
        let guarded = |row: Vec<Term>| Count {
            guards: count.guards.iter().map(|guard| guard.0).zip(row).collect(),
            elements: elements.clone(),
        };
        Some(rows.into_iter().map(guarded).collect())
    }

    /// Adds the alternatives for each premise that this one stands for.
    fn premise(&mut self, premise: &Premise, lists: &mut Vec<Vec<Premise>>) -> Option<()> {
        match premise {
            Premise::Literal(literal) => {
                lists.push(self.literal(literal)?.into_iter().map(Premise::Literal).collect());
            }
            Premise::Count(sign, count) => {
                lists
                    .push(self.count(count)?.into_iter().map(|count| Premise::Count(*sign, count)).collect());
            }
            Premise::Conditional(element) => {
                let mut literal = element.literal.clone();
                for term in literal.terms_mut().filter(|term| has_pool(term)) {
                    *term = Term::Pool(self.term(term)?);
                }
                let elements = self.elements(vec![literal], &element.condition)?;
                lists.extend(elements.into_iter().map(|element| vec![Premise::Conditional(element)]));
            }
        }
        Some(())
    }

    fn rule(&mut self, rule: &Rule) -> Option<Vec<Rule>> {
        let heads: Vec<Head> = match &rule.head {
            Head::Constraint => vec![Head::Constraint],
            Head::Atom(atom) => self.term(atom)?.into_iter().map(Head::Atom).collect(),
            Head::Show(term) => self.term(term)?.into_iter().map(Head::Show).collect(),
            Head::Choice(count) => self.count(count)?.into_iter().map(Head::Choice).collect(),
        };
        let mut lists = Vec::new();
        for premise in &rule.body {
            self.premise(premise, &mut lists)?;
        }
        let bodies = self.product(&lists, premise_size)?;
        let mut rules = Vec::new();
        for (head, body) in heads.iter().flat_map(|head| bodies.iter().map(move |body| (head, body))) {
            let head_size = match head {
                Head::Constraint => 1,
                Head::Atom(term) | Head::Show(term) => size(term),
                Head::Choice(count) => 1 + elements_size(&count.elements),
            };
            let weight = head_size + body.iter().map(premise_size).sum::<usize>() + rule.variables.len();
            self.0 = self.0.checked_sub(weight)?;
            let (head, body, variables) = (head.clone(), body.clone(), rule.variables.clone());
            rules.push(Rule { head, body, variables, place: rule.place });
        }
        Some(rules)
    }
}

fn literal_size(literal: &Literal) -> usize {
    1 + literal.terms().map(size).sum::<usize>()
}

fn elements_size(elements: &[Element]) -> usize {
    elements.iter().flat_map(Element::literals).map(literal_size).sum()
}

fn premise_size(premise: &Premise) -> usize {
    match premise {
        Premise::Literal(literal) => literal_size(literal),
        Premise::Conditional(element) => elements_size(std::slice::from_ref(element)),
        Premise::Count(_, count) => 1 + elements_size(&count.elements),
    }
}
