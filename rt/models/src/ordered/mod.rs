//! The well-founded semantics of ordered logic programs, after Leone and Rossi.
//!
//! A rule *contradicts* another if their heads are complementary and its object is not strictly above the
//! other's. A rule is *contradictory* if assuming its head lets a rule that contradicts it apply (`closure`).
//! A literal is *founded* if rules that are not contradictory can derive it. It becomes true when a rule for
//! it has a true body, and each rule that contradicts that one has an unfounded literal in its body.

mod closure;
mod threats;

use smallvec::SmallVec;

use crate::graph::Lists;
use crate::ground::{self, Atom, Literal, Mode, Options};
use crate::{Fault, Host, Symbol, Symbols, syntax};
use closure::Closure;
use hornlift_frontend::ColdSort;

/// The most objects that one may inherit from.
pub const MAX_OBJECTS: usize = 20_000;

/// The objects that one inherits from, itself among them, and their order.
pub struct Hierarchy {
    /// For each object, a bit for each that is strictly above it.
    above: Vec<Vec<u64>>,
}

impl Hierarchy {
    /// `parents` has no cycle.
    pub fn new(parents: &[Vec<u32>]) -> Hierarchy {
        let edges = (0..)
            .zip(parents)
            .flat_map(|(object, parents)| parents.iter().map(move |&parent| (object, parent)));
        let component = Lists::new(parents.len(), edges).components();
        let mut order: Vec<usize> = (0..parents.len()).collect();
        order.cold_sort_by_key(|&object| component[object]);
        let mut above = vec![Vec::new(); parents.len()];
        for object in order {
            let mut bits = vec![0; parents.len().div_ceil(64)];
            for &parent in &parents[object] {
                bits.iter_mut().zip(&above[parent as usize]).for_each(|(bits, more)| *bits |= more);
                bits[parent as usize / 64] |= 1 << (parent % 64);
            }
            above[object] = bits;
        }
        Hierarchy { above }
    }

    fn is_below(&self, lower: u32, upper: u32) -> bool {
        self.above[lower as usize][upper as usize / 64] >> (upper % 64) & 1 != 0
    }

    /// Whether a rule of `attacker` contradicts one of `object` that has the complementary head.
    fn prevails(&self, attacker: u32, object: u32) -> bool {
        !self.is_below(object, attacker)
    }
}

/// The instances whose bodies could be derived if nothing were contradicted.
struct Instances {
    hierarchy: Hierarchy,
    heads: Vec<Atom>,
    objects: Vec<u32>,
    lengths: Vec<u32>,
    definitions: Lists,
    uses: Lists,
    /// The complement of each atom, if that could be derived.
    opposites: Vec<Option<Atom>>,
}

/// One rule for each object that has any.
type Camps = SmallVec<[u32; 2]>;

impl Instances {
    fn users(&self, atom: Atom) -> &[u32] {
        self.uses.of(Literal::positive(atom).0)
    }

    /// The rules for the complement of an atom that lack no literal of their bodies.
    fn opponents(&self, atom: Atom, missing: &[u32]) -> Camps {
        let rules = self.opposites[atom as usize].map_or(&[][..], |opposite| self.definitions.of(opposite));
        let mut camps: Camps = rules.iter().copied().filter(|&rule| missing[rule as usize] == 0).collect();
        camps.sort_by_key(|&rule| self.objects[rule as usize]);
        camps.dedup_by_key(|rule| self.objects[*rule as usize]);
        camps
    }

    /// One of the opponents that contradicts a rule, from a lower object if possible.
    fn attacker(&self, rule: u32, opponents: &[u32]) -> Option<u32> {
        let (own, object) = (self.objects[rule as usize], |other: u32| self.objects[other as usize]);
        let lower = opponents.iter().find(|&&other| self.hierarchy.is_below(object(other), own));
        lower
            .or_else(|| opponents.iter().find(|&&other| self.hierarchy.prevails(object(other), own)))
            .copied()
    }

    /// The least set that is closed under the rules that `may_fire`.
    fn derive(&self, may_fire: impl Fn(u32) -> bool) -> Derivation {
        let (mut missing, mut holds) = (self.lengths.clone(), vec![false; self.opposites.len()]);
        let mut ready: Vec<u32> =
            (0..missing.len() as u32).filter(|&rule| missing[rule as usize] == 0).collect();
        while let Some(rule) = ready.pop() {
            let head = self.heads[rule as usize];
            if !holds[head as usize] && may_fire(rule) {
                holds[head as usize] = true;
                for &user in self.users(head) {
                    missing[user as usize] -= 1;
                    ready.extend((missing[user as usize] == 0).then_some(user));
                }
            }
        }
        Derivation { holds, missing }
    }

    /// For each atom, its opponents whose bodies are founded.
    fn live_opponents(&self, founded: &Derivation) -> Vec<Camps> {
        (0..self.opposites.len() as Atom).map(|atom| self.opponents(atom, &founded.missing)).collect()
    }

    /// All that becomes true while no more is known to be unfounded.
    fn conclude(&self, founded: &Derivation) -> Derivation {
        let opponents = self.live_opponents(founded);
        self.derive(|rule| {
            let head = self.heads[rule as usize] as usize;
            founded.holds[head] && self.attacker(rule, &opponents[head]).is_none()
        })
    }
}

struct Derivation {
    holds: Vec<bool>,
    /// For each rule, how many literals of its body do not hold.
    missing: Vec<u32>,
}

