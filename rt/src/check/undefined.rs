//! Finds the calls of predicates that the program does not define, and will not have when it runs.

use hornlift_frontend::{Atom, Diagnostic, Node, NodeId, Tree, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Call, Program};
use super::{Finding, Kind};
use crate::flags::Unknown;
use crate::load::survey::{Item, Role};
use crate::machine::Machine;
use crate::program::Predicate;
use crate::{load, message};

/// Looking for a similar name goes through all predicates, so it is done only for so many.
const MAX_SUGGESTIONS: usize = 100;

const ASSERTS: &[&str] = &["assert", "asserta", "assertz", "retractall"];
const REMOVALS: &[&str] = &["retract", "abolish"];
const INQUIRIES: &[&str] = &["current_predicate", "predicate_property"];
const LOADERS: &[&str] = &["consult", "reconsult", "ensure_loaded", "load_files", "use_module", "."];
pub const READERS: &[&str] = &[
    "read",
    "read_term",
    "read_clause",
    "read_term_from_atom",
    "read_term_from_chars",
    "read_term_from_codes",
    "read_from_atom",
    "read_from_chars",
    "read_from_codes",
    "read_file_to_terms",
    "term_to_atom",
    "term_string",
    "atom_to_term",
    "csv_read_file",
];
pub const NAME_MAKERS: &[&str] = &[
    "atom_concat",
    "atomic_list_concat",
    "atom_codes",
    "atom_chars",
    "atom_string",
    "name",
    "sub_atom",
    "downcase_atom",
    "upcase_atom",
    "format_to_atom",
    "gensym",
];

/// What the program does to its database while it runs.
#[derive(Default)]
pub struct Changes {
    /// The predicates that it adds to or takes from, by name and arity.
    pub changed: FxHashSet<(Atom, usize)>,
    /// Those that it may create, asks about before it calls them, or requires of its host.
    expected: FxHashSet<(Atom, usize)>,
    /// Whether it asserts clauses whose heads are not written out.
    pub is_open: bool,
    /// The first rule that it asserts, or may.
    pub asserted_rule: Option<(u32, u32)>,
    pub loads_source: bool,
}

/// The head of a clause, and whether that has a body.
fn head_of(tree: &Tree, mut node: NodeId) -> (Option<(Atom, usize)>, bool) {
    let mut is_rule = false;
    while let Some((name @ atom::NECK, &[inner, _]) | (name @ atom::COLON, &[_, inner])) = tree.callable(node)
    {
        (node, is_rule) = (inner, is_rule || name == atom::NECK);
    }
    (tree.callable(node).map(|(name, args)| (name, args.len())), is_rule)
}

fn as_indicator(tree: &Tree, node: NodeId) -> Option<(Atom, usize)> {
    let (slash @ (atom::SLASH | atom::INT_DIVIDE), &[name, arity]) = tree.callable(node)? else {
        return None;
    };
    let &Node::Int(arity) = tree.node(arity) else { return None };
    Some((head_of(tree, name).0?.0, usize::try_from(arity).ok()? + if slash == atom::SLASH { 0 } else { 2 }))
}

impl Changes {
    pub fn of(m: &Machine, program: &Program) -> Changes {
        let is_named = |names: &[&str]| names.iter().any(|name| program.data_names.contains(&m.intern(name)));
        let mut changes = Changes {
            is_open: is_named(ASSERTS),
            loads_source: program.calls_any(LOADERS),
            ..Changes::default()
        };
        for (item, uses) in program.items() {
            let tree = program.survey.tree(item);
            if let (Role::Declaration, Some((name, &[list]))) = (item.role, tree.callable(item.root))
                && m.name(name) == "require"
            {
                changes.expected.extend(tree.subterms(list).filter_map(|node| as_indicator(tree, node)));
            }
            for (call, provider) in uses.calls.iter().filter_map(|call| Some((call, call.provider?))) {
                let (name, args) =
                    (if provider.is_system() { m.name(provider.name) } else { "" }, tree.args(call.node));
                let (head, is_rule) = args.first().map_or((None, false), |&first| head_of(tree, first));
                if ASSERTS.contains(&name) {
                    changes.expected.extend(head);
                    changes.is_open |= head.is_none() && name != "retractall";
                    if is_rule {
                        changes.asserted_rule.get_or_insert((item.file, item.span.start.line));
                    }
                }
                if ASSERTS.contains(&name) || REMOVALS.contains(&name) {
                    changes.changed.extend(
                        head.into_iter().chain(args.first().and_then(|&first| as_indicator(tree, first))),
                    );
                } else if INQUIRIES.contains(&name) {
                    changes.expected.extend(args.iter().filter_map(|&arg| head_of(tree, arg).0));
                }
                // Such as `dynamic/1` in a clause, or `current_predicate/1`.
                let takes_indicators = provider.is_system()
                    && m.runtime.modes(provider).is_some_and(|modes| modes.starts_with(":Indicator"));
                if takes_indicators || name == "table" {
                    let nodes = args.iter().flat_map(|&arg| tree.subterms(arg));
                    changes.expected.extend(nodes.filter_map(|node| as_indicator(tree, node)));
                    changes.is_open |= name == "dynamic" && head.is_none();
                }
            }
        }
        changes
    }

