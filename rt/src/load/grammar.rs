//! Grammar rules, for terms that are on the heap.

use hornlift_frontend::dcg::{self, DcgError};
use hornlift_frontend::{NodeId, Tree, atom};

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Term, View};

pub(super) fn require_acyclic(term: Term) -> Result<(), Exception> {
    if term.is_acyclic() { Ok(()) } else { Err(Exception::representation("acyclic_term")) }
}

/// The clause for a grammar rule. Any other term is given back as it is.
pub(crate) fn translate_rule(m: &mut Machine, rule: Term) -> Result<Term, Exception> {
    if rule.matches::<2>(atom::GRAMMAR_RULE).is_none() {
        return Ok(rule);
    }
    require_acyclic(rule)?;
    let mut tree = Tree::new();
    let (root, mut variables) = rule.to_tree(&mut tree);
    match dcg::translate_rule_in(m.flags.dialect, &mut tree, root) {
        Ok(clause) => Ok(m.from_tree(&tree, clause, &mut variables)),
        Err(error) => Err(exception_for(m, error, &tree, &mut variables)),
    }
}

fn exception_for(m: &mut Machine, error: DcgError, tree: &Tree, variables: &mut Vec<Term>) -> Exception {
    let culprit = m.from_tree(tree, error.culprit(), variables);
    match error {
        DcgError::Instantiation(_) => Exception::instantiation(),
        DcgError::NotCallable(_) => Exception::type_error("callable", culprit),
        DcgError::NotList(_) => Exception::type_error("list", culprit),
        DcgError::ReservedHead(_) => Exception::permission("define", "dcg_nonterminal", culprit),
    }
}

/// Whether the arguments of a compound in a grammar body are part of that body's structure.
fn is_structural(compound: Compound) -> bool {
    use atom::*;
    matches!(
        (compound.name, compound.arity),
        (COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW | COLON, 2) | (NOT_PROVABLE | CURLY, 1)
    )
}

/// The goal that holds if `body` derives the list `start` less the list `end`.
pub(crate) fn translate_body(m: &mut Machine, body: Term, start: Term, end: Term) -> Result<Term, Exception> {
    match body.view() {
        View::Atom(name) if !matches!(name, atom::NIL | atom::CUT | atom::CURLY) => {
            return Ok(m.compound(name, &[start, end]));
        }
        View::Compound(call) if !is_structural(call) && !call.is(atom::DOT, 2) => {
            let args: smallvec::SmallVec<[Term; 8]> = call.args().chain([start, end]).collect();
            return Ok(m.compound(call.name, &args));
        }
        _ if body.skip_list().1.is_nil() => {
            let terminals = m.list_with_tail(body.items(), end);
            return Ok(m.compound(atom::EQUALS, &[start, terminals]));
        }
        _ => {}
    }
    let mut outline = Outline::default();
    let root = outline.add_body(body)?;
    let Outline { mut tree, mut variables } = outline;
    let phrase = dcg::translate_body(&mut tree, root)
        .map_err(|error| exception_for(m, error, &tree, &mut variables))?;
    let [goal, first, last] =
        [phrase.goal, phrase.start, phrase.end].map(|node| m.from_tree(&tree, node, &mut variables));
    m.unify(first, start)?;
    m.unify(last, end)?;
    Ok(goal)
}

/// The structure of a grammar body, with a variable in the place of each terminal and argument:
/// those may be huge or cyclic, and need no copy.
#[derive(Default)]
struct Outline {
    tree: Tree,
    variables: Vec<Term>,
}

impl Outline {
    fn add_body(&mut self, body: Term) -> Result<NodeId, Exception> {
        let mut made: Vec<NodeId> = Vec::new();
        let mut path = rustc_hash::FxHashSet::default();
        let mut pending = vec![(body, false)];
        while let Some((term, arguments_made)) = pending.pop() {
            let node = match term.view() {
                View::Compound(compound) if arguments_made => {
                    path.remove(&compound.cell(0));
                    let args = made.split_off(made.len() - compound.arity);
                    self.tree.compound(compound.name, &args)
                }
                View::Compound(compound) if is_structural(compound) => {
                    if !path.insert(compound.cell(0)) {
                        return Err(Exception::representation("acyclic_term"));
                    }
                    pending.push((term, true));
                    pending.extend(compound.args().rev().map(|arg| (arg, false)));
                    continue;
                }
                View::Compound(compound) if compound.is(atom::DOT, 2) => {
                    let items: Vec<NodeId> =
                        term.expect_list()?.into_iter().map(|item| self.stand_in(item)).collect();
                    let nil = self.tree.atom(atom::NIL);
                    self.tree.list(&items, nil)
                }
                View::Compound(compound) => {
                    let args: Vec<NodeId> = compound.args().map(|arg| self.stand_in(arg)).collect();
                    self.tree.compound(compound.name, &args)
                }
                View::Var(_) => self.stand_in(term),
                _ => term.to_tree(&mut self.tree).0,
            };
            made.push(node);
        }
        Ok(made[0])
    }

    fn stand_in(&mut self, term: Term) -> NodeId {
        self.variables.push(term);
        self.tree.fresh_variable()
    }
}
