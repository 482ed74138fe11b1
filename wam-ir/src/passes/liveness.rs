//! Which registers and slots will still be read, and the rewrites that follow from that.

use std::collections::BTreeSet;

use crate::ir::{Block, Cell, Exit, Inst, LabelKind, Procedure, Reg, Trail};

#[derive(Clone, Debug, Default)]
pub struct Live {
    pub registers: BTreeSet<Reg>,
    pub slots: BTreeSet<u32>,
}

impl Live {
    pub(super) fn merge(&mut self, other: &Live) {
        self.registers.extend(&other.registers);
        self.slots.extend(&other.slots);
    }

    fn before_exit(procedure: &Procedure, block: &Block, known: &[Live]) -> Live {
        let mut live = Live::default();
        block.exit.jumps().iter().for_each(|next| live.merge(&known[next.index()]));
        match block.exit {
            Exit::Switch { dst, .. } => _ = live.registers.remove(&dst),
            Exit::Call { next, .. } => {
                live.slots.clone_from(&known[procedure.label(next).block.index()].slots)
            }
            _ => {}
        }
        live.registers.extend(block.exit.uses());
        live
    }

    /// Moves back over an instruction. A `Retry` counts as reading what its alternative needs, so
    /// that the `Try` before it saves that too.
    fn step_back(&mut self, procedure: &Procedure, inst: &Inst, known: &[Live]) {
        for reg in inst.definitions() {
            self.registers.remove(&reg);
        }
        match *inst {
            Inst::Save { slot, .. } => _ = self.slots.remove(&slot.0),
            Inst::Load { slot, .. } => _ = self.slots.insert(slot.0),
            _ => {}
        }
        if let Some(next) = inst.fail().or(inst.alternative().map(|label| procedure.label(label).block)) {
            self.merge(&known[next.index()]);
        }
        self.registers.extend(inst.uses());
    }
}

/// What is live at the start of each block.
pub fn liveness(procedure: &Procedure) -> Vec<Live> {
    let mut known = vec![Live::default(); procedure.blocks.len()];
    for id in procedure.postorder() {
        let block = procedure.block(id);
        let mut live = Live::before_exit(procedure, block, &known);
        block.insts.iter().rev().for_each(|inst| live.step_back(procedure, inst, &known));
        known[id.index()] = live;
    }
    known
}

/// Removes what sets something that is never read, and forced trailing that nothing can undo.
pub fn remove_dead_code(procedure: &mut Procedure) {
    let marks: BTreeSet<Reg> = (procedure.blocks.iter().flat_map(|block| &block.insts))
        .filter_map(|inst| if let Inst::Mark { dst } = inst { Some(*dst) } else { None })
        .collect();
    let mut known = vec![Live::default(); procedure.blocks.len()];
    for id in procedure.postorder() {
        let mut live = Live::before_exit(procedure, procedure.block(id), &known);
        let mut kept = Vec::new();
        for mut inst in std::mem::take(&mut procedure.blocks[id.index()].insts).into_iter().rev() {
            let is_dead = match inst {
                Inst::Save { slot, .. } => !live.slots.contains(&slot.0),
                _ => inst.is_pure() && !inst.definitions().iter().any(|reg| live.registers.contains(reg)),
            };
            if is_dead {
                continue;
            }
            if let Inst::Put { cells, .. } = &mut inst {
                forget_unread_variables(cells, &live);
            }
            live.step_back(procedure, &inst, &known);
            if let Inst::Bind { trail, .. }
            | Inst::Unify { trail, .. }
            | Inst::Builtin { trail, .. }
            | Inst::Constrain { trail, .. } = &mut inst
                && live.registers.is_disjoint(&marks)
            {
                *trail = Trail::IfOlder;
            }
            kept.push(inst);
        }
        kept.reverse();
        procedure.blocks[id.index()].insts = kept;
        known[id.index()] = live;
    }
}

fn forget_unread_variables(cells: &mut [Cell], live: &Live) {
    for index in 0..cells.len() {
        if let Cell::Variable(Some(reg)) = cells[index]
            && !live.registers.contains(&reg)
            && !cells
                .iter()
                .any(|cell| matches!(cell, Cell::Value(crate::ir::Operand::Reg(read)) if *read == reg))
        {
            cells[index] = Cell::Variable(None);
        }
    }
}

/// Fills in what is live at each label, and adds the polls that return points need.
pub fn describe_labels(procedure: &mut Procedure) {
    let known = liveness(procedure);
    // A run of returns that allocate has no call in it to check the heap.
    let (mut allocates, mut returns) = (vec![false; known.len()], vec![false; known.len()]);
    for id in procedure.postorder() {
        let block = procedure.block(id);
        allocates[id.index()] =
            block.insts.iter().any(Inst::allocates) || block.jumps().any(|next| allocates[next.index()]);
        returns[id.index()] =
            matches!(block.exit, Exit::Proceed { .. }) || block.jumps().any(|next| returns[next.index()]);
    }
    for label in &mut procedure.labels {
        let (block, live) = (label.block.index(), &known[label.block.index()]);
        label.live_slots = label.origin.in_frame.then(|| live.slots.iter().copied().collect());
        // Arguments keep their positions, so that one choice point serves a chain of alternatives.
        let first = live.registers.iter().filter(|reg| reg.0 < procedure.arity).map(|reg| reg.0 + 1).max();
        let mut next = first.unwrap_or(0)..;
        let position =
            |reg: &Reg| (*reg, if reg.0 < procedure.arity { reg.0 } else { next.next().unwrap_or(0) });
        if label.kind == LabelKind::Alternative {
            label.saved = live.registers.iter().map(position).collect();
        } else if allocates[block] && returns[block] {
            procedure.blocks[block].insts.insert(0, Inst::Poll);
        }
    }
}
