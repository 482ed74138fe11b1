//! Reads the clauses of a Prolog program as rules with negation: their dependency graph, and their classes.

use hornlift_frontend::{Atom, atom, quote_atom};
use hornlift_models::Place;
use hornlift_models::analysis::{Dependencies, Edge, Loops, Report};
use hornlift_models::ground::Options;
use hornlift_models::syntax::Sign;
use rustc_hash::FxHashMap;

use super::calls::{Polarity, Program};
use super::origins;
use super::undefined::Changes;
use crate::exception::{Cause, Exception};
use crate::load::survey::{Item, Role};
use crate::machine::Machine;
use crate::message;
use crate::negation::bridge::MachineHost;
use crate::negation::translate::{Clause, Language, Refusal, Translator};
use crate::program::{Predicate, Runtime};

pub struct Graph {
    pub dependencies: Dependencies,
    /// The predicate of each node, and the positions of its clauses among the items.
    pub predicates: Vec<(&'static Predicate, Vec<usize>)>,
    nodes: FxHashMap<u32, u32>,
    changes: Changes,
    /// Whether some clause negates one of the program's predicates.
    pub has_negation: bool,
    pub has_cuts: bool,
}

/// The name of a predicate without its arity.
pub fn plain_name(runtime: &Runtime, predicate: &Predicate) -> String {
    let name = quote_atom(runtime.atoms.text(predicate.name));
    match predicate.module {
        atom::USER | atom::SYSTEM => name.to_string(),
        module => format!("{}:{name}", quote_atom(runtime.atoms.text(module))),
    }
}

fn place_of(m: &Machine, file: u32, line: u32) -> String {
    message::place(m, file, line).unwrap_or_default()
}

impl Graph {
    pub fn new(m: &Machine, program: &Program, changes: Changes) -> Graph {
        let mut graph = Graph {
            dependencies: Dependencies::default(),
            predicates: Vec::new(),
            nodes: FxHashMap::default(),
            changes,
            has_negation: false,
            has_cuts: false,
        };
        let mut openings = Vec::new();
        for (position, (item, uses)) in program.items().enumerate() {
            let Role::Clause(owner) = item.role else { continue };
            if owner.is_system() || program.survey.library_files.contains(&item.file) {
                continue;
            }
            let from = graph.node(m, owner);
            graph.predicates[from as usize].1.push(position);
            for call in &uses.calls {
                let (callee, place) = (
                    call.provider.unwrap_or(call.own),
                    Place { file: item.file, span: program.span(item, call.node) },
                );
                graph.has_cuts |= callee.name == atom::CUT;
                let is_undefined =
                    callee.is_system() && (m.name(callee.name), callee.arity) == ("undefined", 0);
                if callee.is_system() && !is_undefined {
                    continue;
                }
                let to = graph.node(m, callee);
                let signs = match call.polarity {
                    Polarity::Signed(sign) => [Some(sign), None],
                    Polarity::Both => [Some(Sign::Positive), Some(Sign::Negative)],
                    Polarity::Unknown => [None; 2],
                };
                graph.dependencies.edges.extend(signs.into_iter().flatten().map(|sign| Edge {
                    from,
                    to,
                    sign,
                    place,
                }));
                // It is `undefined :- tnot(undefined)`.
                graph.dependencies.edges.extend(is_undefined.then_some(Edge {
                    from: to,
                    to,
                    sign: Sign::Negative,
                    place,
                }));
                graph.has_negation |=
                    is_undefined || call.polarity == Polarity::Signed(Sign::Negative) && negates(m, uses);
            }
            let mut passed = uses.calls.iter().filter(|call| call.polarity == Polarity::Unknown);
            let node = uses.open_calls.first().copied().or_else(|| passed.next().map(|call| call.node));
            openings.extend(node.map(|node| (from, item.file, program.span(item, node).start.line)));
        }
        graph.dependencies.doubt = graph.opening_on_loop(m, program, &openings).map(|(_, file, line)| {
            format!("how the goal at {} is used is known only when it runs", place_of(m, file, line))
        });
        let changes = &graph.changes;
        let added = match changes.asserted_rule {
            Some((file, line)) => Some(format!("a rule is asserted at {}", place_of(m, file, line))),
            None if changes.is_open => Some("the program asserts clauses that are not written out".into()),
            None => changes.loads_source.then(|| "the program loads source while it runs".into()),
        };
        graph.dependencies.doubt = graph.dependencies.doubt.take().or(added);
        graph
    }

