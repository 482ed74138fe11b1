//! The same programs, given to clingo and to SWI-Prolog.

use std::process::{Command, Stdio};

use hornlift_models::solve::Semantics;

use crate::definitions::Propositional;
use crate::generator::{self, Datalog, PREDICATES};
use crate::{Atoms, atoms, models, seeds, well_founded};

/// Programs with more models than this are left out.
const MAX_MODELS: usize = 2000;

/// swipl slows down as it gathers modules, so each process gets the programs of this many seeds.
const BATCH: usize = 250;

/// For these seeds of [`generator::rich`], clingo 5.4.1 contradicts itself over braces in a recursive body.
/// With 802 it applies a rule under `not { ... } = 2`, and says in the same model that the count is 2.
const CLINGO_FAULTS: [u64; 1] = [802];

/// For one program of each of these seeds, swipl 9.0.4 leaves atoms undefined that the definition decides.
const SWIPL_FAULTS: [u64; 3] = [1277, 2739, 3477];

fn run(program: &str, arguments: &[&str], name: &str, text: &str) -> String {
    let folder = tempfile::tempdir().expect("a folder");
    std::fs::write(folder.path().join(name), text).expect("a file");
    let mut command = Command::new("timeout");
    command.args(["100", program]).args(arguments).arg(name).current_dir(folder.path()).stdin(Stdio::null());
    let output = command.output().expect("the peer starts");
    assert!(
        matches!(output.status.code(), Some(0 | 10 | 20 | 30)),
        "{}\n{text:.4000}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).expect("text")
}

fn clingo_models(text: &str) -> Vec<Atoms> {
    let output = run("clingo", &["-V0", "-Wnone", "-n", &MAX_MODELS.to_string()], "program.lp", text);
    let mut found: Vec<Atoms> =
        output.lines().filter(|line| !line.ends_with("SATISFIABLE")).map(atoms).collect();
    found.sort();
    found
}

/// clingo 5.4.1 loses the models in which a choice needs its own atoms, as conditions, to reach its lower bound.
/// It finds them if the bounds are a constraint of their own, which is what they mean.
fn compare_with_clingo(seed: u64, text: &str) {
    let expected = clingo_models(text);
    if expected.len() < MAX_MODELS {
        let found = models(text, Semantics::Stable);
        if found != expected {
            assert_eq!(found, clingo_models(&generator::with_bounds_apart(text)), "seed {seed}:\n{text}");
        }
    }
}

#[test]
#[ignore = "needs clingo, from the package gringo"]
fn stable_models_are_those_of_clingo() {
    for seed in seeds(150) {
        compare_with_clingo(seed, &Propositional::random(seed, true).text());
        if !CLINGO_FAULTS.contains(&seed) {
            compare_with_clingo(seed, &generator::rich(seed));
        }
        compare_with_clingo(seed, &generator::tangled(seed));
    }
}

/// Prints a line of true atoms and one of undefined atoms for each module.
const SWIPL_DRIVER: &str = "
show(Module, Goals) :-
    forall(member(Test, [==, \\==]),
           ( forall(( member(Goal, Goals), call_delays(Module:Goal, Delays), call(Test, Delays, true) ),
                    format('~q ', [Goal])),
             nl )),
    abolish_all_tables.
";

#[test]
#[ignore = "needs swipl, from the package swi-prolog-nox"]
fn well_founded_models_are_those_of_swipl() {
    let seeds: Vec<u64> = seeds(200).filter(|seed| !SWIPL_FAULTS.contains(seed)).collect();
    seeds.chunks(BATCH).for_each(compare_with_swipl);
}

fn compare_with_swipl(seeds: &[u64]) {
    let (mut script, mut texts) = (
        format!(
            ":- style_check(-singleton), style_check(-discontiguous).\n:- op(900, fy, tnot).\n{SWIPL_DRIVER}"
        ),
        Vec::new(),
    );
    for &seed in seeds {
        let (simple, datalog) = (Propositional::random(seed, false), Datalog::random(seed));
        let general = |&(name, arity): &(&str, usize)| [name, ["", "(_)", "(_,_)"][arity]].concat();
        let goals: [Vec<String>; 2] = [
            (0..simple.size).map(|atom| format!("a{atom}")).collect(),
            PREDICATES.iter().chain(&[("d", 1)]).map(general).collect(),
        ];
        for (text, goals) in [simple.text(), datalog.text("not ")].into_iter().zip(goals) {
            let module = format!("m{}", texts.len());
            script += &format!(":- '$set_source_module'({module}).\n");
            for goal in &goals {
                let (name, arity) = (goal.split('(').next().unwrap_or(goal), goal.matches('_').count());
                script += &format!(":- table {name}/{arity}.\n{goal} :- fail.\n");
            }
            script += &format!(
                "{}:- user:show({module}, [{}]).\n",
                text.replace("not ", "tnot "),
                goals.join(", ")
            );
            texts.push((seed, text));
        }
    }
    let output =
        run("swipl", &["-q", "-f", "none", "-t", "halt", "--on-error=status"], "programs.pl", &script);
    let lines: Vec<Atoms> = output.lines().map(atoms).collect();
    assert_eq!(lines.len(), 2 * texts.len());
    for ((seed, text), expected) in texts.iter().zip(lines.chunks(2)) {
        assert_eq!(well_founded(text), expected, "seed {seed}:\n{text}");
    }
}
