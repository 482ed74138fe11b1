//! Decides which classes a program is in, and what Fages's theorems then guarantee.

use std::cmp::Ordering;

use super::cycles::{Edge, Graph, Link, links};
use super::{Dependencies, growth};
use crate::ground::{self, Mode, Options};
use crate::syntax::{Program, Sign};
use crate::{Fault, Host};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// No predicate depends on itself through negation.
    Stratified,
    /// No predicate depends on itself through an odd number of negations.
    CallConsistent,
    /// No atom starts an endless chain of positive dependencies.
    PositiveOrderConsistent,
    /// No atom starts an endless chain of dependencies through negation.
    LocallyStratified,
    /// No atom depends on itself through an odd number of negations.
    NegativeCycleFree,
    /// No endless chain has each atom depend on the next both evenly and oddly.
    OrderConsistent,
}

impl Class {
    pub const ALL: [Class; 6] = [
        Class::Stratified,
        Class::CallConsistent,
        Class::PositiveOrderConsistent,
        Class::LocallyStratified,
        Class::NegativeCycleFree,
        Class::OrderConsistent,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Class::Stratified => "stratified",
            Class::CallConsistent => "call-consistent",
            Class::PositiveOrderConsistent => "positive-order-consistent",
            Class::LocallyStratified => "locally stratified",
            Class::NegativeCycleFree => "negative-cycle-free",
            Class::OrderConsistent => "order-consistent",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub links: Vec<Link>,
    /// If not, the links repeat for ever on larger and larger terms.
    pub is_cycle: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails(Witness),
    /// With the reason.
    Unknown(String),
}

/// The loops among predicates that leave some classes open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loops {
    Positive,
    /// Those with some negation on them.
    Negative,
}

impl Loops {
    fn classes(self) -> &'static [Class] {
        if self == Loops::Positive { &Class::ALL[2..3] } else { &Class::ALL[3..] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guarantee {
    OneStableModel,
    /// The rules have one stable model, which the constraints may exclude.
    AtMostOneStableModel,
    SomeStableModel,
    /// The rules have a stable model, though the constraints may exclude them all.
    SomeStableModelWithoutConstraints,
    /// The models of the completion are the stable models.
    SupportedModelsAreStable,
}

impl Guarantee {
    pub fn name(self) -> &'static str {
        match self {
            Guarantee::OneStableModel => "one-stable-model",
            Guarantee::AtMostOneStableModel => "at-most-one-stable-model",
            Guarantee::SomeStableModel => "some-stable-model",
            Guarantee::SomeStableModelWithoutConstraints => "some-stable-model-without-constraints",
            Guarantee::SupportedModelsAreStable => "supported-models-are-stable",
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Guarantee::OneStableModel => {
                "there is exactly one stable model, and it is the well-founded model"
            }
            Guarantee::AtMostOneStableModel => {
                "there is at most one stable model; only the constraints can exclude it"
            }
            Guarantee::SomeStableModel => {
                "there is at least one stable model, so the completion is consistent"
            }
            Guarantee::SomeStableModelWithoutConstraints => {
                "only the constraints can leave the program with no stable model"
            }
            Guarantee::SupportedModelsAreStable => {
                "the models of the completion are exactly the stable models"
            }
        }
    }
}

pub struct Report {
    verdicts: [Verdict; 6],
    has_constraints: bool,
}

fn cycle(edges: Vec<Edge>, name: impl Fn(u32) -> Option<String>) -> Verdict {
    Verdict::Fails(Witness { links: links(edges, name), is_cycle: true })
}

impl Report {
    /// What the graph of the predicates decides.
    pub fn new(dependencies: &Dependencies) -> Report {
        let graph = dependencies.graph();
        let absent = dependencies.doubt.clone().map_or(Verdict::Holds, Verdict::Unknown);
        let judge = |found: Option<Vec<Edge>>| {
            found.map_or(absent.clone(), |found| {
                cycle(found, |node| Some(dependencies.names[node as usize].clone()))
            })
        };
        let implied = |verdict: &Verdict| match verdict {
            Verdict::Fails(_) => Verdict::Unknown(
                dependencies.doubt.clone().unwrap_or("it depends on the ground program".into()),
            ),
            other => other.clone(),
        };
        let [stratified, consistent, positive] =
            [graph.negative_cycle(), graph.odd_cycle(), graph.positive_cycle()].map(judge);
        let [local, ordered, positive] = [&stratified, &consistent, &positive].map(implied);
        let verdicts = [stratified, consistent, positive, local, ordered.clone(), ordered];
        Report { verdicts, has_constraints: dependencies.has_constraints }
    }

    /// What can be decided of a whole program.
    pub fn of(program: &Program, options: Options, host: &mut dyn Host) -> Result<Report, Fault> {
        let mut report = Report::new(&Dependencies::of(program));
        report.refine(&[Loops::Negative, Loops::Positive], program, options, host)?;
        Ok(report)
    }

    pub fn verdict(&self, class: Class) -> &Verdict {
        &self.verdicts[class as usize]
    }

