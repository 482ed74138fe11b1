//! The program's command line, as GNU Prolog offers it. The `argv` flag shows the same list.

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Count is the number of the program's arguments, with its name as one of them.
    extra det "argument_counter"/1 "?Count" => |m, [count]| m.unify(count, Term::small(m.flags.argv.len() as i64));
    /// Argument is the program's argument at Index; its name is at 0.
    extra det "argument_value"/2 "+Index, ?Argument" => argument_value;
    /// Arguments is the list of the program's arguments, without its name.
    extra det "argument_list"/1 "?Arguments" => argument_list;
}

fn argument_value(m: &mut Machine, [index, argument]: [Term; 2]) -> Outcome {
    let Some(text) = m.flags.argv.get(index.expect_natural()?) else { return Ok(false) };
    m.unify(argument, m.atom(text))
}

fn argument_list(m: &mut Machine, [arguments]: [Term; 1]) -> Outcome {
    arguments.expect_partial_list()?;
    let atoms: Vec<Term> = m.flags.argv.iter().skip(1).map(|text| m.atom(text)).collect();
    let list = m.list(&atoms);
    m.unify(arguments, list)
}
