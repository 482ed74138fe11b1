//! Links a program's object into a copy of the runtime, as three more loadable segments.
//!
//! ```text
//! the runtime   file header, program headers (three more), its segments; the marker is patched
//! R             what the program headers evicted, the program's header, its data
//! R+X           its code
//! RW            its table, which takes no room in the file
//! not loaded    symbols and section headers
//! ```
//!
//! The segments ascend and the last is writable, because older kernels size the mapping by the first
//! and last entries, and clear and start the heap after the last. The data comes before the code, so
//! that the code reaches the table however much data there is.

use std::hash::Hasher;
use std::ops::Range;

use hornlift_rt::embedded::Header;
use object::LittleEndian as LE;
use object::elf::{self, ProgramFlags, Rela64};
use object::{U32, U64};
use rustc_hash::FxHasher;

use super::LinkError;
use super::file::{ElfFile, Section, Segment, is_allocated, is_load, section_range, segment_range};
use super::image::{EVICTION_ALIGNMENT, Image};
use super::object::{
    CODE_SECTION, DATA_SECTION, HEADER_SECTION, IMPORTS_SECTION, TABLE_ALIGNMENT, TABLE_SECTION,
    distance_type, kind_of_type,
};
use super::sections::SectionTable;
use crate::relocation::{self, Architecture, FUNCTION_ALIGNMENT};

const NEW_SEGMENTS: usize = 3;
/// The most zeros to write for the sake of program headers that had to move.
const MOST_PADDING: u64 = 1 << 28;

/// Tells, before any compiling, what [`link`] would have against this runtime.
pub fn check_runtime(runtime_image: &[u8], architecture: Architecture) -> Result<(), LinkError> {
    Image::parse(runtime_image, architecture).map(drop)
}

/// Makes an executable from `object`, a result of [`write_object`](super::write_object), and
/// `runtime_image`, the bytes of a `hornlift` binary. The same inputs give the same bytes.
/// Only the program has symbols there.
pub fn link(object: &[u8], runtime_image: &[u8]) -> Result<Vec<u8>, LinkError> {
    link_keeping(object, runtime_image, false)
}

/// As [`link`], with the symbols of the runtime too, which take megabytes.
pub fn link_with_runtime_symbols(object: &[u8], runtime_image: &[u8]) -> Result<Vec<u8>, LinkError> {
    link_keeping(object, runtime_image, true)
}

fn link_keeping(object: &[u8], runtime_image: &[u8], runtime_symbols: bool) -> Result<Vec<u8>, LinkError> {
    let program = Program::parse(object).ok_or(LinkError::BadObject)?;
    let image = Image::parse(runtime_image, program.architecture)?;
    let plan = Plan::new(&image, &program)?;
    let tail = section_table(&image, &program, &plan, runtime_symbols)?.finish(plan.file_end())?;

    let mut output = Vec::with_capacity(plan.file_end() + tail.bytes.len());
    output.extend_from_slice(image.loaded);
    image.set_marker(&mut output, plan.header.address);
    image.change_build_id(&mut output, hash(object));
    evict(&image, &plan, &mut output);
    for (index, place) in
        [(program.header, plan.header), (program.data, plan.data), (program.code, plan.code)]
    {
        output.resize(place.offset, 0);
        output.extend_from_slice(program.file.contents(&program.file.sections[index]));
        relocate(&program, &plan, index, &mut output[place.offset..], place.address)?;
    }
    output.resize(plan.file_end(), 0);
    output.extend_from_slice(&tail.bytes);

    let segments = segments(&image, &plan);
    overwrite(&mut output, plan.program_headers.offset, object::bytes_of_slice(&segments));
    let mut header = image.file.header;
    header.e_phoff.set(LE, plan.program_headers.offset as u64);
    header.e_phnum.set(LE, segments.len() as u16);
    tail.describe(&mut header);
    overwrite(&mut output, 0, object::bytes_of(&header));
    Ok(output)
}

/// The object, with the indices of its four sections.
struct Program<'a> {
    file: ElfFile<'a>,
    architecture: Architecture,
    header: usize,
    data: usize,
    code: usize,
    table: usize,
}

impl<'a> Program<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Program<'a>> {
        let file = ElfFile::parse(bytes).ok().filter(|file| file.header.e_type.get(LE) == elf::ET_REL)?;
        let find = |name, sh_type| {
            file.find_section(name).filter(|&index| file.sections[index].sh_type.get(LE) == sh_type)
        };
        let header = find(HEADER_SECTION, elf::SHT_PROGBITS)?;
        let data = find(DATA_SECTION, elf::SHT_PROGBITS)?;
        let code = find(CODE_SECTION, elf::SHT_PROGBITS)?;
        let table = find(TABLE_SECTION, elf::SHT_NOBITS)?;
        let fields = file.contents(&file.sections[header]);
        let is_current = fields.len() == size_of::<Header>()
            && fields.starts_with(object::bytes_of_slice(&[Header::MAGIC, Header::VERSION]));
        let architecture = file.architecture()?;
        is_current.then_some(Program { file, architecture, header, data, code, table })
    }

    fn size(&self, section: usize) -> usize {
        self.file.sections[section].sh_size.get(LE) as usize
    }
}

