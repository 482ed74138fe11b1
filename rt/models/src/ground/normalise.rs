//! Makes the grounder's rules of the written ones, and finds the unsafe variables.
//!
//! ```text
//! p(1..N) :- q(N+1).           p(V) :- q(W), W = N+1, V in 1..N.
//! a :- not q(X,_), r(X).       a :- not aux(X), r(X).      aux(V) :- q(V,_).
//! 1 { p(X) : q(X) } :- b.      { p(X) } :- b, q(X).        :- b, { p(X) : q(X) } < 1.
//! ```

use rustc_hash::FxHashMap;

use super::Mode;
use super::constants::Constants;
use super::plan::Planner;
use super::rules::{Aggregate, Conclusion, Counted, Goal, Relation, Rule, Rules, SHOW};
use crate::graph::Lists;
use crate::syntax::{self, Comparison, Count, Head, Literal, Premise, Sign, Term};
use crate::{Fault, Host, Message, Name, Place, Signature, Symbol, Symbols};

const MAX_ERRORS: usize = 20;
/// Planning a recursive rule takes the cube of its length.
const MAX_GOALS: usize = 500;

struct Normaliser<'a> {
    symbols: &'a mut Symbols,
    constants: Constants,
    anonymous: Name,
    relations: FxHashMap<Signature, Relation>,
    made: Rules,
    /// The written rule at hand, and how many variables it has come to have.
    source: u32,
    written: &'a [syntax::Variable],
    variables: usize,
}

pub fn normalise(
    source: &syntax::Program,
    symbols: &mut Symbols,
    mode: Mode,
    host: &mut dyn Host,
) -> Result<Rules, Fault> {
    let mut normaliser = Normaliser {
        constants: Constants::new(&source.constants, symbols)?,
        anonymous: symbols.name("_"),
        symbols,
        relations: FxHashMap::default(),
        made: Rules::default(),
        source: 0,
        written: &[],
        variables: 0,
    };
    let mut errors = Vec::new();
    for (number, written) in (0..).zip(&source.rules) {
        host.poll()?;
        (normaliser.source, normaliser.written) = (number, &written.variables);
        let mut unsafe_variables = Vec::new();
        for rule in syntax::unpool(written)?.iter() {
            let first = normaliser.made.rules.len();
            let body = normaliser.rule(rule);
            for made in normaliser.made.rules[first..].iter().chain(&body).filter(|made| made.variables > 0) {
                if made.goals.len() > MAX_GOALS {
                    let text = format!("a rule with variables has more than {MAX_GOALS} literals");
                    return Err(Message::new(text, written.place).into());
                }
                find_unsafe(made, &mut unsafe_variables);
            }
        }
        if !mode.allows_unsafe {
            errors.extend(unsafe_message(normaliser.symbols, written, unsafe_variables));
        }
        if errors.len() == MAX_ERRORS {
            break;
        }
    }
    errors.extend(recursive_aggregates(&normaliser.made, source).into_iter().take(MAX_ERRORS));
    if errors.is_empty() { Ok(normaliser.made) } else { Err(Fault::Invalid(errors)) }
}

fn find_unsafe(rule: &Rule, found: &mut Vec<u32>) {
    let mut unbound = |goals: &[Goal], bound: &[bool], needed: &[u32]| {
        let mut planner = Planner::new(goals, bound.to_vec(), &|_| 1.0);
        planner.advance();
        let mut note = |variable: u32| found.extend((!planner.bound[variable as usize]).then_some(variable));
        goals.iter().for_each(|goal| goal.each_variable(&mut note));
        needed.iter().copied().for_each(note);
        planner.bound
    };
    let mut shared = vec![false; rule.variables];
    unbound(&rule.goals, &shared, &rule.needed());
    rule.globals.iter().for_each(|&variable| shared[variable as usize] = true);
    for aggregate in &rule.aggregates {
        match aggregate {
            Aggregate::Count { elements, .. } => {
                elements.iter().for_each(|element| drop(unbound(&element.goals, &shared, &[])));
            }
            Aggregate::Conditional { condition, alternatives } => {
                let bound = unbound(condition, &shared, &[]);
                alternatives.iter().for_each(|goals| drop(unbound(goals, &bound, &[])));
            }
        }
    }
}

