//! Which arguments of a predicate name something in the caller's module, and how a goal that is
//! a term passes that module.

use hornlift_frontend::{Atom, atom};

use crate::builtins::BuiltinCode;
use crate::library;
use crate::machine::Machine;
use crate::program::{Predicate, Property, Runtime};
use crate::term::Term;

/// A set of argument positions, and whether the predicate is transparent.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct MetaArguments(pub u64);

impl MetaArguments {
    /// Only so many leading arguments can be in the set.
    pub const LIMIT: usize = 63;
    const TRANSPARENT: u64 = 1 << MetaArguments::LIMIT;

    fn of<'a>(specifiers: impl Iterator<Item = &'a str>, is_meta: impl Fn(&str) -> bool) -> MetaArguments {
        let chosen =
            specifiers.take(MetaArguments::LIMIT).enumerate().filter(|(_, text)| is_meta(text.trim()));
        MetaArguments(chosen.map(|(position, _)| 1 << position).sum())
    }

    /// Whether a specifier of `meta_predicate/1` asks for the module.
    pub fn is_specifier(text: &str) -> bool {
        matches!(text.as_bytes(), [b'0'..=b'9' | b':' | b'^'] | b"//")
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn is_transparent(self) -> bool {
        self.0 & MetaArguments::TRANSPARENT != 0
    }

    pub fn contains(self, position: usize) -> bool {
        position < MetaArguments::LIMIT && self.0 >> position & 1 != 0
    }
}

/// How one of the system's predicates calls an argument whose mode starts with a colon.
fn system_specifier(name: &str, arity: usize) -> &'static str {
    const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];
    match (name, arity) {
        ("call" | "maplist" | "foldl" | "scanl" | "concurrent_maplist", _) => {
            DIGITS.get(arity - 1).unwrap_or(&":")
        }
        ("include" | "exclude", 3) | ("partition", 4) => "1",
        ("convlist" | "map_list_to_pairs" | "max_member" | "min_member", 3) | ("partition", 5) => "2",
        ("predsort", 3) => "3",
        ("phrase", _) => "//",
        ("bagof" | "setof" | "aggregate", _) => "^",
        ("," | ";" | "|" | "->" | "*->" | "\\+" | "not" | "once" | "ignore" | "forall" | "time" | "$", _)
        | ("catch" | "catch_with_backtrace" | "call_cleanup" | "setup_call_cleanup" | "initialization", _)
        | ("findall" | "findnsols" | "aggregate_all" | "with_output_to" | "call_with_time_limit", _)
        | ("limit" | "offset" | "distinct" | "order_by" | "call_nth" | "assertion" | "freeze" | "when", _)
        | ("tnot" | "not_exists" | "tabled_call" | "call_delays" | "call_residual_program", _)
        | ("fd_minimize" | "fd_maximize", _)
        | ("thread_create" | "with_mutex" | "setup_call_catcher_cleanup", _)
        | ("&" | "with_taken" | "replacet", _) => "0",
        _ => ":",
    }
}

