//! A procedure under construction: its blocks, registers, labels and constants.

use hornlift_frontend::{Atom, NodeId, Tree};

use super::{Environment, Options};
use crate::ir::{
    Block, BlockId, Callee, CalleeId, Constant, ConstantId, Exit, Inst, Label, LabelId, LabelKind, Modes,
    Origin, Procedure, Reg, Role, Summary,
};

pub struct Builder<'a> {
    procedure: Procedure,
    pub environment: &'a dyn Environment,
    pub options: Options,
    /// What a call of the predicate itself is taken to do, and whether anything has relied on that.
    assumed: Summary,
    pub recurs: bool,
}

impl<'a> Builder<'a> {
    pub fn new(
        name: Atom,
        arity: u32,
        environment: &'a dyn Environment,
        options: Options,
        assumed: Summary,
    ) -> Builder<'a> {
        let blocks = vec![
            Block { insts: vec![Inst::Poll], exit: Exit::Fail },
            Block { insts: Vec::new(), exit: Exit::Fail },
        ];
        let procedure = Procedure {
            name,
            arity,
            modes: options.modes,
            summary: Summary::NEVER,
            own: options.own,
            floats: options.floats,
            registers: arity,
            blocks,
            labels: Vec::new(),
            callees: Vec::new(),
            constants: Vec::new(),
            terms: Tree::new(),
            occurs_check: options.occurs_check,
        };
        Builder { procedure, environment, options, assumed, recurs: false }
    }

    pub fn finish(self) -> Procedure {
        self.procedure
    }

    pub fn summary_of(&mut self, callee: Callee) -> Summary {
        if self.options.own == Some(callee.id) {
            self.recurs = true;
            self.assumed
        } else if callee.modes == Modes::default() {
            Summary::UNKNOWN
        } else {
            self.environment.summary(callee.id)
        }
    }

    /// Notes one way in which the predicate succeeds.
    pub fn succeeds(&mut self, summary: Summary) {
        self.procedure.summary = self.procedure.summary.join(summary);
    }

    pub fn register(&mut self) -> Reg {
        self.procedure.registers += 1;
        Reg(self.procedure.registers - 1)
    }

    /// A block that fails until it is given another exit.
    pub fn block(&mut self) -> BlockId {
        self.procedure.blocks.push(Block { insts: Vec::new(), exit: Exit::Fail });
        BlockId(self.procedure.blocks.len() as u32 - 1)
    }

    pub fn insts(&mut self, block: BlockId) -> &mut Vec<Inst> {
        &mut self.procedure.blocks[block.index()].insts
    }

    pub fn emit(&mut self, block: BlockId, inst: Inst) {
        self.insts(block).push(inst);
    }

    pub fn close(&mut self, block: BlockId, exit: Exit) {
        self.procedure.blocks[block.index()].exit = exit;
    }

    /// A label with a new block. What is live there is filled in by a later pass.
    pub fn label(&mut self, kind: LabelKind, origin: Origin) -> (LabelId, BlockId) {
        let block = self.block();
        self.procedure.labels.push(Label { kind, block, origin, live_slots: None, saved: Vec::new() });
        (LabelId(self.procedure.labels.len() as u32 - 1), block)
    }

    /// Gives a return label registers for the callee's results.
    pub fn receive(&mut self, label: LabelId, count: u32) -> Vec<Reg> {
        let results: Vec<Reg> = (0..count).map(|_| self.register()).collect();
        self.procedure.labels[label.index()].saved = results.iter().copied().zip(0..).collect();
        results
    }

    pub fn callee(&mut self, callee: Callee) -> CalleeId {
        let callees = &mut self.procedure.callees;
        let index = callees.iter().position(|known| *known == callee).unwrap_or_else(|| {
            callees.push(callee);
            callees.len() - 1
        });
        CalleeId(index as u32)
    }

    pub fn terms(&mut self) -> &mut Tree {
        &mut self.procedure.terms
    }

    /// `term` is a node of [`Builder::terms`].
    pub fn constant(&mut self, term: NodeId, role: Role) -> ConstantId {
        self.procedure.constants.push(Constant { term, role });
        ConstantId(self.procedure.constants.len() as u32 - 1)
    }
}
