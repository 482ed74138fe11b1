//! Reads the terms of one file, expands them, and hands each on as a clause or a directive.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use hornlift_frontend::decode::{self, Decoded, Encoding};
use hornlift_frontend::{
    Atom, Diagnostic, Dialect, NodeId, Operators, Position, ReadOptions, ReadTerm, Reader, Source, Span,
    StrSource, SyntaxError, atom, dcg, skip_shebang,
};

use super::conditional::Conditionals;
use super::expansion::{self, Hooks};
use super::file::SourceFile;
use super::matching::{self, Endings};
use super::{clause, context, directive, grammar, survey};
use crate::database::Place;
use crate::exception::{Cause, Exception};
use crate::machine::Machine;
use crate::message;
use crate::term::Term;

/// How much of a file is looked at to tell whether it is text at all.
const SAMPLE_BYTES: u64 = 4096;

pub(super) struct Contents {
    decoded: Decoded,
    has_bom: bool,
}

impl Contents {
    pub fn typed(text: String) -> Contents {
        Contents { decoded: decode::decode(text.into_bytes()), has_bom: false }
    }

    pub fn of(path: &Path) -> io::Result<Contents> {
        let (mut file, mut bytes) = (File::open(path)?, Vec::with_capacity(SAMPLE_BYTES as usize));
        file.by_ref().take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
        let sniffed = decode::sniff(&bytes);
        let is_narrow = matches!(sniffed.encoding, Encoding::Utf8 | Encoding::Windows1252);
        if is_narrow && bytes.contains(&0) || bytes.starts_with(b"\x7fELF") {
            return Err(io::Error::other("it is not a text file"));
        }
        file.read_to_end(&mut bytes)?;
        Ok(Contents { decoded: decode::decode(bytes), has_bom: sniffed.bom_length > 0 })
    }
}

/// A file that is being read.
pub(super) struct Text {
    pub name: String,
    pub number: u32,
    contents: Contents,
    position: Position,
    pub conditionals: Conditionals,
    /// Whether the operators and the module may have changed since the last term was read.
    has_run_goal: bool,
    term_hooks: Hooks,
    goal_hooks: Hooks,
    endings: Endings,
}

/// Raises only a halt or an abort: every other fault is reported, and reading goes on.
pub(super) fn read(m: &mut Machine, file: SourceFile, contents: Contents) -> Result<(), Exception> {
    let name = file.name.to_string_lossy().into_owned();
    let number = m.runtime.file_number(m.intern(&name));
    if file.path.is_absolute() {
        m.runtime.modules.write().paths.insert(number, file.key(m));
    }
    let mut source = StrSource::new(&contents.decoded.text);
    skip_shebang(&mut source);
    let position = source.position();
    let mut text = Text {
        name,
        number,
        contents,
        position,
        conditionals: Conditionals::default(),
        has_run_goal: true,
        term_hooks: Hooks::default(),
        goal_hooks: Hooks::default(),
        endings: Endings::default(),
    };
    if text.contents.decoded.malformed {
        let message = format!("some bytes are not valid {}", text.contents.decoded.encoding);
        text.report(m, Diagnostic::warning(message, &text.name, None).with_help("save the file as UTF-8"));
    }

    let is_included = m.loading.units.last().is_some_and(|unit| !unit.contents.files.is_empty());
    if let Some(unit) = m.loading.units.last_mut() {
        unit.contents.files.push(number);
        unit.contents.stamps.push(super::session::Stamp::of(&file.path));
    }
    let outer = std::mem::take(&mut m.loading.place);
    m.loading.open.push(file);
    let current = m.loading.current.take();
    let result = text.read_terms(m, is_included);
    m.loading.current = current;
    m.loading.open.pop();
    m.loading.place = outer;
    survey::keep_text(m, number, &text.contents.decoded.text);
    if let Some(deferral) = &mut m.loading.deferral {
        deferral.calls.keep_text(number, text.contents.decoded.text);
    }
    result
}

