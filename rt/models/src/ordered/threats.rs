//! The instances that stand against each literal that is in doubt.
//!
//! Definition 2 asks that each has a false literal in its body, and one that merely cannot be derived does not
//! count as false. So instances over the whole universe matter here. One with no literal that could be false
//! is enough to end the search, and that is nearly always the first.

use rustc_hash::FxHashMap;

use super::Instances;
use crate::ground::join::Join;
use crate::ground::plan::Planner;
use crate::ground::rules::{Goal, Rule, Rules};
use crate::ground::store::Store;
use crate::ground::{Atom, evaluate};
use crate::syntax::Term;
use crate::{Fault, Signature, Symbol};

/// The instances in one object whose head is the complement of `target`.
pub struct Group {
    pub target: Atom,
    pub object: u32,
    /// How many of them have no false literal.
    pub standing: u32,
    /// Whether one of them can never have.
    is_lasting: bool,
}

#[derive(Default)]
pub struct Threats {
    pub groups: Vec<Group>,
    /// The group of each instance that could be refuted.
    pub group_of: Vec<u32>,
    /// Atoms, each with an instance that it refutes.
    pub refuters: Vec<(Atom, u32)>,
    numbers: FxHashMap<(Atom, u32), usize>,
}

impl Threats {
    fn group(&mut self, target: Atom, object: u32) -> usize {
        *self.numbers.entry((target, object)).or_insert_with(|| {
            self.groups.push(Group { target, object, standing: 0, is_lasting: false });
            self.groups.len() - 1
        })
    }

    fn add(&mut self, group: usize, refuters: impl Iterator<Item = Atom>) {
        let (before, number) = (self.refuters.len(), self.group_of.len() as u32);
        self.refuters.extend(refuters.map(|atom| (atom, number)));
        self.group_of.push(group as u32);
        self.groups[group].standing += 1;
        self.groups[group].is_lasting |= self.refuters.len() == before;
    }
}

pub fn find(
    rules: &Rules,
    store: &mut Store,
    objects: &[u32],
    instances: &Instances,
    is_true: &[bool],
) -> Result<Threats, Fault> {
    let mut threats = Threats::default();
    let (mut ground, mut general) =
        (FxHashMap::<Symbol, Vec<&Rule>>::default(), FxHashMap::<Signature, Vec<&Rule>>::default());
    for (rule, head) in rules.rules.iter().filter_map(|rule| Some((rule, rule.head.as_ref()?))) {
        match head.atom {
            Term::Symbol(symbol) => ground.entry(symbol).or_default().push(rule),
            _ => general.entry(rules.relations[head.relation as usize]).or_default().push(rule),
        }
    }
    for target in (0..is_true.len() as Atom).filter(|&atom| !is_true[atom as usize]) {
        for &rule in instances.opposites[target as usize]
            .map_or(&[][..], |opposite| instances.definitions.of(opposite))
        {
            let group = threats.group(target, instances.objects[rule as usize]);
            let body = store.program.body(&store.program.rules[rule as usize]);
            threats
                .add(group, body.iter().filter_map(|literal| instances.opposites[literal.atom() as usize]));
        }
        let Some(head) =
            store.program.symbol(target).and_then(|symbol| store.program.symbols.negated(symbol))
        else {
            continue;
        };
        let signature = store.program.symbols.as_function(head).map(|(signature, _)| signature);
        for rule in ground
            .get(&head)
            .into_iter()
            .chain(signature.and_then(|signature| general.get(&signature)))
            .flatten()
        {
            let group = threats.group(target, objects[rule.source as usize]);
            if !threats.groups[group].is_lasting {
                add_instances(&mut threats, group, rule, head, store)?;
            }
        }
    }
    Ok(threats)
}

/// Adds the instances of a rule that have this head and pass its tests, until one is lasting.
fn add_instances(
    threats: &mut Threats,
    group: usize,
    rule: &Rule,
    head: Symbol,
    store: &mut Store,
) -> Result<(), Fault> {
    let mut values = vec![Symbol::UNBOUND; rule.variables];
    store.source = rule.source;
    store.tick()?;
    if !rule
        .head
        .as_ref()
        .is_some_and(|own| evaluate::matches(&store.program.symbols, &own.atom, head, &mut values))
    {
        return Ok(());
    }
    let mut planner =
        Planner::new(&rule.goals, values.iter().map(|&value| value != Symbol::UNBOUND).collect(), &|_| 1.0);
    planner.pending.retain(|&position| rule.goals[position].relation().is_none());
    // The head's values have not come through the body's literals, so they may be of any type.
    planner.has_guessed = true;
    let mut needed = Vec::new();
    rule.goals.iter().for_each(|goal| goal.each_variable(&mut |variable| needed.push(variable)));
    let (steps, _) = planner.complete(&needed);
    let mut join = Join::new(&steps);
    while !threats.groups[group].is_lasting && join.advance(store, &mut values)? {
        let mut refuters = Vec::new();
        for goal in &rule.goals {
            let Goal::Atom(_, _, atom) = goal else { continue };
            let opposite =
                store.value(atom, &values)?.and_then(|symbol| store.program.symbols.find_negated(symbol));
            refuters.extend(opposite.and_then(|opposite| store.derived(opposite)).map(|(atom, _)| atom));
        }
        threats.add(group, refuters.into_iter());
        store.check_length(threats.group_of.len())?;
    }
    Ok(())
}
