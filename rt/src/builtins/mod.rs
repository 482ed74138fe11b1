//! The built-in predicates written in Rust, and how one is declared.

#![forbid(unsafe_code)]

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;

/// Declares the built-ins of a file, as its `BUILTINS`.
///
/// ```text
/// builtins! {
///     /// Length is the number of characters in Atom.
///     iso det "atom_length"/2 "+Atom, ?Length" => atom_length;
/// }
/// fn atom_length(m: &mut Machine, [atom, length]: [Term; 2]) -> Outcome { ... }
/// ```
///
/// A program may define its own version of an `extra` built-in, but not of an `iso` one. A `det`
/// one gives at most one answer and is called in line; a `nondet` one returns a [`Flow`], so it
/// may leave a choice point or go on to another predicate. Arguments arrive dereferenced.
macro_rules! builtins {
    ($($(#[doc = $doc:literal])+ $origin:ident $kind:ident $name:literal / $arity:literal $modes:literal => $function:expr;)*) => {
        pub(crate) const BUILTINS: &[$crate::builtins::Builtin] = &[$($crate::builtins::Builtin {
            name: $name,
            arity: $arity,
            modes: $modes,
            summary: concat!($($doc),+),
            iso: builtins!(@$origin),
            code: builtins!(@$kind |m| {
                let function: fn(&mut $crate::Machine, [$crate::Term; $arity]) -> _ = $function;
                let args = m.arguments();
                function(m, args)
            }),
        },)*];
    };
    (@iso) => { true };
    (@extra) => { false };
    (@det $code:expr) => { $crate::builtins::BuiltinCode::Det($code) };
    (@nondet $code:expr) => { $crate::builtins::BuiltinCode::Nondet($code) };
}

/// Lists the files of this folder that declare built-ins.
macro_rules! builtin_modules {
    ($($module:ident,)*) => {
        $(pub(crate) mod $module;)*
        const TABLES: &[&[Builtin]] = &[$($module::BUILTINS,)*];
        const FILES: &[&str] = &[$(stringify!($module),)*];
    };
}

builtin_modules! {
    arguments,
    arithmetic,
    attributes,
    bags,
    blackboard,
    calendar,
    char_type,
    character_io,
    clam,
    clauses,
    comparison,
    concatenation,
    control,
    debugging,
    edinburgh,
    files,
    findall,
    finite_domains,
    flags,
    foreign,
    format,
    globals,
    gnu,
    gnu_fd,
    host,
    loading,
    memory,
    messages,
    modules,
    negation,
    operators,
    predicates,
    processes,
    read,
    recorded,
    rose,
    solvers,
    sorting,
    sources,
    statistics,
    stream_properties,
    streams,
    structure,
    subtext,
    suspension,
    tabling,
    testing,
    synchronisation,
    text,
    threads,
    toplevel,
    write,
}

pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// The arguments as the manual shows them.
    pub modes: &'static str,
    pub summary: &'static str,
    pub iso: bool,
    pub code: BuiltinCode,
}

/// Both kinds find their arguments in the machine's registers.
#[derive(Clone, Copy)]
pub enum BuiltinCode {
    Det(fn(&mut Machine) -> Outcome),
    Nondet(fn(&mut Machine) -> Result<Flow, Exception>),
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    TABLES.iter().copied().flatten()
}

/// As [`all`], with the file that declares each.
pub fn by_file() -> impl Iterator<Item = (&'static str, &'static Builtin)> {
    FILES.iter().zip(TABLES).flat_map(|(file, table)| table.iter().map(|builtin| (*file, builtin)))
}
