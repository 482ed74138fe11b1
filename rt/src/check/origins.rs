//! Tells whether a goal that is a variable can only be a term that is written in the program.
//!
//! That is so if the variable is a parameter, and each caller passes a written term or a parameter of its own.

use hornlift_frontend::{Node, NodeId, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Program, clause_parts};
use super::undefined::{NAME_MAKERS, READERS};
use crate::load::survey::Role;
use crate::machine::Machine;
use crate::program::Predicate;

/// With these, a program can come to any of its predicates without naming it.
const REFLECTION: &[&str] =
    &["current_predicate", "predicate_property", "current_atom", "source_file", "current_functor"];
/// The names of the program's arguments come from outside.
const ARGUMENTS: &[&str] = &["argument_list", "argument_value", "argv_options", "getenv"];

/// Whether some of the items at these positions may call a goal whose name is not written in the program.
pub fn makes_up_goals(m: &Machine, program: &Program, positions: &[usize]) -> bool {
    let takes_arguments = program.data_names.contains(&m.intern("argv"))
        || m.runtime.find(atom::USER, m.intern("main"), 1).is_some_and(Predicate::is_defined);
    let makes_names = [READERS, NAME_MAKERS, REFLECTION, ARGUMENTS]
        .iter()
        .any(|names| program.calls_any(names))
        || program.calls_any(&["format", "with_output_to"]) && program.data_names.contains(&m.intern("atom"));
    (makes_names || takes_arguments) && calls_computed_goal(program, positions)
}

fn calls_computed_goal(program: &Program, positions: &[usize]) -> bool {
    let mut callers: FxHashMap<u32, Vec<(usize, NodeId)>> = FxHashMap::default();
    // Each is an item, a term in it, and whether the goal may be anywhere inside that term.
    let mut pending: Vec<(usize, NodeId, bool)> = Vec::new();
    for &position in positions {
        let uses = &program.uses[position];
        for (call, provider) in uses.calls.iter().filter_map(|call| Some((call, call.provider?))) {
            callers.entry(provider.id).or_default().push((position, call.node));
        }
        let tree = program.survey.tree(&program.survey.items[position]);
        for &node in &uses.open_calls {
            if !matches!(tree.node(node), Node::Var(_)) {
                return true;
            }
            pending.push((position, node, false));
        }
    }
    let mut followed = FxHashSet::default();
    while let Some((position, node, is_inside)) = pending.pop() {
        let item = &program.survey.items[position];
        let tree = program.survey.tree(item);
        if !is_inside && tree.callable(node).is_some_and(|(name, _)| name != atom::COLON) {
            continue;
        }
        for variable in tree.variables(node) {
            let Role::Clause(owner) = item.role else { return true };
            let parameters = tree.args(clause_parts(tree, item).1);
            let index = parameters.iter().position(|&arg| tree.variables(arg).any(|other| other == variable));
            let Some(index) = index.filter(|_| !program.data_names.contains(&owner.name)) else {
                return true;
            };
            let is_inside = is_inside || !matches!(tree.node(parameters[index]), Node::Var(_));
            if !followed.insert((owner.id, index, is_inside)) {
                continue;
            }
            for &(caller, call) in callers.get(&owner.id).into_iter().flatten() {
                let Some(&arg) = program.survey.tree(&program.survey.items[caller]).args(call).get(index)
                else {
                    return true;
                };
                pending.push((caller, arg, is_inside));
            }
        }
    }
    false
}
