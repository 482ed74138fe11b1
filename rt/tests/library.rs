//! The Prolog library as a whole: its files agree with their index and with each other.

use std::collections::{HashMap, HashSet};
use std::sync::Barrier;
use std::thread;

use hornlift_frontend::{Operators, ReadOptions, Reader, StrSource, atom, dcg, parse_term};
use hornlift_rt::{Machine, Runtime, builtins, library};
use hornlift_wam_ir::body_goals;

const LIMIT: u64 = 64 << 20;

type Indicator = (String, usize);

/// What a file defines, and what it calls.
fn survey(file: &library::File) -> (HashSet<Indicator>, HashSet<Indicator>) {
    let text = file.text();
    let mut m = Machine::new(Runtime::new(), LIMIT).expect("a machine");
    let atoms = &m.runtime.atoms;
    let (mut operators, mut reader, mut source) =
        (Operators::standard(atoms), Reader::new(), StrSource::new(&text));
    let position = library::files().iter().position(|other| other.name == file.name).expect("a file");
    for (priority, specifier, name) in library::operators(&mut m, position).expect(file.name) {
        operators.make_lenient(name);
        operators.define(priority, specifier, name).expect(file.name);
    }
    let (mut defined, mut called) = (HashSet::new(), HashSet::new());
    while let Some(term) =
        reader.read(&mut source, atoms, &operators, &ReadOptions::default()).expect(file.name)
    {
        assert_eq!(term.singletons().next(), None, "in {}", file.name);
        let root = dcg::translate_rule(&mut term.tree, term.root).expect(file.name);
        let indicator =
            |node| term.tree.callable(node).map(|(name, args)| (atoms.text(name).to_owned(), args.len()));
        match term.tree.callable(root) {
            Some((atom::NECK, &[_])) => {}
            Some((atom::NECK, &[head, body])) => {
                defined.extend(indicator(head));
                called.extend(body_goals(&term.tree, body).into_iter().filter_map(indicator));
            }
            _ => defined.extend(indicator(root)),
        }
    }
    defined.extend(text.lines().filter_map(declared_dynamic));
    (defined, called)
}

fn declared_dynamic(line: &str) -> Option<Indicator> {
    let (name, arity) = line.strip_prefix(":- dynamic(system:")?.strip_suffix(").")?.split_once('/')?;
    Some((name.to_owned(), arity.parse().ok()?))
}

#[test]
fn each_predicate_but_a_hook_is_defined_in_one_place() {
    let mut homes: HashMap<Indicator, &str> =
        builtins::all().map(|builtin| ((builtin.name.to_owned(), builtin.arity), "the built-ins")).collect();
    for file in library::files() {
        let is_hook = |(name, arity): &Indicator| {
            file.text().contains(&format!(":- multifile(system:{name}/{arity})."))
        };
        for indicator in survey(file).0.into_iter().filter(|indicator| !is_hook(indicator)) {
            assert_eq!(
                homes.insert(indicator.clone(), file.name),
                None,
                "{indicator:?} is also in {}",
                file.name
            );
        }
    }
    for export in library::exports() {
        let home = homes.get(&(export.name.to_owned(), export.arity));
        assert_eq!(home, Some(&library::files()[export.file].name), "{}/{}", export.name, export.arity);
    }
}

#[test]
fn a_file_calls_only_its_own_predicates_and_public_ones() {
    for file in library::files() {
        let (defined, called) = survey(file);
        for (name, arity) in called.difference(&defined) {
            let is_builtin = builtins::all().any(|builtin| builtin.name == name && builtin.arity == *arity);
            assert!(
                is_builtin || library::find(name, *arity).is_some(),
                "{} calls {name}/{arity}",
                file.name
            );
        }
    }
}

fn holds(runtime: &'static Runtime, goal: &str, start: &Barrier) -> bool {
    let mut m = Machine::new(runtime, LIMIT).expect("a machine");
    let read =
        parse_term(goal, &runtime.atoms, &runtime.operators.read(), &ReadOptions::default()).expect("a goal");
    let goal = m.from_tree(&read.tree, read.root, &mut Vec::new());
    start.wait();
    m.solve_once(goal).expect("no error")
}

#[test]
fn only_the_files_in_use_are_loaded() {
    let runtime = Runtime::new();
    assert_eq!(runtime.library.loaded().count(), 0);
    assert!(holds(runtime, "append([a], [b], [a, b])", &Barrier::new(1)));
    let loaded: Vec<&str> = runtime.library.loaded().map(|file| library::files()[file].name).collect();
    assert_eq!(loaded, ["lists"]);
}

#[test]
fn threads_that_load_one_file_see_whole_predicates() {
    let goal = "findall(X-Y, append(X, Y, [a, b]), [_, _, _]), is_of_type(var, _), foldl(plus, [1, 2], 0, 3)";
    for _ in 0..30 {
        let (runtime, start) = (Runtime::new(), Barrier::new(3));
        thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert!(holds(runtime, goal, &start)));
            }
        });
    }
}