impl Text {
    fn read_terms(&mut self, m: &mut Machine, is_included: bool) -> Result<(), Exception> {
        if !is_included {
            self.mark(m, m.intern("begin_of_file"))?;
        }
        let (runtime, mut reader, mut local) = (m.runtime, Reader::new(), None);
        loop {
            m.check_interrupt()?;
            if std::mem::take(&mut self.has_run_goal) {
                local = runtime.local_operators(m.loading.module());
                self.find_hooks(m);
            }
            let start = self.position;
            let mut source = StrSource::at(&self.contents.decoded.text, start);
            let read = match &local {
                Some(operators) => reader.read_str(&mut source, &runtime.atoms, operators, &m.read_options()),
                None => {
                    reader.read_str(&mut source, &runtime.atoms, &runtime.operators.read(), &m.read_options())
                }
            };
            self.position = source.position();
            match read {
                Ok(None) => break,
                Ok(Some(read)) if matches!(read.tree.callable(read.root), Some((atom::END_OF_FILE, []))) => {
                    break;
                }
                Ok(Some(read)) => self.attempt(m, read, Text::take_term)?,
                // A branch that is left out may be in another system's syntax.
                Err(_) if self.conditionals.is_skipping() => {}
                Err(_)
                    if let Some(mut read) = super::foreign::read_declaration(
                        m,
                        &self.contents.decoded.text,
                        start,
                        local.as_ref(),
                    ) =>
                {
                    self.attempt(m, &mut read, Text::take_term)?
                }
                Err(error) => {
                    self.report(m, self.syntax_error(m, &error, start, local.as_ref()));
                    super::testing::take_unreadable(m, &self.contents.decoded.text, start.offset)?;
                }
            }
        }
        if !is_included {
            self.mark(m, atom::END_OF_FILE)?;
        }
        self.attempt(m, &mut ReadTerm::default(), |text, m, _| text.endings.add(m, text.number))?;
        for span in self.conditionals.unclosed() {
            self.report(m, Diagnostic::error("this `if` has no `endif`", &self.name, span));
        }
        Ok(())
    }

    fn find_hooks(&mut self, m: &Machine) {
        let module = m.loading.module();
        (self.term_hooks, self.goal_hooks) = (Hooks::for_terms(m, module), Hooks::for_goals(m, module));
    }

    /// Lets the hooks add terms at the start or the end of the file.
    fn mark(&mut self, m: &mut Machine, name: Atom) -> Result<(), Exception> {
        self.find_hooks(m);
        if !self.term_hooks.any() {
            return Ok(());
        }
        let mut read = ReadTerm::default();
        (read.root, read.start, read.end) = (read.tree.atom(name), self.position, self.position.offset);
        self.attempt(m, &mut read, Text::take_term)
    }

    /// The message for a term that starts at `start`. It tells if the SWI dialect can read that.
    fn syntax_error(
        &self,
        m: &Machine,
        error: &SyntaxError,
        start: Position,
        local: Option<&Operators>,
    ) -> Diagnostic {
        let diagnostic = Diagnostic::syntax_error(error, &self.name);
        if m.flags.dialect == Dialect::Swi
            || diagnostic.help.as_ref().is_some_and(|help| help.contains("--dialect"))
        {
            return diagnostic;
        }
        let mut operators = local.unwrap_or(&m.runtime.operators.read()).clone();
        operators.add_swi(&m.runtime.atoms);
        let options = ReadOptions { dialect: Dialect::Swi, ..m.read_options() };
        let mut source = StrSource::at(&self.contents.decoded.text, start);
        if Reader::new().read_str(&mut source, &m.runtime.atoms, &operators, &options).is_err() {
            return diagnostic;
        }
        let advice = "SWI-Prolog reads this: use `--dialect swi` or `:- expects_dialect(swi).`";
        let help =
            diagnostic.help.as_ref().map_or_else(|| advice.to_owned(), |help| format!("{help}\n{advice}"));
        diagnostic.with_help(help)
    }

    /// Runs `action`, gives its heap back, and reports its error as one in the term.
    fn attempt(
        &mut self,
        m: &mut Machine,
        read: &mut ReadTerm,
        action: impl FnOnce(&mut Text, &mut Machine, &mut ReadTerm) -> Result<(), Exception>,
    ) -> Result<(), Exception> {
        let current = m.loading.current;
        let result =
            m.tentatively(|m| m.guarded(|m| action(self, m, read)).map_err(|error| m.seal(error, None)));
        m.loading.current = current;
        let Err(exception) = result else { return Ok(()) };
        let Cause::Ball(ball) = &*exception.0 else { return Err(exception) };
        let account = message::explain(m, ball);
        let diagnostic = Diagnostic::error(account.summary, &self.name, whole(read));
        self.report(m, Diagnostic { help: account.help, ..diagnostic });
        Ok(())
    }

    fn take_term(&mut self, m: &mut Machine, read: &mut ReadTerm) -> Result<(), Exception> {
        (m.loading.place.file, m.loading.place.line) = (self.number, read.start.line);
        let goal = directive_goal(read);
        let has_hooks = self.term_hooks.any();
        self.has_run_goal = goal.is_some() || has_hooks;
        if goal.is_some() {
            m.loading.reports.iter_mut().for_each(|reports| reports.note_directive(&self.name, read.start));
            self.endings.add(m, self.number)?;
        }
        if let Some(goal) = goal
            && self.take_conditional(m, read, goal)?
        {
            survey::note_conditional(m, read);
            return Ok(());
        }
        if self.conditionals.is_skipping() {
            survey::note_conditional(m, read);
            return Ok(());
        }
        if goal.is_none()
            && let Some(warning) = Diagnostic::singletons(read, &self.name)
            && m.loading.units.last().is_some_and(|unit| !unit.allows_singletons)
        {
            self.report(m, warning);
        }
        if has_hooks {
            let term = context::present(m, read);
            if let Some(expansion) = self.term_hooks.expand_term(m, term)? {
                let items = expansion.expect_one_or_list()?;
                return items
                    .into_iter()
                    .try_for_each(|item| self.take_made(m, read, item, Text::take_expanded));
            }
        }
        self.take_expanded(m, read)
    }

