//! What the user calls at the top level, and how that shows an answer.

use hornlift_frontend::{ColdSort, atom, chars};

use crate::exception::{Exception, Outcome};
use crate::io::Standard;
use crate::io::console::ANSWER_REPLIES;
use crate::machine::Machine;
use crate::manual::{self, Specification};
use crate::message::{self, Limits};
use crate::term::Term;

builtins! {
    /// Abandons the query, whatever catch/3 is around it. Cleanup handlers run.
    extra det "abort"/0 "" => |_, []| Err(Exception::abort());
    /// Loads again each file that has changed since it was loaded.
    extra nondet "make"/0 "" => |m, []| crate::load::make(m).map(|()| true.into());
    /// Tells how to use the top level and find help.
    extra det "help"/0 "" => |m, []| m.write_user_output(OVERVIEW).map(|()| true);
    /// Describes the built-in and library predicates of a name or a `Name/Arity`.
    extra det "help"/1 "+Predicate" => help;
    /// Lists the built-in and library predicates whose name or description holds Word.
    extra det "apropos"/1 "+Word" => apropos;
    /// Heads has a general goal for each predicate of a name, an indicator or a list of them.
    extra nondet "$listed_predicates"/2 "+Predicates, -Heads" => |m, [names, heads]| {
        let named = manual::named_predicates(m, names).map_err(|error| m.seal(error, Some((m.intern("listing"), 1))))?;
        let found: Vec<Term> = named.into_iter().map(|(name, arity)| m.skeleton(name, arity)).collect();
        let found = m.list(&found);
        m.unify(heads, found).map(Into::into)
    };
    /// Shows an answer, and fails if Last is false and the user asks for the next.
    extra nondet "$answer"/3 "+Bindings, +Goals, +Last" => |m, args| answer(m, args).map(Into::into);
}

const OVERVIEW: &str = "\
Type a query and end it with a full stop. After an answer, `;` asks for the next and Enter stops.

  [file].          load file.pl, or load it again
  [user].          type clauses, up to Ctrl-D or `end_of_file.`
  make.            load the files that have changed
  listing(name).   show the clauses of a predicate
  help(name).      describe a built-in or library predicate
  apropos(word).   search the descriptions
  trace, goal.     follow a goal step by step; `nodebug.` ends that
  halt.            leave, as Ctrl-D does

Tab completes a name, and Ctrl-C interrupts a query.
";

const ANSWER_KEYS: &str = "
  ; or space   next answer       Enter or .   stop
  w            write in full     p            abbreviate
";

fn answer(m: &mut Machine, [bindings, goals, last]: [Term; 3]) -> Outcome {
    let mut named = Vec::new();
    for binding in bindings.expect_list()? {
        let [name, value] = binding.matches(atom::EQUALS).ok_or_else(|| binding.mismatch("binding"))?;
        named.push((m.name(name.expect_atom()?), value));
    }
    let (goals, mut limits) = (goals.expect_list()?, Some(Limits::ANSWER));
    loop {
        let text = message::answer_text(m, &named, &goals, limits)?;
        m.fresh_line()?;
        if last.as_atom() == Some(atom::TRUE) {
            let gap = if text.ends_with(chars::is_symbol) { " " } else { "" };
            return m.say(Standard::Output, &format!("{text}{gap}.\n")).map(|()| true);
        }
        let reply = m.ask(Standard::Output, &(text + " "), ANSWER_REPLIES)?;
        let (echo, stops) = match reply {
            Some(';' | ' ' | '\t' | 'n' | 'r') => (";\n", Some(false)),
            None | Some('\n' | '.' | 'c' | 'a' | 'q') => (".\n", Some(true)),
            Some('w') => ("[write]\n", None),
            Some('p') => ("[print]\n", None),
            Some(_) => (ANSWER_KEYS, None),
        };
        m.say(Standard::Output, echo)?;
        match (stops, reply) {
            (Some(stops), _) => return Ok(stops),
            (_, Some('w')) => limits = None,
            (_, Some('p')) => limits = Some(Limits::ANSWER),
            _ => {}
        }
    }
}

fn help(m: &mut Machine, [predicate]: [Term; 1]) -> Outcome {
    let wanted = Specification::of(m, predicate)?;
    let found: Vec<_> = manual::entries().into_iter().filter(|entry| wanted.covers(entry.name, entry.arity)).collect();
    if found.is_empty() {
        let is_own = manual::own_predicates(m.runtime).any(|(name, arity)| wanted.covers(name, arity));
        let advice = if is_own { Some("it is the program's own; listing/1 shows it".into()) } else { wanted.suggest(m) };
        manual::warn(m, &format!("there is no help for `{wanted}`"), advice);
    }
    for entry in found {
        let origin = if entry.iso { "  [ISO]" } else { "" };
        m.write_user_output(&format!("{}{origin}\n    {}\n", entry.synopsis(), entry.summary))?;
    }
    Ok(true)
}

fn apropos(m: &mut Machine, [word]: [Term; 1]) -> Outcome {
    let word = m.expect_text(word)?;
    let lower = word.to_lowercase();
    let mut found = manual::entries();
    found.retain(|entry| entry.name.contains(&lower) || entry.summary.to_lowercase().contains(&lower));
    found.cold_sort_by_key(|entry| !entry.name.contains(&lower));
    if found.is_empty() {
        let advice = Specification { name: m.name(m.intern(&word)), arity: None }.suggest(m);
        manual::warn(m, &format!("no description holds `{word}`"), advice);
    }
    for entry in found {
        m.write_user_output(&format!("{:24} {}\n", entry.indicator(), entry.summary))?;
    }
    Ok(true)
}
