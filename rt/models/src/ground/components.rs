//! Grounds the predicates in order of dependency, each set that loops positively to its fixed point.
//!
//! A round joins only with the atoms that the round before has derived. A rule with no variables takes
//! no part in that: it waits for one atom after another, so a propositional program takes linear time.

use hornlift_frontend::ColdSort;
use rustc_hash::FxHashMap;

use super::instance::AggregatePlans;
use super::join::Join;
use super::plan::{Action, Planner, Step};
use super::program::Literal;
use super::rules::{Aggregate, Goal, Relation, Rule, Rules};
use super::store::Store;
use crate::graph::Lists;
use crate::syntax::{Comparison, Sign, Term};
use crate::{Fault, Symbol};

/// A rule's plans, one of which starts with the new atoms of a relation if the rule is recursive.
struct Task<'r> {
    rule: &'r Rule,
    steps: Vec<Step<'r>>,
    /// `None` if an aggregate needs atoms that are yet to come.
    aggregates: Option<AggregatePlans<'r>>,
}

/// An instance whose aggregates wait until their predicates are complete.
struct Postponed<'r> {
    rule: &'r Rule,
    values: Vec<Symbol>,
    body: Vec<Literal>,
}

struct Grounder<'r, 's, 'a> {
    store: &'s mut Store<'a>,
    /// The rules with no variables that wait for each atom, with the position of its goal.
    waiting: FxHashMap<Symbol, Vec<(&'r Rule, usize)>>,
    /// The relations that may have grown since the round began.
    touched: Vec<Relation>,
    postponed: Vec<Postponed<'r>>,
    /// For each relation, its component under positive literals alone.
    loops: Vec<u32>,
}

pub fn ground(rules: &Rules, store: &mut Store) -> Result<(), Fault> {
    let count = rules.relations.len();
    let headed = || rules.rules.iter().filter_map(|rule| Some((rule.head.as_ref()?.relation, rule)));
    let all = headed()
        .flat_map(|(head, rule)| rule.all_goals().filter_map(move |goal| Some((head, goal.relation()?))));
    let positive = headed().flat_map(|(head, rule)| {
        rule.goals.iter().filter_map(move |goal| Some((head, goal.positive_relation()?)))
    });
    let (strata, loops) = (Lists::new(count, all).components(), Lists::new(count, positive).components());
    let numbered =
        (0..).zip(&rules.rules).filter_map(|(number, rule)| Some((rule.head.as_ref()?.relation, number)));
    let definitions = Lists::new(count, numbered);
    let mut order: Vec<Relation> = (0..count as Relation).collect();
    order.cold_sort_by_key(|&relation| (strata[relation as usize], loops[relation as usize]));

    let mut grounder = Grounder {
        store,
        waiting: FxHashMap::default(),
        touched: Vec::new(),
        postponed: Vec::new(),
        loops: loops.clone(),
    };
    for stratum in order.chunk_by(|&one, &other| strata[one as usize] == strata[other as usize]) {
        for relations in stratum.chunk_by(|&one, &other| loops[one as usize] == loops[other as usize]) {
            let numbers = relations.iter().flat_map(|&relation| definitions.of(relation));
            grounder.fixed_point(numbers.map(|&number| &rules.rules[number as usize]))?;
            relations
                .iter()
                .for_each(|&relation| grounder.store.tables[relation as usize].is_complete = true);
        }
        grounder.finish_postponed()?;
    }
    grounder.fixed_point(rules.rules.iter().filter(|rule| rule.head.is_none()))?;
    if !store.mode.is_ordered {
        forbid_contradictions(store);
    }
    store.check_limits()
}

fn forbid_contradictions(store: &mut Store) {
    for relation in 0..store.tables.len() {
        let table = &store.tables[relation];
        for position in 0..if table.signature.negative { table.atoms.len() } else { 0 } {
            let symbol = store.tables[relation].atoms[position];
            let Some(opposite) = store.program.symbols.find_negated(symbol) else { continue };
            let both = [symbol, opposite].map(|symbol| store.positive(symbol, 0..u32::MAX));
            if !both.contains(&Literal::FALSE) {
                store.add_rule(None, false, &both);
            }
        }
    }
}

