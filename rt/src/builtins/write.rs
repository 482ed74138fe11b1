//! Writing terms (ISO 8.14.2).

use hornlift_frontend::WriteOptions;

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Writes Term with operators and without quotes.
    iso det "write"/1 "?Term" => |m, [term]| write(m, term, WriteOptions::WRITE);
    /// Writes Term so that it reads back.
    iso det "writeq"/1 "?Term" => |m, [term]| write(m, term, WriteOptions::WRITEQ);
    /// Ends the line.
    iso det "nl"/0 "" => |m, []| m.write_user_output("\n").map(|()| true);
}

fn write(m: &mut Machine, term: Term, options: WriteOptions) -> Outcome {
    let text = m.term_text(term, options);
    m.write_user_output(&text).map(|()| true)
}
