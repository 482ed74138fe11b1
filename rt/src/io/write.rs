//! Writing heap terms with the front end's writer.

use std::borrow::Cow;
use std::fmt::{self, Write};

use hornlift_frontend::{Operators, Shape, TermView, WriteOptions, atom, chars, write_term};

use super::naming::Names;
use super::style::{Attributes, Cycles, Style};
use super::{BUFFER_SIZE, Stream};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Number, Term, View};

impl Machine {
    /// The text of a term, for a message. One too long for memory is cut short with `...`.
    pub fn term_text(&mut self, term: Term, options: WriteOptions) -> String {
        let mut text = String::new();
        if self.append_term(&mut text, term, &options.into()).is_err() {
            text.truncate(text.floor_char_boundary(BUFFER_SIZE));
            text.push_str("...");
        }
        text
    }

    /// Appends the text of a term.
    pub fn append_term(&mut self, text: &mut String, term: Term, style: &Style) -> Result<(), Exception> {
        self.render(text, None, term, style)
    }

    /// Writes a term to an output stream, a block at a time.
    pub fn put_term(&mut self, stream: &Stream, term: Term, style: &Style) -> Result<(), Exception> {
        if let View::Atom(name) = term.view()
            && !(style.options.quoted || style.portray || style.full_stop || style.new_line)
            && style.options.priority == WriteOptions::PLAIN.priority
        {
            return self.put_text(stream, self.name(name));
        }
        let fitted = style.fitted_to(self, stream);
        self.with_scratch(|m, text| {
            m.render(text, Some(stream), term, fitted.as_ref().unwrap_or(style))?;
            m.put_text(stream, text)
        })
    }

    /// Lends `action` an empty string that seldom needs to grow.
    pub(super) fn with_scratch<T>(&mut self, action: impl FnOnce(&mut Machine, &mut String) -> T) -> T {
        let mut text = std::mem::take(&mut self.io.scratch);
        let result = action(self, &mut text);
        text.clear();
        text.shrink_to(2 * BUFFER_SIZE);
        self.io.scratch = text;
        result
    }

    /// Appends a term to `text`, which overflows into `stream` if there is one.
    fn render(
        &mut self,
        text: &mut String,
        stream: Option<&Stream>,
        term: Term,
        style: &Style,
    ) -> Result<(), Exception> {
        if let Some(shown) = style.attributes {
            let names = self.names_with_attributes(term, style, shown)?;
            return self.render(text, stream, term, &Style { names, attributes: None, ..*style });
        }
        let bounded = style.options.max_depth > 0 && style.cycles != Cycles::Equations;
        let term = match if bounded { None } else { self.finite_form(term) } {
            Some(_) if style.cycles == Cycles::Refused => return Err(Exception::domain("cyclic_term", term)),
            finite => finite.unwrap_or(term),
        };
        if style.portray && self.has_portray_hook() {
            self.render_portrayed(text, term, style)?;
        } else {
            self.render_finite(text, stream, term, &style.options, style)?;
        }
        if style.full_stop {
            end_clause(text);
        }
        if style.full_stop || style.new_line {
            text.push(if style.new_line { '\n' } else { ' ' });
        }
        Ok(())
    }

    /// Variables inside attributes are written by their names alone, as attributes are often cyclic.
    fn names_with_attributes(
        &mut self,
        term: Term,
        style: &Style,
        shown: Attributes,
    ) -> Result<Names, Exception> {
        let mut names = style.names.clone();
        let inner =
            Style { names: names.clone(), attributes: None, full_stop: false, new_line: false, ..*style };
        for var in term.variables() {
            let Some(chain) = var.attributes() else { continue };
            let mut name = String::new();
            self.append_term(&mut name, var, &inner)?;
            name.push('{');
            match shown {
                Attributes::Dots => name.push_str("..."),
                Attributes::Write => self.append_term(&mut name, chain, &inner)?,
                Attributes::Portray => self.portray_attributes(&mut name, var, chain, &inner)?,
            }
            names.insert(var, (name + "}").into());
        }
        Ok(names)
    }

    fn portray_attributes(
        &mut self,
        text: &mut String,
        var: Term,
        mut chain: Term,
        style: &Style,
    ) -> Result<(), Exception> {
        while let Some([module, value, rest]) = chain.matches(atom::ATT) {
            let (name, hook) = (module.expect_atom()?, self.intern("attr_portray_hook"));
            if self.runtime.find(name, hook, 2).is_some_and(|hook| hook.is_defined()) {
                let (_, portrayed) = self.tentatively(|m| {
                    let goal = m.compound(hook, &[value, var]);
                    m.capture(0, |m| m.solve_once_in(name, goal))
                })?;
                text.push_str(&portrayed);
            } else {
                self.append_term(text, module, style)?;
                text.push_str(" = ...");
            }
            text.push_str(if rest.is_nil() { "" } else { ", " });
            chain = rest;
        }
        Ok(())
    }

