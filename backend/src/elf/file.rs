//! Reads the headers of a 64-bit little-endian ELF file, and checks them once, so that the linker
//! can add and slice freely: every range lies inside the file, and no address is near overflow.

use std::ops::Range;

use object::elf::{self, FileHeader64, ProgramHeader64, SectionHeader64, Sym64};
use object::{LittleEndian as LE, Pod};

use super::LinkError;
use crate::relocation::Architecture;

pub(super) type Segment = ProgramHeader64<LE>;
pub(super) type Section = SectionHeader64<LE>;
pub(super) type Symbol = Sym64<LE>;

const ADDRESS_LIMIT: u64 = 1 << 48;
/// Leaves room for more headers below the counts that ELF reserves.
const MOST_HEADERS: u16 = 0xf000;

pub(super) struct ElfFile<'a> {
    pub bytes: &'a [u8],
    pub header: FileHeader64<LE>,
    pub segments: Vec<Segment>,
    pub sections: Vec<Section>,
    section_names: &'a [u8],
}

impl<'a> ElfFile<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<ElfFile<'a>, LinkError> {
        // The magic number, then the codes for 64 bits and little-endian.
        if !bytes.starts_with(b"\x7fELF\x02\x01") {
            return Err(LinkError::NotAnExecutable);
        }
        let (&header, _) =
            object::from_bytes::<FileHeader64<LE>>(bytes).map_err(|()| LinkError::Truncated)?;
        let segments: Vec<Segment> =
            headers(bytes, header.e_phoff.get(LE), header.e_phnum.get(LE), header.e_phentsize.get(LE))?;
        let sections: Vec<Section> =
            headers(bytes, header.e_shoff.get(LE), header.e_shnum.get(LE), header.e_shentsize.get(LE))?;

        let segment_extents = segments
            .iter()
            .map(|it| [it.p_offset.get(LE), it.p_filesz.get(LE), it.p_vaddr.get(LE), it.p_memsz.get(LE)]);
        let section_extents = sections
            .iter()
            .map(|it| [it.sh_offset.get(LE), stored_size(it), it.sh_addr.get(LE), it.sh_size.get(LE)]);
        for [offset, stored, address, size] in segment_extents.chain(section_extents) {
            if stored > 0 && offset.saturating_add(stored) > bytes.len() as u64 {
                return Err(LinkError::Truncated);
            }
            if address.max(offset).saturating_add(size) > ADDRESS_LIMIT {
                return Err(LinkError::Malformed("an address is out of range"));
            }
        }

        let mut file = ElfFile { bytes, header, segments, sections, section_names: &[] };
        if !file.sections.is_empty() {
            file.section_names = file.contents(file.section(header.e_shstrndx.get(LE).0.into())?);
        }
        Ok(file)
    }

    pub fn architecture(&self) -> Option<Architecture> {
        match self.header.e_machine.get(LE) {
            elf::EM_X86_64 => Some(Architecture::X86_64),
            elf::EM_AARCH64 => Some(Architecture::Aarch64),
            _ => None,
        }
    }

    pub fn section(&self, index: u32) -> Result<&Section, LinkError> {
        self.sections.get(index as usize).ok_or(LinkError::Malformed("a section is missing"))
    }

    pub fn find_section(&self, name: &str) -> Option<usize> {
        self.sections.iter().position(|section| self.name(section) == name.as_bytes())
    }

    pub fn name(&self, section: &Section) -> &'a [u8] {
        until_nul(self.section_names.get(section.sh_name.get(LE) as usize..).unwrap_or_default())
    }

    pub fn contents(&self, section: &Section) -> &'a [u8] {
        self.bytes.get(section_range(section)).unwrap_or_default()
    }

    pub fn records<T: Pod>(&self, section: &Section) -> Result<&'a [T], LinkError> {
        object::slice_from_all_bytes(self.contents(section))
            .map_err(|()| LinkError::Malformed("a table ends inside an entry"))
    }

    /// The symbols and their string table. A stripped file has neither.
    pub fn symbols(&self) -> Result<(&'a [Symbol], &'a [u8]), LinkError> {
        match self.sections.iter().find(|section| section.sh_type.get(LE) == elf::SHT_SYMTAB) {
            Some(table) => Ok((self.records(table)?, self.contents(self.section(table.sh_link.get(LE))?))),
            None => Ok((&[], &[])),
        }
    }
}

fn headers<T: Pod>(bytes: &[u8], offset: u64, count: u16, size: u16) -> Result<Vec<T>, LinkError> {
    if count == 0 {
        return Ok(Vec::new());
    }
    if usize::from(size) != size_of::<T>() || count > MOST_HEADERS {
        return Err(LinkError::Malformed("a table of headers has the wrong size"));
    }
    let rest = bytes.get(offset as usize..).ok_or(LinkError::Truncated)?;
    Ok(object::slice_from_bytes(rest, count.into()).map_err(|()| LinkError::Truncated)?.0.to_vec())
}

fn stored_size(section: &Section) -> u64 {
    if section.sh_type.get(LE) == elf::SHT_NOBITS { 0 } else { section.sh_size.get(LE) }
}

/// The bytes that `section` takes in the file.
pub(super) fn section_range(section: &Section) -> Range<usize> {
    let start = section.sh_offset.get(LE) as usize;
    start..start + stored_size(section) as usize
}

/// The bytes that `segment` takes in the file.
pub(super) fn segment_range(segment: &Segment) -> Range<usize> {
    let start = segment.p_offset.get(LE) as usize;
    start..start + segment.p_filesz.get(LE) as usize
}

pub(super) fn is_allocated(section: &Section) -> bool {
    section.sh_flags.get(LE).contains(elf::SHF_ALLOC)
}

pub(super) fn is_load(segment: &Segment) -> bool {
    segment.p_type.get(LE) == elf::PT_LOAD
}

pub(super) fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}
