//! Tidies the graph: skips empty blocks, merges straight runs, and numbers what is left in order.

use crate::ir::{Block, BlockId, Exit, LabelId, Procedure};

pub fn simplify(procedure: &mut Procedure) {
    skip_empty_blocks(procedure);
    merge_runs(procedure);
    renumber(procedure);
}

fn skip_empty_blocks(procedure: &mut Procedure) {
    let mut targets: Vec<BlockId> = (0..procedure.blocks.len() as u32).map(BlockId).collect();
    for id in procedure.postorder() {
        let block = &mut procedure.blocks[id.index()];
        block.rename(|next| targets[next.index()], |label| label);
        match (&block.insts[..], &block.exit) {
            ([], Exit::Jump(next)) => targets[id.index()] = *next,
            ([], Exit::Fail) => targets[id.index()] = BlockId::FAIL,
            _ => {}
        }
    }
}

fn merge_runs(procedure: &mut Procedure) {
    let order = procedure.postorder();
    let mut predecessors = vec![0; procedure.blocks.len()];
    order.iter().flat_map(|&id| procedure.successors(id)).for_each(|next| predecessors[next.index()] += 1);
    for &id in order.iter().rev() {
        while let Exit::Jump(next) = procedure.block(id).exit
            && next != BlockId::FAIL
            && predecessors[next.index()] == 1
            && procedure.block(id).insts.len() <= Block::LONG
        {
            let absorbed = std::mem::replace(
                &mut procedure.blocks[next.index()],
                Block { insts: Vec::new(), exit: Exit::Fail },
            );
            let block = &mut procedure.blocks[id.index()];
            block.insts.extend(absorbed.insts);
            block.exit = absorbed.exit;
        }
    }
}

/// Afterwards a block leads only to later blocks, and to `FAIL`.
fn renumber(procedure: &mut Procedure) {
    let mut order = procedure.postorder();
    order.retain(|&id| id != BlockId::FAIL);
    order.reverse();
    order.insert(BlockId::FAIL.index(), BlockId::FAIL);
    let mut blocks = vec![BlockId::FAIL; procedure.blocks.len()];
    order.iter().zip(0..).for_each(|(old, new)| blocks[old.index()] = BlockId(new));

    let used: Vec<LabelId> = order.iter().flat_map(|&id| procedure.block(id).labels()).collect();
    let mut labels = vec![LabelId(0); procedure.labels.len()];
    used.iter().zip(0..).for_each(|(old, new)| labels[old.index()] = LabelId(new));
    procedure.labels = used.iter().map(|&id| procedure.label(id).clone()).collect();
    procedure.labels.iter_mut().for_each(|label| label.block = blocks[label.block.index()]);

    let mut old: Vec<Option<Block>> = procedure.blocks.drain(..).map(Some).collect();
    procedure.blocks = order.iter().filter_map(|id| old[id.index()].take()).collect();
    for block in &mut procedure.blocks {
        block.rename(|id| blocks[id.index()], |label| labels[label.index()]);
    }
}