/// Where something goes, in the output file and in memory.
#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    address: u64,
    size: usize,
}

impl Place {
    /// The next place of `size` bytes. Offset and address must agree modulo `alignment`.
    fn followed_by(self, size: usize, alignment: usize) -> Place {
        let offset = (self.offset + self.size).next_multiple_of(alignment);
        Place { offset, address: self.address + (offset - self.offset) as u64, size }
    }
}

struct Plan {
    page_bytes: usize,
    /// The start of the first new segment.
    start: Place,
    program_headers: Place,
    /// The bytes of the image that move, and where they go.
    eviction: Range<usize>,
    evicted: Place,
    header: Place,
    data: Place,
    code: Place,
    table: Place,
}

impl Plan {
    fn new(image: &Image, program: &Program) -> Result<Plan, LinkError> {
        // The largest page that a kernel for the architecture may use.
        let page_bytes: usize = match program.architecture {
            Architecture::X86_64 => 4 << 10,
            Architecture::Aarch64 => 64 << 10,
        };
        let mut start = Place {
            offset: image.loaded.len().next_multiple_of(page_bytes),
            address: image.end.next_multiple_of(page_bytes as u64),
            size: 0,
        };
        let size = (image.file.segments.len() + NEW_SEGMENTS) * size_of::<Segment>();
        let (program_headers, eviction) = if let Some(eviction) = image.eviction(size) {
            let offset = image.file.header.e_phoff.get(LE);
            start.size = eviction.start % EVICTION_ALIGNMENT;
            (Place { offset: offset as usize, address: image.base + offset, size }, eviction)
        } else {
            // The headers move to the new segment. Older kernels report them at `base + e_phoff`,
            // so the file is padded until that is true.
            let offset = (start.address - image.base).max(start.offset as u64);
            if offset - start.offset as u64 > MOST_PADDING || !offset.is_multiple_of(page_bytes as u64) {
                return Err(LinkError::Malformed("it has no place for more program headers"));
            }
            start = Place { offset: offset as usize, address: image.base + offset, size };
            (start, 0..0)
        };
        let evicted = start.followed_by(eviction.len(), 1);
        let header = evicted.followed_by(program.size(program.header), 8);
        let data = header.followed_by(program.size(program.data), 8);
        // Loaders and tools mishandle empty segments, and a program may have no code or no table.
        let code = data.followed_by(program.size(program.code).max(FUNCTION_ALIGNMENT as usize), page_bytes);
        let table = code.followed_by(program.size(program.table).max(TABLE_ALIGNMENT as usize), page_bytes);
        Ok(Plan { page_bytes, start, program_headers, eviction, evicted, header, data, code, table })
    }

    fn file_end(&self) -> usize {
        self.code.offset + self.code.size
    }

    /// The new place of a range of the image, if it is evicted.
    fn moved(&self, range: Range<usize>) -> Option<Place> {
        let within = self.eviction.contains(&range.start).then(|| range.start - self.eviction.start)?;
        Some(Place { size: within, ..self.evicted }.followed_by(range.len(), 1))
    }

