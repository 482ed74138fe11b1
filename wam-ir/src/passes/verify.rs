//! Checks the invariants that both engines and the collector rely on.

use super::liveness;
use crate::ir::{BlockId, Exit, Inst, LabelKind, Procedure};

/// Gives the first broken invariant, in words.
pub fn verify(procedure: &Procedure) -> Result<(), String> {
    check_order(procedure)?;
    check_registers(procedure)?;
    check_frames(procedure)
}

fn require(holds: bool, block: BlockId, invariant: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("{block}: {invariant}")) }
}

fn ids(procedure: &Procedure) -> impl Iterator<Item = BlockId> + use<> {
    (0..procedure.blocks.len() as u32).map(BlockId)
}

fn check_order(procedure: &Procedure) -> Result<(), String> {
    let mut resumed = vec![None; procedure.blocks.len()];
    procedure.labels.iter().for_each(|label| resumed[label.block.index()] = Some(label.kind));
    for id in ids(procedure) {
        let block = procedure.block(id);
        let forward =
            |next: BlockId| next == BlockId::FAIL || (id < next && next.index() < procedure.blocks.len());
        require(procedure.successors(id).all(forward), id, "a block leads only to later blocks")?;
        require(block.jumps().all(|next| resumed[next.index()].is_none()), id, "nothing jumps to a label")?;
        let restartable = id == BlockId::ENTRY || resumed[id.index()] == Some(LabelKind::Return);
        let misplaced =
            block.insts.iter().skip(usize::from(restartable)).any(|inst| matches!(inst, Inst::Poll));
        require(!misplaced, id, "a poll comes first in the entry or a return point")?;
        if let Exit::Switch { cases, .. } = &block.exit {
            require(cases.is_sorted_by(|a, b| a.0 < b.0), id, "the keys of a switch are sorted and differ")?;
        }
    }
    Ok(())
}

fn check_registers(procedure: &Procedure) -> Result<(), String> {
    let live = liveness(procedure);
    let entry = &live[BlockId::ENTRY.index()];
    require(
        entry.registers.iter().all(|reg| reg.0 < procedure.arity),
        BlockId::ENTRY,
        "a register is set before it is read",
    )?;
    require(entry.slots.is_empty(), BlockId::ENTRY, "a slot is saved before it is loaded")?;
    for label in &procedure.labels {
        let live = &live[label.block.index()];
        let mut received = label.saved.iter().map(|entry| &entry.0);
        if label.kind == LabelKind::Alternative {
            require(received.eq(&live.registers), label.block, "an alternative saves its live registers")?;
        } else {
            let returned = live.registers.iter().all(|reg| received.any(|result| result == reg));
            require(returned, label.block, "no register survives a call")?;
        }
        require(
            label.live_slots.iter().flatten().eq(&live.slots),
            label.block,
            "a label lists its live slots",
        )?;
    }
    for id in ids(procedure) {
        let marks = procedure
            .block(id)
            .insts
            .iter()
            .filter_map(|inst| if let Inst::Mark { dst } = inst { Some(dst) } else { None });
        for mark in marks {
            let saved = procedure.labels.iter().any(|label| label.saved.iter().any(|entry| entry.0 == *mark));
            require(!saved, id, "a mark, which is no term, is never kept in a choice point")?;
        }
    }
    Ok(())
}

/// Every way into a block agrees on the size of the clause's frame, or that it has none.
fn check_frames(procedure: &Procedure) -> Result<(), String> {
    let mut frames: Vec<Option<Option<u32>>> = vec![None; procedure.blocks.len()];
    frames[BlockId::ENTRY.index()] = Some(None);
    for id in ids(procedure).filter(|&id| id != BlockId::FAIL) {
        let block = procedure.block(id);
        let mut frame = frames[id.index()].ok_or(format!("{id}: every block can be reached"))?;
        let mut reach = |next: BlockId, frame: Option<u32>| {
            let agreed = next == BlockId::FAIL || *frames[next.index()].get_or_insert(frame) == frame;
            require(agreed, next, "all ways into a block agree on the frame")
        };
        for inst in &block.insts {
            match *inst {
                Inst::Allocate { slots } => {
                    require(frame.replace(slots).is_none(), id, "a clause has one frame")?
                }
                Inst::Deallocate => require(frame.take().is_some(), id, "only a frame is deallocated")?,
                Inst::Save { slot, .. } | Inst::Load { slot, .. } => {
                    require(Some(slot.0) < frame, id, "a slot is inside the frame")?
                }
                _ => {}
            }
            if let Some(label) = inst.alternative().map(|label| procedure.label(label)) {
                require(
                    label.live_slots.is_some() == frame.is_some(),
                    id,
                    "an alternative describes the frame",
                )?;
                reach(label.block, frame)?;
            }
            inst.fail().map_or(Ok(()), |fail| reach(fail, frame))?;
        }
        let returned = match block.exit {
            Exit::Proceed { ref results } => Some(results.len() as u32),
            Exit::Execute { callee, .. } => Some(procedure.callees[callee.index()].modes.results()),
            _ => None,
        };
        require(
            returned.is_none_or(|count| count == procedure.modes.results()),
            id,
            "a clause returns all its results",
        )?;
        block.exit.jumps().into_iter().try_for_each(|next| reach(next, frame))?;
        match block.exit {
            Exit::Call { next, .. } => {
                require(frame.is_some(), id, "a call needs a frame")?;
                reach(procedure.label(next).block, frame)?;
            }
            Exit::Execute { .. } | Exit::Loop { .. } | Exit::Proceed { .. } => {
                require(frame.is_none(), id, "a clause leaves without its frame")?
            }
            _ => {}
        }
    }
    Ok(())
}
