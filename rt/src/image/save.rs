//! Writes a program's data. [`super::restore`] reads the same parts in the same order.

use hornlift_frontend::Atom;
use hornlift_wam_ir::ir::{LabelId, Modes, Role};

use super::packing::{Cursor, put_text};
use super::{CodePlaces, Extensions, FINGERPRINT, NO_FRAME, NONE, Table};
use crate::load::Step;
use crate::program::{Code, Runtime};

/// A predicate whose native code is in the executable.
pub struct LinkedCode {
    pub code: &'static Code,
    pub places: CodePlaces,
    /// Where its entry is in the code, and then each of its labels.
    pub functions: Vec<u64>,
}

struct Writer(Vec<u64>);

impl Writer {
    fn word(&mut self, word: impl Into<u64>) {
        self.0.push(word.into());
    }

    fn pair(&mut self, low: u32, high: u32) {
        self.word(u64::from(high) << 32 | u64::from(low));
    }

    fn words(&mut self, words: &[u64]) {
        self.word(words.len() as u64);
        self.0.extend_from_slice(words);
    }

    fn halves(&mut self, halves: &[u32]) {
        self.word(halves.len() as u64);
        halves.chunks(2).for_each(|pair| self.pair(pair[0], pair.get(1).copied().unwrap_or(0)));
    }

    fn bytes(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        let mut written = Vec::new();
        write(&mut written);
        self.word(written.len() as u64);
        for chunk in written.chunks(8) {
            let mut bytes = [0; 8];
            bytes[..chunk.len()].copy_from_slice(chunk);
            self.word(u64::from_le_bytes(bytes));
        }
    }

    /// A count, then each item.
    fn each<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Writer, T)) {
        let count = self.0.len();
        self.word(0u64);
        for item in items {
            write(self, item);
            self.0[count] += 1;
        }
    }

    fn code(&mut self, linked: &LinkedCode) {
        let LinkedCode { code, places, functions } = linked;
        self.word(code.predicate.id);
        self.word(functions[0]);
        self.each(
            code.labels.iter().zip(&places.labels).zip(&functions[1..]).zip(0..),
            |out, (((label, &place), &function), id)| {
                out.0.extend([place, function, label.site.0]);
                match label.live_slots {
                    Some(slots) => out.halves(slots),
                    None => out.word(NO_FRAME),
                }
                out.halves(label.saved);
                out.halves(code.frame_layout(LabelId(id)));
            },
        );
        self.each(
            code.records.iter().zip(&places.records).zip(&code.ir.constants),
            |out, ((record, &place), constant)| {
                out.0.extend([place, u64::from(constant.role != Role::Template)]);
                out.words(record.words());
            },
        );
    }
}

/// The runtime must run no goal afterwards: its tables of facts are freed as they are written, so
/// that a build does not hold them twice.
///
/// `indexicals` tells where in the code the function of each of those is.
pub fn save(
    runtime: &Runtime,
    steps: &[Step],
    table: &Table,
    linked: &[LinkedCode],
    indexicals: &[u64],
    extensions: Extensions,
) -> Vec<u64> {
    let mut out = Writer(vec![FINGERPRINT, extensions.0]);
    let (atoms, predicates) = runtime.initial_counts();
    out.pair(atoms, predicates);
    out.bytes(|bytes| {
        runtime.atoms.iter().skip(atoms as usize).for_each(|atom| put_text(bytes, runtime.atoms.text(atom)))
    });
    out.each((1..).map_while(|number| runtime.file_name(number)), |out, name: Atom| out.word(name.index()));
    out.word(runtime.hazard_bits());
    out.each(runtime.library.loaded(), |out, file| out.word(file as u64));
    out.each(runtime.predicates().skip(predicates as usize), |out, predicate| {
        let (base, modes) =
            predicate.variant_of.map_or((NONE, Modes::default()), |(base, modes)| (base.id, modes));
        out.pair(base, predicate.blame.get().copied().unwrap_or(NONE));
        if base != NONE {
            out.pair(predicate.properties(), modes.floats);
            return out.pair(modes.fresh, modes.out);
        }
        out.pair(predicate.module.index(), predicate.name.index());
        out.pair(predicate.arity as u32, predicate.properties());
        out.bytes(|bytes| {
            let mut cursor = Cursor::default();
            predicate
                .clauses
                .for_each(|words, file, line, goal_lines| cursor.put(bytes, words, file, line, goal_lines));
        });
        // A thread that a directive started may still be reading the table.
        if predicate.clauses.is_table() && runtime.threads.is_unused() {
            predicate.clauses.reset();
        }
    });

    out.halves(&runtime.save_modules());

    let mut cells: Vec<_> = table.predicates.iter().collect();
    cells.sort_unstable();
    out.each(cells, |out, (&id, &place)| out.0.extend([u64::from(id), place]));
    out.each(linked, Writer::code);
    out.each(runtime.indexicals.iter().zip(indexicals), |out, (code, &function)| {
        out.word(function);
        out.words(&code.ir.to_words());
    });
    out.each(runtime.foreign.functions().zip(0..), |out, (function, number)| {
        let source = &function.source;
        out.word(source.module.index());
        out.pair(source.file, source.line);
        out.words(source.term.words());
        out.each(table.foreign.get(&number), |out, &place| out.word(place));
    });
    out.each(steps, |out, step| {
        out.word(step.kind as u64);
        out.words(step.term.words());
        out.pair(step.place.file, step.place.line);
        out.halves(&step.place.goal_lines);
    });
    out.0
}