impl Runtime {
    /// The arguments of one of the system's predicates, as the manual shows them.
    pub fn modes(&self, predicate: &Predicate) -> Option<&'static str> {
        let export = || library::find(self.atoms.text(predicate.name), predicate.arity);
        let modes = predicate.builtin().map(|builtin| builtin.modes);
        modes.or_else(|| export().filter(|_| predicate.is_system()).map(|export| export.modes))
    }

    pub fn meta_arguments(&self, predicate: &Predicate) -> MetaArguments {
        match self.modes(predicate) {
            Some("") if self.is_script_entry(predicate) => MetaArguments(MetaArguments::TRANSPARENT),
            Some(modes) => MetaArguments::of(modes.split(','), |mode| mode.starts_with(':')),
            None if predicate.has(Property::Meta) => predicate.meta_arguments(),
            None => MetaArguments::default(),
        }
    }

    /// The library's `main/0` has no argument to learn its caller's module from.
    fn is_script_entry(&self, predicate: &Predicate) -> bool {
        predicate.arity == 0 && self.atoms.text(predicate.name) == "main"
    }

    /// The arguments that a call from `module` must qualify. The system takes a plain one to be
    /// of `user`, and a built-in that is not called in line knows its caller.
    pub fn arguments_to_qualify(&self, module: Atom, callee: &Predicate) -> MetaArguments {
        let knows_caller =
            callee.builtin().is_some_and(|builtin| matches!(builtin.code, BuiltinCode::Nondet(_)));
        let goes_without_saying = callee.is_system() && matches!(module, atom::USER | atom::SYSTEM);
        if knows_caller || goes_without_saying && !self.is_script_entry(callee) {
            return MetaArguments::default();
        }
        self.meta_arguments(callee)
    }

    /// The specifier of each argument, as `meta_predicate/1` takes them.
    pub fn specifiers_of(&self, predicate: &Predicate) -> Option<Vec<&str>> {
        let Some(modes) = self.modes(predicate) else {
            let text = *self.modules.read().specifiers.get(&predicate.id)?;
            return Some(self.atoms.text(text).split(',').collect());
        };
        let name = self.atoms.text(predicate.name);
        let specifier = |mode: &str| match mode.trim_start().chars().next() {
            Some(':') => system_specifier(name, predicate.arity),
            Some('+') => "+",
            Some('-') => "-",
            _ => "?",
        };
        Some(modes.split(',').map(specifier).collect())
    }

    pub fn declare_meta(&self, predicate: &Predicate, specifiers: &[&str]) {
        self.modules.write().specifiers.insert(predicate.id, self.atoms.intern(&specifiers.join(",")));
        self.set_meta(predicate, MetaArguments::of(specifiers.iter().copied(), MetaArguments::is_specifier));
    }

    /// A predicate that has meta arguments gets its caller's module in those.
    pub fn declare_transparent(&self, predicate: &Predicate) {
        if self.meta_arguments(predicate).is_empty() {
            self.set_meta(predicate, MetaArguments(MetaArguments::TRANSPARENT));
        }
    }

    fn set_meta(&self, predicate: &Predicate, arguments: MetaArguments) {
        if predicate.is_system() || self.meta_arguments(predicate) == arguments {
            return;
        }
        predicate.set_meta_arguments(arguments);
        predicate.set(Property::Meta);
        if predicate.has(Property::Called) {
            self.forget_program_code();
        }
        self.changed(predicate);
    }
}

impl Machine {
    /// `Module:Term`, with exactly one module.
    pub fn qualify(&mut self, module: Atom, term: Term) -> Term {
        match term.matches(atom::COLON) {
            Some([own, inner]) if own.as_atom().is_none() || inner.matches::<2>(atom::COLON).is_none() => {
                term
            }
            _ => {
                let (module, plain) = term.strip_module(module);
                match plain.matches::<2>(atom::COLON) {
                    Some(_) => plain,
                    None => self.compound(atom::COLON, &[module.into(), plain]),
                }
            }
        }
    }

    /// `Module:Term`, or only the term where `user` goes without saying.
    pub fn qualify_outside_user(&mut self, module: Atom, term: Term) -> Term {
        if matches!(module, atom::USER | atom::SYSTEM) { term } else { self.qualify(module, term) }
    }

    /// `Name/Arity`, with the module unless that is `user` or `system`.
    pub fn indicator_of(&mut self, predicate: &Predicate) -> Term {
        let indicator = self.indicator(predicate.name, predicate.arity);
        self.qualify_outside_user(predicate.module, indicator)
    }

    /// Passes `module` to the predicate whose arguments are in the registers.
    pub(crate) fn pass_module(&mut self, module: Atom, arguments: MetaArguments) {
        if arguments.is_transparent() {
            return self.set_caller_module(module);
        }
        let mut positions = arguments.0;
        while positions != 0 {
            let position = positions.trailing_zeros() as usize;
            self.regs.args[position] = self.qualify(module, self.regs.args[position]);
            positions &= positions - 1;
        }
    }

    /// Each clause of a transparent predicate starts by reading this, so backtracking restores it.
    pub(crate) fn set_caller_module(&mut self, module: Atom) {
        let earlier = std::mem::replace(&mut self.caller_module, module);
        if earlier != module {
            self.on_undo(move |m| m.caller_module = earlier);
        }
    }
}