    /// One of the clauses whose dependencies are not all in the graph, if those could close a loop. Each is
    /// a node, a file and a line. A goal that is passed around has a name that is written in the program,
    /// unless the program makes names.
    fn opening_on_loop(
        &self,
        m: &Machine,
        program: &Program,
        openings: &[(u32, u32, u32)],
    ) -> Option<(u32, u32, u32)> {
        let calls = program.own_items().flat_map(|(_, uses)| &uses.calls);
        let passed = calls.filter(|call| call.polarity == Polarity::Unknown).filter_map(|call| call.provider);
        let mut targets: Vec<u32> = passed.filter_map(|callee| self.nodes.get(&callee.id).copied()).collect();
        let makes_names = !openings.is_empty()
            && origins::makes_up_goals(m, program, &(0..program.uses.len()).collect::<Vec<_>>());
        let is_named =
            |&node: &u32| makes_names || program.data_names.contains(&self.predicates[node as usize].0.name);
        targets.extend((0..self.predicates.len() as u32).filter(is_named));
        let is_reached = self.dependencies.reached_from(targets);
        openings.iter().copied().find(|opening| is_reached[opening.0 as usize])
    }

    fn node(&mut self, m: &Machine, predicate: &'static Predicate) -> u32 {
        *self.nodes.entry(predicate.id).or_insert_with(|| {
            self.dependencies.names.push(message::predicate_name(m, predicate));
            self.predicates.push((predicate, Vec::new()));
            self.predicates.len() as u32 - 1
        })
    }

    /// Raises only an abort.
    pub fn classify(
        &self,
        m: &mut Machine,
        program: &Program,
        options: Options,
    ) -> Result<Report, Exception> {
        let (mut report, runtime) = (Report::new(&self.dependencies), m.runtime);
        let resolve = |module: Atom, name: Atom, arity: usize| {
            let own = (arity < crate::machine::MAX_PROCEDURE_ARITY)
                .then(|| runtime.predicate(module, name, arity))?;
            Some(runtime.provider(own).unwrap_or(own))
                .filter(|found| !found.is_system())
                .map(|found| plain_name(runtime, found))
        };
        for loops in [Loops::Negative, Loops::Positive] {
            if !report.is_open(loops) || self.dependencies.doubt.is_some() {
                continue;
            }
            let mut translator = Translator::new(runtime, Language::Prolog, Some(&resolve));
            if let Err(reason) = self.translate(m, program, loops, &mut translator) {
                report.give_up(loops, &reason);
                continue;
            }
            let Translator { program: rules, mut bridge, .. } = translator;
            if let Err(exception) =
                MachineHost::run(m, &mut bridge, |host| report.refine(&[loops], &rules, options, host))
            {
                let Cause::Ball(ball) = &*exception.0 else { return Err(exception) };
                report.give_up(loops, &message::explain(m, ball).summary);
            }
        }
        Ok(report)
    }

    /// Adds the clauses that some loops run through or depend on, or says why those are not plain rules.
    fn translate(
        &self,
        m: &Machine,
        program: &Program,
        loops: Loops,
        translator: &mut Translator,
    ) -> Result<(), String> {
        let is_needed = self.dependencies.reached_from(self.dependencies.on_loops(loops));
        for (node, (predicate, positions)) in
            self.predicates.iter().enumerate().filter(|&(node, _)| is_needed[node])
        {
            if self.changes.changed.contains(&(predicate.name, predicate.arity)) {
                return Err(format!("`{}` changes while the program runs", self.dependencies.names[node]));
            }
            if predicate.clauses.len() != positions.len() || predicate.is_system() {
                return Err(format!(
                    "the clauses of `{}` are not in the program's text",
                    self.dependencies.names[node]
                ));
            }
            for item in positions.iter().map(|&position| &program.survey.items[position]) {
                add_clause(m, program, item, translator)?;
            }
        }
        Ok(())
    }
}

/// Whether an item has a negation that is written as one, rather than as `forall/2`.
fn negates(m: &Machine, uses: &super::calls::Uses) -> bool {
    uses.calls.iter().any(|call| matches!(m.name(call.own.name), "\\+" | "not" | "tnot" | "not_exists"))
}

fn add_clause(
    m: &Machine,
    program: &Program,
    item: &Item,
    translator: &mut Translator,
) -> Result<(), String> {
    let variable_name = |number| {
        let written = item.read.as_ref().and_then(|read| read.variable_name(number));
        written.map_or_else(|| format!("_{number}"), str::to_owned)
    };
    let clause = Clause {
        tree: program.survey.tree(item),
        root: item.root,
        module: item.module,
        place: Place { file: item.file, span: item.span },
        label: &|| format!("the clause at {}", place_of(m, item.file, item.span.start.line)),
        variable_name: &variable_name,
    };
    translator.add(&clause).map_err(|Refusal(node, _)| {
        format!(
            "the goal at {} is not pure logic or arithmetic",
            place_of(m, item.file, program.span(item, node).start.line)
        )
    })
}
