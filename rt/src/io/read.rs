//! Reading terms onto the heap with the front end's reader.

use hornlift_frontend::{
    Atom, CharConversion, Operators, ReadOptions, ReadTerm, Source, SyntaxError, atom, parse_term,
};
use hornlift_frontend::{Token, read_token};
use parking_lot::Mutex;

use super::input::{InputSource, Supply};
use super::{Content, StreamPosition};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// A reader that has grown past this many nodes is not kept.
const KEPT_NODES: usize = 1 << 16;

/// The table of `char_conversion/2`.
#[derive(Default)]
pub struct Conversions(Mutex<(CharConversion, Option<&'static CharConversion>)>, crate::program::Kept);

impl Conversions {
    pub fn set(&self, from: char, to: char) {
        let (table, snapshot) = &mut *self.0.lock();
        let old = if from == to { table.remove(&from) } else { table.insert(from, to) };
        if old.unwrap_or(from) != to {
            *snapshot = None;
        }
    }

    /// The characters that do not stand for themselves.
    pub fn table(&self) -> CharConversion {
        self.0.lock().0.clone()
    }

    /// A copy that reads under way may keep using, and that therefore lives as long as the runtime.
    fn snapshot(&self) -> Option<&'static CharConversion> {
        let (table, snapshot) = &mut *self.0.lock();
        (!table.is_empty()).then(|| *snapshot.get_or_insert_with(|| self.1.keep(table.clone())))
    }
}

/// A term that has been read.
pub struct Parsed {
    pub term: Term,
    /// All its variables, in order of appearance.
    pub variables: Vec<Term>,
    /// `Name = Variable` for each named one, and whether it occurs only once. Empty unless asked for.
    pub names: Vec<(Term, bool)>,
    pub start: StreamPosition,
}

impl Machine {
    /// The options that the flags now ask for. They do not borrow the machine.
    pub fn read_options(&self) -> ReadOptions<'static> {
        let flags = &self.flags;
        ReadOptions {
            double_quotes: flags.double_quotes,
            back_quotes: flags.back_quotes,
            char_conversion: if flags.ignore_char_conversion {
                None
            } else {
                self.runtime.conversions.snapshot()
            },
            dialect: flags.dialect,
            ..ReadOptions::default()
        }
    }

    /// Reads a term from a stream, or `end_of_file`. The inner error is a syntax error, after which
    /// the stream stands past the faulty clause. The operators are those of `module`.
    pub fn read_from(
        &mut self,
        module: Atom,
        stream: Option<Term>,
        options: &ReadOptions,
        with_names: bool,
    ) -> Result<Result<Parsed, Exception>, Exception> {
        let mut reader = self.io.reader.take().unwrap_or_default();
        let mut start = StreamPosition::START;
        let read = self.reading(stream, Content::Text, |m, input| {
            let (atoms, may_wait) = (&m.runtime.atoms, input.supply != Supply::Ready);
            let mut source = InputSource { input, m, fault: None };
            while source.peek(0).is_some_and(hornlift_frontend::chars::is_layout) {
                source.advance();
            }
            start = source.input.position;
            // A read that waits must not keep other threads from `op/3`.
            let read = if may_wait || module != atom::USER {
                let operators = m.operators_of(module);
                reader.read(&mut source, atoms, &operators, options)
            } else {
                reader.read(&mut source, atoms, &m.runtime.operators.read(), options)
            };
            source.fault.map_or(Ok(()), Err)?;
            if let Ok(None) = read {
                input.pass_end();
            }
            Ok(read.map_err(|error| syntax_error(&error, Some(input.name))))
        })?;
        let nodes = if let Ok(Some(read)) = &read { read.tree.nodes().len() } else { 0 };
        let parsed = read.map(|read| match read {
            Some(read) => self.parsed(read, with_names, past_comments(start, read)),
            None => {
                Parsed { term: atom::END_OF_FILE.into(), variables: Vec::new(), names: Vec::new(), start }
            }
        });
        self.io.reader = (nodes <= KEPT_NODES).then_some(reader);
        Ok(parsed)
    }

    /// A copy of the operators that the source text of a module sees.
    pub fn operators_of(&self, module: Atom) -> Operators {
        self.runtime.local_operators(module).unwrap_or_else(|| self.runtime.operators.read().clone())
    }

    /// Reads one token from a stream.
    pub fn read_token(&mut self, stream: Option<Term>) -> Result<Token, Exception> {
        let options = self.read_options();
        self.reading(stream, Content::Text, |m, input| {
            let mut source = InputSource { input, m, fault: None };
            let token = read_token(&mut source, &options);
            source.fault.map_or(Ok(()), Err)?;
            token.map_err(|error| syntax_error(&error, Some(input.name)))
        })
    }

    /// Reads a text that holds one term, whose full stop may be left out, with the operators of `module`.
    pub fn read_text(
        &mut self,
        module: Atom,
        text: &str,
        options: &ReadOptions,
        with_names: bool,
    ) -> Result<Parsed, Exception> {
        let read = match module {
            atom::USER => parse_term(text, &self.runtime.atoms, &self.runtime.operators.read(), options),
            _ => parse_term(text, &self.runtime.atoms, &self.operators_of(module), options),
        };
        let read = read.map_err(|error| syntax_error(&error, None))?;
        Ok(self.parsed(&read, with_names, past_comments(StreamPosition::START, &read)))
    }

    fn parsed(&mut self, read: &ReadTerm, with_names: bool, start: StreamPosition) -> Parsed {
        let mut variables = Vec::new();
        let term = self.from_tree(&read.tree, read.root, &mut variables);
        let names = read.variables().filter(|_| with_names).map(|variable| {
            let pair = [self.atom(variable.name), variables[variable.number as usize]];
            (self.compound(atom::EQUALS, &pair), variable.occurrences == 1)
        });
        Parsed { term, names: names.collect(), variables, start }
    }
}

/// Where a term's first token starts. Comments before it count one character a byte.
fn past_comments(before: StreamPosition, read: &ReadTerm) -> StreamPosition {
    let bytes = read.start.offset as u64;
    let (line, column) = (read.start.line.into(), u64::from(read.start.column) - 1);
    StreamPosition { characters: before.characters + bytes.saturating_sub(before.bytes), line, column, bytes }
}

fn syntax_error(error: &SyntaxError, file: Option<&str>) -> Exception {
    let file = file.map(|name| format!("{name}:")).unwrap_or_default();
    let help = error.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    Exception::error("syntax_error", &[error.kind], None).with_detail(format_args!("{file}{error}{help}"))
}