    /// The program's sections: the index in the object, the name in the executable, and the place.
    fn parts(&self, program: &Program) -> [(usize, &'static str, Place); 4] {
        [
            (program.header, ".hornlift.header", self.header),
            (program.data, ".hornlift.rodata", self.data),
            (program.code, ".hornlift.text", self.code),
            (program.table, ".hornlift.bss", self.table),
        ]
    }
}

/// Copies the evicted bytes to their new place, and tells the dynamic linker.
fn evict(image: &Image, plan: &Plan, output: &mut Vec<u8>) {
    for (field, address) in image.dynamic_tables() {
        let offset = address.wrapping_sub(image.base) as usize;
        if let Some(place) = plan.moved(offset..offset) {
            overwrite(output, field, &place.address.to_le_bytes());
        }
    }
    output.resize(plan.evicted.offset, 0);
    output.extend_from_within(plan.eviction.clone());
    output[plan.eviction.clone()].fill(0);
}

/// Applies the relocations of the object's section `index` to `bytes`, its copy at `address`.
fn relocate(
    program: &Program,
    plan: &Plan,
    index: usize,
    bytes: &mut [u8],
    address: u64,
) -> Result<(), LinkError> {
    let file = &program.file;
    let (symbols, _) = file.symbols().map_err(|_| LinkError::BadObject)?;
    let parts = plan.parts(program);
    let address_of = |symbol: u32| {
        let symbol = symbols.get(symbol as usize)?;
        let (.., place) = parts.iter().find(|part| part.0 == usize::from(symbol.st_shndx.get(LE).0))?;
        place.address.checked_add(symbol.st_value.get(LE))
    };
    // The imports are left out, so the header has no distance to them: the runtime finds functions by name.
    let imports = file.find_section(IMPORTS_SECTION);
    let is_left_out = |symbol: u32| {
        symbols.get(symbol as usize).is_some_and(|symbol| imports == Some(symbol.st_shndx.get(LE).0.into()))
    };
    let applies = |it: &&Section| it.sh_type.get(LE) == elf::SHT_RELA && it.sh_info.get(LE) as usize == index;
    for table in file.sections.iter().filter(applies) {
        for entry in file.records::<Rela64<LE>>(table).map_err(|_| LinkError::BadObject)? {
            if is_left_out(entry.r_sym(LE, false)) {
                continue;
            }
            let (offset, addend) = (entry.r_offset.get(LE), entry.r_addend.get(LE));
            let target = address_of(entry.r_sym(LE, false)).ok_or(LinkError::BadObject)?;
            let r_type = entry.r_type(LE, false);
            if r_type == distance_type(program.architecture) {
                let field = bytes.get_mut(offset as usize..).and_then(|rest| rest.first_chunk_mut());
                let field = field.ok_or(LinkError::BadObject)?;
                *field = target.wrapping_add_signed(addend).wrapping_sub(address + offset).to_le_bytes();
            } else {
                let kind = kind_of_type(program.architecture, r_type).ok_or(LinkError::BadObject)?;
                relocation::apply(kind, bytes, address, offset, target, addend)?;
            }
        }
    }
    Ok(())
}

fn segments(image: &Image, plan: &Plan) -> Vec<Segment> {
    let mut segments = image.file.segments.clone();
    for segment in segments.iter_mut().filter(|segment| !is_load(segment)) {
        if segment.p_type.get(LE) == elf::PT_PHDR {
            place_segment(segment, plan.program_headers);
        } else if let Some(place) = plan.moved(segment_range(segment)) {
            place_segment(segment, place);
        }
    }
    let load = |flags: ProgramFlags, place: Place, stored: usize| Segment {
        p_type: U32::new(LE, elf::PT_LOAD),
        p_flags: U32::new(LE, flags),
        p_offset: U64::new(LE, place.offset as u64),
        p_vaddr: U64::new(LE, place.address),
        p_paddr: U64::new(LE, place.address),
        p_filesz: U64::new(LE, stored as u64),
        p_memsz: U64::new(LE, place.size as u64),
        p_align: U64::new(LE, plan.page_bytes as u64),
    };
    let read_only = Place { size: plan.data.offset + plan.data.size - plan.start.offset, ..plan.start };
    let added = [
        load(elf::PF_R, read_only, read_only.size),
        load(elf::PF_R | elf::PF_X, plan.code, plan.code.size),
        load(elf::PF_R | elf::PF_W, plan.table, 0),
    ];
    let after_loads = segments.iter().rposition(is_load).map_or(0, |last| last + 1);
    segments.splice(after_loads..after_loads, added);
    segments
}

fn place_segment(segment: &mut Segment, place: Place) {
    segment.p_offset.set(LE, place.offset as u64);
    segment.p_vaddr.set(LE, place.address);
    segment.p_paddr.set(LE, place.address);
    segment.p_filesz.set(LE, place.size as u64);
    segment.p_memsz.set(LE, place.size as u64);
}

/// Describes the image's loaded sections and the program's. Debug sections are left out.
fn section_table(
    image: &Image,
    program: &Program,
    plan: &Plan,
    runtime_symbols: bool,
) -> Result<SectionTable, LinkError> {
    let placed = |mut section: Section, place: Place| {
        section.sh_offset.set(LE, place.offset as u64);
        section.sh_addr.set(LE, place.address);
        section.sh_size.set(LE, place.size as u64);
        section
    };
    let mut table = SectionTable::new();
    let loaded = image.file.sections.iter().enumerate().filter(|(_, section)| is_allocated(section));
    let new_indices = table.add_sections(
        &image.file,
        loaded.map(|(index, &section)| {
            let moved = plan.moved(section_range(&section)).map(|place| placed(section, place));
            (index, image.file.name(&section), moved.unwrap_or(section))
        }),
    );
    if runtime_symbols {
        table.add_symbols(&image.file, &new_indices)?;
    }
    let parts = plan
        .parts(program)
        .map(|(index, name, place)| (index, name.as_bytes(), placed(program.file.sections[index], place)));
    let new_indices = table.add_sections(&program.file, parts);
    table.add_symbols(&program.file, &new_indices).map_err(|_| LinkError::BadObject)?;
    Ok(table)
}

fn overwrite(output: &mut [u8], offset: usize, bytes: &[u8]) {
    output[offset..offset + bytes.len()].copy_from_slice(bytes);
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(bytes);
    hasher.finish()
}
