//! Checks a table against a plain list of clauses, under seeded random changes and searches.

use fastrand::Rng;

use super::End;
use super::search::Cursor;
use super::slab::Id;
use super::table::Table;
use crate::machine::Machine;
use crate::program::Runtime;
use crate::term::Term;

fn machine() -> Box<Machine> {
    Machine::new(Runtime::new(), 64 << 20).expect("there is room for a machine")
}

/// A term in which no variable occurs twice, so that `may_match` is exact.
fn random_term(m: &mut Machine, rng: &mut Rng, variables: f64, depth: u32) -> Term {
    if rng.f64() < variables {
        return m.variable();
    }
    match rng.u32(..if depth == 0 { 4 } else { 9 }) {
        0 | 1 => Term::small(rng.i64(..) % 4),
        2 => m.float(f64::from(rng.u8(..2))),
        3 => m.string(["one", "a longer text"][rng.usize(..2)]),
        kind => {
            let args = [0, 1].map(|_| random_term(m, rng, variables, depth - 1));
            m.structure(if kind == 4 { "." } else { "f" }, &args)
        }
    }
}

fn random_head(m: &mut Machine, rng: &mut Rng, variables: f64) -> (Term, [Term; 3]) {
    let args = [0, 1, 2].map(|depth| random_term(m, rng, variables, depth));
    (m.structure("p", &args), args)
}

struct Search {
    goal: [Term; 3],
    cursor: Cursor,
    /// What the model says is still to come, last first.
    expected: Vec<(Id, Term)>,
}

/// Gives the greatest number of indexes that the table had.
fn run(seed: u64) -> usize {
    let (mut m, mut rng) = (machine(), Rng::with_seed(seed));
    let (mut table, mut model) = (Table::default(), Vec::<(Id, Term)>::new());
    let (mut searches, mut most_indexes) = (Vec::<Search>::new(), 0);
    let (variables, most_searches) = ([0.0, 0.02, 0.2][seed as usize % 3], 1 + seed as usize % 5);
    for step in 0..6000 {
        let additions = if step / 750 % 2 == 0 { 30 } else { 8 };
        match rng.u32(..100) {
            roll if roll < additions => {
                let head = random_head(&mut m, &mut rng, variables).0;
                let clause = if rng.u8(..8) == 0 { m.structure(":-", &[head, Term::NIL]) } else { head };
                let end = if rng.bool() { End::Front } else { End::Back };
                let id = table.add(m.record(clause).words(), end, 0, 0, &[]).expect("there is room");
                assert_eq!(table.source(id).clause.words(), m.record(clause).words(), "seed {seed}");
                model.insert(if end == End::Front { 0 } else { model.len() }, (id, head));
            }
            ..40 if !model.is_empty() => {
                let position = [0, model.len() - 1, rng.usize(..model.len())][rng.usize(..3)];
                table.erase(model.remove(position).0, None);
            }
            40..55 if searches.len() < most_searches => {
                let (head, goal) = random_head(&mut m, &mut rng, 0.3);
                let unifies = |clause: &&(Id, Term)| m.tentatively(|m| m.unify_rational(head, clause.1));
                let expected = model.iter().rev().filter(unifies).copied().collect();
                searches.push(Search { goal, cursor: table.search(&goal), expected });
                table.register();
            }
            _ if !searches.is_empty() => {
                let which = rng.usize(..searches.len());
                let Search { goal, cursor, expected } = &mut searches[which];
                let (found, wanted) = (table.advance(cursor, goal), expected.pop());
                assert_eq!(found, wanted.map(|(id, _)| id), "seed {seed}, step {step}");
                if let Some((id, head)) = wanted {
                    check_unification(&mut m, &table, id, head, goal);
                }
                if found.is_none() || rng.u8(..20) == 0 {
                    table.release(searches.swap_remove(which).cursor.generation);
                }
            }
            _ => {}
        }
        most_indexes = most_indexes.max(table.indexes.len());
    }
    searches.iter().for_each(|search| table.release(search.cursor.generation));
    assert!(table.living().eq(model.iter().map(|(id, _)| *id)), "seed {seed}");
    assert_eq!((table.slab.len(), table.census.clauses), (model.len(), model.len()), "seed {seed}");
    most_indexes
}