impl<'r> Grounder<'r, '_, '_> {
    /// Whether a goal of a rule is a positive literal that may depend positively on its head.
    fn is_recursive(&self, rule: &Rule, goal: &Goal) -> bool {
        let pair = rule.head.as_ref().zip(goal.positive_relation());
        pair.is_some_and(|(head, used)| self.loops[head.relation as usize] == self.loops[used as usize])
    }

    fn fixed_point(&mut self, rules: impl Iterator<Item = &'r Rule>) -> Result<(), Fault> {
        let mut triggers: FxHashMap<Relation, Vec<Task>> = FxHashMap::default();
        for rule in rules {
            self.store.source = rule.source;
            let recursive = |&position: &usize| self.is_recursive(rule, &rule.goals[position]);
            let positions: Vec<usize> = (0..rule.goals.len()).filter(recursive).collect();
            if self.store.mode.keeps_loops && !positions.is_empty() {
                self.assume_heads(rule, &positions)?;
            }
            if rule.is_ground() {
                self.resume(rule, 0)?;
            } else if positions.is_empty() {
                self.run(&self.task(rule, None))?;
            } else {
                for position in positions {
                    self.store.host.poll()?;
                    let relation = rule.goals[position].relation().unwrap_or_default();
                    triggers.entry(relation).or_default().push(self.task(rule, Some(position)));
                }
            }
        }
        while !self.touched.is_empty() {
            let mut grown = std::mem::take(&mut self.touched);
            grown.sort_unstable();
            grown.dedup();
            grown.retain(|&relation| {
                let table = &mut self.store.tables[relation as usize];
                table.new = table.atoms.len() as u32;
                table.new > table.old
            });
            for &relation in &grown {
                self.wake(relation)?;
                triggers.get(&relation).into_iter().flatten().try_for_each(|task| self.run(task))?;
            }
            for relation in grown {
                let table = &mut self.store.tables[relation as usize];
                table.old = table.new;
            }
        }
        if !self.waiting.is_empty() {
            self.waiting = FxHashMap::default();
        }
        Ok(())
    }

