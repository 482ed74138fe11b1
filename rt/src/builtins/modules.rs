//! Declaring modules' properties, and asking about them.

use hornlift_frontend::{Atom, atom};

use super::predicates::{indicated, listed};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::load::import;
use crate::machine::Machine;
use crate::modules::MetaArguments;
use crate::term::Term;

builtins! {
    /// Says which arguments of these predicates get the caller's module: those marked 0 to 9, `:`, `^` or `//`.
    extra nondet "meta_predicate"/1 ":Heads" => |m, [heads]| for_each(m, heads, declare_meta);
    /// Lets these predicates act in the module of their caller.
    extra nondet "module_transparent"/1 ":Indicators" => |m, [indicators]| for_each(m, indicators, |m, module, item| {
        indicated(m, module, item).map(|predicate| m.runtime.declare_transparent(predicate))
    });
    /// Adds predicates or operators to what the module exports.
    extra nondet "export"/1 ":Exports" => |m, [items]| for_each(m, items, import::export);
    /// Imports `Module:Name/Arity` into the calling module.
    extra nondet "import"/1 "+Indicators" => |m, [items]| for_each(m, items, |m, module, item| {
        let source = indicated(m, module, item)?;
        import::link(m, m.runtime.predicate(m.context_module(), source.name, source.arity), source)
    });
    /// Sets a property of the module. `base(Module)` says what it inherits from; others are ignored.
    extra nondet "set_module"/1 ":Property" => |m, [property]| for_each(m, property, |m, module, property| {
        property.expect_callable()?;
        property.matches(m.intern("base")).map_or(Ok(()), |[base]| set_base(m, module, base))
    });
    /// Makes Module inherit from Base. A module has one base, so Where is ignored.
    extra det "add_import_module"/3 "+Module, +Base, +Where" => |m, [module, base, _]| {
        set_base(m, module.expect_atom()?, base).map(|()| true)
    };
    /// Module inherits directly from Base.
    extra det "import_module"/2 "+Module, ?Base" => |m, [module, base]| {
        m.runtime.base_of(module.expect_atom()?).map_or(Ok(false), |found| m.unify(base, found.into()))
    };
    /// Ancestor is Module, or one that it inherits from.
    extra nondet "default_module"/2 "+Module, ?Ancestor" => |m, [module, ancestor]| {
        let lineage = m.runtime.lineage(module.expect_atom()?).collect();
        each_module(m, ancestor, lineage)
    };
    /// Module has been declared, or has a predicate.
    extra nondet "current_module"/1 "?Module" => |m, [module]| each_module(m, module, m.runtime.module_names());
    /// Module has Property: class(C), file(F), exports(Indicators) or exported_operators(Ops).
    extra nondet "module_property"/2 "?Module, ?Property" => module_property;
    /// Term is Plain in Module, which is the calling module unless Term names one.
    extra det "strip_module"/3 ":Term, ?Module, ?Plain" => |m, [term, module, plain]| {
        let (found, rest) = term.strip_module(atom::USER);
        refuse_endless_modules(rest)?;
        Ok(m.unify(module, found.into())? && m.unify(plain, rest)?)
    };
    /// Module is the calling module, or in a transparent predicate that of its caller.
    extra nondet "context_module"/1 "?Module" => |m, [module]| m.unify(module, m.context_module().into()).map(Flow::from);
    /// Calls Goal, whose meta arguments are taken to be of Module.
    extra nondet "@"/2 ":Goal, +Module" => call_from;
    /// Qualified is Term with one module, which is Module unless Term names one.
    extra det "$qualify"/3 "+Module, ?Term, -Qualified" => |m, [module, term, qualified]| {
        let made = m.qualify(module.expect_atom()?, term);
        made.matches(atom::COLON).map_or(Ok(()), |[_, plain]| refuse_endless_modules(plain))?;
        Ok(m.unify_rational(qualified, made))
    };
    /// Module has called the transparent predicate whose clause is starting.
    extra det "$caller_module"/1 "-Module" => |m, [module]| m.unify(module, m.caller_module.into());
    /// Module is about to call a transparent predicate.
    extra det "$set_caller_module"/1 "+Module" => |m, [module]| {
        m.set_caller_module(module.expect_atom()?);
        Ok(true)
    };
    /// Module is the one that clauses are being loaded into.
    extra det "$current_source_module"/1 "?Module" => |m, [module]| m.unify(module, m.loading.module().into());
    /// Loads the rest of the file into Module.
    extra det "$set_source_module"/1 "+Module" => |m, [module]| set_source_module(m, module);
    /// As '$set_source_module'/1; Old is the module until now.
    extra det "$set_source_module"/2 "?Old, +Module" => |m, [old, module]| {
        Ok(m.unify(old, m.loading.module().into())? && set_source_module(m, module)?)
    };
}

/// Only a cycle leaves a module on a term that has been stripped.
fn refuse_endless_modules(stripped: Term) -> Result<(), Exception> {
    match stripped.matches(atom::COLON) {
        Some([module, _]) if module.as_atom().is_some() && !stripped.is_acyclic() => {
            Err(Exception::type_error("acyclic_term", stripped))
        }
        _ => Ok(()),
    }
}

fn for_each(
    m: &mut Machine,
    items: Term,
    action: fn(&mut Machine, Atom, Term) -> Result<(), Exception>,
) -> Result<Flow, Exception> {
    listed(m.context_module(), items).into_iter().try_for_each(|(module, item)| action(m, module, item))?;
    Ok(Flow::Proceed)
}

