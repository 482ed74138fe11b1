//! The operators, flags and character conversions at one moment, and the goals that lead from one
//! such state to another.

use hornlift_frontend::{Atom, Operator, Operators, atom};

use crate::machine::Machine;
use crate::term::{Record, Term};

/// The predicates that list a table of pairs, each with the one that sets an entry.
const TABLES: [(&str, &str); 2] =
    [("current_prolog_flag", "set_prolog_flag"), ("current_char_conversion", "char_conversion")];

#[derive(Default)]
pub(super) struct Settings {
    operators: Operators,
    /// A goal that sets each entry of [`TABLES`], with the entry's table and key.
    entries: Vec<((usize, Atom), Record)>,
}

impl Settings {
    pub fn of(m: &mut Machine) -> Settings {
        let operators = m.runtime.operators.read().clone();
        let entries = (0..TABLES.len()).flat_map(|table| m.tentatively(|m| entries(m, table))).collect();
        Settings { operators, entries }
    }

    pub fn changes_since(&self, m: &mut Machine, earlier: &Settings) -> Vec<Record> {
        let mut goals = Vec::new();
        let removed = difference(&earlier.operators, &self.operators);
        let removed =
            removed.into_iter().map(|(name, operator)| (name, Operator { priority: 0, ..operator }));
        for (name, operator) in removed.chain(difference(&self.operators, &earlier.operators)) {
            let args =
                [Term::small(operator.priority.into()), m.atom(operator.specifier.text()), name.into()];
            goals.push(m.tentatively(|m| goal(m, "op", &args)));
        }

        // A character that is no longer listed converts to itself.
        for &((table, key), _) in
            earlier.entries.iter().filter(|((table, _), _)| TABLES[*table].1 == "char_conversion")
        {
            if self.entry((table, key)).is_none() {
                goals.push(m.tentatively(|m| goal(m, TABLES[table].1, &[key.into(), key.into()])));
            }
        }
        let changed = self.entries.iter().filter(|(key, goal)| earlier.entry(*key) != Some(goal.words()));
        goals.extend(changed.map(|(_, goal)| goal.clone()));
        goals
    }

    fn entry(&self, wanted: (usize, Atom)) -> Option<&[u64]> {
        self.entries.iter().find(|(key, _)| *key == wanted).map(|(_, goal)| goal.words())
    }
}

/// The definitions of one table that the other lacks, in an order that is the same for every build.
fn difference(these: &Operators, those: &Operators) -> Vec<(Atom, Operator)> {
    let is_shared = |name, operator| {
        [those.prefix(name), those.infix(name), those.postfix(name)].contains(&Some(operator))
    };
    let mut own: Vec<_> = these.iter().filter(|&(name, operator)| !is_shared(name, operator)).collect();
    own.sort_by_key(|(name, operator)| (*name, operator.specifier.text()));
    own
}

fn goal(m: &mut Machine, name: &str, args: &[Term]) -> Record {
    let goal = m.structure(name, args);
    m.record(goal)
}

fn entries(m: &mut Machine, table: usize) -> Vec<((usize, Atom), Record)> {
    let (current, set) = TABLES[table];
    let (pair, list) = ([m.variable(), m.variable()], m.variable());
    let (template, generator) = (m.compound(atom::MINUS, &pair), m.structure(current, &pair));
    let query = m.compound(atom::FINDALL, &[template, generator, list]);
    if !matches!(m.solve_once(query), Ok(true)) {
        return Vec::new();
    }
    let pairs = list.items().filter_map(|pair| pair.matches(atom::MINUS));
    let pairs = pairs.filter(|[key, value]| key.deref() != value.deref());
    pairs.filter_map(|[key, value]| Some(((table, key.as_atom()?), goal(m, set, &[key, value])))).collect()
}