fn unsafe_message(symbols: &Symbols, rule: &syntax::Rule, mut variables: Vec<u32>) -> Option<Message> {
    variables.sort_unstable();
    variables.dedup();
    variables.retain(|&variable| (variable as usize) < rule.variables.len());
    let span = rule.variables[*variables.first()? as usize].span;
    let place = Place { span, ..rule.place };
    let is_assigned = |premise: &Premise| {
        let is_open = |guard: &(Comparison, Term)| matches!(guard, (Comparison::Equal, Term::Variable(variable)) if variables.contains(variable));
        matches!(premise, Premise::Count(Sign::Positive, count) if count.guards.iter().any(is_open))
    };
    if rule.body.iter().any(is_assigned) {
        return Some(Message::new("an aggregate that gives a variable its value is not supported", place));
    }
    let name = |&variable: &u32| format!("`{}`", symbols.text(rule.variables[variable as usize].name));
    let names: Vec<String> = variables.iter().take(10).map(name).collect();
    let text = format!("unsafe variable{} {}", if names.len() > 1 { "s" } else { "" }, names.join(", "));
    let help = "a variable takes its values from a positive literal of the body, or from an equation";
    Some(Message::new(text, place).with_help(help))
}

/// Normal rules cannot express a positive loop through a condition or through `!=`.
fn recursive_aggregates(rules: &Rules, source: &syntax::Program) -> Vec<Message> {
    let edges = rules.rules.iter().flat_map(|rule| {
        let is_positive = |aggregate: &&Aggregate| {
            !matches!(aggregate, Aggregate::Count { sign: Sign::Negative | Sign::Double, .. })
        };
        let goals =
            rule.goals.iter().chain(rule.aggregates.iter().filter(is_positive).flat_map(Aggregate::goals));
        goals.filter_map(|goal| Some((rule.head.as_ref()?.relation, goal.positive_relation()?)))
    });
    let component = Lists::new(rules.relations.len(), edges).components();
    let mut errors = Vec::new();
    for (rule, head) in rules.rules.iter().filter_map(|rule| Some((rule, rule.head.as_ref()?))) {
        let loops = |goal: &Goal| {
            goal.positive_relation()
                .is_some_and(|used| component[used as usize] == component[head.relation as usize])
        };
        let through = rule.aggregates.iter().find_map(|aggregate| match aggregate {
            Aggregate::Count { sign: Sign::Positive, guards, .. } => {
                let is_split = guards.iter().any(|guard| guard.0 == Comparison::Unequal);
                (is_split && aggregate.goals().any(loops)).then_some("an aggregate with `!=`")
            }
            Aggregate::Conditional { condition, alternatives } => {
                let derives = alternatives.iter().flatten().any(loops);
                (derives && condition.iter().any(loops)).then_some("both sides of a conditional literal")
            }
            Aggregate::Count { .. } => None,
        });
        let place = source.rules[rule.source as usize].place;
        errors.extend(
            through.map(|what| Message::new(format!("recursion through {what} is not supported"), place)),
        );
    }
    errors.dedup();
    errors
}

