//! What it takes to rebuild a frame elsewhere: its size, and which of its slots hold cut levels.
//!
//! A level looks like any small integer, so it is known by its use: a cut will read it.

use hornlift_frontend::atom;

use super::Live;
use crate::ir::{Exit, Inst, Operand, Procedure};

/// For each label, a number of slots that is enough for its frame, and then the slots with levels.
pub fn frame_layouts(procedure: &Procedure) -> Vec<Vec<u32>> {
    let (mut known, mut size) = (vec![Live::default(); procedure.blocks.len()], 0);
    for id in procedure.postorder() {
        let (block, mut levels) = (procedure.block(id), Live::default());
        block.exit.jumps().iter().for_each(|next| levels.merge(&known[next.index()]));
        if let Exit::Call { next, .. } = block.exit {
            levels.slots.clone_from(&known[procedure.label(next).block.index()].slots);
        }
        if let Exit::Call { callee, args, .. } | Exit::Execute { callee, args } = &block.exit
            && procedure.callees[callee.index()].name == atom::CALL_BODY
            && let Some(&Operand::Reg(level)) = args.last()
        {
            levels.registers.insert(level);
        }
        for inst in block.insts.iter().rev() {
            step_back(&mut levels, inst);
            if let Some(next) = inst.fail().or(inst.alternative().map(|label| procedure.label(label).block)) {
                levels.merge(&known[next.index()]);
            }
            if let Inst::Allocate { slots } = *inst {
                size = size.max(slots);
            }
        }
        known[id.index()] = levels;
    }
    let slots = procedure.labels.iter().map(|label| &known[label.block.index()].slots);
    slots.map(|slots| std::iter::once(size).chain(slots.iter().copied()).collect()).collect()
}

fn step_back(levels: &mut Live, inst: &Inst) {
    let mut defines_level = false;
    for reg in inst.definitions() {
        defines_level |= levels.registers.remove(&reg);
    }
    if let Inst::Save { slot, .. } = *inst {
        defines_level = levels.slots.remove(&slot.0);
    }
    match *inst {
        Inst::Cut { level, .. } | Inst::SoftCut { level } => _ = levels.registers.insert(level),
        Inst::Load { slot, .. } if defines_level => _ = levels.slots.insert(slot.0),
        Inst::Move { src: Operand::Reg(src), .. }
        | Inst::Save { src: Operand::Reg(src), .. }
        | Inst::Deref { src, .. }
            if defines_level =>
        {
            levels.registers.insert(src);
        }
        _ => {}
    }
}
