//! The Prolog flags of one machine (ISO 7.11): their values, and the table that declares them.

use std::io::{IsTerminal, stderr, stdout};
use std::num::NonZero;
use std::sync::Arc;
use std::thread::available_parallelism;

use hornlift_frontend::{Atom, Dialect, Quotes, atom};

use crate::exception::Exception;
use crate::io::options::{Refusal, Value, name_of};
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::message::allows_colour;
use crate::program::Hazard;
use crate::term::{MAX_ARITY, Number, Record, Term};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OccursCheck {
    #[default]
    False,
    True,
    Error,
}

/// What a call of an undefined predicate does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unknown {
    #[default]
    Error,
    Fail,
    Warning,
}

#[derive(Clone, Debug, Default)]
pub struct Flags {
    pub occurs_check: OccursCheck,
    pub unknown: Unknown,
    pub dialect: Dialect,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// The program's name, then its arguments.
    pub argv: Vec<String>,
    /// Whether the standard order compares a float with an integer by value, as SWI-Prolog does.
    pub order_numbers_by_value: bool,
    pub ignore_char_conversion: bool,
    pub debug: bool,
    pub iso: bool,
    pub commit_trace: bool,
    /// What `select_clp_solver/1` has chosen.
    pub(crate) solver: crate::solvers::SolverId,
    cpu_count: Option<NonZero<usize>>,
    table_space: Option<usize>,
    created: Vec<CreatedFlag>,
}

impl Flags {
    #[inline]
    pub fn table_space(&self) -> usize {
        self.table_space.unwrap_or(crate::tabling::DEFAULT_TABLE_SPACE)
    }

    /// Whether to let pass what SWI-Prolog lets pass: unknown options and flags, bytes on text streams.
    pub fn is_lax(&self) -> bool {
        self.dialect == Dialect::Swi && !self.iso
    }
}

/// The values that a created flag may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlagType {
    Boolean,
    Atom,
    Integer,
    Float,
    Term,
}

impl FlagType {
    pub const NAMES: [(&str, FlagType); 5] = [
        ("boolean", FlagType::Boolean),
        ("atom", FlagType::Atom),
        ("integer", FlagType::Integer),
        ("float", FlagType::Float),
        ("term", FlagType::Term),
    ];

    /// The narrowest type that has `value`.
    pub fn of(m: &Machine, value: Term) -> FlagType {
        match value.number() {
            Some(Number::Int(_) | Number::Big(_)) => FlagType::Integer,
            Some(Number::Float(_)) => FlagType::Float,
            _ if Value::new(m, value).one_of(&SWITCH).is_ok() => FlagType::Boolean,
            _ if value.as_atom().is_some() && !value.is_nil() => FlagType::Atom,
            _ => FlagType::Term,
        }
    }

    fn admits(self, m: &Machine, value: Term) -> bool {
        match self {
            FlagType::Term => true,
            FlagType::Atom => value.as_atom().is_some(),
            _ => self == FlagType::of(m, value),
        }
    }
}

#[derive(Clone, Debug)]
struct CreatedFlag {
    name: Atom,
    value: Arc<Record>,
    kind: FlagType,
    read_only: bool,
}

/// A flag that Hornlift itself has.
struct Declaration {
    name: &'static str,
    get: fn(&mut Machine) -> Term,
    set: Option<Setter>,
}

type Setter = fn(&mut Machine, Term) -> Result<(), Refusal>;

