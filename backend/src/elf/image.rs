//! The runtime image: checks that it is one, and makes room in it for more program headers.
//!
//! Kernels before 5.18 assume that the program headers lie in the first segment, and GNU `strip`
//! puts them back behind the file header. So the table grows where it is, and what was in the way
//! (the interpreter's name, notes, perhaps a table of the dynamic linker) is evicted to a new
//! segment. Only headers and the dynamic section refer to those, so they can be moved.

use std::mem::offset_of;
use std::ops::Range;

use hornlift_rt::embedded::{MARKER_SECTION, Marker};
use object::LittleEndian as LE;
use object::elf::{self, Dyn64};

use super::LinkError;
use super::file::{ElfFile, Section, is_allocated, is_load, section_range, segment_range, until_nul};
use crate::relocation::Architecture;

/// Evicted bytes keep their address modulo this, which covers the alignment of any of them.
pub(super) const EVICTION_ALIGNMENT: usize = 64;

pub(super) struct Image<'a> {
    pub file: ElfFile<'a>,
    /// The part of the file that is loaded. Debug sections and symbols come after it.
    pub loaded: &'a [u8],
    /// The address that the start of the file has, going by the first segment.
    pub base: u64,
    /// The first address after all segments.
    pub end: u64,
    marker: Section,
}

