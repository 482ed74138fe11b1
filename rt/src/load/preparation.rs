//! Finds the directives that only fill the database. Those run while building, where hooks,
//! conditions and the search for files see what they have added, as they do under `run`.

use hornlift_frontend::{Atom, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Step;
use crate::image::names_in;
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::{Predicate, Property};
use crate::term::Term;

const CHANGES: &[&str] = &["assert", "asserta", "assertz", "retract", "retractall"];

/// The system's predicates whose results depend on nothing but their arguments and the program.
#[rustfmt::skip]
const PURE: &[&str] = &[
    "true", "fail", "false", "!", ",", ";", "->", "*->", "\\+", "call", "once", "ignore", "forall",
    "findall", "bagof", "setof", "catch", "maplist", "foldl", "include", "exclude",
    "=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "compare", "is", "<", ">", "=<", ">=", "=:=", "=\\=",
    "var", "nonvar", "atom", "number", "integer", "atomic", "compound", "callable", "is_list", "ground",
    "functor", "arg", "=..", "copy_term", "succ", "plus", "between", "length", "member", "memberchk",
    "append", "reverse", "nth0", "nth1", "numlist", "sort", "msort", "keysort",
    "atom_codes", "atom_chars", "char_code", "atom_length", "atom_concat", "atomic_list_concat", "sub_atom",
    "atom_string", "atom_number", "string_concat", "upcase_atom", "strip_module",
    "file_directory_name", "file_base_name", "directory_file_path", "prolog_load_context", "source_location",
];

/// Evaluable names whose values differ from run to run.
const VARYING: &[&str] = &["random", "random_float", "cputime", "realtime"];

/// How many goals are looked at before a directive is taken to do more.
const MAX_GOALS: usize = 10_000;

/// The names that the steps of an executable can reach so far.
#[derive(Default)]
pub(super) struct Mentions {
    names: FxHashSet<Atom>,
    steps_seen: usize,
}

impl Mentions {
    fn update(&mut self, m: &Machine, steps: &[Step]) {
        let mut pending = Vec::new();
        steps[self.steps_seen..]
            .iter()
            .for_each(|step| names_in(step.term.words(), |name, _| pending.push(name)));
        self.steps_seen = steps.len();
        if pending.is_empty() {
            return;
        }
        let mut defined: FxHashMap<Atom, Vec<&Predicate>> = FxHashMap::default();
        for predicate in m.runtime.predicates().filter(|predicate| !predicate.is_system()) {
            defined.entry(predicate.name).or_default().push(m.runtime.owner(predicate));
        }
        while let Some(name) = pending.pop() {
            self.names.insert(name);
            for predicate in defined.remove(&name).unwrap_or_default() {
                self.names.insert(predicate.name);
                predicate.clauses.for_each(|words, _, _, _| names_in(words, |name, _| pending.push(name)));
            }
        }
    }

    /// Whether a directive changes the database, does nothing else, and touches no predicate that
    /// one of the steps before it may.
    pub fn is_preparation(&mut self, m: &mut Machine, steps: &[Step], goal: Term) -> bool {
        let Some(touched) = m.tentatively(|m| touched_by(m, goal)) else { return false };
        self.update(m, steps);
        touched.iter().all(|name| !self.names.contains(name))
    }
}

/// The names of the dynamic predicates that a goal uses, if it changes one and has no other effect.
fn touched_by(m: &mut Machine, goal: Term) -> Option<Vec<Atom>> {
    let (runtime, mut touched, mut visited, mut changes) =
        (m.runtime, Vec::new(), FxHashSet::default(), false);
    let is_varying = |words: &[u64]| {
        let mut found = false;
        names_in(words, |name, _| found |= VARYING.contains(&runtime.atoms.text(name)));
        found
    };
    let mut pending = vec![(atom::USER, goal, 0)];
    for count in 0..MAX_GOALS {
        let Some((module, goal, extra)) = pending.pop() else { return changes.then_some(touched) };
        let (module, goal) = goal.strip_module(module);
        let (name, arity) = goal.functor().filter(|(_, arity)| arity + extra < MAX_PROCEDURE_ARITY)?;
        let callee = runtime.provider(runtime.predicate(module, name, arity + extra))?;
        let args: Vec<Term> = goal.args().collect();
        if !callee.is_system() {
            if callee.has(Property::Dynamic) {
                touched.push(callee.name);
            }
            let sources = if visited.insert(callee.id) { callee.clauses.sources() } else { Vec::new() };
            for source in sources {
                if is_varying(source.clause.words()) {
                    return None;
                }
                let rule = m.instantiate(source.clause.words()).matches(atom::NECK);
                pending.extend(rule.map(|[_, body]| (callee.module, body, 0)));
            }
        } else if CHANGES.contains(&m.name(callee.name)) && callee.arity == 1 {
            let parts = crate::database::Parts::of(*args.first()?, module);
            let (name, arity) = parts.head.functor().filter(|&(name, _)| name != atom::COLON)?;
            touched.extend([name, runtime.owner(m.lookup(parts.module, name, arity).ok()?).name]);
            changes = true;
            // The directive may go on to call the rule that it adds.
            if parts.body.as_atom() != Some(atom::TRUE) && count > 0 {
                pending.push((parts.context, parts.body, 0));
            }
        } else if PURE.contains(&m.name(callee.name)) {
            for (position, specifier) in runtime.specifiers_of(callee)?.into_iter().enumerate() {
                if let Some(added) = super::undefined::added_arguments(specifier) {
                    pending.push((module, *args.get(position)?, added));
                }
            }
        } else {
            return None;
        }
        if callee.is_system() && callee.name != atom::COMMA && is_varying(m.record(goal).words()) {
            return None;
        }
    }
    None
}
