//! Loads source files and runs their goals.

use hornlift_frontend::{
    Diagnostic, ReadOptions, Reader, StrSource, Tree, atom, dcg, decode, parse_term, writeq,
};

use crate::database::{self, Place};
use crate::exception::{Cause, Outcome};
use crate::machine::Machine;

/// Loads the files, runs the goals, and gives the exit status.
pub fn run(m: &mut Machine, files: &[String], goals: &[String]) -> i32 {
    let mut status = 0;
    let result = files.iter().try_for_each(|file| load(m, file, &mut status)).and_then(|()| {
        goals.iter().try_for_each(|goal| {
            let read = parse_term(goal, &m.runtime.atoms, &m.runtime.operators.read(), &options(m));
            let read = read.map_err(|error| eprintln!("{}", error.message)).map_err(|()| 1)?;
            m.runtime.observe(&read.tree);
            let term = m.from_tree(&read.tree, read.root, &mut Vec::new());
            let outcome = m.solve_once(term);
            Some(report(m, outcome, goal)?).filter(|&status| status != 0).map_or(Ok(()), Err)
        })
    });
    let flush = m.atom("flush_output");
    _ = m.solve_once(flush);
    result.err().unwrap_or(status)
}

fn options(m: &Machine) -> ReadOptions<'static> {
    ReadOptions { double_quotes: m.flags.double_quotes, ..ReadOptions::default() }
}

fn load(m: &mut Machine, file: &str, status: &mut i32) -> Result<(), i32> {
    let bytes = std::fs::read(file).map_err(|error| eprintln!("{file}: {error}")).map_err(|()| 1)?;
    let text = decode::decode(bytes).text;
    let (mut reader, mut source, mut goals) = (Reader::new(), StrSource::new(&text), Vec::new());
    let number = m.runtime.file_number(m.intern(file));
    loop {
        let read = reader.read(&mut source, &m.runtime.atoms, &m.runtime.operators.read(), &options(m));
        let read = match read {
            Ok(Some(read)) => read,
            Ok(None) => break,
            Err(error) => {
                eprintln!("{}", Diagnostic::syntax_error(&error, file).render(&text, false));
                *status = 1;
                continue;
            }
        };
        m.runtime.observe(&read.tree);
        let root = dcg::translate_rule(&mut read.tree, read.root).unwrap_or(read.root);
        let outcome = m.tentatively(|m| {
            let term = m.from_tree(&read.tree, root, &mut Vec::new());
            let Some([goal]) = term.matches(atom::NECK) else {
                let place = Place { file: number, line: read.start.line, ..Place::default() };
                return database::load_clause(m, atom::USER, term, place)
                    .map(|_| true)
                    .map_err(|e| m.seal(e, None));
            };
            let Some([goal]) = goal.matches(m.intern("initialization")) else { return m.solve_once(goal) };
            goals.push(m.record(goal));
            Ok(true)
        });
        if !matches!(outcome, Ok(true)) {
            *status = report(m, outcome, &format!("{file}:{}", read.start.line))?;
        }
    }
    for goal in goals {
        let goal = m.instantiate(goal.words());
        let outcome = m.solve_once(goal);
        *status = report(m, outcome, file)?.max(*status);
    }
    Ok(())
}

fn report(m: &mut Machine, outcome: Outcome, place: &str) -> Result<i32, i32> {
    match outcome.map_err(|exception| *exception.0) {
        Ok(true) => Ok(0),
        Err(Cause::Halt(status)) => Err(status),
        Err(Cause::Ball(ball)) => {
            let mut tree = Tree::new();
            let root = m.instantiate(ball.term.words()).to_tree(&mut tree).0;
            eprintln!("{place}: {}", writeq(&tree, root, &m.runtime.atoms, &m.runtime.operators.read()));
            Ok(2)
        }
        _ => {
            eprintln!("{place}: the goal failed");
            Ok(1)
        }
    }
}
