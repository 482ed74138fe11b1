//! Makes terms of symbols, and runs the arithmetic and the comparisons of rules that are Prolog terms.

use std::cmp::Ordering;

use hornlift_frontend::{NodeId, Tree, atom};
use hornlift_models::syntax::Comparison;
use hornlift_models::{Fault, Host, Symbol, Symbols, Value};
use rustc_hash::FxHashMap;

use crate::arithmetic::evaluate;
use crate::exception::{Cause, Exception};
use crate::machine::Machine;
use crate::term::{Number, Term};

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Evaluate,
    CompareNumbers(Comparison),
    CompareTerms(Comparison),
}

pub(super) struct Call {
    pub operation: Operation,
    /// In [`Bridge::tree`]: the expression, or the comparison with its two sides.
    pub node: NodeId,
    /// The variables that the inputs are the values of.
    pub variables: Vec<u32>,
    /// What a message calls the rule.
    pub label: String,
}

/// What symbols and calls stand for. It holds no heap term.
#[derive(Default)]
pub(crate) struct Bridge {
    pub(super) tree: Tree,
    pub(super) calls: Vec<Call>,
    /// The numbers that are foreign to the grounder.
    numbers: FxHashMap<Symbol, Number>,
}

impl Bridge {
    pub(super) fn number(&mut self, symbols: &mut Symbols, number: Number) -> Symbol {
        let small = if let Number::Int(value) = number { Symbol::integer(value) } else { None };
        small.unwrap_or_else(|| {
            let symbol = symbols.foreign(&number.to_string());
            self.numbers.insert(symbol, number);
            symbol
        })
    }

    /// A tuple becomes `(A, B)`, and classical negation `-Term`.
    pub(super) fn term(&self, m: &mut Machine, symbols: &Symbols, symbol: Symbol) -> Term {
        let (mut pending, mut made) = (vec![(symbol, false)], Vec::new());
        while let Some((symbol, has_arguments)) = pending.pop() {
            let term = match symbols.value(symbol) {
                Value::Function(_, args) if !has_arguments && !args.is_empty() => {
                    pending.push((symbol, true));
                    pending.extend(args.iter().rev().map(|&arg| (arg, false)));
                    continue;
                }
                Value::Function(signature, args) => {
                    let (name, args) =
                        (symbols.text(signature.name), made.split_off(made.len() - args.len()));
                    let plain = match &args[..] {
                        [first @ .., last] if name.is_empty() && !first.is_empty() => {
                            first.iter().rfold(*last, |rest, &item| m.compound(atom::COMMA, &[item, rest]))
                        }
                        _ => m.structure(name, &args),
                    };
                    if signature.negative { m.compound(atom::MINUS, &[plain]) } else { plain }
                }
                Value::Integer(value) => m.integer(value),
                Value::Foreign(_) => m.number(&self.numbers[&symbol]),
                Value::String(text) => m.string(text),
                Value::Infimum => m.atom("#inf"),
                Value::Supremum => m.atom("#sup"),
            };
            made.push(term);
        }
        made[0]
    }

    /// The list of the terms, in standard order.
    pub(super) fn sorted(
        &self,
        m: &mut Machine,
        symbols: &Symbols,
        items: impl Iterator<Item = Symbol>,
    ) -> Term {
        let mut terms: Vec<Term> = items.map(|symbol| self.term(m, symbols, symbol)).collect();
        terms.sort_by(|&left, &right| m.compare(left, right));
        m.list(&terms)
    }

    /// `None` if a comparison fails.
    fn run(
        &self,
        m: &mut Machine,
        symbols: &Symbols,
        call: &Call,
        inputs: &[Symbol],
    ) -> Result<Option<Number>, Exception> {
        let mut variables = vec![Term::NIL; call.variables.last().map_or(0, |&last| last as usize + 1)];
        for (&variable, &input) in call.variables.iter().zip(inputs) {
            variables[variable as usize] = self.term(m, symbols, input);
        }
        let mut build = |m: &mut Machine, node| m.from_tree(&self.tree, node, &mut variables);
        let (comparison, order): (_, Option<Ordering>) = match (call.operation, self.tree.args(call.node)) {
            (Operation::CompareNumbers(comparison), &[left, right]) => {
                let (left, right) = (build(m, left), build(m, right));
                (comparison, evaluate(m, left)?.compare(&evaluate(m, right)?))
            }
            (Operation::CompareTerms(comparison), &[left, right]) => {
                let (left, right) = (build(m, left), build(m, right));
                (comparison, Some(m.compare(left, right)))
            }
            _ => {
                let expression = build(m, call.node);
                return evaluate(m, expression).map(Some);
            }
        };
        let holds = order.map_or(comparison == Comparison::Unequal, |order| comparison.accepts(order));
        Ok(holds.then_some(Number::Int(0)))
    }
}

/// The machine, as the grounder and the solver see it.
pub(crate) struct MachineHost<'a> {
    m: &'a mut Machine,
    bridge: &'a mut Bridge,
    exception: Option<Exception>,
}

impl MachineHost<'_> {
    /// Runs some work. What stops it, such as a time limit, is raised, and any other fault is the inner error.
    pub fn run<T>(
        m: &mut Machine,
        bridge: &mut Bridge,
        work: impl FnOnce(&mut dyn Host) -> Result<T, Fault>,
    ) -> Result<Result<T, Fault>, Exception> {
        let mut host = MachineHost { m, bridge, exception: None };
        let result = work(&mut host);
        host.exception.map_or(Ok(result), Err)
    }

    fn stop(&mut self, exception: Exception) -> Fault {
        self.exception.get_or_insert(exception);
        Fault::Stopped
    }
}

impl Host for MachineHost<'_> {
    fn poll(&mut self) -> Result<(), Fault> {
        self.m.check_interrupt().map_err(|exception| self.stop(exception))
    }

    fn call(
        &mut self,
        symbols: &mut Symbols,
        goal: usize,
        inputs: &[Symbol],
        is_guess: bool,
    ) -> Result<Option<Symbol>, Fault> {
        let (bridge, call) = (&*self.bridge, &self.bridge.calls[goal]);
        let result = self.m.tentatively(|m| match bridge.run(m, symbols, call, inputs) {
            Err(exception) if is_guess && matches!(*exception.0, Cause::Error(_)) => Ok(None),
            Err(exception) => Err(m.seal(exception.with_detail(format_args!("in {}", call.label)), None)),
            found => found,
        });
        let number = result.map_err(|exception| self.stop(exception))?;
        Ok(number.map(|number| self.bridge.number(symbols, number)))
    }
}
