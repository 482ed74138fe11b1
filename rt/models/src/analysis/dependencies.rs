//! The signed dependency graph of a program's predicates.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Loops;
use super::cycles::{Edge, Graph};
use crate::graph::Lists;
use crate::syntax::{Comparison, Count, Element, Head, Literal, Premise, Program, Rule, Sign, Term};
use crate::{Message, Place, Signature};

#[derive(Default)]
pub struct Dependencies {
    pub names: Vec<String>,
    pub edges: Vec<Edge>,
    /// Whether something besides the rules can exclude a model: a constraint, a bound or classical negation.
    pub has_constraints: bool,
    /// Why some edges may be missing, if so.
    pub doubt: Option<String>,
}

/// The atoms of a pool, or the one atom.
fn alternatives(atom: &Term) -> &[Term] {
    if let Term::Pool(atoms) = atom { atoms } else { std::slice::from_ref(atom) }
}

fn add_literal<'p>(literal: &'p Literal, sign: Sign, found: &mut Vec<(Sign, &'p Term)>) {
    if let Literal::Atom(inner, atom) = literal {
        found.extend(alternatives(atom).iter().map(|atom| (sign.over(*inner), atom)));
    }
}

/// More true elements help a lower bound, and harm an upper one.
fn add_count<'p>(count: &'p Count, sign: Sign, found: &mut Vec<(Sign, &'p Term)>) {
    use Comparison::{AtLeast, AtMost, Greater, Less};
    let has_lower =
        count.guards.is_empty() || count.guards.iter().any(|guard| !matches!(guard.0, Less | AtMost));
    let has_upper = count.guards.iter().any(|guard| !matches!(guard.0, Greater | AtLeast));
    for sign in
        [has_lower.then_some(sign), has_upper.then_some(sign.over(Sign::Negative))].into_iter().flatten()
    {
        count
            .elements
            .iter()
            .flat_map(Element::literals)
            .for_each(|literal| add_literal(literal, sign, found));
    }
}

fn premises(rule: &Rule) -> Vec<(Sign, &Term)> {
    let mut found = Vec::new();
    for premise in &rule.body {
        match premise {
            Premise::Literal(literal) => add_literal(literal, Sign::Positive, &mut found),
            Premise::Count(sign, count) => add_count(count, *sign, &mut found),
            Premise::Conditional(element) => {
                add_literal(&element.literal, Sign::Positive, &mut found);
                element.condition.iter().for_each(|literal| add_literal(literal, Sign::Negative, &mut found));
            }
        }
    }
    found
}

/// Each atom that a rule may derive, with the atoms that this depends on. A choice of `a` is read as
/// `a :- not not a`.
pub(super) fn conclusions(rule: &Rule) -> Vec<(&Term, Vec<(Sign, &Term)>)> {
    let mut all = Vec::new();
    match &rule.head {
        Head::Atom(atom) => all.extend(alternatives(atom).iter().map(|atom| (atom, premises(rule)))),
        Head::Choice(count) => {
            for element in &count.elements {
                let Literal::Atom(Sign::Positive, atom) = &element.literal else { continue };
                for atom in alternatives(atom) {
                    let mut found = premises(rule);
                    element
                        .condition
                        .iter()
                        .for_each(|literal| add_literal(literal, Sign::Positive, &mut found));
                    found.push((Sign::Double, atom));
                    all.push((atom, found));
                }
            }
        }
        Head::Constraint | Head::Show(_) => {}
    }
    all
}

/// The atoms that a rule tests.
fn tested(rule: &Rule) -> impl Iterator<Item = &Term> {
    let mut found = premises(rule);
    if let Head::Choice(count) = &rule.head {
        add_count(count, Sign::Positive, &mut found);
    }
    found.into_iter().map(|(_, atom)| atom)
}

/// The graph, with the predicate of each node and the place of its first rule.
pub(super) struct Predicates {
    pub graph: Dependencies,
    pub nodes: FxHashMap<Signature, u32>,
    definitions: Vec<Option<Place>>,
}

impl Predicates {
    pub fn of(program: &Program) -> Predicates {
        let mut this = Predicates {
            graph: Dependencies::default(),
            nodes: FxHashMap::default(),
            definitions: Vec::new(),
        };
        for rule in &program.rules {
            for (head, premises) in conclusions(rule) {
                let from = this.node(program, head);
                this.definitions[from as usize].get_or_insert(rule.place);
                for (sign, atom) in premises {
                    let to = this.node(program, atom);
                    this.graph.edges.push(Edge { from, to, sign, place: rule.place });
                }
            }
            tested(rule).for_each(|atom| _ = this.node(program, atom));
            this.graph.has_constraints |= match &rule.head {
                Head::Constraint => true,
                Head::Choice(count) => !count.guards.is_empty(),
                Head::Atom(_) | Head::Show(_) => false,
            };
        }
        this.graph.has_constraints |= this.nodes.keys().any(|&signature| this.is_contradictable(signature));
        this
    }

    fn node(&mut self, program: &Program, atom: &Term) -> u32 {
        let signature = atom.signature(&program.symbols).expect("an atom is a function");
        *self.nodes.entry(signature).or_insert_with(|| {
            self.graph.names.push(program.symbols.indicator(signature));
            self.definitions.push(None);
            self.graph.names.len() as u32 - 1
        })
    }