/// Unifying with the stored clause leaves the goal as unifying with the term does.
fn check_unification(m: &mut Machine, table: &Table, id: Id, head: Term, goal: &[Term; 3]) {
    let whole = m.structure("p", goal);
    let expected = m.tentatively(|m| m.unify_rational(whole, head).then(|| m.record(whole)));
    m.regs.args[..3].copy_from_slice(goal);
    let found = m.tentatively(|m| {
        let unified = table.slab.clause(id).unify_head(m, 3, &mut { Term::NIL });
        unified.expect("nothing raises").then(|| m.record(whole))
    });
    assert_eq!(found.expect("the clause unifies").words(), expected.expect("the term unifies").words());
}

#[test]
fn searches_see_the_clauses_of_their_own_generation() {
    let most_indexes = (0..30).map(run).max();
    assert!(most_indexes > Some(4), "the searches must bring indexes about");
}

#[test]
fn a_queue_under_old_and_passing_readers_takes_bounded_memory() {
    let (mut m, mut table) = (machine(), Table::default());
    let fact = m.structure("p", &[Term::small(1)]);
    let (record, goal) = (m.record(fact), [m.variable()]);
    for _ in 0..100 {
        table.add(record.words(), End::Back, 0, 0, &[]);
    }
    table.register();
    for _ in 0..20_000 {
        let mut cursor = table.search(&goal);
        let first = table.advance(&mut cursor, &goal).expect("the queue is not empty");
        table.register();
        table.erase(first, None);
        table.add(record.words(), End::Back, 0, 0, &[]);
        table.release(cursor.generation);
    }
    assert!(table.slab.slots().len() < 400, "{} slots", table.slab.slots().len());
    assert!(!table.slab.is_sparse());
}

#[test]
fn threads_see_their_own_changes_to_a_shared_predicate() {
    let runtime = Runtime::new();
    let work = |thread: i64| {
        let mut m = Machine::new(runtime, 64 << 20).expect("there is room for a machine");
        for round in 0..10 {
            let fact = m.structure("p", &[Term::small(thread), Term::small(round)]);
            let any = m.skeleton(m.intern("p"), 2);
            let [add, remove, absent] = ["assertz", "retract", "\\+"].map(|name| m.structure(name, &[fact]));
            // Enough calls for the predicate to be compiled, unless the other thread changes it.
            let calls = std::iter::repeat_n(fact, 500);
            for goal in [add, any].into_iter().chain(calls).chain([remove, absent]) {
                assert!(matches!(m.solve_once(goal), Ok(true)), "thread {thread}, round {round}");
            }
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(|| work(0));
        work(1);
    });
}

#[test]
fn a_saved_store_is_restored_with_its_places() {
    let mut m = machine();
    let cycle = m.skeleton(m.intern("p"), 1);
    let inner = cycle.as_compound().expect("it has an argument").arg(0);
    assert!(m.unify_rational(inner, cycle));
    let fact = m.structure("p", &[Term::NIL]);
    let rule = m.structure(":-", &[fact, fact]);
    for terms in [vec![fact, rule, cycle], vec![Term::NIL]] {
        let describe = |(line, term)| (m.record(term).words().to_vec(), 7, line, vec![line; line as usize]);
        let saved: Vec<_> = (0..).zip(terms).map(describe).collect();
        let (store, mut found) = (super::Store::default(), Vec::new());
        for (words, file, line, goal_lines) in &saved {
            store.append(words, *file, *line, goal_lines).expect("there is room");
        }
        store.for_each(|words, file, line, goal_lines| {
            found.push((words.to_vec(), file, line, goal_lines.to_vec()))
        });
        assert_eq!(found, saved);
    }
}
