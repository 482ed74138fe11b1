//! Sorting in the standard order (ISO 8.4.3, 8.4.4).
//!
//! Where the keys are all of one simple type, or compounds of one functor with such arguments,
//! each is reduced to a machine word and the words are sorted. Only ties are compared as terms.

use std::cell::Cell;

use hornlift_frontend::atom;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{MAX_ARITY, Term, View};

builtins! {
    /// Sorted is List in the standard order, without duplicates.
    iso det "sort"/2 "+List, ?Sorted" => |m, [list, sorted]| sort(m, list, sorted, Order::STRICT, Ok);
    /// Sorted is List in the standard order, duplicates and all.
    extra det "msort"/2 "+List, ?Sorted" => |m, [list, sorted]| sort(m, list, sorted, Order::STABLE, Ok);
    /// Sorts on argument Key (0 is the whole term; a list is a path). @< and @> drop duplicates; @=< and @>= keep them.
    extra det "sort"/4 "+Key, +Order, +List, ?Sorted" => sort_on_key;
    /// Sorted is the list of Key-Value Pairs, by key. Pairs with equal keys keep their order.
    iso det "keysort"/2 "+Pairs, ?Sorted" => keysort;
}

/// Fewer entries than this are simply compared.
const FEW: usize = 8;
/// How many arguments of compound keys are reduced to words.
const RANKED_ARGUMENTS: usize = 8;

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    unique: bool,
}

impl Order {
    const STRICT: Order = Order { descending: false, unique: true };
    const STABLE: Order = Order { descending: false, unique: false };
}

#[derive(Clone, Copy)]
struct Entry {
    /// Entries with different ranks are in the order of their ranks.
    rank: u64,
    key: Term,
    item: Term,
}

fn sort(
    m: &mut Machine,
    list: Term,
    sorted: Term,
    order: Order,
    key_of: impl Fn(Term) -> Result<Term, Exception>,
) -> Outcome {
    let items = list.expect_list().or_else(|error| {
        // A cyclic list has finitely many distinct elements, and the walk meets each before it stops.
        let is_cyclic = list.skip_list().1.is_list_cell();
        if is_cyclic && order.unique && m.flags.is_lax() { Ok(list.items().collect()) } else { Err(error) }
    })?;
    sorted.expect_partial_list()?;
    let mut entries = Vec::with_capacity(items.len());
    for item in items.into_iter().map(Term::deref) {
        entries.push(Entry { rank: 0, key: key_of(item)?.deref(), item });
    }
    // Reversing before and after keeps equal keys in their order.
    if order.descending {
        entries.reverse();
    }
    sort_entries(m, &mut entries);
    if order.descending {
        entries.reverse();
    }
    if order.unique {
        entries.dedup_by(|a, b| a.rank == b.rank && m.compare(a.key, b.key).is_eq());
    }
    let result = m.list_with_tail(entries.iter().map(|entry| entry.item), Term::NIL);
    m.unify(sorted, result)
}

fn keysort(m: &mut Machine, [pairs, sorted]: [Term; 2]) -> Outcome {
    let key_of = |pair: Term| pair.matches(atom::MINUS).map(|[key, _]| key).ok_or_else(|| pair.mismatch("pair"));
    if !sorted.is_var() && pairs.skip_list().1 == Term::NIL {
        sorted.expect_partial_list()?;
        pairs.items().chain(sorted.items().filter(|pair| !pair.is_var())).try_for_each(|pair| key_of(pair).map(drop))?;
    }
    sort(m, pairs, sorted, Order::STABLE, key_of)
}

fn sort_on_key(m: &mut Machine, [key, order, list, sorted]: [Term; 4]) -> Outcome {
    let steps = match key.view() {
        View::Int(0) => Vec::new(),
        View::Compound(path) if path.is(atom::DOT, 2) => key.expect_list()?,
        View::Compound(_) => return Err(Exception::type_error("sort_key", key)),
        _ => vec![key],
    };
    let position = |step: Term| match step.expect_integer()? {
        position @ 1.. => Ok(position as usize),
        _ => Err(Exception::domain("not_less_than_one", step)),
    };
    let path = steps.into_iter().map(position).collect::<Result<Vec<usize>, Exception>>()?;
    let order = match order.expect_atom()? {
        atom::TERM_LESS | atom::LESS => Order::STRICT,
        atom::TERM_LESS_EQUAL | atom::LESS_EQUAL => Order::STABLE,
        atom::TERM_GREATER | atom::GREATER => Order { descending: true, ..Order::STRICT },
        atom::TERM_GREATER_EQUAL | atom::GREATER_EQUAL => Order { descending: true, ..Order::STABLE },
        _ => return Err(Exception::domain("order", order)),
    };
    let missing = Cell::new(None);
    let key_of = |item| {
        path.iter().try_fold(item, |term: Term, &position| match term.as_compound() {
            Some(compound) if position <= compound.arity => Ok(compound.arg(position - 1)),
            Some(_) => {
                missing.set(Some([Term::small(position.min(MAX_ARITY + 1) as i64), term]));
                Err(Exception::existence("argument", term).with_detail(format_args!("no argument {position}")))
            }
            None => Err(term.mismatch("compound")),
        })
    };
    sort(m, list, sorted, order, key_of).map_err(|error| match missing.get().filter(|_| m.flags.is_lax()) {
        Some([position, term]) => m.error_of("existence_error", &[m.atom("argument"), position, term]),
        None => error,
    })
}