macro_rules! declarations {
    ($(#[doc = $doc:literal] $name:literal => $get:expr $(, $set:expr)?;)*) => {
        &[$(Declaration { name: $name, get: $get, set: declarations!(@set $($set)?) },)*]
    };
    (@set) => { None };
    (@set $set:expr) => { Some($set) };
}

/// A flag of the SWI dialect. It follows the environment until the program sets it, and so creates it.
pub const COLOR_TERM: &str = "color_term";

const SWITCH: [(&str, bool); 4] = [("on", true), ("off", false), ("true", true), ("false", false)];
const DIALECTS: [(&str, Dialect); 3] =
    [("iso", Dialect::Iso), ("swi", Dialect::Swi), ("clpr", Dialect::Clpr)];
const UNKNOWN: [(&str, Unknown); 3] =
    [("error", Unknown::Error), ("fail", Unknown::Fail), ("warning", Unknown::Warning)];
const OCCURS_CHECK: [(&str, OccursCheck); 3] =
    [("false", OccursCheck::False), ("true", OccursCheck::True), ("error", OccursCheck::Error)];

/// `dialect` comes before the flags that it changes, so that values can be restored in this order.
const DECLARATIONS: &[Declaration] = declarations! {
    /// Integers have no bounds.
    "bounded" => |_| atom::FALSE.into();
    /// The highest integer that fits 64 bits.
    "max_integer" => |m| m.integer(i64::MAX);
    /// The lowest integer that fits 64 bits.
    "min_integer" => |m| m.integer(i64::MIN);
    /// How `//` and `rem` round.
    "integer_rounding_function" => |m| m.atom("toward_zero");
    /// The highest arity of a compound term.
    "max_arity" => |_| Term::small(MAX_ARITY as i64);
    /// The highest arity of a predicate.
    "max_procedure_arity" => |_| Term::small(MAX_PROCEDURE_ARITY as i64);
    /// Whose syntax and habits to follow: `iso`, `swi` or `clpr`.
    "dialect" => |m| m.atom(name_of(&DIALECTS, m.flags.dialect)),
        |m, value| Value::new(m, value).one_of(&DIALECTS).map(|dialect| m.set_dialect(dialect));
    /// Whether options, flags and stream arguments are checked strictly, whatever the dialect.
    "iso" => |m| Term::boolean(m.flags.iso),
        |m, value| Value::new(m, value).boolean().map(|iso| m.flags.iso = iso);
    /// Whether reading applies the table of char_conversion/2: `on` or `off`.
    "char_conversion" => |m| m.atom(name_of(&SWITCH, !m.flags.ignore_char_conversion)),
        |m, value| Value::new(m, value).one_of(&SWITCH).map(|on| m.flags.ignore_char_conversion = !on);
    /// `on` or `off`. It does not change how goals run.
    "debug" => |m| m.atom(name_of(&SWITCH, m.flags.debug)),
        |m, value| Value::new(m, value).one_of(&SWITCH).map(|on| m.flags.debug = on);
    /// What a call of an undefined predicate does: `error`, `fail` or `warning`.
    "unknown" => |m| m.atom(name_of(&UNKNOWN, m.flags.unknown)),
        |m, value| Value::new(m, value).one_of(&UNKNOWN).map(|unknown| m.flags.unknown = unknown);
    /// What text in double quotes is read as: `codes`, `chars`, `atom` or `string`.
    "double_quotes" => |m| m.atom(m.flags.double_quotes.text()),
        |m, value| Value::new(m, value).named(Quotes::from_text).map(|quotes| m.flags.double_quotes = quotes);
    /// What text in back quotes is read as: `codes`, `chars`, `atom` or `string`.
    "back_quotes" => |m| m.atom(m.flags.back_quotes.text()),
        |m, value| Value::new(m, value).named(Quotes::from_text).map(|quotes| m.flags.back_quotes = quotes);
    /// Whether unification may make a cyclic term (`false`), fails (`true`) or raises (`error`).
    "occurs_check" => |m| m.atom(name_of(&OCCURS_CHECK, m.flags.occurs_check)), set_occurs_check;
    /// The program's name, then its arguments.
    "argv" => argv, set_argv;
    /// The most that the stacks may hold, in bytes.
    "stack_limit" => |m| m.integer(m.memory_limit() as i64), set_stack_limit;
    /// The most that one thread's tables may hold, in bytes.
    "table_space" => |m| m.integer(m.flags.table_space() as i64),
        |m, value| Value::new(m, value).to(|bytes| bytes.as_small()?.try_into().ok())
            .map(|bytes| m.flags.table_space = Some(bytes));
    /// Threads are supported.
    "threads" => |_| atom::TRUE.into();
    /// How many threads concurrent_maplist/2 and its kin use; at first, the processors at hand.
    "cpu_count" => |m| Term::small(m.flags.cpu_count.or(available_parallelism().ok()).map_or(1, usize::from) as i64),
        |m, value| Value::new(m, value).to(|count| NonZero::new(count.as_small()?.try_into().ok()?))
            .map(|count| m.flags.cpu_count = Some(count));
    /// Whether rose/1,2 and agents/1 write a line to `user_error` for each commit.
    "commit_trace" => |m| Term::boolean(m.flags.commit_trace),
        |m, value| Value::new(m, value).boolean().map(|on| m.flags.commit_trace = on);
    /// The name of this system.
    "prolog_name" => |m| m.atom("Hornlift");
    /// Its version, as 10000 * major + 100 * minor + patch.
    "version" => |_| Term::small(version().into_iter().fold(0, |number, part| 100 * number + part));
    /// Its version, as `hornlift(Major, Minor, Patch, [])`.
    "version_data" => |m| {
        let [major, minor, patch] = version().map(Term::small);
        m.structure("hornlift", &[major, minor, patch, Term::NIL])
    };
};

fn version() -> [i64; 3] {
    [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
        .map(|part| part.parse().unwrap_or(0))
}

fn set_occurs_check(m: &mut Machine, value: Term) -> Result<(), Refusal> {
    m.flags.occurs_check = Value::new(m, value).one_of(&OCCURS_CHECK)?;
    if m.flags.occurs_check != OccursCheck::False {
        m.runtime.raise_hazard(Hazard::OccursCheck);
    }
    Ok(())
}

fn set_stack_limit(m: &mut Machine, value: Term) -> Result<(), Refusal> {
    let bytes = value.as_small().and_then(|bytes| u64::try_from(bytes).ok()).ok_or(Refusal::Invalid)?;
    if m.set_memory_limit(bytes) { Ok(()) } else { Err(Refusal::Invalid) }
}

/// SWI-Prolog's scripts expect the flag without the program's name.
fn hidden_arguments(m: &Machine) -> usize {
    usize::from(m.flags.dialect == Dialect::Swi).min(m.flags.argv.len())
}

fn argv(m: &mut Machine) -> Term {
    let arguments: Vec<Term> =
        m.flags.argv[hidden_arguments(m)..].iter().map(|argument| m.atom(argument)).collect();
    m.list(&arguments)
}

fn set_argv(m: &mut Machine, value: Term) -> Result<(), Refusal> {
    let items = value.expect_list().map_err(|_| Refusal::Invalid)?;
    let arguments = items.into_iter().map(|item| Some(m.atomic_text(item)?.into_owned()));
    let arguments: Vec<String> = arguments.collect::<Option<_>>().ok_or(Refusal::Invalid)?;
    m.flags.argv.splice(hidden_arguments(m).., arguments);
    Ok(())
}

impl Machine {
    /// Changes the dialect, and the flags and operators that go with it.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        let swi = dialect == Dialect::Swi;
        if std::mem::replace(&mut self.flags.dialect, dialect) == dialect {
            return;
        }
        self.flags.double_quotes = if swi { Quotes::String } else { Quotes::Codes };
        self.flags.order_numbers_by_value = swi;
        if swi {
            self.runtime.operators.write().add_swi(&self.runtime.atoms);
        } else if dialect == Dialect::Clpr {
            (self.flags.unknown, self.flags.double_quotes) = (Unknown::Warning, Quotes::Atom);
            crate::clam::classic::enter(self.runtime);
        }
    }

    /// The names of all flags, declared and created.
    pub fn flag_names(&self) -> Vec<Atom> {
        let declared = DECLARATIONS.iter().map(|declaration| self.intern(declaration.name));
        let colour = Some(self.intern(COLOR_TERM)).filter(|&name| self.is_unset_colour(name));
        declared.chain(colour).chain(self.flags.created.iter().map(|created| created.name)).collect()
    }

    pub fn flag(&mut self, name: Atom) -> Option<Term> {
        if let Some(declaration) = self.declaration(name) {
            return Some((declaration.get)(self));
        }
        if self.is_unset_colour(name) {
            let is_wanted = stdout().is_terminal() && stderr().is_terminal() && allows_colour();
            return Some(Term::boolean(is_wanted));
        }
        let value = self.created(name)?.value.clone();
        Some(self.instantiate(value.words()))
    }

    /// The declared flags that are part of a program's state, with their values, which are atoms.
    /// Giving them to [`Machine::set_flag`] in this order restores them.
    pub fn settable_flags(&mut self) -> Vec<(Atom, Atom)> {
        let settable = DECLARATIONS.iter().filter(|flag| flag.set.is_some() && flag.name != "argv");
        settable.filter_map(|flag| Some((self.intern(flag.name), (flag.get)(self).as_atom()?))).collect()
    }

    /// A `create_prolog_flag/3` goal for each flag that the program has created.
    pub fn flag_creation_goals(&mut self) -> Vec<Term> {
        let goals = self.flags.created.clone().into_iter().map(|flag| {
            let access = if flag.read_only { "read_only" } else { "read_write" };
            let options = [("type", name_of(&FlagType::NAMES, flag.kind)), ("access", access)]
                .map(|(option, value)| self.structure(option, &[self.atom(value)]));
            let (value, options) = (self.instantiate(flag.value.words()), self.list(&options));
            self.structure("create_prolog_flag", &[flag.name.into(), value, options])
        });
        goals.collect()
    }

    pub fn set_flag(&mut self, name: Atom, value: Term) -> Result<(), Exception> {
        match (self.declaration(name), self.created(name)) {
            (Some(Declaration { set: Some(set), .. }), _) => {
                set(self, value).map_err(|_| self.bad_value(name, value))
            }
            (Some(_), _) => Err(Exception::permission("modify", "flag", name.into())),
            (_, Some(created)) => self.create_flag(name, value, created.kind, false),
            _ if self.is_unset_colour(name) => self.create_flag(name, value, FlagType::Boolean, false),
            // These tune SWI-Prolog's own solver, and no answer depends on them.
            _ if self.flags.is_lax() || self.name(name).starts_with("clpfd_") => {
                self.create_flag(name, value, FlagType::Term, false)
            }
            _ => Err(Exception::domain("prolog_flag", name.into())),
        }
    }

    /// Makes a flag, or makes it anew. A declared flag is only set.
    pub fn create_flag(
        &mut self,
        name: Atom,
        value: Term,
        kind: FlagType,
        read_only: bool,
    ) -> Result<(), Exception> {
        if self.declaration(name).is_some() {
            return self.set_flag(name, value);
        }
        if self.created(name).is_some_and(|created| created.read_only) {
            return Err(Exception::permission("modify", "flag", name.into()));
        }
        if !kind.admits(self, value) {
            return Err(self.bad_value(name, value));
        }
        let value = Arc::new(self.record(value));
        self.flags.created.retain(|created| created.name != name);
        self.flags.created.push(CreatedFlag { name, value, kind, read_only });
        Ok(())
    }

    fn declaration(&self, name: Atom) -> Option<&'static Declaration> {
        let name = self.name(name);
        DECLARATIONS.iter().find(|declaration| declaration.name == name)
    }

    fn is_unset_colour(&self, name: Atom) -> bool {
        self.flags.dialect == Dialect::Swi && self.name(name) == COLOR_TERM && self.created(name).is_none()
    }

    fn created(&self, name: Atom) -> Option<&CreatedFlag> {
        self.flags.created.iter().find(|created| created.name == name)
    }

    fn bad_value(&mut self, name: Atom, value: Term) -> Exception {
        Exception::domain("flag_value", self.compound(atom::PLUS, &[name.into(), value]))
    }
}