    fn is_defined(&self, signature: Signature) -> bool {
        self.nodes.get(&signature).is_some_and(|&node| self.definitions[node as usize].is_some())
    }

    fn is_contradictable(&self, signature: Signature) -> bool {
        [false, true].into_iter().all(|negative| self.is_defined(Signature { negative, ..signature }))
    }
}

/// A warning for each predicate that is tested or shown, but that no rule derives.
pub fn undefined(program: &Program) -> Vec<Message> {
    let signature = |atom: &Term| atom.signature(&program.symbols);
    let heads = program.rules.iter().flat_map(conclusions).filter_map(|(head, _)| signature(head));
    let mut settled: FxHashSet<Signature> = heads.chain(program.declared.iter().copied()).collect();
    let used = program
        .rules
        .iter()
        .flat_map(|rule| tested(rule).filter_map(|atom| Some((signature(atom)?, rule.place))));
    let missing = used
        .chain(program.shown.iter().flatten().copied())
        .filter(|&(signature, _)| settled.insert(signature));
    let warning = |(signature, place)| {
        let name = program.symbols.indicator(signature);
        Message::new(format!("no rule derives `{name}`, so it is false"), place)
            .with_help(format!("if that is meant, write `#defined {name}.`"))
    };
    missing.map(warning).collect()
}

/// A warning for each predicate that is not shown, and has no bearing on what is, nor on which models there are.
pub fn unused(program: &Program) -> Vec<Message> {
    let Some(shown) = &program.shown else { return Vec::new() };
    let predicates = Predicates::of(program);
    let mut roots = predicates.graph.on_loops(Loops::Negative);
    let others = program.rules.iter().filter(|rule| !matches!(rule.head, Head::Atom(_)));
    let tested = others.flat_map(tested).filter_map(|atom| atom.signature(&program.symbols));
    let contradictable =
        predicates.nodes.keys().copied().filter(|&signature| predicates.is_contradictable(signature));
    let signatures = shown.iter().map(|entry| entry.0).chain(tested).chain(contradictable);
    roots.extend(signatures.filter_map(|signature| predicates.nodes.get(&signature)));
    let is_used = predicates.graph.reached_from(roots);
    let warning = |(node, name): (usize, &String)| {
        let place = predicates.definitions[node].filter(|_| !is_used[node])?;
        Some(Message::new(format!("`{name}` is not shown, and nothing that is depends on it"), place))
    };
    predicates.graph.names.iter().enumerate().filter_map(warning).collect()
}

impl Dependencies {
    pub fn of(program: &Program) -> Dependencies {
        Predicates::of(program).graph
    }

    pub(super) fn graph(&self) -> Graph<'_> {
        Graph { nodes: self.names.len(), edges: &self.edges }
    }

    /// The components that loops of a kind run in, and whether each has such a loop.
    pub(super) fn looping_components(&self, loops: Loops) -> (Vec<u32>, Vec<bool>) {
        let component =
            self.graph().components(|edge| loops == Loops::Negative || edge.sign == Sign::Positive);
        let mut has_loop = vec![false; component.len()];
        for edge in
            self.edges.iter().filter(|edge| (edge.sign == Sign::Positive) == (loops == Loops::Positive))
        {
            let own = component[edge.from as usize];
            has_loop[own as usize] |= own == component[edge.to as usize];
        }
        (component, has_loop)
    }

    /// The predicates that are on a loop of a kind.
    pub fn on_loops(&self, loops: Loops) -> Vec<u32> {
        let (component, has_loop) = self.looping_components(loops);
        (0..self.names.len() as u32).filter(|&node| has_loop[component[node as usize] as usize]).collect()
    }

    /// For each predicate, whether it is one of `roots` or one of those depends on it.
    pub fn reached_from(&self, mut roots: Vec<u32>) -> Vec<bool> {
        let successors = Lists::new(self.names.len(), self.edges.iter().map(|edge| (edge.from, edge.to)));
        let mut is_reached = vec![false; self.names.len()];
        while let Some(node) = roots.pop() {
            if !std::mem::replace(&mut is_reached[node as usize], true) {
                roots.extend(successors.of(node));
            }
        }
        is_reached
    }

    /// The graph for Graphviz. As in Fages's paper, an arrow leads from a premise to its conclusion.
    pub fn dot(&self) -> String {
        let quoted = |node: u32| {
            format!("\"{}\"", self.names[node as usize].replace('\\', "\\\\").replace('"', "\\\""))
        };
        let (mut text, mut drawn) = (String::from("digraph dependencies {\n"), FxHashSet::default());
        // Writing to a string cannot fail.
        (0..self.names.len() as u32).for_each(|node| _ = writeln!(text, "  {};", quoted(node)));
        for edge in self.edges.iter().filter(|edge| drawn.insert((edge.from, edge.to, edge.sign))) {
            let style = match edge.sign {
                Sign::Positive => "label=\"+\"",
                Sign::Negative => "label=\"-\", style=dashed, color=red",
                Sign::Double => "label=\"--\", style=dotted",
            };
            _ = writeln!(text, "  {} -> {} [{style}];", quoted(edge.to), quoted(edge.from));
        }
        text + "}\n"
    }
}
