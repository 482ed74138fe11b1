//! What the library of GNU Prolog's extensions cannot do in Prolog.

use std::hash::BuildHasher;

use hornlift_frontend::{Token, Tree, atom};
use rustc_hash::FxBuildHasher;

use crate::exception::{Exception, Outcome};
use crate::io::Standard;
use crate::machine::Machine;
use crate::term::{Number, Term};

builtins! {
    /// Reads a Token from Stream: an atom, a number, var(Name), string(Text), back_quotes(Text) or
    /// punct(Mark), where Mark may be `full_stop` or `end_of_file`.
    extra det "read_token"/2 "+Stream, ?Token" => read_token;
    /// Code is that of a key pressed at the terminal, if Stream is that; -1 is the end of input.
    extra det "$read_key"/2 "+Stream, -Code" => read_key;
    /// Stream keeps what is written to it, for close_output_atom_stream/2 and its kin.
    extra det "open_output_atom_stream"/1 "-Stream" => |m, [stream]| {
        stream.expect_unbound()?;
        let opened = m.open_memory().to_term(m);
        m.unify(stream, opened)
    };
    /// Closes a stream of open_output_atom_stream/1, and gives what was written as a string.
    extra det "$close_memory"/2 "+Stream, -Text" => |m, [stream, text]| {
        let open = m.expect_stream(stream)?;
        let written = m.close_memory(&open).ok_or_else(|| Exception::domain("term_stream_or_alias", stream))?;
        let written = m.string(&written);
        m.unify(text, written)
    };
    /// Singletons are the variables that occur only once in Term, which is not cyclic.
    extra det "term_singletons"/2 "?Term, ?Singletons" => term_singletons;
    /// Atom starts with Prefix, and did not exist before.
    extra det "new_atom"/2 "+Prefix, -Atom" => new_atom;
    /// Hash is an integer that is not negative, and depends only on the text of Atom.
    extra det "atom_hash"/2 "+Atom, ?Hash" => |m, [name, hash]| {
        m.unify(hash, Term::small((FxBuildHasher.hash_one(m.name(name.expect_atom()?)) >> 36) as i64))
    };
    /// Seed is the state of this thread's random numbers.
    extra det "get_seed"/1 "?Seed" => |m, [seed]| {
        let state = m.random().get_seed();
        let state = m.number(&dashu_int::IBig::from(state).into());
        m.unify(seed, state)
    };
    /// Sets the state of this thread's random numbers.
    extra det "set_seed"/1 "+Seed" => |m, [seed]| {
        let state = match seed.number() {
            Some(Number::Big(state)) => u64::try_from(state).map_err(|_| Exception::domain("seed", seed))?,
            _ => seed.expect_natural()? as u64,
        };
        m.random().seed(state);
        Ok(true)
    };
}

fn read_token(m: &mut Machine, [stream, token]: [Term; 2]) -> Outcome {
    let wrap = |m: &mut Machine, name, text: &str| m.structure(name, &[m.atom(text)]);
    let found = match m.read_token(Some(stream))? {
        Token::Name(text) => m.atom(&text),
        Token::Number(number) => {
            let mut tree = Tree::new();
            let root = tree.leaf(number);
            m.from_tree(&tree, root, &mut Vec::new())
        }
        Token::Variable(text) => wrap(m, "var", &text),
        Token::DoubleQuoted(text) => wrap(m, "string", &text),
        Token::BackQuoted(text) => wrap(m, "back_quotes", &text),
        Token::Punctuation(mark) => wrap(m, "punct", &mark.to_string()),
        Token::FullStop => wrap(m, "punct", "full_stop"),
        Token::EndOfFile => wrap(m, "punct", m.name(atom::END_OF_FILE)),
    };
    m.unify(token, found)
}

fn read_key(m: &mut Machine, [stream, code]: [Term; 2]) -> Outcome {
    if m.expect_stream(stream)?.descriptor != Some(libc::STDIN_FILENO) || !m.has_keyboard() {
        return Ok(false);
    }
    let key = m.ask(Standard::Output, "", "")?;
    m.unify(code, Term::small(key.map_or(-1, |key| key as i64)))
}

fn term_singletons(m: &mut Machine, [term, singletons]: [Term; 2]) -> Outcome {
    if !term.is_acyclic() {
        return Err(Exception::representation("acyclic_term"));
    }
    let once = term.variables_and_repeats().into_iter().filter(|&(_, is_repeated)| !is_repeated);
    let found = m.list_with_tail(once.map(|(variable, _)| variable), Term::NIL);
    m.unify(singletons, found)
}

fn new_atom(m: &mut Machine, [prefix, made]: [Term; 2]) -> Outcome {
    let (prefix, atoms) = (m.name(prefix.expect_atom()?), &m.runtime.atoms);
    made.expect_unbound()?;
    loop {
        let count = atoms.iter().len();
        let candidate = atoms.intern(&format!("{prefix}{}", m.runtime.threads.fresh_number()));
        if candidate.index() as usize >= count {
            return m.unify(made, candidate.into());
        }
    }
}
