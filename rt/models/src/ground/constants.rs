//! Gives the names of `#const` their values, and computes the parts of terms that have no variables.

use std::collections::hash_map::Entry;

use hornlift_frontend::ColdSort;
use rustc_hash::FxHashMap;

use super::evaluate::evaluate;
use crate::graph::Lists;
use crate::syntax::{Constant, Term};
use crate::{Message, Name, Symbol, Symbols};

#[derive(Default)]
pub struct Constants(FxHashMap<Name, Symbol>);

impl Constants {
    /// A constant may use others, in any order.
    pub fn new(definitions: &[Constant], symbols: &mut Symbols) -> Result<Constants, Message> {
        let fault = |symbols: &Symbols, constant: &Constant, fault: &str| {
            Message::new(format!("the constant `{}` {fault}", symbols.text(constant.name)), constant.place)
        };
        let mut chosen: FxHashMap<Name, usize> = FxHashMap::default();
        for (position, constant) in definitions.iter().enumerate() {
            match chosen.entry(constant.name) {
                Entry::Occupied(earlier) if definitions[*earlier.get()].overrides == constant.overrides => {
                    return Err(fault(symbols, constant, "is defined twice"));
                }
                Entry::Occupied(_) if !constant.overrides => {}
                entry => drop(entry.insert_entry(position)),
            }
        }
        let mut order: Vec<usize> = chosen.values().copied().collect();
        order.sort_unstable();
        let mut edges = Vec::new();
        for &user in &order {
            let mut pending = vec![&definitions[user].value];
            while let Some(term) = pending.pop() {
                edges.extend(
                    as_name(term).and_then(|name| chosen.get(&name)).map(|&used| (user as u32, used as u32)),
                );
                pending.extend(term.children());
            }
        }
        let component = Lists::new(definitions.len(), edges.iter().copied()).components();
        if let Some(&(user, _)) =
            edges.iter().find(|&&(user, used)| component[user as usize] == component[used as usize])
        {
            return Err(fault(symbols, &definitions[user as usize], "is defined by itself"));
        }
        order.cold_sort_by_key(|&position| component[position]);
        let mut constants = Constants::default();
        for constant in order.into_iter().map(|position| &definitions[position]) {
            let mut value = constant.value.clone();
            constants.fold(symbols, &mut value);
            let Term::Symbol(value) = value else { return Err(fault(symbols, constant, "has no value")) };
            constants.0.insert(constant.name, value);
        }
        Ok(constants)
    }

    pub fn fold(&self, symbols: &mut Symbols, term: &mut Term) {
        match as_name(term).and_then(|name| self.0.get(&name)) {
            Some(&value) => *term = Term::Symbol(value),
            None => self.fold_inside(symbols, term),
        }
    }

    /// As [`Constants::fold`], but the term's own name is not replaced, as that of an atom must not be.
    pub fn fold_inside(&self, symbols: &mut Symbols, term: &mut Term) {
        for child in term.children_mut() {
            self.fold(symbols, child);
        }
        // What has no value is left, to be reported if an instance needs it.
        if !matches!(term, Term::Variable(_))
            && term.children().iter().all(|child| matches!(child, Term::Symbol(_)))
            && let Ok(value) = evaluate(symbols, term, &[])
        {
            *term = Term::Symbol(value);
        }
    }
}

fn as_name(term: &Term) -> Option<Name> {
    match term {
        Term::Function { name, negative: false, args } if args.is_empty() => Some(*name),
        _ => None,
    }
}
