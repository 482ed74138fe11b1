//! Writing terms (ISO 8.14.2).

use hornlift_frontend::WriteOptions;

use crate::exception::Outcome;
use crate::io::options::expect_bound;
use crate::io::{Content, Style};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Writes Term with operators and without quotes.
    iso det "write"/1 "?Term" => |m, [term]| write(m, None, term, &WriteOptions::WRITE.into());
    /// As write/1, to Stream.
    iso det "write"/2 "+Stream, ?Term" => |m, [to, term]| write(m, Some(to), term, &WriteOptions::WRITE.into());
    /// Writes Term with operators, and with the quotes that it needs to read back.
    iso det "writeq"/1 "?Term" => |m, [term]| write(m, None, term, &WriteOptions::WRITEQ.into());
    /// As writeq/1, to Stream.
    iso det "writeq"/2 "+Stream, ?Term" => |m, [to, term]| write(m, Some(to), term, &WriteOptions::WRITEQ.into());
    /// Writes Term so that it reads back whatever the operators are.
    iso det "write_canonical"/1 "?Term" => |m, [term]| write(m, None, term, &Style::canonical(m, term));
    /// As write_canonical/1, to Stream.
    iso det "write_canonical"/2 "+Stream, ?Term" => |m, [to, term]| write(m, Some(to), term, &Style::canonical(m, term));
    /// Writes Term as Options say.
    iso det "write_term"/2 "?Term, +Options" => |m, [term, options]| write_term(m, None, term, options);
    /// As write_term/2, to Stream.
    iso det "write_term"/3 "+Stream, ?Term, +Options" => |m, [to, term, options]| write_term(m, Some(to), term, options);
    /// Writes Term as write/1 does, and ends the line.
    extra det "writeln"/1 "?Term" => |m, [term]| writeln(m, None, term);
    /// As writeln/1, to Stream.
    extra det "writeln"/2 "+Stream, ?Term" => |m, [to, term]| writeln(m, Some(to), term);
    /// As writeq/1, but first offers each subterm to portray/1.
    extra det "print"/1 "?Term" => |m, [term]| write(m, None, term, &Style::print());
    /// As print/1, to Stream.
    extra det "print"/2 "+Stream, ?Term" => |m, [to, term]| write(m, Some(to), term, &Style::print());
    /// Writes Term without operators or quotes.
    extra det "display"/1 "?Term" => |m, [term]| {
        write(m, None, term, &WriteOptions { ignore_ops: true, keep_lists: true, ..WriteOptions::PLAIN }.into())
    };
    /// Writes Clause as source text, one goal a line.
    extra det "portray_clause"/1 "?Clause" => |m, [clause]| portray_clause(m, None, clause);
    /// As portray_clause/1, to Stream.
    extra det "portray_clause"/2 "+Stream, ?Clause" => |m, [to, clause]| portray_clause(m, Some(to), clause);
}

fn write(m: &mut Machine, stream: Option<Term>, term: Term, style: &Style) -> Outcome {
    let stream = m.expect_output(stream, Content::Text)?;
    m.put_term(&stream, term, style).map(|()| true)
}

fn writeln(m: &mut Machine, stream: Option<Term>, term: Term) -> Outcome {
    write(m, stream, term, &Style { new_line: true, ..WriteOptions::WRITE.into() })
}

fn write_term(m: &mut Machine, stream: Option<Term>, term: Term, options: Term) -> Outcome {
    expect_bound(stream)?;
    write(m, stream, term, &Style::from_list(m, options)?)
}

fn portray_clause(m: &mut Machine, stream: Option<Term>, clause: Term) -> Outcome {
    let stream = m.expect_output(stream, Content::Text)?;
    let text = m.clause_text(clause)?;
    m.put_text(&stream, &text).map(|()| true)
}