    /// Goes on with a term that a hook has made in the place of `original`.
    fn take_made(
        &mut self,
        m: &mut Machine,
        original: &ReadTerm,
        term: Term,
        next: impl FnOnce(&mut Text, &mut Machine, &mut ReadTerm) -> Result<(), Exception>,
    ) -> Result<(), Exception> {
        let mut read = ReadTerm::default();
        (read.start, read.end) = (original.start, original.end);
        self.attempt(m, &mut read, |text, m, read| {
            grammar::require_acyclic(term)?;
            read.root = term.to_tree(&mut read.tree).0;
            next(text, m, read)
        })
    }

    /// Translates a grammar rule or a rule with `=>`, and expands the goals.
    fn take_expanded(&mut self, m: &mut Machine, read: &mut ReadTerm) -> Result<(), Exception> {
        let mut is_matching = false;
        match read.tree.callable(read.root) {
            Some((name, [])) if name == atom::END_OF_FILE || m.name(name) == "begin_of_file" => return Ok(()),
            // A plain ISO program may have facts of `=>`/2.
            Some((atom::MATCHING_RULE | atom::MATCHING_GRAMMAR_RULE, [_, _])) => {
                is_matching = m.flags.dialect == Dialect::Swi || m.loading.module() != atom::USER;
            }
            _ => {}
        }
        let translated = match is_matching {
            true => matching::translate_rule(&mut read.tree, read.root),
            false => dcg::translate_rule_in(m.flags.dialect, &mut read.tree, read.root),
        };
        match translated {
            Ok(root) => read.root = root,
            Err(error) => {
                self.report(m, Diagnostic::error(error.to_string(), &self.name, read.span(error.culprit())));
                return Ok(());
            }
        }
        if m.flags.dialect == Dialect::Clpr {
            crate::clam::classic::rewrite_source(m.runtime, m.loading.module(), read);
        }
        let has_goals =
            matches!(read.tree.callable(read.root), Some((atom::NECK | atom::QUERY | atom::COLON, _)));
        if has_goals && self.goal_hooks.any() {
            let clause = context::present(m, read);
            if let Some(clause) = expansion::expand_clause(m, m.loading.module(), clause)? {
                return self
                    .take_made(m, read, clause, |text, m, read| text.take_final(m, read, is_matching));
            }
        }
        self.take_final(m, read, is_matching)
    }

    fn take_final(&mut self, m: &mut Machine, read: &ReadTerm, is_matching: bool) -> Result<(), Exception> {
        if let Some(goal) = directive_goal(read) {
            self.endings.add(m, self.number)?;
            return directive::take(self, m, read, goal);
        }
        let predicate = clause::take(self, m, read, read.root)?;
        if is_matching {
            self.endings.note(m, predicate);
        }
        Ok(())
    }

    /// `:- encoding(Name)`. The encoding has been found from the bytes, and they leave only one
    /// doubt: Latin-1 text may happen to be valid UTF-8.
    pub fn declare_encoding(&mut self, m: &Machine, name: Term) -> Result<(), Exception> {
        let Contents { decoded, has_bom } = &mut self.contents;
        match m.name(name.expect_atom()?).to_lowercase().replace(['-', '_'], "").as_str() {
            "isolatin1" | "iso88591" | "latin1" | "windows1252" | "cp1252" | "octet" => {
                if decoded.encoding == Encoding::Utf8 && !*has_bom && !decoded.malformed {
                    let rest = decoded.text.split_off(self.position.offset);
                    decoded.text.extend(rest.bytes().map(decode::windows_1252));
                    decoded.encoding = Encoding::Windows1252;
                }
            }
            "utf8" | "ascii" | "text" | "default" | "utf16" | "utf16le" | "utf16be" | "unicodele"
            | "unicodebe" => {}
            _ => return Err(Exception::domain("encoding", name)),
        }
        Ok(())
    }

    pub fn place(&self, read: &ReadTerm) -> Place {
        Place { file: self.number, line: read.start.line, ..Place::default() }
    }

    pub fn report(&self, m: &mut Machine, diagnostic: Diagnostic) {
        super::report(m, &diagnostic, &self.contents.decoded.text);
    }
}

fn directive_goal(read: &ReadTerm) -> Option<NodeId> {
    match read.tree.callable(read.root) {
        Some((atom::NECK | atom::QUERY, &[goal])) => Some(goal),
        _ => None,
    }
}

pub(super) fn whole(read: &ReadTerm) -> Span {
    Span { start: read.start, end: read.end }
}

pub(super) fn term_of(m: &mut Machine, read: &ReadTerm, node: NodeId) -> Term {
    m.from_tree(&read.tree, node, &mut Vec::new())
}
