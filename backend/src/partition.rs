//! Divides a procedure's blocks among native functions.
//!
//! The entry and each label start a function, since they are reached by address. A block that
//! several functions reach is copied into each if little follows it, and otherwise starts a
//! function of its own. So does a block that would make a function too large: Cranelift's compile
//! time grows faster than the function.

use hornlift_rt::machine::MAX_PROCEDURE_ARITY;
use hornlift_wam_ir::ir::{BlockId, LabelId, LabelKind, Procedure, Reg};
use hornlift_wam_ir::passes::liveness;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::lower::direct_blocks;

/// The most instructions that are copied into all the functions that reach a block.
const MAX_COPIED: usize = 48;
/// A function takes no more blocks once it has this many instructions.
const MAX_FUNCTION: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Entry,
    Label(LabelId),
    /// Jumped to by other functions of the procedure.
    Shared,
    /// Called by the entry and by itself. See `lower::direct`.
    Direct,
}

pub struct Part {
    pub start: Start,
    /// In order; the first is where it starts. There are none for a label that is left out.
    pub blocks: Vec<BlockId>,
    /// The registers that it is passed.
    pub parameters: Vec<Reg>,
    /// Which registers its first block may read.
    pub live: Vec<Reg>,
}

/// The entry comes first, then the labels in their order, then the shared parts, then any direct one.
pub struct Partition {
    pub parts: Vec<Part>,
    /// The part that starts at each block.
    pub starting_at: Vec<Option<u32>>,
    /// The blocks that are left to the interpreter, with the registers that it is passed.
    pub left_out: FxHashMap<BlockId, Vec<Reg>>,
}

impl Partition {
    /// `wanted` tells which blocks are worth compiling.
    pub fn of(procedure: &Procedure, wanted: impl Fn(BlockId) -> bool) -> Partition {
        let live = liveness(procedure);
        let count = procedure.blocks.len();
        let ids = || (0..count as u32).map(BlockId).filter(|&id| id != BlockId::FAIL);
        let weight =
            |id: BlockId| procedure.block(id).insts.len() + 1 + procedure.block(id).exit.jumps().len();
        let is_kept = |id: BlockId| wanted(id) || live[id.index()].registers.len() >= MAX_PROCEDURE_ARITY;
        let mut following = vec![0; count];
        for id in ids().rev().filter(|&id| is_kept(id)) {
            let jumps = procedure.block(id).jumps().map(|next| following[next.index()]);
            following[id.index()] = (weight(id) + jumps.sum::<usize>()).min(MAX_FUNCTION);
        }

        let mut partition =
            Partition { parts: Vec::new(), starting_at: vec![None; count], left_out: FxHashMap::default() };
        let registers = |id: BlockId| live[id.index()].registers.iter().copied().collect::<Vec<_>>();
        partition.open(
            Start::Entry,
            BlockId::ENTRY,
            (0..procedure.arity).map(Reg).collect(),
            registers(BlockId::ENTRY),
        );
        for (label, id) in procedure.labels.iter().zip(0..) {
            let results = label.saved.iter().filter(|_| label.kind == LabelKind::Return).map(|entry| entry.0);
            partition.open(Start::Label(LabelId(id)), label.block, results.collect(), Vec::new());
        }

        let mut sizes = vec![0; partition.parts.len()];
        let mut reached_by = vec![SmallVec::<[u32; 2]>::new(); count];
        for id in ids() {
            let mut owners = std::mem::take(&mut reached_by[id.index()]);
            if !is_kept(id) {
                partition.left_out.insert(id, registers(id));
                continue;
            }
            owners.sort_unstable();
            owners.dedup();
            let copied = following[id.index()] * owners.len().saturating_sub(1);
            let crowded =
                following[id.index()] > 8 && owners.iter().any(|&owner| sizes[owner as usize] > MAX_FUNCTION);
            if (crowded || (copied > MAX_COPIED && following[id.index()] > 4))
                && registers(id).len() < MAX_PROCEDURE_ARITY
            {
                partition.open(Start::Shared, id, registers(id), registers(id));
                sizes.push(0);
            }
            if let Some(part) = partition.starting_at[id.index()] {
                owners = SmallVec::from_elem(part, 1);
            }
            for &owner in &owners {
                partition.parts[owner as usize].blocks.push(id);
                sizes[owner as usize] += weight(id);
            }
            for next in procedure.block(id).jumps().filter(|&next| next != BlockId::FAIL) {
                reached_by[next.index()].extend_from_slice(&owners);
            }
        }
        if let Some(blocks) = direct_blocks(procedure) {
            let parameters = (0..procedure.arity).map(Reg).collect();
            partition.parts.push(Part { start: Start::Direct, blocks, parameters, live: Vec::new() });
        }
        partition
    }

    pub fn direct(&self) -> Option<u32> {
        self.parts.last().filter(|part| part.start == Start::Direct).map(|_| self.parts.len() as u32 - 1)
    }

    fn open(&mut self, start: Start, block: BlockId, parameters: Vec<Reg>, live: Vec<Reg>) {
        self.starting_at[block.index()] = Some(self.parts.len() as u32);
        self.parts.push(Part { start, blocks: Vec::new(), parameters, live });
    }
}
