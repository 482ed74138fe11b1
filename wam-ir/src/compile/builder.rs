//! A procedure under construction: its blocks, registers, labels and constants.

use hornlift_frontend::{Atom, NodeId, Tree};

use super::Options;
use crate::ir::{
    Block, BlockId, Callee, CalleeId, Constant, ConstantId, Exit, Inst, Label, LabelId, LabelKind, Origin,
    Procedure, Reg, Role,
};

pub struct Builder {
    procedure: Procedure,
    /// The number of the predicate itself, if calling that is a loop.
    pub own: Option<u32>,
    pub options: Options,
}

impl Builder {
    pub fn new(name: Atom, arity: u32, own: Option<u32>, options: Options) -> Builder {
        let blocks = vec![
            Block { insts: vec![Inst::Poll], exit: Exit::Fail },
            Block { insts: Vec::new(), exit: Exit::Fail },
        ];
        let procedure = Procedure {
            name,
            arity,
            registers: arity,
            blocks,
            labels: Vec::new(),
            callees: Vec::new(),
            constants: Vec::new(),
            terms: Tree::new(),
            occurs_check: options.occurs_check,
        };
        Builder { procedure, own, options }
    }

    pub fn finish(self) -> Procedure {
        self.procedure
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
