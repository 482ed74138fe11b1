//! What each instruction reads, writes and leads to, for passes that need no more than that.

use smallvec::{SmallVec, smallvec};

use super::{Block, BlockId, Cell, Exit, Functor, Inst, LabelId, Operand, Procedure, Reg};

pub type Registers = SmallVec<[Reg; 6]>;

fn registers(operands: impl IntoIterator<Item = Operand>) -> Registers {
    operands
        .into_iter()
        .filter_map(|operand| if let Operand::Reg(reg) = operand { Some(reg) } else { None })
        .collect()
}

/// The pattern of the instructions that can fail, which binds the block that they go to then.
macro_rules! fallible {
    ($fail:ident) => {
        Inst::Unify { fail: $fail, .. }
            | Inst::Test { fail: $fail, .. }
            | Inst::Quiet { fail: $fail }
            | Inst::Primitive { fail: $fail, .. }
            | Inst::Identical { fail: $fail, .. }
            | Inst::Compare { fail: $fail, .. }
            | Inst::CompareInts { fail: $fail, .. }
            | Inst::Constrain { fail: $fail, .. }
            | Inst::Foreign { fail: $fail, .. }
            | Inst::Builtin { fail: $fail, .. }
    };
}

impl Inst {
    /// Not counting the registers that a `Try` saves, which its label lists.
    pub fn uses(&self) -> Registers {
        match self {
            Inst::Move { src, .. } | Inst::Save { src, .. } => registers([*src]),
            Inst::Deref { src: reg, .. }
            | Inst::GetArg { src: reg, .. }
            | Inst::Cut { level: reg, .. }
            | Inst::SoftCut { level: reg }
            | Inst::Undo { mark: reg } => smallvec![*reg],
            Inst::Put { cells, .. } => {
                let own = self.definitions();
                let values = cells
                    .iter()
                    .filter_map(|cell| if let Cell::Value(value) = cell { Some(*value) } else { None });
                registers(values).into_iter().filter(|reg| !own.contains(reg)).collect()
            }
            Inst::Bind { var, value, .. } => registers([Operand::Reg(*var), *value]),
            Inst::Unify { left, right, .. } | Inst::Identical { left, right, .. } => {
                registers([left.operand, right.operand])
            }
            Inst::Test { src, .. } => registers([src.operand]),
            Inst::Eval { expression, .. } | Inst::Compare { expression, .. } => {
                registers(expression.operands.iter().map(|value| value.operand))
            }
            Inst::CompareInts { left, right, .. } => registers([*left, *right]),
            Inst::Builtin { args, .. } => registers(args.iter().copied()),
            Inst::Primitive { inputs, .. } => registers(inputs.iter().map(|value| value.operand)),
            Inst::Constrain { constraint, .. } => {
                registers(constraint.operands.iter().map(|value| value.operand))
            }
            Inst::Foreign { call, .. } => registers(call.args.iter().flatten().map(|value| value.operand)),
            Inst::Try { mark, .. } => mark.iter().copied().collect(),
            Inst::NewVar { .. }
            | Inst::Copy { .. }
            | Inst::Allocate { .. }
            | Inst::Deallocate
            | Inst::Load { .. }
            | Inst::GetLevel { .. }
            | Inst::Mark { .. }
            | Inst::Retry { .. }
            | Inst::Trust
            | Inst::Poll
            | Inst::Quiet { .. }
            | Inst::Note { .. } => Registers::new(),
        }
    }

    pub fn definitions(&self) -> Registers {
        match self {
            Inst::Move { dst, .. }
            | Inst::Deref { dst, .. }
            | Inst::NewVar { dst }
            | Inst::GetArg { dst, .. }
            | Inst::Copy { dst, .. }
            | Inst::Eval { dst, .. }
            | Inst::Load { dst, .. }
            | Inst::GetLevel { dst, .. }
            | Inst::Mark { dst } => smallvec![*dst],
            Inst::Constrain { result, .. } => result.iter().copied().collect(),
            Inst::Primitive { outputs, .. } => outputs.iter().copied().collect(),
            Inst::Foreign { call, .. } => call.outputs.iter().copied().collect(),
            Inst::Put { dst, cells } => {
                let variables =
                    cells.iter().filter_map(|cell| if let Cell::Variable(reg) = cell { *reg } else { None });
                variables.chain([*dst]).collect()
            }
            _ => Registers::new(),
        }
    }

    /// Whether its only effect is to set its registers.
    pub fn is_pure(&self) -> bool {
        !self.definitions().is_empty()
            && !matches!(
                self,
                Inst::Eval { .. } | Inst::Primitive { .. } | Inst::Constrain { .. } | Inst::Foreign { .. }
            )
    }

    /// Whether it may take room on the heap.
    pub fn allocates(&self) -> bool {
        matches!(
            self,
            Inst::NewVar { .. }
                | Inst::Put { .. }
                | Inst::Copy { .. }
                | Inst::Eval { .. }
                | Inst::Primitive { .. }
                | Inst::Builtin { .. }
                | Inst::Constrain { .. }
                | Inst::Foreign { .. }
        )
    }

    pub fn fail(&self) -> Option<BlockId> {
        match self {
            fallible!(fail) => Some(*fail),
            _ => None,
        }
    }

