//! The text form of the IR, as `--emit wam` shows it and the tests expect it.

use std::fmt::{self, Display, Formatter};

use hornlift_frontend::{Atom, Atoms, ColdSort, Operators, quote_atom, writeq};

use super::{
    BlockId, CalleeId, Cell, ConstantId, Exit, Expression, Functor, Inst, Key, LabelId, LabelKind, Modes,
    Operand, Procedure, Reg, Trail, Types, Value,
};

/// A procedure with what is needed to print it.
pub struct Listing<'a> {
    pub procedure: &'a Procedure,
    pub atoms: &'a Atoms,
    pub operators: &'a Operators,
}

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if *self == BlockId::FAIL { f.write_str("fail") } else { write!(f, "b{}", self.0) }
    }
}

impl Display for Types {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let groups = [(Types::NONVAR, "nonvar"), (Types::ATOMIC, "atomic"), (Types::NUMBER, "number")];
        let mut left = *self;
        let names = groups.iter().chain(&Types::NAMES).filter(|(types, _)| {
            let named = types.within(left);
            left = if named { left - *types } else { left };
            named
        });
        f.write_str(&names.map(|entry| entry.1).collect::<Vec<_>>().join("|"))
    }
}

impl Display for Trail {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(if *self == Trail::Always { " trailed" } else { "" })
    }
}

fn signs(modes: Modes, arity: u32) -> String {
    if modes == Modes::default() { String::new() } else { format!("[{}]", modes.signs(arity as usize)) }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let procedure = self.procedure;
        let arity = procedure.arity + procedure.modes.results();
        writeln!(f, "procedure {}/{arity}{}", self.atom(procedure.name), signs(procedure.modes, arity))?;
        let mut labels: Vec<_> = procedure.labels.iter().collect();
        labels.cold_sort_by_key(|label| std::cmp::Reverse(label.block));
        for (block, id) in
            procedure.blocks.iter().zip((0..).map(BlockId)).filter(|entry| entry.1 != BlockId::FAIL)
        {
            write!(f, "  {id}:")?;
            if let Some(label) = labels.pop_if(|label| label.block == id) {
                f.write_str(if label.kind == LabelKind::Return { " return" } else { " alternative" })?;
                label.saved.iter().try_for_each(|(reg, _)| write!(f, " {reg}"))?;
                if let Some(slots) = &label.live_slots {
                    write!(f, " frame({})", list(slots.iter().map(|slot| format!("y{slot}"))))?;
                }
            }
            writeln!(f)?;
            block.insts.iter().try_for_each(|inst| writeln!(f, "    {}", self.inst(inst)))?;
            writeln!(f, "    {}", self.exit(&block.exit))?;
        }
        Ok(())
    }
}