    fn task(&self, rule: &'r Rule, newest: Option<usize>) -> Task<'r> {
        let sizes = |relation| self.store.expected_size(relation);
        let mut planner = Planner::new(&rule.goals, vec![false; rule.variables], &sizes);
        newest.into_iter().for_each(|position| planner.start_with(position));
        let mut used = rule.aggregates.iter().flat_map(Aggregate::goals).filter_map(Goal::relation);
        let is_ready = used.all(|relation| self.store.tables[relation as usize].is_complete);
        Task {
            rule,
            steps: planner.complete(&rule.needed()).0,
            aggregates: is_ready.then(|| self.store.plan_aggregates(rule)),
        }
    }

    fn run(&mut self, Task { rule, steps, aggregates }: &Task<'r>) -> Result<(), Fault> {
        self.store.source = rule.source;
        let guessed = steps.iter().skip_while(|step| !matches!(step.action, Action::Guess));
        let guessed: Vec<u32> = guessed.flat_map(|step| step.binds.iter().copied()).collect();
        if !guessed.is_empty() && builds_on(rule, &|variable| guessed.contains(&variable)) {
            self.store.program.is_partial = true;
        }
        let (mut values, mut body, mut join) =
            (vec![Symbol::UNBOUND; rule.variables], Vec::new(), Join::new(steps));
        while join.advance(self.store, &mut values)? {
            body.clear();
            body.extend(join.literals());
            match aggregates {
                Some(plans) => self.store.add_instance(rule, plans, &values, &mut body)?,
                None => {
                    self.assume_head(rule, &values)?;
                    self.postponed.push(Postponed { rule, values: values.clone(), body: body.clone() });
                    self.store.check_length(self.postponed.len())?;
                }
            }
        }
        self.touched.extend(rule.head.as_ref().map(|head| head.relation));
        Ok(())
    }

    fn assume_head(&mut self, rule: &Rule, values: &[Symbol]) -> Result<(), Fault> {
        if let Some(head) = &rule.head
            && let Some(symbol) = self.store.value(&head.atom, values)?
        {
            self.store.derive(head.relation, symbol);
        }
        Ok(())
    }

    /// Takes as possible every head that a rule would have if its recursive goals held.
    fn assume_heads(&mut self, rule: &'r Rule, recursive: &[usize]) -> Result<(), Fault> {
        let Some(head) = &rule.head else { return Ok(()) };
        let sizes = |relation| self.store.expected_size(relation);
        let mut planner = Planner::new(&rule.goals, vec![false; rule.variables], &sizes);
        planner.pending.retain(|position| recursive.binary_search(position).is_err());
        planner.advance();
        let is_partial = builds_on(rule, &|variable| !planner.bound[variable as usize]);
        head.atom.each_variable(&mut |variable| planner.guess(variable));
        let steps = planner.steps;
        if is_partial {
            self.store.note_partial();
        }
        let (mut values, mut join) = (vec![Symbol::UNBOUND; rule.variables], Join::new(&steps));
        while join.advance(self.store, &mut values)? {
            self.assume_head(rule, &values)?;
        }
        self.touched.push(head.relation);
        Ok(())
    }

    fn wake(&mut self, relation: Relation) -> Result<(), Fault> {
        let table = &self.store.tables[relation as usize];
        for position in table.old..if self.waiting.is_empty() { 0 } else { table.new } {
            let symbol = self.store.tables[relation as usize].atoms[position as usize];
            for (rule, goal) in self.waiting.remove(&symbol).unwrap_or_default() {
                self.resume(rule, goal)?;
            }
        }
        Ok(())
    }

    /// Adds a rule with no variables, unless a positive literal from `first` on is yet to be derived.
    fn resume(&mut self, rule: &'r Rule, first: usize) -> Result<(), Fault> {
        let store = &mut *self.store;
        store.source = rule.source;
        store.tick()?;
        let is_kept = store.mode.keeps_written;
        let literals = rule.goals.iter().filter_map(|goal| match *goal {
            Goal::Atom(sign, relation, Term::Symbol(symbol)) => Some((sign, relation, symbol)),
            _ => None,
        });
        for (position, goal) in rule.goals.iter().enumerate().skip(first) {
            if let Goal::Atom(Sign::Positive, _, Term::Symbol(symbol)) = *goal
                && !is_kept
                && store.derived(symbol).is_none()
            {
                self.waiting.entry(symbol).or_default().push((rule, position));
                return Ok(());
            }
        }
        let mut body = Vec::new();
        for (sign, relation, symbol) in literals {
            let literal = match sign {
                _ if is_kept => {
                    let atom = Literal::positive(store.atom(symbol));
                    store.signed(sign, atom)
                }
                Sign::Positive => store.positive(symbol, 0..u32::MAX),
                _ => store.negative(sign, relation, symbol),
            };
            match literal {
                Literal::FALSE => return Ok(()),
                Literal::TRUE => {}
                _ => body.push(literal),
            }
        }
        self.touched.extend(rule.head.as_ref().map(|head| head.relation));
        store.add_instance(rule, &Vec::new(), &vec![Symbol::UNBOUND; rule.variables], &mut body)
    }

    fn finish_postponed(&mut self) -> Result<(), Fault> {
        let mut plans: FxHashMap<*const Rule, AggregatePlans> = FxHashMap::default();
        for Postponed { rule, values, mut body } in std::mem::take(&mut self.postponed) {
            self.store.source = rule.source;
            let plans = plans.entry(rule).or_insert_with(|| self.store.plan_aggregates(rule));
            self.store.add_instance(rule, plans, &values, &mut body)?;
        }
        Ok(())
    }
}

/// Whether a rule makes terms from one of some variables, or takes their values apart. If those range
/// over all terms, no finite set of instances stands for the rule.
fn builds_on(rule: &Rule, is_free: &impl Fn(u32) -> bool) -> bool {
    let has_free =
        |term: &Term| term.any(&|term| matches!(term, Term::Variable(variable) if is_free(*variable)));
    let is_built = |term: &Term| term.children().iter().any(has_free);
    let in_atom = |atom: &Term| atom.children().iter().any(is_built);
    rule.head.as_ref().is_some_and(|head| in_atom(&head.atom))
        || rule.goals.iter().any(|goal| match goal {
            Goal::Atom(_, _, atom) => in_atom(atom),
            Goal::Compare(Comparison::Equal, left, right) => is_built(left) || is_built(right),
            Goal::Range(terms) => terms[1..].iter().any(has_free),
            Goal::Call { inputs, output: Some(_), .. } => inputs.iter().any(has_free),
            _ => false,
        })
}
