//! Clark's completion as text: each predicate holds exactly when one of its rules applies.
//!
//! ```text
//! path(V1,V2) <->
//!     edge(V1,V2)
//!   | exists Y (path(V1,Y) & edge(Y,V2)).
//! ```

use std::fmt::Write;

use hornlift_frontend::ColdSort;

use super::dependencies::Predicates;
use crate::syntax::{self, Head, Literal, Premise, Program, Rule, Sign, Term, Writer};
use crate::{Fault, Signature};

/// The parameter that stands for an argument of a head, from 0.
pub fn parameter(position: usize) -> String {
    format!("V{}", position + 1)
}

/// Gives the name of its parameter to each variable that is a whole argument of a head, and says for each
/// argument whether that has been done. Any other variable that has such a name gets a prime.
pub fn name_parameters(arguments: &[Option<u32>], names: &mut [String]) -> Vec<bool> {
    let is_parameter = |name: &str| {
        name.strip_prefix('V').is_some_and(|rest| rest.trim_end_matches('\'').parse::<usize>().is_ok())
    };
    names.iter_mut().filter(|name| is_parameter(name)).for_each(|name| name.push('\''));
    let mut is_taken = vec![false; names.len()];
    let take = |(position, argument): (usize, &Option<u32>)| {
        let free = argument.filter(|&variable| !std::mem::replace(&mut is_taken[variable as usize], true));
        free.map(|variable| names[variable as usize] = parameter(position)).is_some()
    };
    arguments.iter().enumerate().map(take).collect()
}

/// `exists X, Y (a & b)`, over those of the variables that are neither anonymous nor parameters.
pub fn conjunction<'a>(variables: impl Iterator<Item = &'a String>, parts: &[String]) -> String {
    let is_free = |name: &&str| {
        *name != "_" && name.strip_prefix('V').is_none_or(|rest| rest.parse::<usize>().is_err())
    };
    let variables: Vec<&str> = variables.map(String::as_str).filter(is_free).collect();
    match (parts.join(" & "), &variables[..]) {
        (body, _) if body.is_empty() => "true".into(),
        (body, []) => body,
        (body, _) => format!("exists {} ({body})", variables.join(", ")),
    }
}

/// `name(V1,V2)`.
pub fn general_atom(name: &str, arity: usize) -> String {
    let parameters: Vec<String> = (0..arity).map(parameter).collect();
    if arity == 0 { name.to_owned() } else { format!("{name}({})", parameters.join(",")) }
}

/// The completed definition, with a final new line.
pub fn definition(name: &str, arity: usize, cases: &[String]) -> String {
    let head = general_atom(name, arity);
    match cases {
        [] => format!("{head} <-> false.\n"),
        [only] => format!("{head} <-> {only}.\n"),
        _ => format!("{head} <->\n    {}.\n", cases.join("\n  | ")),
    }
}

/// The case that a rule gives for `head`, or with no head its body. `extra` is added to the body.
fn case(program: &Program, rule: &Rule, head: Option<&Term>, extra: &[Premise]) -> String {
    let mut names: Vec<String> =
        rule.variables.iter().map(|variable| program.symbols.text(variable.name).to_owned()).collect();
    let args = head.map_or(&[][..], Term::children);
    let as_variable = |arg: &Term| if let Term::Variable(variable) = arg { Some(*variable) } else { None };
    let is_named = name_parameters(&args.iter().map(as_variable).collect::<Vec<_>>(), &mut names);
    let writer = Writer { symbols: &program.symbols, names: &names };
    let equations = args.iter().enumerate().filter(|&(position, _)| !is_named[position]);
    let mut parts: Vec<String> =
        equations.map(|(position, arg)| format!("{} = {}", parameter(position), writer.term(arg))).collect();
    parts.extend(rule.body.iter().chain(extra).map(|premise| writer.premise(premise)));

    let (mut terms, mut is_global) = (rule.global_terms(), vec![false; names.len()]);
    terms.extend(head);
    for premise in extra {
        if let Premise::Literal(literal) = premise {
            terms.extend(literal.terms());
        }
    }
    terms.iter().for_each(|term| term.each_variable(&mut |variable| is_global[variable as usize] = true));
    conjunction(names.iter().zip(is_global).filter_map(|(name, is_global)| is_global.then_some(name)), &parts)
}

/// The completion of a program that has been read from text.
pub fn of(program: &Program) -> Result<String, Fault> {
    let (symbols, predicates) = (&program.symbols, Predicates::of(program));
    let (mut cases, mut constraints) = (vec![Vec::new(); predicates.nodes.len()], Vec::new());
    for written in &program.rules {
        for rule in syntax::unpool(written)?.iter() {
            let mut add = |atom: &Term, extra: &[Premise], is_chosen: bool| {
                let Some(signature) = atom.signature(symbols) else { return };
                let mut text = case(program, rule, Some(atom), extra);
                if is_chosen {
                    let own = general_atom(&name_of(program, signature), signature.arity as usize);
                    text = if text == "true" { own } else { format!("{text} & {own}") };
                }
                cases[predicates.nodes[&signature] as usize].push(text);
            };
            match &rule.head {
                Head::Atom(atom) => add(atom, &[], false),
                Head::Constraint => constraints.push(case(program, rule, None, &[])),
                Head::Show(_) => {}
                Head::Choice(count) => {
                    for element in &count.elements {
                        let Literal::Atom(Sign::Positive, atom) = &element.literal else { continue };
                        let condition: Vec<Premise> =
                            element.condition.iter().cloned().map(Premise::Literal).collect();
                        add(atom, &condition, true);
                    }
                    let bounds = [Premise::Count(Sign::Negative, count.clone())];
                    constraints
                        .extend((!count.guards.is_empty()).then(|| case(program, rule, None, &bounds)));
                }
            }
        }
    }
    let mut text = String::new();
    // Writing to a string cannot fail.
    for constant in &program.constants {
        let value = Writer { symbols, names: &[] }.term(&constant.value);
        _ = writeln!(text, "% {} stands for {value}", symbols.text(constant.name));
    }
    let mut signatures: Vec<(&Signature, &u32)> = predicates.nodes.iter().collect();
    signatures.cold_sort_by_key(|entry| entry.1);
    for (&signature, &node) in signatures {
        let (name, arity) = (name_of(program, signature), signature.arity as usize);
        text += &definition(&name, arity, &cases[node as usize]);
        if signature.negative && predicates.nodes.contains_key(&Signature { negative: false, ..signature }) {
            constraints.push(format!("{} & {}", general_atom(&name[1..], arity), general_atom(&name, arity)));
        }
    }
    constraints.iter().for_each(|body| _ = writeln!(text, "not ({body})."));
    Ok(text)
}

fn name_of(program: &Program, signature: Signature) -> String {
    [if signature.negative { "-" } else { "" }, program.symbols.text(signature.name)].concat()
}