    /// Runs no Prolog, so it may hold the operator table. Of `style`, only the names and the module count.
    pub(super) fn render_finite(
        &self,
        text: &mut String,
        stream: Option<&Stream>,
        term: Term,
        options: &WriteOptions,
        style: &Style,
    ) -> Result<(), Exception> {
        let overflow = |text: &mut String| {
            self.check_interrupt()?;
            let Some(stream) = stream else { return self.check_room(text.len() as u64) };
            self.put_text(stream, text).map(|()| text.clear())
        };
        let mut view = HeapView { style, heap_start: self.heap_start(), portray: |_, _: &mut String| false };
        let options = &self.in_dialect(*options);
        let local = style.module.and_then(|module| self.runtime.local_operators(module));
        let global = self.runtime.operators.read();
        let operators = local.as_ref().unwrap_or(&global);
        let mut sink = Sink { text, overflow, fault: None };
        _ = write_term(&mut sink, &mut view, term, &self.runtime.atoms, operators, options);
        sink.fault.map_or(Ok(()), Err)
    }

    fn in_dialect(&self, options: WriteOptions) -> WriteOptions {
        WriteOptions { escapes_quote: self.flags.is_lax(), ..options }
    }

    fn has_portray_hook(&self) -> bool {
        self.runtime.find(atom::USER, self.intern("portray"), 1).is_some_and(|hook| hook.is_defined())
    }

    fn render_portrayed(&mut self, text: &mut String, term: Term, style: &Style) -> Result<(), Exception> {
        // The hook may call `op/3`, so the table cannot stay locked.
        let operators: Operators = self.operators_of(style.module.unwrap_or(atom::USER));
        let (atoms, heap_start, limit) = (&self.runtime.atoms, self.heap_start(), self.memory_limit());
        let options = self.in_dialect(style.options);
        let (raised, too_long) = (std::cell::OnceCell::new(), self.out_of_memory());
        let portray = |term: Term, out: &mut String| {
            raised.get().is_none()
                && !term.is_var()
                && self.call_portray(term, out).unwrap_or_else(|exception| raised.set(exception).is_ok())
        };
        let overflow = |text: &mut String| match raised.get().is_none() && text.len() as u64 <= limit {
            true => Ok(()),
            false => Err(Exception::abort()),
        };
        let mut view = HeapView { style, heap_start, portray };
        let mut sink = Sink { text, overflow, fault: None };
        let stopped = write_term(&mut sink, &mut view, term, atoms, &operators, &options).is_err();
        raised.into_inner().or(stopped.then_some(too_long)).map_or(Ok(()), Err)
    }

    /// The hook's bindings are undone: they could make the term cyclic while it is being written.
    fn call_portray(&mut self, term: Term, out: &mut String) -> Result<bool, Exception> {
        let (portrayed, text) = self.tentatively(|m| {
            let goal = m.structure("portray", &[term]);
            m.capture(0, |m| m.solve_once(goal))
        })?;
        if portrayed {
            out.push_str(&text);
        }
        Ok(portrayed)
    }

    /// The heap, as the frontend's writers see it.
    pub(crate) fn heap_view<'a>(&self, style: &'a Style) -> impl TermView<Term = Term> + use<'a> {
        HeapView { style, heap_start: self.heap_start(), portray: |_, _: &mut String| false }
    }

    fn heap_start(&self) -> u64 {
        self.regs.heap_top - self.memory_in_use()[0]
    }
}

/// Appends a full stop that cannot be read as part of the last token.
pub(super) fn end_clause(text: &mut String) {
    text.push_str(if text.ends_with(chars::is_symbol) { " ." } else { "." });
}

/// Collects text, and lets `overflow` deal with it whenever there is more than a block.
struct Sink<'a, F> {
    text: &'a mut String,
    overflow: F,
    fault: Option<Exception>,
}

impl<F: FnMut(&mut String) -> Result<(), Exception>> Write for Sink<'_, F> {
    #[inline]
    fn write_str(&mut self, part: &str) -> fmt::Result {
        if self.text.len() > BUFFER_SIZE
            && let Err(fault) = (self.overflow)(self.text)
        {
            self.fault = Some(fault);
            return Err(fmt::Error);
        }
        self.text.push_str(part);
        Ok(())
    }
}

struct HeapView<'a, F> {
    style: &'a Style,
    heap_start: u64,
    portray: F,
}

impl<F: FnMut(Term, &mut String) -> bool> TermView for HeapView<'_, F> {
    type Term = Term;

    #[inline]
    fn shape(&self, term: Term) -> Shape<'_> {
        match term.view() {
            View::Var(_) => Shape::Var,
            View::Atom(name) => Shape::Atom(name),
            View::Int(value) => Shape::Int(value),
            View::Float(value) => Shape::Float(value),
            View::String(text) => Shape::String(text.into()),
            View::Compound(compound) => Shape::Compound(compound.name, compound.arity),
            View::Big(_) | View::Rational(_) => match term.number() {
                Some(Number::Int(value)) => Shape::Int(value),
                Some(Number::Big(value)) => Shape::Big(Cow::Owned(value)),
                Some(Number::Rational(value)) => Shape::Rational(Cow::Owned(value)),
                _ => unreachable!("the box holds an exact number"),
            },
        }
    }

    #[inline]
    fn arg(&self, term: Term, index: usize) -> Term {
        term.as_compound().expect("the writer asks only compounds for arguments").arg(index)
    }

    fn variable_name(&mut self, term: Term, out: &mut String) {
        match self.style.names.get(&term.deref()) {
            Some(name) => out.push_str(name),
            None => _ = write!(out, "_{}", term.deref().address().wrapping_sub(self.heap_start) / 8),
        }
    }

    #[inline]
    fn portray(&mut self, term: Term, out: &mut String) -> bool {
        (self.portray)(term, out)
    }
}