fn declare_meta(m: &mut Machine, module: Atom, head: Term) -> Result<(), Exception> {
    let (name, arity) = head.expect_callable()?;
    let mut specifiers = Vec::new();
    for (position, arg) in head.args().enumerate() {
        let is_known = |text: &str| {
            MetaArguments::is_specifier(text) || matches!(text, "?" | "+" | "-" | "*" | "@" | "!" | "++" | "--")
        };
        let text = m.atomic_text(arg).filter(|text| is_known(text)).ok_or_else(|| {
            if arg.is_var() { Exception::instantiation() } else { Exception::domain("meta_argument_specifier", arg) }
        })?;
        if position >= MetaArguments::LIMIT && MetaArguments::is_specifier(&text) {
            let detail = format!("only the first {} arguments can be meta arguments", MetaArguments::LIMIT);
            return Err(Exception::representation("meta_argument").with_detail(detail));
        }
        specifiers.push(text);
    }
    let predicate = m.lookup(module, name, arity)?;
    m.runtime.declare_meta(predicate, &specifiers.iter().map(|text| &**text).collect::<Vec<_>>());
    Ok(())
}

fn set_base(m: &Machine, module: Atom, base: Term) -> Result<(), Exception> {
    if m.runtime.set_base(module, base.expect_atom()?) {
        return Ok(());
    }
    let detail = "no module may inherit from itself, and user inherits only from system";
    Err(Exception::permission("inherit_from", "module", base).with_detail(detail))
}

fn set_source_module(m: &mut Machine, module: Term) -> Outcome {
    let module = module.expect_atom()?;
    m.runtime.change_module(module, |_| {});
    m.loading.source_module = Some(module);
    Ok(true)
}

fn each_module(m: &mut Machine, module: Term, mut names: Vec<Atom>) -> Result<Flow, Exception> {
    names.retain(|&name| module.is_var() || module.as_atom() == Some(name));
    m.solutions([module], names, |m, name, [module]| m.unify(module, name.into()))
}

fn module_property(m: &mut Machine, [module, property]: [Term; 2]) -> Result<Flow, Exception> {
    let mut names = m.runtime.module_names();
    if !module.is_var() {
        let wanted = module.expect_atom()?;
        names.retain(|&name| name == wanted);
    }
    let wanted = if property.is_var() { None } else { Some(m.name(property.expect_callable()?.0)) };
    let kinds = ["class", "file", "exports", "exported_operators"];
    let kinds = kinds.into_iter().filter(|&kind| wanted.is_none_or(|wanted| wanted == kind));
    let pairs: Vec<_> = names.into_iter().flat_map(|name| kinds.clone().map(move |kind| (name, kind))).collect();
    m.solutions([module, property], pairs, |m, (name, kind), [module, property]| {
        let found = m.runtime.module(name, Clone::clone);
        let value = match (kind, found.file) {
            ("class", _) => (if name == atom::SYSTEM { name } else { atom::USER }).into(),
            ("file", Some(file)) => file.into(),
            ("exports", _) => {
                let items: Vec<Term> = found.exports.iter().map(|&(name, arity)| m.indicator(name, arity)).collect();
                m.list(&items)
            }
            ("exported_operators", _) if !found.exported_operators.is_empty() => {
                let items = found.exported_operators.iter().map(|&(priority, specifier, name)| {
                    m.structure("op", &[Term::small(priority.into()), m.atom(specifier.text()), name.into()])
                });
                let items: Vec<Term> = items.collect();
                m.list(&items)
            }
            _ => return Ok(false),
        };
        let made = m.structure(kind, &[value]);
        Ok(m.unify(module, name.into())? && m.unify(property, made)?)
    })
}

fn call_from(m: &mut Machine, [goal, context]: [Term; 2]) -> Result<Flow, Exception> {
    let ((module, goal), context) = (goal.strip_module(m.context_module()), context.expect_atom()?);
    let (name, arity) = goal.expect_callable()?;
    if is_control(goal) && goal.is_acyclic() {
        let body = with_context(m, goal, context);
        return m.call_goal(module, body);
    }
    let own = m.lookup(module, name, arity)?;
    match m.visible(own)? {
        Some(callee) if callee.builtin().is_some() => m.call_goal(context, goal),
        Some(callee) => {
            m.regs.args.iter_mut().zip(goal.args()).for_each(|(register, arg)| *register = arg);
            m.pass_module(context, m.runtime.meta_arguments(callee));
            Ok(Flow::Enter(callee))
        }
        None => m.call_goal(module, goal),
    }
}

fn is_control(goal: Term) -> bool {
    use atom::{ARROW, COMMA, NOT_PROVABLE, SEMICOLON, SOFT_ARROW};
    matches!(goal.functor(), Some((COMMA | SEMICOLON | ARROW | SOFT_ARROW, 2) | (NOT_PROVABLE, 1)))
}

/// The body with `@(Goal, Context)` in the place of each goal.
fn with_context(m: &mut Machine, body: Term, context: Atom) -> Term {
    let result = m.variable();
    let mut pending = vec![(result, body)];
    while let Some((hole, goal)) = pending.pop() {
        let made = match goal.as_compound() {
            Some(control) if is_control(goal) => {
                let holes: Vec<Term> = control.args().map(|_| m.variable()).collect();
                pending.extend(holes.iter().copied().zip(control.args()));
                m.compound(control.name, &holes)
            }
            _ if goal.as_atom() == Some(atom::CUT) => goal.deref(),
            _ => m.structure("@", &[goal, context.into()]),
        };
        m.bind(hole, made);
    }
    result
}
