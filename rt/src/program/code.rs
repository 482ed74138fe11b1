//! A predicate's IR joined to the runtime.

use std::sync::OnceLock;

use hornlift_frontend::atom;
use hornlift_wam_ir::ir::{self, LabelId, LabelKind, Procedure, Role};

use super::tiering::Usage;
use super::{Kept, Label, Predicate, Resume, Runtime, Site};
use crate::engine::stubs;
use crate::machine::Machine;
use crate::term::{Record, Term};

pub struct Code {
    pub ir: Procedure,
    pub predicate: &'static Predicate,
    /// The version of the predicate that this was compiled from.
    pub(super) version: u64,
    pub labels: Box<[Label]>,
    pub callees: Box<[&'static Predicate]>,
    pub records: Box<[Record]>,
    /// The static copy of each record; nothing of use for a template.
    pub constants: Box<[Term]>,
    pub(super) usage: Usage,
    layouts: OnceLock<Vec<Vec<u32>>>,
}

impl Code {
    pub(super) fn new(
        m: &mut Machine,
        predicate: &'static Predicate,
        version: u64,
        ir: Procedure,
    ) -> &'static Code {
        let home: &'static OnceLock<Code> = predicate.kept.keep(OnceLock::new());
        let labels = ir
            .labels
            .iter()
            .zip(0..)
            .map(|(label, id)| join_label(label, &predicate.kept, home, LabelId(id)));
        let callee = |callee: &ir::Callee| m.runtime.predicates[callee.id as usize];
        let (labels, callees) = (labels.collect(), ir.callees.iter().map(callee).collect());
        let records: Box<[Record]> = ir.constants.iter().map(|constant| record(m, &ir, constant)).collect();
        let constants = records.iter().zip(&ir.constants).map(|(record, constant)| match constant.role {
            Role::Template => Term::NIL,
            Role::Static | Role::Pattern => record.to_static(&predicate.kept),
        });
        let constants = constants.collect();
        home.get_or_init(|| Code {
            usage: Usage::new(&ir),
            ir,
            predicate,
            version,
            labels,
            callees,
            records,
            constants,
            layouts: OnceLock::new(),
        })
    }

    /// How many slots are enough for the frame of a label, and then those that hold cut levels.
    pub(crate) fn frame_layout(&self, label: LabelId) -> &[u32] {
        &self.layouts.get_or_init(|| hornlift_wam_ir::passes::frame_layouts(&self.ir))[label.index()]
    }

    /// The text form of the IR.
    pub fn listing(&self, runtime: &Runtime) -> String {
        let operators = &runtime.operators.read();
        let own = ir::Listing { procedure: &self.ir, atoms: &runtime.atoms, operators }.to_string();
        let indexicals = self.indexicals().into_iter().filter_map(|number| runtime.indexicals.get(number));
        indexicals.fold(own, |text, code| format!("{text}  indexical {}{}", code.number, code.ir))
    }

    /// The numbers of those that it posts.
    fn indexicals(&self) -> std::collections::BTreeSet<usize> {
        let posted = |inst: &ir::Inst| match inst {
            ir::Inst::Builtin { callee, args, .. }
                if self.ir.callees[callee.index()].name == atom::FD_INDEXICAL =>
            {
                if let ir::Operand::Int(number) = args[0] { Some(number as usize) } else { None }
            }
            _ => None,
        };
        self.ir.blocks.iter().flat_map(|block| &block.insts).filter_map(posted).collect()
    }

    /// What analysis has found, in one line.
    pub fn analysis(&self, runtime: &Runtime) -> String {
        ir::Listing { procedure: &self.ir, atoms: &runtime.atoms, operators: &runtime.operators.read() }
            .analysis()
    }
}

fn join_label(label: &ir::Label, kept: &Kept, home: &'static OnceLock<Code>, id: LabelId) -> Label {
    let stub = if label.kind == LabelKind::Return { stubs::RETURN } else { stubs::RETRY };
    let live_slots = label.live_slots.as_ref().map(|slots| kept.keep_slice(slots.clone()));
    let saved = kept.keep_slice(label.saved.iter().map(|&(_, position)| position).collect());
    Label::new(stub, Resume::Interpret(home, id), Site::new(label.origin), live_slots, saved)
}

fn record(m: &mut Machine, ir: &Procedure, constant: &ir::Constant) -> Record {
    m.tentatively(|m| {
        let mut variables = Vec::new();
        if constant.role == Role::Pattern {
            let count = ir.terms.variables(constant.term).max().map_or(0, |last| last as usize + 1);
            variables.extend((0..count).map(Term::operand));
        }
        let term = m.from_tree(&ir.terms, constant.term, &mut variables);
        m.record(term)
    })
}