impl<'a> Image<'a> {
    pub fn parse(bytes: &'a [u8], architecture: Architecture) -> Result<Image<'a>, LinkError> {
        let file = ElfFile::parse(bytes)?;
        if !matches!(file.header.e_type.get(LE), elf::ET_EXEC | elf::ET_DYN)
            || file.header.e_entry.get(LE) == 0
        {
            return Err(LinkError::NotAnExecutable);
        }
        if file.architecture() != Some(architecture) {
            return Err(LinkError::WrongArchitecture { object: architecture, runtime: file.architecture() });
        }
        let marker = plain_marker(&file)?;

        let loads = || file.segments.iter().filter(|segment| is_load(segment));
        let first = loads().next().ok_or(LinkError::Malformed("it has no loadable segment"))?;
        let base = first.p_vaddr.get(LE).checked_sub(first.p_offset.get(LE));
        let base = base.ok_or(LinkError::Malformed("its first segment is misplaced"))?;
        let end = loads().map(|it| it.p_vaddr.get(LE) + it.p_memsz.get(LE)).fold(base, u64::max);
        let ranges = file.segments.iter().map(segment_range).filter(|range| !range.is_empty());
        let loaded = &bytes[..ranges.map(|range| range.end).fold(size_of_val(&file.header), usize::max)];
        if !is_allocated(&marker) || section_range(&marker).end > loaded.len() {
            return Err(LinkError::Malformed("its marker is not loaded"));
        }
        Ok(Image { file, loaded, base, end, marker })
    }

    /// Points the marker in `output`, a copy of the image, at the program's header.
    pub fn set_marker(&self, output: &mut [u8], header_address: u64) {
        let field = section_range(&self.marker).start + offset_of!(Marker, header_offset);
        let distance = header_address.wrapping_sub(self.marker.sh_addr.get(LE));
        output[field..field + 8].copy_from_slice(&distance.to_le_bytes());
    }

    /// Mixes `hash` into the build ID in `output`. perf and gdb cache symbols by that ID, so two
    /// programs must not share it.
    pub fn change_build_id(&self, output: &mut [u8], hash: u64) {
        /// Three words and the name `GNU`.
        const NOTE_HEADER_BYTES: usize = 16;
        let note = self.file.find_section(".note.gnu.build-id").map(|index| &self.file.sections[index]);
        let note = note.and_then(|note| output.get_mut(section_range(note))).unwrap_or_default();
        for (byte, change) in note.iter_mut().skip(NOTE_HEADER_BYTES).zip(hash.to_le_bytes()) {
            *byte ^= change;
        }
    }

    /// The bytes to evict so that the program headers can grow to `table_bytes`, or `None` if
    /// something that code may refer to is in the way.
    pub fn eviction(&self, table_bytes: usize) -> Option<Range<usize>> {
        let file = &self.file;
        let table = file.header.e_phoff.get(LE) as usize;
        let start = table + size_of_val(file.segments.as_slice());
        let sections = || file.sections.iter().filter(|section| is_allocated(section));
        let segments = || file.segments.iter().filter(|segment| !is_load(segment));

        // Neither a section nor a segment of notes may be cut in two.
        let mut ranges: Vec<_> = sections().map(section_range).chain(segments().map(segment_range)).collect();
        ranges.sort_by_key(|range| range.start);
        let end = ranges
            .iter()
            .fold(table + table_bytes, |end, range| if range.start < end { end.max(range.end) } else { end });

        let in_the_way = |range: Range<usize>| !range.is_empty() && range.start < end && range.end > start;
        let first = segment_range(file.segments.iter().find(|segment| is_load(segment))?);
        let possible = first.start <= table
            && end <= first.end
            && sections().filter(|it| in_the_way(section_range(it))).all(|it| self.is_movable(it))
            && segments().filter(|it| in_the_way(segment_range(it))).all(|segment| {
                matches!(segment.p_type.get(LE), elf::PT_INTERP | elf::PT_NOTE | elf::PT_GNU_PROPERTY)
            });
        possible.then_some(start..end)
    }

    fn is_movable(&self, section: &Section) -> bool {
        section.sh_type.get(LE) == elf::SHT_NOTE
            || self.file.name(section) == b".interp"
            || self.dynamic_tables().any(|(_, address)| address == section.sh_addr.get(LE))
    }

    /// The addresses of the dynamic linker's tables, each with the file offset where it is stored.
    pub fn dynamic_tables(&self) -> impl Iterator<Item = (usize, u64)> {
        let dynamic = self.file.segments.iter().find(|segment| segment.p_type.get(LE) == elf::PT_DYNAMIC);
        let range = dynamic.map(segment_range).unwrap_or_default();
        let entries = self.loaded.get(range.clone()).unwrap_or_default().chunks_exact(size_of::<Dyn64<LE>>());
        entries.enumerate().filter_map(move |(index, bytes)| {
            let (entry, _) = object::from_bytes::<Dyn64<LE>>(bytes).ok()?;
            let field = range.start + index * bytes.len() + offset_of!(Dyn64<LE>, d_val);
            let is_table = matches!(
                entry.d_tag.get(LE),
                elf::DT_HASH
                    | elf::DT_GNU_HASH
                    | elf::DT_SYMTAB
                    | elf::DT_STRTAB
                    | elf::DT_VERSYM
                    | elf::DT_VERNEED
                    | elf::DT_VERDEF
            );
            is_table.then_some((field, entry.d_val.get(LE)))
        })
    }
}

/// The section of the marker, if it is of this version and points at no program.
fn plain_marker(file: &ElfFile) -> Result<Section, LinkError> {
    if file.sections.is_empty() {
        return Err(LinkError::NoSectionHeaders);
    }
    let section = file.sections[file.find_section(MARKER_SECTION).ok_or(LinkError::NotARuntime)?];
    let marker = file.contents(&section);
    if !marker.starts_with(&Marker::PLAIN.magic) {
        return Err(LinkError::NotARuntime);
    }
    let version = until_nul(&marker[offset_of!(Marker, version)..]);
    if version != until_nul(&Marker::PLAIN.version) {
        return Err(LinkError::WrongVersion { runtime: version.escape_ascii().to_string() });
    }
    if marker.len() != size_of::<Marker>() {
        return Err(LinkError::Malformed("its marker has the wrong size"));
    }
    if marker[offset_of!(Marker, header_offset)..][..8] != [0; 8] {
        return Err(LinkError::AlreadyLinked);
    }
    Ok(section)
}