    /// Why a call may find its predicate after all.
    fn doubt(&self, m: &Machine, program: &Program) -> Option<&'static str> {
        match () {
            () if program.survey.lacks_file => Some("a file could not be loaded"),
            () if self.loads_source => Some("the program loads source while it runs"),
            () if self.is_open && program.calls_any(READERS) => {
                Some("the program asserts terms that it reads")
            }
            () if self.is_open
                && program.calls_any(NAME_MAKERS)
                && program.calls_any(&["=..", "functor"]) =>
            {
                Some("the program asserts terms whose names it puts together")
            }
            () if m.flags.unknown != Unknown::Error => Some("the flag `unknown` lets such a call fail"),
            () => None,
        }
    }
}

/// Whether a clause is about the very error that an undefined predicate raises.
fn expects_error(m: &Machine, tree: &Tree, item: &Item) -> bool {
    let name = m.intern("existence_error");
    tree.subterms(item.root).any(|node| match tree.callable(node) {
        Some((found, &[kind, ..])) if found == name => {
            tree.callable(kind).is_none_or(|(kind, _)| m.name(kind) == "procedure")
        }
        _ => false,
    })
}

/// The predicate that a call lacks. The library's `main/0` needs the program's `main/1`.
fn missing(m: &Machine, call: &Call) -> Option<&'static Predicate> {
    let lacks_main = |found: &Predicate| {
        found.is_system()
            && (m.name(found.name), found.arity) == ("main", 0)
            && m.runtime.provider(m.runtime.predicate(call.own.module, found.name, 1)).is_none()
    };
    call.provider.is_none_or(lacks_main).then_some(call.own)
}

pub fn findings(m: &mut Machine, program: &Program, changes: &Changes, has_errors: bool) -> Vec<Finding> {
    let doubt = changes.doubt(m, program);
    // After an error, a line that starts with a name may be a clause for it that could not be loaded.
    let lines = program.survey.texts.values().filter(|_| has_errors).flat_map(|text| text.lines());
    let faulty: FxHashSet<&str> =
        lines.filter_map(|line| line.split(['(', ' ', '.', ':', '-']).next()).collect();
    let defined: FxHashSet<Atom> = program
        .items()
        .filter_map(|(item, _)| if let Role::Clause(owner) = item.role { Some(owner.name) } else { None })
        .collect();
    // For each predicate that is missing, the help that goes with it; `None` if it is not missing after all.
    let (mut verdicts, mut findings) = (FxHashMap::<u32, Option<Option<String>>>::default(), Vec::new());
    for (item, uses) in program.own_items() {
        let mut is_expected = None;
        for call in &uses.calls {
            let Some(callee) = missing(m, call) else { continue };
            let count = verdicts.len();
            let verdict = verdicts.entry(callee.id).or_insert_with(|| {
                let may_come = changes.expected.contains(&(callee.name, callee.arity))
                    || changes.is_open && program.data_names.contains(&callee.name)
                    || faulty.contains(m.name(callee.name)) && !defined.contains(&callee.name)
                    || m.tentatively(|m| load::supply(m, callee).unwrap_or(false));
                let suggest = || message::suggest(m, callee.module, callee.name, callee.arity);
                (!may_come).then(|| (count < MAX_SUGGESTIONS).then(suggest).flatten())
            });
            let Some(help) = verdict.clone() else { continue };
            if *is_expected.get_or_insert_with(|| expects_error(m, program.survey.tree(item), item)) {
                continue;
            }
            let (name, span) = (message::predicate_name(m, callee), program.span(item, call.node));
            let diagnostic = match doubt {
                Some(doubt) => {
                    Diagnostic::warning(format!("`{name}` is not defined here, but {doubt}"), "", span)
                }
                None => Diagnostic::error(format!("undefined predicate `{name}`"), "", span),
            };
            let finding = program.finding(m, Kind::Undefined, item, name, Diagnostic { help, ..diagnostic });
            findings.push(if doubt.is_some() { finding.into_note() } else { finding });
        }
    }
    findings
}
