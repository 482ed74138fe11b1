//! Clark's completion of a Prolog program. A cut is read as `true`, and a comment says so.

use hornlift_frontend::{ColdSort, Node, NodeId, Tree, WriteOptions, atom};
use hornlift_models::analysis::completion::{conjunction, definition, name_parameters, parameter};
use rustc_hash::FxHashMap;

use super::calls::{Program, clause_parts};
use super::logic::{Graph, plain_name};
use crate::exception::Exception;
use crate::load::survey::Item;
use crate::machine::Machine;
use crate::negation::translate::operands;
use crate::term::Term;

/// Control constructs that are nested deeper than this are written as Prolog writes them.
const MAX_NESTING: usize = 100;
/// An operand of `=` has at most this priority.
const OPERAND: u16 = 699;

struct Formula<'a> {
    m: &'a mut Machine,
    tree: &'a Tree,
    names: Vec<String>,
    /// What is written for each variable.
    variables: Vec<Term>,
    /// How often each variable occurs in the clause, until it has been quantified.
    occurrences: Vec<usize>,
    has_cut: bool,
}

impl Formula<'_> {
    fn term(&mut self, node: NodeId, priority: u16) -> String {
        let term = self.m.from_tree(self.tree, node, &mut self.variables);
        self.m.term_text(term, WriteOptions { priority, numbervars: false, ..WriteOptions::WRITEQ })
    }

    fn conjuncts(&mut self, body: NodeId, depth: usize) -> Vec<String> {
        let mut goals = operands(self.tree, body, atom::COMMA);
        self.has_cut |= goals.iter().any(|&goal| *self.tree.node(goal) == Node::Atom(atom::CUT));
        goals.retain(|&goal| !matches!(self.tree.node(goal), Node::Atom(atom::CUT | atom::TRUE)));
        goals.into_iter().map(|goal| self.goal(goal, depth + 1)).collect()
    }

    fn body(&mut self, body: NodeId, depth: usize) -> String {
        conjunction(std::iter::empty(), &self.conjuncts(body, depth))
    }

    fn goal(&mut self, goal: NodeId, depth: usize) -> String {
        let tree = self.tree;
        let (name, args) = tree
            .callable(goal)
            .filter(|_| depth < MAX_NESTING)
            .map_or(("", &[][..]), |(name, args)| (self.m.name(name), args));
        match (name, args) {
            ("fail", []) => "false".into(),
            ("\\+" | "not" | "tnot" | "not_exists", &[inner]) => self.negation(inner, depth),
            ("->" | "*->", &[condition, then]) => {
                format!("{} & {}", self.body(condition, depth), self.body(then, depth))
            }
            (";", &[left, right]) => match tree.callable(left) {
                Some((atom::ARROW | atom::SOFT_ARROW, &[condition, then])) => {
                    let [condition, then, otherwise] =
                        [condition, then, right].map(|part| self.body(part, depth));
                    format!("(if {condition} then {then} else {otherwise})")
                }
                _ => format!("({} | {})", self.body(left, depth), self.body(right, depth)),
            },
            _ => self.term(goal, OPERAND + 1),
        }
    }

    /// A variable that stands only under the negation is quantified there.
    fn negation(&mut self, inner: NodeId, depth: usize) -> String {
        let parts = self.conjuncts(inner, depth);
        let mut inside: FxHashMap<usize, usize> = FxHashMap::default();
        self.tree.variables(inner).for_each(|variable| *inside.entry(variable as usize).or_default() += 1);
        let mut own: Vec<usize> = inside
            .into_iter()
            .filter(|&(variable, count)| self.occurrences[variable] == count)
            .map(|entry| entry.0)
            .collect();
        own.cold_sort();
        own.iter().for_each(|&variable| self.occurrences[variable] = 0);
        let text = conjunction(own.iter().map(|&variable| &self.names[variable]), &parts);
        if parts.len() > 1 && !text.starts_with("exists ") {
            format!("not ({text})")
        } else {
            format!("not {text}")
        }
    }
}

/// The case that a clause gives, and whether it has a cut.
fn case(m: &mut Machine, tree: &Tree, item: &Item) -> (String, bool) {
    let (_, head, body) = clause_parts(tree, item);
    let mut occurrences = vec![0; item.read.as_ref().map_or(0, |read| read.tree.variable_count() as usize)];
    tree.variables(item.root).for_each(|variable| occurrences[variable as usize] += 1);
    let name = |(number, &count): (u32, &usize)| match item
        .read
        .as_ref()
        .and_then(|read| read.variable_name(number))
    {
        _ if count <= 1 => "_".to_owned(),
        written => written.map_or_else(|| format!("_{number}"), str::to_owned),
    };
    let mut names: Vec<String> = (0..).zip(&occurrences).map(name).collect();
    let as_variable =
        |&arg: &NodeId| if let Node::Var(variable) = *tree.node(arg) { Some(variable) } else { None };
    let is_named = name_parameters(&tree.args(head).iter().map(as_variable).collect::<Vec<_>>(), &mut names);
    let variables = names.iter().map(|name| m.structure("$VARNAME", &[m.atom(name)])).collect();
    let mut formula = Formula { m, tree, names, variables, occurrences, has_cut: false };
    let equations = tree.args(head).iter().enumerate().filter(|&(position, _)| !is_named[position]);
    let mut parts: Vec<String> = equations
        .map(|(position, &arg)| format!("{} = {}", parameter(position), formula.term(arg, OPERAND)))
        .collect();
    parts.extend(body.map(|body| formula.conjuncts(body, 0)).unwrap_or_default());
    let open = formula.names.iter().zip(&formula.occurrences).filter(|entry| *entry.1 > 0);
    (conjunction(open.map(|entry| entry.0), &parts), formula.has_cut)
}

pub fn text(m: &mut Machine, program: &Program, graph: &Graph) -> Result<String, Exception> {
    let mut text = String::new();
    for (node, (predicate, positions)) in graph.predicates.iter().enumerate() {
        // A library's predicate, or one that a hook has made, is not completed.
        if positions.is_empty() && (predicate.is_system() || !predicate.clauses.is_empty()) {
            continue;
        }
        let (mut cases, mut has_cut) = (Vec::new(), false);
        for item in positions.iter().map(|&position| &program.survey.items[position]) {
            let write = |m: &mut Machine| Ok(case(m, program.survey.tree(item), item));
            let (case, cuts) = m.tentatively(|m| m.guarded(write).map_err(|error| m.seal(error, None)))?;
            cases.push(case);
            has_cut |= cuts;
        }
        if has_cut {
            text += &format!("% The cuts of {} are read as true.\n", graph.dependencies.names[node]);
        }
        text += &definition(&plain_name(m.runtime, predicate), predicate.arity, &cases);
    }
    Ok(text)
}
