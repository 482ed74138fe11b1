//! The operators, flags and character conversions at one moment, and the goals that lead from one
//! such state to another.

use std::collections::BTreeMap;

use hornlift_frontend::{Atom, ColdSort, Operator, Operators};

use crate::machine::Machine;
use crate::term::{Record, Term};

#[derive(Default)]
pub(super) struct Settings {
    operators: Operators,
    /// The declared flags, in the order to set them in.
    flags: Vec<(Atom, Atom)>,
    stack_limit: u64,
    /// A goal that makes each of the program's own flags.
    created_flags: Vec<Record>,
    conversions: BTreeMap<char, char>,
}

impl Settings {
    pub fn of(m: &mut Machine) -> Settings {
        let record_all =
            |m: &mut Machine| m.flag_creation_goals().into_iter().map(|goal| m.record(goal)).collect();
        Settings {
            created_flags: m.tentatively(record_all),
            flags: m.settable_flags(),
            stack_limit: m.memory_limit(),
            conversions: m.runtime.conversions.table(),
            operators: m.runtime.operators.read().clone(),
        }
    }

    /// What an executable starts with. The command line may have chosen another dialect since.
    pub fn at_start(m: &mut Machine) -> Settings {
        let (flags, operators) = (std::mem::take(&mut m.flags), Operators::standard(&m.runtime.atoms));
        let settings = Settings { operators, ..Settings::of(m) };
        m.flags = flags;
        settings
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

        // Setting the dialect sets other flags too.
        let dialect = |settings: &Settings| settings.flags.first().copied();
        let is_changed =
            |flag: &&(Atom, Atom)| dialect(self) != dialect(earlier) || !earlier.flags.contains(flag);
        for &(name, value) in self.flags.iter().filter(is_changed) {
            goals.push(m.tentatively(|m| goal(m, "set_prolog_flag", &[name.into(), value.into()])));
        }
        if self.stack_limit != earlier.stack_limit {
            let args = [m.atom("stack_limit"), Term::small(self.stack_limit as i64)];
            goals.push(m.tentatively(|m| goal(m, "set_prolog_flag", &args)));
        }
        let is_new = |goal: &&Record| earlier.created_flags.iter().all(|other| other.words() != goal.words());
        goals.extend(self.created_flags.iter().filter(is_new).cloned());

        // A character that is no longer listed converts to itself.
        let undone = earlier.conversions.keys().filter(|from| !self.conversions.contains_key(from));
        let made = self.conversions.iter().filter(|&(from, to)| earlier.conversions.get(from) != Some(to));
        for (from, to) in undone.map(|from| (from, from)).chain(made) {
            let args = [from, to].map(|&c| m.runtime.atoms.intern_char(c).into());
            goals.push(m.tentatively(|m| goal(m, "char_conversion", &args)));
        }
        goals
    }
}

/// The definitions of one table that the other lacks, in an order that is the same for every build.
fn difference(these: &Operators, those: &Operators) -> Vec<(Atom, Operator)> {
    let is_shared = |name, operator| {
        [those.prefix(name), those.infix(name), those.postfix(name)].contains(&Some(operator))
    };
    let mut own: Vec<_> = these.iter().filter(|&(name, operator)| !is_shared(name, operator)).collect();
    own.cold_sort_by_key(|(name, operator)| (*name, operator.specifier.text()));
    own
}

fn goal(m: &mut Machine, name: &str, args: &[Term]) -> Record {
    let goal = m.structure(name, args);
    m.record(goal)
}