/// What has become of a rule whose body is true. The other rule is the one that stopped it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Derived,
    Overruled(u32),
    Defeated(u32),
}

pub struct Model {
    program: ground::Program,
    instances: Instances,
    truth: Derivation,
    founded: Derivation,
    /// For each contradictory rule, a rule that its head would let contradict it.
    refuters: Vec<Option<u32>>,
    values: Vec<Symbol>,
    /// Where the values of each rule start, and where the last end.
    starts: Vec<usize>,
}

impl Model {
    /// `objects` has the object of each rule of `source`, whose bodies have no `not` and no aggregate.
    pub fn new(
        source: &syntax::Program,
        objects: &[u32],
        hierarchy: Hierarchy,
        options: Options,
        host: &mut dyn Host,
    ) -> Result<Model, Fault> {
        let mode = Mode { allows_unsafe: true, is_ordered: true, ..Mode::default() };
        let (rules, mut store) = ground::instantiate(source, mode, options, host)?;
        let program = &store.program;
        let opposite = |atom| Some(store.derived(program.symbols.find_negated(program.symbol(atom)?)?)?.0);
        let instances = Instances {
            hierarchy,
            heads: program.rules.iter().map(|rule| rule.head.unwrap_or_default()).collect(),
            objects: program.rules.iter().map(|rule| objects[rule.source as usize]).collect(),
            lengths: program.rules.iter().map(|rule| program.body(rule).len() as u32).collect(),
            definitions: program.definitions(),
            uses: program.uses(),
            opposites: (0..program.atom_count() as Atom).map(opposite).collect(),
        };
        let mut founded = instances.derive(|_| true);
        let mut truth = instances.conclude(&founded);
        let mut refuters = vec![None; instances.heads.len()];

        let threats = threats::find(&rules, &mut store, objects, &instances, &truth.holds)?;
        let mut closure = Closure::new(&instances, threats);
        loop {
            store.host.poll()?;
            (0..).zip(&truth.holds).filter(|entry| *entry.1).for_each(|(atom, _)| closure.assume(atom));
            let mut has_changed = false;
            for atom in (0..).zip(&instances.opposites).filter_map(|(atom, opposite)| opposite.map(|_| atom))
            {
                store.host.poll()?;
                let rules = instances.definitions.of(atom);
                if rules.iter().all(|&rule| refuters[rule as usize].is_some()) {
                    continue;
                }
                let opponents = closure.supposing(atom, |missing| instances.opponents(atom, missing));
                for &rule in rules {
                    if let refuter @ None = &mut refuters[rule as usize] {
                        *refuter = instances.attacker(rule, &opponents);
                        has_changed |= refuter.is_some();
                    }
                }
            }
            if !has_changed {
                break;
            }
            founded = instances.derive(|rule| refuters[rule as usize].is_none());
            truth = instances.conclude(&founded);
        }
        let widths =
            store.program.rules.iter().map(|rule| source.rules[rule.source as usize].variables.len());
        let ends = widths.scan(0, |end, width| {
            *end += width;
            Some(*end)
        });
        let starts = std::iter::once(0).chain(ends).collect();
        Ok(Model {
            program: store.program,
            instances,
            truth,
            founded,
            refuters,
            values: store.values,
            starts,
        })
    }

    pub fn symbols(&self) -> &Symbols {
        &self.program.symbols
    }

    /// The literals that are true.
    pub fn literals(&self) -> impl Iterator<Item = Symbol> {
        (0..)
            .zip(&self.truth.holds)
            .filter(|entry| *entry.1)
            .filter_map(|(atom, _)| self.program.symbol(atom))
    }

    /// The written rule that a ground one is an instance of, and the values of its variables.
    /// A variable that stands only in another branch of a disjunction has none.
    pub fn instance(&self, rule: u32) -> (usize, impl Iterator<Item = Option<Symbol>>) {
        let values = &self.values[self.starts[rule as usize]..self.starts[rule as usize + 1]];
        let values = values.iter().map(|&value| (value != Symbol::UNBOUND).then_some(value));
        (self.program.rules[rule as usize].source as usize, values)
    }

    /// The rules that derive each true literal, and for any other literal its rules whose bodies are true.
    pub fn fates(&self) -> Vec<(Symbol, u32, Fate)> {
        let (instances, mut fates) = (&self.instances, Vec::new());
        for (atom, founded) in (0..).zip(instances.live_opponents(&self.founded)) {
            let applicable = instances.opponents(atom, &self.truth.missing);
            let rules =
                instances.definitions.of(atom).iter().filter(|&&rule| self.truth.missing[rule as usize] == 0);
            for (&rule, literal) in
                rules.zip(std::iter::repeat(self.program.symbol(atom)).map_while(|symbol| symbol))
            {
                let attacker =
                    instances.attacker(rule, &applicable).or_else(|| instances.attacker(rule, &founded));
                let is_lower = |other: u32| {
                    instances
                        .hierarchy
                        .is_below(instances.objects[other as usize], instances.objects[rule as usize])
                };
                let fate = match (self.truth.holds[atom as usize], attacker.or(self.refuters[rule as usize]))
                {
                    (true, _) if attacker.is_none() => Fate::Derived,
                    (false, Some(other)) if is_lower(other) => Fate::Overruled(other),
                    (false, Some(other)) => Fate::Defeated(other),
                    _ => continue,
                };
                fates.push((literal, rule, fate));
            }
        }
        fates
    }
}
