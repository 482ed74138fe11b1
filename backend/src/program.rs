//! Compiles a whole loaded program, for an executable or to show one of its stages.

use std::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering};

use hornlift_rt::image::{self, CodePlaces, LinkedCode, Reached, Table};
use hornlift_rt::load::Step;
use hornlift_rt::program::{Predicate, Property};
use hornlift_rt::{Runtime, foreign};
use rustc_hash::FxHashMap;

use crate::codegen::{CallTarget, CodegenError, Cpu, Generator, Link, Links, Listing, Unit};
use crate::elf::write_object;
use crate::relocation::{Function, layout};

/// Fewer functions than this are not worth a thread.
const FUNCTIONS_PER_THREAD: usize = 32;

struct Member {
    unit: Unit,
    places: CodePlaces,
    links: Links,
}

/// The reachable predicates, with every reference between them worked out.
pub struct Program<'a> {
    runtime: &'static Runtime,
    cpu: Cpu,
    table: Table,
    members: Vec<Member>,
    progress: Progress<'a>,
}

/// Is told, from any thread, how many predicates have been taken up and how many there are.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// One predicate's functions, and their text if that was asked for.
type Compiled = (Vec<Function>, String);

impl<'a> Program<'a> {
    pub fn new(runtime: &'static Runtime, reached: &Reached, cpu: Cpu, progress: Progress<'a>) -> Self {
        let units: Vec<Unit> = reached.code.iter().map(|code| Unit::new(code)).collect();
        let (mut entries, mut next) = (FxHashMap::default(), 0);
        for unit in &units {
            entries.insert(unit.code.predicate.id, next);
            next += unit.function_count() as u32;
        }
        let mut table = Table::default();
        let members = units.into_iter().map(|unit| {
            let (code, places) = (unit.code, table.place(unit.code));
            let own = Link::Stored(table.predicate(code.predicate));
            let mut target = |callee: &Predicate| match entries.get(&callee.id) {
                Some(&entry) if callee.is_system() || !reached.loads_source => {
                    callee.variant_of.map_or(callee, |(base, _)| base).set(Property::Sealed);
                    CallTarget::Direct(entry)
                }
                _ => CallTarget::Cell(Link::Stored(table.predicate(callee))),
            };
            let constant = |index| places.constant(code, index).map_or_else(Link::Absolute, Link::Table);
            let links = Links {
                own,
                first_function: entries[&code.predicate.id],
                labels: places.labels.iter().copied().map(Link::Table).collect(),
                callees: code.callees.iter().map(|callee| target(callee)).collect(),
                constants: (0..code.records.len()).map(constant).collect(),
                foreign: code
                    .ir
                    .foreign_functions()
                    .map(|number| (number, Link::Stored(table.foreign(number))))
                    .collect(),
            };
            Member { unit, places, links }
        });
        let members = members.collect();
        Program { runtime, cpu, table, members, progress }
    }

    /// The text of the program's own predicates, without the library's.
    pub fn listing(&self, listing: Listing) -> Result<String, CodegenError> {
        let compiled = self.members.iter().zip(self.compile(listing)?);
        Ok(compiled
            .filter(|(member, _)| !member.unit.code.predicate.is_system())
            .map(|(_, (_, text))| text)
            .chain([self.compile_indexicals(listing)?.1])
            .collect())
    }

    /// A relocatable ELF object that runs `steps` when it starts.
    pub fn object(self, steps: &[Step]) -> Result<Vec<u8>, Box<dyn Error>> {
        let mut functions: Vec<Function> =
            self.compile(Listing::None)?.into_iter().flat_map(|compiled| compiled.0).collect();
        let first_indexical = functions.len();
        functions.extend(self.compile_indexicals(Listing::None)?.0);
        let offsets = layout(&functions).offsets;
        let linked = self.members.into_iter().map(|Member { unit, places, links }| {
            let functions = offsets[links.first_function as usize..][..=unit.code.labels.len()].to_vec();
            LinkedCode { code: unit.code, places, functions }
        });
        let data = image::save(
            self.runtime,
            steps,
            &self.table,
            &linked.collect::<Vec<_>>(),
            &offsets[first_indexical..functions.len()],
            self.cpu.extensions,
        );
        let symbol = |function: &foreign::Function| self.runtime.atoms.text(function.signature.symbol);
        let imports: Vec<&str> = self.runtime.foreign.functions().map(symbol).collect();
        Ok(write_object(self.cpu.architecture, &functions, &data, self.table.bytes(), &imports)?)
    }

    fn compile_indexicals(&self, listing: Listing) -> Result<Compiled, CodegenError> {
        let mut generator = Generator::for_cpu(self.cpu, listing)?;
        let functions = self.runtime.indexicals.iter().map(|code| generator.compile_indexical(code));
        Ok((functions.collect::<Result<_, _>>()?, generator.text))
    }

    /// Compiles on every core. The result does not depend on which thread took what.
    fn compile(&self, listing: Listing) -> Result<Vec<Compiled>, CodegenError> {
        let next = AtomicUsize::new(0);
        let work = || -> Result<Vec<(usize, Compiled)>, CodegenError> {
            let mut generator = Generator::for_cpu(self.cpu, listing)?;
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(member) = self.members.get(index) else { return Ok(done) };
                (self.progress)(index, self.members.len());
                let functions = generator.compile(&member.unit, &member.links, &self.runtime.atoms)?;
                done.push((index, (functions, std::mem::take(&mut generator.text))));
            }
        };
        let functions: usize = self.members.iter().map(|member| member.unit.function_count()).sum();
        let threads =
            std::thread::available_parallelism().map_or(1, usize::from).min(functions / FUNCTIONS_PER_THREAD);
        let mut done = std::thread::scope(|scope| {
            let workers: Vec<_> = (1..threads)
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            let mut done = work()?;
            for worker in workers {
                done.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok::<_, CodegenError>(done)
        })?;
        done.sort_unstable_by_key(|entry| entry.0);
        Ok(done.into_iter().map(|entry| entry.1).collect())
    }
}