impl Listing<'_> {
    /// One line on what analysis has found: the modes, the types of the results, and determinism.
    pub fn analysis(&self) -> String {
        let Procedure { name, arity, modes, summary, .. } = *self.procedure;
        let mut results = summary.results.iter();
        let mode = |position| match modes.is_out(position).then(|| results.next()).flatten() {
            Some(&Types::ANY) => "out".into(),
            Some(types) => format!("out({types})"),
            None if modes.is_fresh(position) => "fresh".into(),
            None if modes.is_float(position) => "float".into(),
            None => "any".into(),
        };
        let arguments = list((0..(arity + modes.results()) as usize).map(mode));
        let head =
            if arguments.is_empty() { self.atom(name) } else { format!("{}({arguments})", self.atom(name)) };
        format!("{head}: {}", if summary.determinate { "determinate" } else { "may leave a choice point" })
    }

    fn atom(&self, atom: Atom) -> String {
        quote_atom(self.atoms.text(atom)).to_string()
    }

    fn constant(&self, id: ConstantId) -> String {
        writeq(&self.procedure.terms, self.procedure.constants[id.index()].term, self.atoms, self.operators)
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Reg(reg) => reg.to_string(),
            Operand::Atom(atom) => format!("#{}", self.atom(atom)),
            Operand::Int(value) => format!("#{value}"),
            Operand::Static(id) => format!("#({})", self.constant(id)),
        }
    }

    /// What is known of a register, if that is more than that it is dereferenced.
    fn value(&self, value: Value) -> String {
        match value.operand {
            Operand::Reg(reg) if !Types::DEREFERENCED.within(value.types) => format!("{reg}:{}", value.types),
            operand => self.operand(operand),
        }
    }

    fn functor(&self, functor: Functor) -> String {
        if functor == Functor::LIST {
            "list".into()
        } else {
            format!("{}/{}", self.atom(functor.name), functor.arity)
        }
    }

    fn key(&self, key: Key) -> String {
        match key {
            Key::Atom(atom) => self.operand(Operand::Atom(atom)),
            Key::Int(value) => self.operand(Operand::Int(value)),
            Key::Functor(functor) => self.functor(functor),
        }
    }

    fn cell(&self, cell: Cell) -> String {
        match cell {
            Cell::Functor(functor) => self.functor(functor),
            Cell::Value(operand) => self.operand(operand),
            Cell::Variable(reg) => reg.map_or("_".into(), |reg| format!("new {reg}")),
            Cell::Inner(index) => format!("@{index}"),
        }
    }

    fn expression(&self, expression: &Expression) -> String {
        format!(
            "({}) of {}",
            self.constant(expression.pattern),
            list(expression.operands.iter().map(|&value| self.value(value)))
        )
    }

    fn goal(&self, callee: CalleeId, args: &[Operand]) -> String {
        let callee = self.procedure.callees[callee.index()];
        let name = self.atom(callee.name) + &signs(callee.modes, callee.arity);
        format!("{name}({})", list(args.iter().map(|&arg| self.operand(arg))))
    }

    fn label(&self, label: LabelId) -> BlockId {
        self.procedure.label(label).block
    }

    fn inst(&self, inst: &Inst) -> String {
        let text = match *inst {
            Inst::Move { dst, src } => format!("{dst} = {}", self.operand(src)),
            Inst::Deref { dst, src } => format!("{dst} = deref {src}"),
            Inst::NewVar { dst } => format!("{dst} = new_variable"),
            Inst::GetArg { dst, src, functor, index } => {
                format!("{dst} = arg {} of {} {src}", index + 1, self.functor(functor))
            }
            Inst::Put { dst, ref cells } => {
                format!("{dst} = put [{}]", list(cells.iter().map(|&cell| self.cell(cell))))
            }
            Inst::Copy { dst, template, .. } => format!("{dst} = copy {}", self.constant(template)),
            Inst::Bind { var, value, trail, plain } => {
                format!("bind{} {var}, {}{trail}", if plain { "_fresh" } else { "" }, self.operand(value))
            }
            Inst::Unify { left, right, trail, outlined, .. } => {
                let suffix = if outlined { "_slowly" } else { "" };
                format!("unify{suffix} {}, {}{trail}", self.value(left), self.value(right))
            }
            Inst::Test { src, types, .. } => format!("test {} is {types}", self.value(src)),
            Inst::Identical { left, right, expected, .. } => {
                format!(
                    "test {} {} {}",
                    self.value(left),
                    if expected { "==" } else { "\\==" },
                    self.value(right)
                )
            }
            Inst::Eval { dst, ref expression } => format!("{dst} = eval {}", self.expression(expression)),
            Inst::Compare { ref expression, .. } => format!("compare {}", self.expression(expression)),
            Inst::CompareInts { relation, left, right, .. } => {
                format!(
                    "compare_ints {} {} {}",
                    self.operand(left),
                    self.atom(relation.name()),
                    self.operand(right)
                )
            }
            Inst::Builtin { callee, ref args, trail, .. } => {
                format!("builtin {}{trail}", self.goal(callee, args))
            }
            Inst::Primitive { callee, ref inputs, ref outputs, .. } => {
                let inputs: Vec<Operand> = inputs.iter().map(|value| value.operand).collect();
                format!("{} = {}", list(outputs.iter().map(Reg::to_string)), self.goal(callee, &inputs))
            }
            Inst::Constrain { ref constraint, result, trail, .. } => {
                let Procedure { terms, constants, .. } = self.procedure;
                let words = terms.args(constants[constraint.encoded.index()].term);
                let number =
                    |position: usize| writeq(terms, words[2 * position + 2], self.atoms, self.operators);
                let result = result.map(|reg| reg.to_string()).unwrap_or_default();
                let lines = constraint.lines(&result, number, |value| self.value(value));
                format!("{} in {}{trail}", lines.join("\n    "), constraint.domain.name())
            }
            Inst::Foreign { ref call, .. } => {
                let args = list(call.args.iter().map(|arg| arg.map_or("_".into(), |arg| self.value(arg))));
                let outputs = list(call.outputs.iter().map(Reg::to_string));
                let assigned = if outputs.is_empty() { outputs } else { outputs + " = " };
                format!("{assigned}foreign {}({args})", self.atom(call.signature.symbol))
            }
            Inst::Allocate { slots } => format!("allocate {slots}"),
            Inst::Deallocate => "deallocate".into(),
            Inst::Save { slot, src } => format!("y{} = {}", slot.0, self.operand(src)),
            Inst::Load { dst, slot } => format!("{dst} = y{}", slot.0),
            Inst::GetLevel { dst, below } => format!("{dst} = level{}", if below { " below" } else { "" }),
            Inst::Cut { level, .. } => format!("cut {level}"),
            Inst::SoftCut { level } => format!("soft_cut {level}"),
            Inst::Mark { dst } => format!("{dst} = mark"),
            Inst::Undo { mark } => format!("undo {mark}"),
            Inst::Try { alternative, mark: None } => format!("try {}", self.label(alternative)),
            Inst::Try { alternative, mark: Some(mark) } => {
                format!("try {} from {mark}", self.label(alternative))
            }
            Inst::Retry { alternative } => format!("retry {}", self.label(alternative)),
            Inst::Trust => "trust".into(),
            Inst::Quiet { .. } => "quiet".into(),
            Inst::Poll => "poll".into(),
            Inst::Note { origin } => format!("note line {}", origin.line),
        };
        inst.fail().map_or(text.clone(), |fail| format!("{text} else {fail}"))
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(BlockId::FAIL) | Exit::Fail => "fail".into(),
            Exit::Jump(next) => format!("jump {next}"),
            Exit::Switch { dst, src, cases, var, other } => {
                let cases = cases.iter().map(|&(key, block)| format!("{} -> {block}", self.key(key)));
                let rest = [format!("var -> {var}"), format!("other -> {other}")];
                format!("{dst} = switch {}: {}", self.value(*src), list(cases.chain(rest)))
            }
            Exit::Call { callee, args, next } => {
                format!("call {} then {}", self.goal(*callee, args), self.label(*next))
            }
            Exit::Execute { callee, args } => format!("execute {}", self.goal(*callee, args)),
            Exit::Loop { args } => format!("loop ({})", list(args.iter().map(|&arg| self.operand(arg)))),
            Exit::Proceed { results } if results.is_empty() => "proceed".into(),
            Exit::Proceed { results } => {
                format!("proceed ({})", list(results.iter().map(|&result| self.operand(result))))
            }
        }
    }
}