    /// Whether a class that depends on such loops is unknown.
    pub fn is_open(&self, loops: Loops) -> bool {
        loops.classes().iter().any(|&class| matches!(self.verdict(class), Verdict::Unknown(_)))
    }

    fn settle(&mut self, classes: &[Class], verdict: &Verdict) {
        for &class in classes {
            if let open @ Verdict::Unknown(_) = &mut self.verdicts[class as usize] {
                *open = verdict.clone();
            }
        }
    }

    /// Says why the classes that depend on such loops stay unknown.
    pub fn give_up(&mut self, loops: Loops, reason: &str) {
        self.settle(loops.classes(), &Verdict::Unknown(reason.to_owned()));
    }

    /// Decides more from the rules of the predicates on some kinds of loop, and of all that those depend on.
    /// The only fault is that the host stops it.
    pub fn refine(
        &mut self,
        kinds: &[Loops],
        program: &Program,
        options: Options,
        host: &mut dyn Host,
    ) -> Result<(), Fault> {
        for &loops in kinds {
            if self.is_open(loops) {
                self.compare_terms(loops, program);
            }
        }
        if !kinds.iter().any(|&loops| self.is_open(loops)) {
            return Ok(());
        }
        let mode = Mode { keeps_loops: true, keeps_written: true, allows_unsafe: true, ..Mode::default() };
        match ground::instantiate(program, mode, options, host) {
            Ok((_, store)) => kinds.iter().for_each(|&loops| self.inspect(loops, program, &store.program)),
            Err(Fault::Stopped) => return Err(Fault::Stopped),
            Err(fault) => {
                let reason = fault.messages().first().map_or("", |message| &message.text);
                kinds.iter().for_each(|&loops| self.give_up(loops, reason));
            }
        }
        Ok(())
    }

    fn compare_terms(&mut self, loops: Loops, program: &Program) {
        match (growth::trend(program, loops), loops) {
            (Some(Ordering::Less), _) => self.settle(loops.classes(), &Verdict::Holds),
            (Some(_), Loops::Negative) => self.settle(&[Class::NegativeCycleFree], &Verdict::Holds),
            _ => {}
        }
        let endless = growth::endless_links(program);
        let chain = |links: &[&Link]| {
            Verdict::Fails(Witness { links: links.iter().copied().cloned().collect(), is_cycle: false })
        };
        for (link, shape) in &endless {
            if (link.sign == Sign::Positive) == (loops == Loops::Positive) {
                self.settle(&loops.classes()[..1], &chain(&[link]));
            }
            let is_even_twin = |(other, its): &&(Link, String)| other.sign != Sign::Negative && its == shape;
            if link.sign == Sign::Negative
                && let Some((twin, _)) = endless.iter().find(is_even_twin)
            {
                self.settle(&[Class::OrderConsistent], &chain(&[twin, link]));
            }
        }
    }

    fn inspect(&mut self, loops: Loops, source: &Program, program: &ground::Program) {
        let mut edges = Vec::new();
        for (rule, from) in program.rules.iter().filter_map(|rule| Some((rule, rule.head?))) {
            let place = source.rules[rule.source as usize].place;
            edges.extend(rule.is_choice.then_some(Edge { from, to: from, sign: Sign::Double, place }));
            edges.extend(program.body(rule).iter().map(|literal| {
                let sign = if literal.is_positive() { Sign::Positive } else { Sign::Negative };
                Edge { from, to: literal.atom(), sign, place }
            }));
        }
        let graph = Graph { nodes: program.atom_count(), edges: &edges };
        let judge = |found: Option<Vec<Edge>>| match found {
            Some(found) => {
                cycle(found, |atom| program.symbol(atom).map(|symbol| program.symbols.display(symbol)))
            }
            None if program.is_partial => Verdict::Unknown("the ground program is infinite".into()),
            None => Verdict::Holds,
        };
        if loops == Loops::Positive {
            return self.settle(loops.classes(), &judge(graph.positive_cycle()));
        }
        self.settle(&[Class::LocallyStratified], &judge(graph.negative_cycle()));
        // In a finite graph an endless chain is a cycle, and an odd cycle taken twice is even.
        self.settle(&[Class::NegativeCycleFree, Class::OrderConsistent], &judge(graph.odd_cycle()));
    }

    /// What the theorems guarantee, each with the class that it follows from.
    pub fn guarantees(&self) -> Vec<(Guarantee, Class)> {
        let first =
            |classes: &[Class]| classes.iter().copied().find(|&class| *self.verdict(class) == Verdict::Holds);
        let [one, some] = match self.has_constraints {
            true => [Guarantee::AtMostOneStableModel, Guarantee::SomeStableModelWithoutConstraints],
            false => [Guarantee::OneStableModel, Guarantee::SomeStableModel],
        };
        let unique = first(&[Class::Stratified, Class::LocallyStratified]).map(|class| (one, class));
        let existence =
            unique.or(first(&[Class::CallConsistent, Class::OrderConsistent]).map(|class| (some, class)));
        let exact = first(&[Class::PositiveOrderConsistent])
            .map(|class| (Guarantee::SupportedModelsAreStable, class));
        existence.into_iter().chain(exact).collect()
    }
}