    fn fail_mut(&mut self) -> Option<&mut BlockId> {
        match self {
            fallible!(fail) => Some(fail),
            _ => None,
        }
    }

    pub fn alternative(&self) -> Option<LabelId> {
        if let Inst::Try { alternative, .. } | Inst::Retry { alternative } = self {
            Some(*alternative)
        } else {
            None
        }
    }
}

impl Exit {
    /// What it passes to a callee or returns.
    pub fn arguments(&self) -> &[Operand] {
        match self {
            Exit::Call { args, .. }
            | Exit::Execute { args, .. }
            | Exit::Loop { args }
            | Exit::Proceed { results: args } => args,
            Exit::Switch { .. } | Exit::Jump(_) | Exit::Fail => &[],
        }
    }

    pub fn uses(&self) -> Registers {
        match self {
            Exit::Switch { src, .. } => registers([src.operand]),
            _ => registers(self.arguments().iter().copied()),
        }
    }

    pub fn jumps(&self) -> SmallVec<[BlockId; 4]> {
        match self {
            Exit::Jump(next) => smallvec![*next],
            Exit::Switch { cases, var, other, .. } => {
                cases.iter().map(|case| case.1).chain([*var, *other]).collect()
            }
            _ => SmallVec::new(),
        }
    }
}

impl Block {
    /// A block ends soon after this many instructions, so that a back end can divide a long clause.
    pub const LONG: usize = 128;

    /// The blocks that it goes to directly, with its registers.
    pub fn jumps(&self) -> impl Iterator<Item = BlockId> {
        self.exit.jumps().into_iter().chain(self.insts.iter().filter_map(Inst::fail))
    }

    /// The labels that it leaves in frames and choice points.
    pub fn labels(&self) -> impl Iterator<Item = LabelId> {
        let next = if let Exit::Call { next, .. } = self.exit { Some(next) } else { None };
        next.into_iter().chain(self.insts.iter().filter_map(Inst::alternative))
    }

    pub fn rename(&mut self, block: impl Fn(BlockId) -> BlockId, label: impl Fn(LabelId) -> LabelId) {
        for inst in &mut self.insts {
            if let Some(fail) = inst.fail_mut() {
                *fail = block(*fail);
            } else if let Inst::Try { alternative, .. } | Inst::Retry { alternative } = inst {
                *alternative = label(*alternative);
            }
        }
        match &mut self.exit {
            Exit::Jump(next) => *next = block(*next),
            Exit::Switch { cases, var, other, .. } => {
                cases
                    .iter_mut()
                    .map(|case| &mut case.1)
                    .chain([var, other])
                    .for_each(|next| *next = block(*next));
            }
            Exit::Call { next, .. } => *next = label(*next),
            _ => {}
        }
    }
}

impl Procedure {
    /// The atoms and functors that the code can put in terms or pass on, apart from its constants.
    pub fn names(&self) -> Vec<Functor> {
        let (mut names, mut operands) = (Vec::new(), Vec::new());
        for block in &self.blocks {
            for inst in &block.insts {
                match inst {
                    Inst::Move { src, .. } | Inst::Save { src, .. } | Inst::Bind { value: src, .. } => {
                        operands.push(*src)
                    }
                    Inst::Unify { left, right, .. } => operands.extend([left.operand, right.operand]),
                    Inst::Builtin { args, .. } => operands.extend(args),
                    Inst::Primitive { inputs, .. } => {
                        operands.extend(inputs.iter().map(|value| value.operand))
                    }
                    Inst::Put { cells, .. } => cells.iter().for_each(|cell| match *cell {
                        Cell::Functor(functor) => names.push(functor),
                        Cell::Value(operand) => operands.push(operand),
                        Cell::Variable(_) | Cell::Inner(_) => {}
                    }),
                    _ => {}
                }
            }
            operands.extend(block.exit.arguments());
        }
        let atom =
            |operand| if let Operand::Atom(name) = operand { Some(Functor { name, arity: 0 }) } else { None };
        names.extend(operands.into_iter().filter_map(atom));
        names
    }

    /// The numbers of the C functions that it calls.
    pub fn foreign_functions(&self) -> impl Iterator<Item = u32> {
        let insts = self.blocks.iter().flat_map(|block| &block.insts);
        insts
            .filter_map(|inst| if let Inst::Foreign { call, .. } = inst { Some(call.function) } else { None })
    }

    /// The blocks that a block leads to, directly or through a label.
    pub fn successors(&self, id: BlockId) -> impl Iterator<Item = BlockId> {
        let block = self.block(id);
        block.jumps().chain(block.labels().map(|label| self.label(label).block))
    }

    /// The blocks that can be reached, each after all that it leads to. The graph has no cycle.
    pub fn postorder(&self) -> Vec<BlockId> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.blocks.len()]);
        let mut pending = vec![(BlockId::ENTRY, false), (BlockId::FAIL, false)];
        while let Some((id, finished)) = pending.pop() {
            if finished {
                order.push(id);
            } else if !std::mem::replace(&mut seen[id.index()], true) {
                pending.push((id, true));
                pending.extend(self.successors(id).map(|next| (next, false)));
            }
        }
        order
    }
}