/// A stable sort. It leaves equal keys with equal ranks.
fn sort_entries(m: &Machine, entries: &mut [Entry]) {
    let mut scratch = Vec::new();
    let Some(first) = entries.first() else { return };
    match first.key.as_compound() {
        Some(model) if entries.iter().all(|entry| entry.key.functor() == Some((model.name, model.arity))) => {
            sort_from_argument(m, entries, 0, model.arity, &mut scratch);
        }
        _ => sort_by_part(m, entries, |key| key, &mut scratch, |_, _| {}),
    }
}

/// Sorts compounds of one functor that are equal before the argument at `index`.
fn sort_from_argument(m: &Machine, entries: &mut [Entry], index: usize, arity: usize, scratch: &mut Vec<Entry>) {
    if index == RANKED_ARGUMENTS {
        return merge_sort(m, entries, scratch);
    }
    let argument = |key: Term| key.as_compound().map_or(key, |compound| compound.arg(index));
    sort_by_part(m, entries, argument, scratch, |ties, scratch| {
        if index + 1 < arity {
            sort_from_argument(m, ties, index + 1, arity, scratch);
        }
    });
}

/// Sorts on the part of the keys that decides first. `break_ties` gets each run in which it is equal.
fn sort_by_part(
    m: &Machine,
    entries: &mut [Entry],
    part: impl Fn(Term) -> Term,
    scratch: &mut Vec<Entry>,
    break_ties: impl Fn(&mut [Entry], &mut Vec<Entry>),
) {
    if entries.len() < FEW {
        return merge_sort(m, entries, scratch);
    }
    if assign_ranks(m, entries, &part).is_none() {
        entries.iter_mut().for_each(|entry| entry.rank = 0);
        return merge_sort(m, entries, scratch);
    }
    entries.sort_by_key(|entry| entry.rank);
    for run in entries.chunk_by_mut(|a, b| a.rank == b.rank).filter(|run| run.len() > 1) {
        let first = part(run[0].key).deref();
        if run.iter().all(|entry| part(entry.key).deref() == first) {
            break_ties(run, scratch);
        } else {
            merge_sort(m, run, scratch);
        }
    }
}

/// Gives up unless the parts are all small integers, all floats, all atoms or all strings.
fn assign_ranks(m: &Machine, entries: &mut [Entry], part: impl Fn(Term) -> Term) -> Option<()> {
    const SIGN: u64 = 1 << 63;
    let view = |entry: &Entry| part(entry.key).view();
    let model = view(entries.first()?);
    let text = |entry: &Entry| match (model, view(entry)) {
        (View::Atom(_), View::Atom(name)) => Some(m.name(name).as_bytes()),
        (View::String(_), View::String(text)) => Some(text.as_bytes()),
        _ => None,
    };
    if let Some(mut shared) = text(&entries[0]) {
        for entry in entries.iter() {
            shared = &shared[..shared.iter().zip(text(entry)?).take_while(|(a, b)| a == b).count()];
            if shared.is_empty() {
                break;
            }
        }
        for entry in entries {
            let mut leading = [0; 8];
            leading.iter_mut().zip(&text(entry)?[shared.len()..]).for_each(|(to, from)| *to = *from);
            entry.rank = u64::from_be_bytes(leading);
        }
        return Some(());
    }
    for entry in entries {
        entry.rank = match (model, view(entry)) {
            (View::Int(_), View::Int(value)) => value as u64 ^ SIGN,
            (View::Float(_), View::Float(value)) if value.is_sign_negative() => !value.to_bits(),
            (View::Float(_), View::Float(value)) => value.to_bits() | SIGN,
            _ => return None,
        };
    }
    Some(())
}

/// The standard library's sort may panic unless the order is total, which on cyclic terms it is not.
fn merge_sort(m: &Machine, entries: &mut [Entry], scratch: &mut Vec<Entry>) {
    if entries.len() < 2 {
        return;
    }
    let middle = entries.len() / 2;
    merge_sort(m, &mut entries[..middle], scratch);
    merge_sort(m, &mut entries[middle..], scratch);
    if entries.len() >= FEW && m.compare(entries[middle - 1].key, entries[middle].key).is_le() {
        return;
    }
    scratch.clear();
    scratch.extend_from_slice(&entries[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let place = left + right - middle;
        if right < entries.len() && m.compare(entries[right].key, scratch[left].key).is_lt() {
            entries[place] = entries[right];
            right += 1;
        } else {
            entries[place] = scratch[left];
            left += 1;
        }
    }
}