impl Normaliser<'_> {
    fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::Variable(self.variables as u32 - 1)
    }

    fn relation(&mut self, atom: &Term) -> Relation {
        let signature = atom.signature(self.symbols).expect("an atom is a function");
        *self.relations.entry(signature).or_insert_with(|| {
            self.made.relations.push(signature);
            self.made.relations.len() as Relation - 1
        })
    }

    /// The term without its intervals, whose goals are added.
    fn term(&mut self, term: &Term, goals: &mut Vec<Goal>) -> Term {
        let mut term = term.clone();
        self.constants.fold(self.symbols, &mut term);
        self.take_intervals(&mut term, goals);
        term
    }

    fn atom(&mut self, atom: &Term, goals: &mut Vec<Goal>) -> Term {
        let mut atom = atom.clone();
        self.constants.fold_inside(self.symbols, &mut atom);
        self.take_intervals(&mut atom, goals);
        atom
    }

    fn take_intervals(&mut self, term: &mut Term, goals: &mut Vec<Goal>) {
        for child in term.children_mut() {
            self.take_intervals(child, goals);
        }
        if matches!(term, Term::Interval(_)) {
            let variable = self.fresh();
            if let Term::Interval(bounds) = std::mem::replace(term, variable.clone()) {
                let [low, high] = *bounds;
                goals.push(Goal::Range(Box::new([variable, low, high])));
            }
        }
    }

    /// The planner can run an equation before or after the atom, whichever has the values.
    fn take_arithmetic(&mut self, term: &mut Term, goals: &mut Vec<Goal>) {
        if matches!(term, Term::Unary(..) | Term::Binary(..)) {
            let variable = self.fresh();
            goals.push(Goal::Compare(Comparison::Equal, variable.clone(), std::mem::replace(term, variable)));
        }
        for child in term.children_mut() {
            self.take_arithmetic(child, goals);
        }
    }

    fn has_anonymous(&self, term: &Term) -> bool {
        let is_anonymous = |variable: u32| {
            self.written.get(variable as usize).is_some_and(|found| found.name == self.anonymous)
        };
        term.any(&|term| matches!(term, Term::Variable(variable) if is_anonymous(*variable)))
    }

    /// Puts a variable in the place of each largest term that has only named variables.
    fn take_named(&mut self, term: &mut Term, taken: &mut Vec<(Term, Term)>) {
        if self.has_anonymous(term) {
            for child in term.children_mut() {
                self.take_named(child, taken);
            }
        } else if !matches!(term, Term::Symbol(_)) {
            let variable = self.fresh();
            taken.push((variable.clone(), std::mem::replace(term, variable)));
        }
    }

    /// An atom that holds if `atom` does for some values of its anonymous variables.
    fn project(&mut self, mut atom: Term) -> Term {
        let (mut taken, mut goals) = (Vec::new(), Vec::new());
        self.take_named(&mut atom, &mut taken);
        self.take_arithmetic(&mut atom, &mut goals);
        goals.push(Goal::Atom(Sign::Positive, self.relation(&atom), atom));
        let name = self.symbols.name(&format!("\0some{}", self.made.rules.len()));
        let (inner, outer) = taken.into_iter().unzip();
        let head = self.conclusion(Term::Function { name, negative: false, args: inner }, false);
        let rule = self.assemble(Some(head), goals, Vec::new(), &[]);
        self.made.rules.push(rule);
        Term::Function { name, negative: false, args: outer }
    }

    /// Adds the goals of a literal. That of an atom is the last.
    fn literal(&mut self, literal: &Literal, goals: &mut Vec<Goal>) {
        let goal = match literal {
            Literal::Atom(sign, atom) => {
                let mut atom = self.atom(atom, goals);
                if *sign == Sign::Positive {
                    self.take_arithmetic(&mut atom, goals);
                } else if self.has_anonymous(&atom) {
                    atom = self.project(atom);
                }
                Goal::Atom(*sign, self.relation(&atom), atom)
            }
            Literal::Compare(comparison, left, right) => {
                Goal::Compare(*comparison, self.term(left, goals), self.term(right, goals))
            }
            Literal::Truth(true) => return,
            Literal::Truth(false) => {
                Goal::Compare(Comparison::Less, Term::Symbol(Symbol::SUPREMUM), Term::Symbol(Symbol::INFIMUM))
            }
            Literal::Call { goal, inputs, output } => Goal::Call {
                goal: *goal,
                inputs: inputs.clone(),
                output: output.as_ref().map(|term| self.term(term, goals)),
            },
        };
        goals.push(goal);
    }

    fn literals(&mut self, literals: &[Literal]) -> Vec<Goal> {
        let mut goals = Vec::new();
        literals.iter().for_each(|literal| self.literal(literal, &mut goals));
        goals
    }

    fn guards(&mut self, count: &Count, goals: &mut Vec<Goal>) -> Vec<(Comparison, Term)> {
        count.guards.iter().map(|(comparison, bound)| (*comparison, self.term(bound, goals))).collect()
    }

    fn elements(&mut self, count: &Count) -> Vec<Counted> {
        let counted = |element: &syntax::Element| {
            let mut goals = self.literals(&element.condition);
            self.literal(&element.literal, &mut goals);
            let Some(Goal::Atom(sign, _, atom)) = goals.last().cloned() else { return None };
            Some(Counted { sign, atom, goals })
        };
        count.elements.iter().filter_map(counted).collect()
    }

    fn conditional(&mut self, element: &syntax::Element) -> Aggregate {
        let mut literals = vec![element.literal.clone()];
        for (position, term) in element.literal.terms().enumerate() {
            let Term::Pool(choices) = term else { continue };
            let with = |literal: &Literal, choice: &Term| {
                let mut literal = literal.clone();
                literal.terms_mut().skip(position).take(1).for_each(|term| *term = choice.clone());
                literal
            };
            literals = literals
                .iter()
                .flat_map(|literal| choices.iter().map(|choice| with(literal, choice)))
                .collect();
        }
        let alternatives =
            literals.iter().map(|literal| self.literals(std::slice::from_ref(literal))).collect();
        Aggregate::Conditional { condition: self.literals(&element.condition), alternatives }
    }

    fn conclusion(&mut self, atom: Term, is_choice: bool) -> Conclusion {
        Conclusion { relation: self.relation(&atom), atom, is_choice }
    }

    fn assemble(
        &self,
        head: Option<Conclusion>,
        goals: Vec<Goal>,
        aggregates: Vec<Aggregate>,
        globals: &[u32],
    ) -> Rule {
        let globals = if aggregates.is_empty() { Vec::new() } else { globals.to_vec() };
        Rule { head, goals, aggregates, globals, variables: self.variables, source: self.source }
    }

    /// Adds the rules for one with no pools. For a choice it gives the body, which must be safe by itself.
    fn rule(&mut self, rule: &syntax::Rule) -> Option<Rule> {
        self.variables = rule.variables.len();
        let (mut goals, mut aggregates, mut globals) = (Vec::new(), Vec::new(), Vec::new());
        for premise in &rule.body {
            match premise {
                Premise::Literal(literal) => self.literal(literal, &mut goals),
                Premise::Conditional(element) => aggregates.push(self.conditional(element)),
                Premise::Count(sign, count) => {
                    let guards = self.guards(count, &mut goals);
                    guards
                        .iter()
                        .for_each(|guard| guard.1.each_variable(&mut |variable| globals.push(variable)));
                    aggregates.push(Aggregate::Count { sign: *sign, guards, elements: self.elements(count) });
                }
            }
        }
        let (mut atom, mut guards) = (None, Vec::new());
        match &rule.head {
            Head::Constraint => {}
            Head::Atom(written) => atom = Some(self.atom(written, &mut goals)),
            Head::Show(term) => {
                let args = vec![self.term(term, &mut goals)];
                atom = Some(Term::Function { name: self.symbols.name(SHOW), negative: false, args });
            }
            Head::Choice(count) => guards = self.guards(count, &mut goals),
        }
        let terms =
            goals.iter().flat_map(Goal::terms).chain(&atom).chain(guards.iter().map(|guard| &guard.1));
        terms.for_each(|term| term.each_variable(&mut |variable| globals.push(variable)));

        if let Head::Choice(count) = &rule.head {
            self.choices(count, &goals, &aggregates, &globals);
            if !guards.is_empty() {
                let bounds =
                    Aggregate::Count { sign: Sign::Negative, guards, elements: self.elements(count) };
                self.constraint(&goals, [&aggregates[..], &[bounds]].concat(), &globals);
            }
            return Some(Rule {
                globals: globals.clone(),
                ..self.assemble(None, goals, aggregates, &globals)
            });
        }
        match atom {
            Some(atom) => {
                let head = self.conclusion(atom, false);
                let rule = self.assemble(Some(head), goals, aggregates, &globals);
                self.made.rules.push(rule);
            }
            None => self.constraint(&goals, aggregates, &globals),
        }
        None
    }

    fn choices(&mut self, count: &Count, body: &[Goal], aggregates: &[Aggregate], globals: &[u32]) {
        for element in &count.elements {
            let Literal::Atom(Sign::Positive, atom) = &element.literal else { continue };
            let mut goals = [body, &self.literals(&element.condition)].concat();
            let atom = self.atom(atom, &mut goals);
            let head = self.conclusion(atom, true);
            let rule = self.assemble(Some(head), goals, aggregates.to_vec(), globals);
            self.made.rules.push(rule);
        }
    }

    /// If the last aggregate is a disjunction of bounds, each bound gets a constraint of its own, as
    /// those have better encodings.
    fn constraint(&mut self, goals: &[Goal], mut aggregates: Vec<Aggregate>, globals: &[u32]) {
        let forbidden: Vec<(Comparison, Term)> = match aggregates.last() {
            Some(Aggregate::Count { sign: Sign::Negative, guards, .. }) => {
                guards.iter().map(|(comparison, bound)| (comparison.negated(), bound.clone())).collect()
            }
            Some(Aggregate::Count { guards, .. }) if guards.len() == 1 => guards.clone(),
            _ => Vec::new(),
        };
        if forbidden.is_empty() {
            let rule = self.assemble(None, goals.to_vec(), aggregates, globals);
            return self.made.rules.push(rule);
        }
        let Some(Aggregate::Count { elements, .. }) = aggregates.pop() else { return };
        // An instance is left out if any of its bounds has no value.
        let is_computed = |bound: &&Term| !matches!(bound, Term::Symbol(_) | Term::Variable(_));
        let defined = forbidden.iter().map(|guard| &guard.1).filter(is_computed);
        let mut goals = goals.to_vec();
        goals.extend(
            defined.map(|bound| {
                Goal::Compare(Comparison::AtLeast, bound.clone(), Term::Symbol(Symbol::INFIMUM))
            }),
        );
        for (comparison, bound) in forbidden {
            let sides = if comparison == Comparison::Unequal {
                &[Comparison::Less, Comparison::Greater]
            } else {
                &[comparison][..]
            };
            for &side in sides {
                let guards = vec![(side, bound.clone())];
                let count = Aggregate::Count { sign: Sign::Positive, guards, elements: elements.clone() };
                let rule = self.assemble(None, goals.clone(), [&aggregates[..], &[count]].concat(), globals);
                self.made.rules.push(rule);
            }
        }
    }
}
