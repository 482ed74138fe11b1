//! Brings back the program that an executable holds. Nothing is parsed or compiled.

use hornlift_frontend::Atom;
use hornlift_wam_ir::fd::Indexical;
use hornlift_wam_ir::ir::Modes;

use super::packing::{Cursor, take_text};
use super::{FINGERPRINT, NO_FRAME, NONE};
use crate::database::Place;
use crate::embedded::Program;
use crate::foreign;
use crate::load::{Step, StepKind};
use crate::program::{Definition, Label, Resume, Runtime, Site};
use crate::term::{Record, relocate};

/// Every method gives `None` if the data is not what this runtime writes.
struct Reader(&'static [u64]);

impl Reader {
    fn take(&mut self, count: usize) -> Option<&'static [u64]> {
        self.0.split_off(..count)
    }

    fn word(&mut self) -> Option<u64> {
        self.0.split_off_first().copied()
    }

    fn pair(&mut self) -> Option<(u32, u32)> {
        self.word().map(|word| (word as u32, (word >> 32) as u32))
    }

    fn words(&mut self) -> Option<&'static [u64]> {
        let count = self.word()?;
        self.take(count as usize)
    }

    /// A count, then that many integers packed into words.
    fn packed<T: Copy + Into<u64>>(&mut self) -> Option<&'static [T]> {
        let count = self.word()? as usize;
        let words = self.take(count.div_ceil(8 / size_of::<T>()))?;
        // SAFETY: `T` is an integer no wider than a word, and the words hold at least `count` of them.
        Some(unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), count) })
    }

    fn each(&mut self, mut read: impl FnMut(&mut Reader) -> Option<()>) -> Option<()> {
        (0..self.word()?).try_for_each(|_| read(self))
    }

    /// Reads a run of bytes to its end.
    fn bytes(&mut self, mut read: impl FnMut(&mut &'static [u8]) -> Option<()>) -> Option<()> {
        let mut bytes = self.packed()?;
        while !bytes.is_empty() {
            read(&mut bytes)?;
        }
        Some(())
    }
}

/// The address of room for `count` values in the table.
fn place<T>(program: &Program, offset: u64, count: usize) -> Option<*mut T> {
    let fits = (offset as usize).checked_add(count * size_of::<T>())? <= program.table_bytes;
    fits.then(|| program.table.wrapping_add(offset as usize).cast())
}

/// Gives what the program does when it starts, or `None` if it was built for another runtime.
///
/// # Safety
/// The runtime must be new, and `program` must be as the linker made it and not yet restored.
pub unsafe fn restore(runtime: &'static Runtime, program: &Program) -> Option<Vec<Step>> {
    let mut data = Reader(program.data);
    data.take(2).filter(|opening| opening[0] == FINGERPRINT)?;
    let (mut atoms, mut predicates) = data.pair().filter(|&counts| counts == runtime.initial_counts())?;
    data.bytes(|bytes| {
        let atom = runtime.atoms.intern(take_text(bytes)?);
        (atom.index() == atoms).then(|| atoms += 1)
    })?;
    data.each(|data| data.word().map(|name| _ = runtime.file_number(Atom::from_index(name as u32))))?;
    runtime.restore_hazards(data.word()? as u32);
    data.each(|data| data.word().map(|file| runtime.library.mark_loaded(file as usize)))?;
    data.each(|data| {
        let (base, blame) = data.pair()?;
        if base != NONE {
            let ((properties, floats), (fresh, out)) = (data.pair()?, data.pair()?);
            let variant =
                runtime.restore_variant(runtime.predicate_by_id(base)?, Modes { fresh, out, floats });
            variant.restore_properties(properties);
            return (variant.id == predicates).then(|| predicates += 1);
        }
        let ((module, name), (arity, properties)) = (data.pair()?, data.pair()?);
        let predicate = runtime.predicate(Atom::from_index(module), Atom::from_index(name), arity as usize);
        predicate.restore_properties(properties);
        if blame != NONE {
            predicate.blame.get_or_init(|| blame);
        }
        let mut clause = Cursor::default();
        data.bytes(|bytes| {
            clause.take(bytes)?;
            predicate.clauses.append(&clause.words, clause.file(), clause.line(), &clause.goal_lines).ok()
        })?;
        (predicate.id == predicates).then(|| predicates += 1)
    })?;
    runtime.restore_modules(data.packed()?)?;

    data.each(|data| {
        let (predicate, cell) =
            (runtime.predicate_by_id(data.word()? as u32)?, place(program, data.word()?, 1)?);
        // SAFETY: the word is inside the table, which nothing uses yet.
        unsafe { *cell = predicate.address() };
        Some(())
    })?;
    data.each(|data| restore_code(data, runtime, program))?;
    data.each(|data| {
        let function = program.code.wrapping_add(data.word()? as usize);
        // SAFETY: `save` wrote each function beside the IR that it was compiled from.
        unsafe { runtime.indexicals.intern(Indexical::from_words(data.words()?)?).install(function) };
        Some(())
    })?;
    runtime.foreign.set_built();
    let mut imports = program.imports.iter().copied();
    data.each(|data| {
        let (module, (file, line)) = (Atom::from_index(data.word()? as u32), data.pair()?);
        let source = foreign::Source { module, term: Record::from_words(data.words()?), file, line };
        let function = runtime.foreign.restore(&runtime.atoms, source, imports.next().unwrap_or(0))?;
        data.each(|data| {
            let cell = place(program, data.word()?, 1)?;
            // SAFETY: the word is inside the table, which nothing uses yet.
            unsafe { *cell = function.address() };
            Some(())
        })
    })?;
    let mut steps = Vec::new();
    data.each(|data| {
        let kind = *StepKind::ALL.get(data.word()? as usize)?;
        let (words, (file, line), goal_lines) = (data.words()?, data.pair()?, data.packed::<u32>()?);
        steps.push(Step {
            kind,
            term: Record::from_words(words),
            place: Place { file, line, goal_lines: goal_lines.into() },
        });
        Some(())
    })?;
    Some(steps)
}

fn restore_code(data: &mut Reader, runtime: &Runtime, program: &Program) -> Option<()> {
    let function = |offset: u64| program.code.wrapping_add(offset as usize);
    let predicate = runtime.predicate_by_id(data.word()? as u32)?;
    predicate.settle(predicate.version(), Definition::Linked, Some(function(data.word()?)));
    data.each(|data| {
        let (home, code, site) =
            (place::<Label>(program, data.word()?, 1)?, function(data.word()?), Site(data.word()?));
        let live_slots =
            if *data.0.first()? == NO_FRAME { data.word().and(None) } else { Some(data.packed()?) };
        let (saved, layout) = (data.packed()?, data.packed()?);
        // SAFETY: the label's room is inside the table, which nothing uses yet.
        unsafe { home.write(Label::new(code, Resume::Linked(layout), site, live_slots, saved)) };
        Some(())
    })?;
    data.each(|data| {
        let (offset, is_static, words) = (data.word()?, data.word()? != 0, data.words()?);
        // SAFETY: the record's room is inside the table, which nothing uses yet.
        let home =
            unsafe { std::slice::from_raw_parts_mut(place(program, offset, words.len())?, words.len()) };
        if is_static {
            relocate(words, home)
        } else {
            home.copy_from_slice(words)
        };
        Some(())
    })
}
