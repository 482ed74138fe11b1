//! The part of an executable that only tools read: section headers and symbols, merged from the
//! runtime and the program, so that gdb, perf and objdump can name predicates.

use object::elf::{self, FileHeader64, SectionType, SymbolSection};
use object::{LittleEndian as LE, U16, U32, U64};

use super::LinkError;
use super::file::{ElfFile, Section, Symbol};

pub(super) struct SectionTable {
    sections: Vec<Section>,
    section_names: Vec<u8>,
    /// ELF wants all local symbols before the others.
    locals: Vec<Symbol>,
    globals: Vec<Symbol>,
    symbol_names: Vec<u8>,
}

impl SectionTable {
    pub fn new() -> SectionTable {
        let null_symbol = Symbol {
            st_name: U32::new(LE, 0),
            st_info: Default::default(),
            st_other: Default::default(),
            st_shndx: U16::new(LE, elf::SHN_UNDEF),
            st_value: U64::new(LE, 0),
            st_size: U64::new(LE, 0),
        };
        SectionTable {
            sections: vec![unloaded_section(elf::SHT_NULL, 0, 0, 0)],
            section_names: vec![0],
            locals: vec![null_symbol],
            globals: Vec::new(),
            symbol_names: vec![0],
        }
    }

    /// Adds the `kept` sections of `file`, each given by its old index, new name and new header.
    /// Gives the new index of each of the file's sections, which is 0 for one that was left out.
    pub fn add_sections<'a>(
        &mut self,
        file: &ElfFile,
        kept: impl IntoIterator<Item = (usize, &'a [u8], Section)>,
    ) -> Vec<u32> {
        let first = self.sections.len();
        let mut new_indices = vec![0; file.sections.len()];
        for (index, name, section) in kept {
            new_indices[index] = self.push(name, section);
        }
        let renumber = |old: u32| new_indices.get(old as usize).copied().unwrap_or(0);
        for section in &mut self.sections[first..] {
            section.sh_link.set(LE, renumber(section.sh_link.get(LE)));
            if section.sh_type.get(LE) == elf::SHT_RELA {
                section.sh_info.set(LE, renumber(section.sh_info.get(LE)));
            }
        }
        new_indices
    }

    /// Adds the symbols that the kept sections of `file` define.
    pub fn add_symbols(&mut self, file: &ElfFile, new_indices: &[u32]) -> Result<(), LinkError> {
        let (symbols, names) = file.symbols()?;
        let names_start = self.symbol_names.len();
        self.symbol_names.extend_from_slice(names);
        for mut symbol in symbols.iter().skip(1).filter(|it| it.st_type() != elf::STT_SECTION).copied() {
            let old = symbol.st_shndx.get(LE).0;
            if (1..elf::SHN_LORESERVE).contains(&old) {
                let new = new_indices.get(usize::from(old)).copied().unwrap_or(0);
                if new == 0 {
                    continue;
                }
                let from = file.sections[usize::from(old)].sh_addr.get(LE);
                let to = self.sections[new as usize].sh_addr.get(LE);
                symbol.st_value.set(LE, symbol.st_value.get(LE).wrapping_sub(from).wrapping_add(to));
                symbol.st_shndx.set(LE, SymbolSection(new as u16));
            }
            // `finish` checks that the names are within reach of 32 bits.
            symbol.st_name.set(LE, symbol.st_name.get(LE).wrapping_add(names_start as u32));
            if symbol.st_bind() == elf::STB_LOCAL { &mut self.locals } else { &mut self.globals }
                .push(symbol);
        }
        Ok(())
    }

    fn push(&mut self, name: &[u8], mut section: Section) -> u32 {
        section.sh_name.set(LE, self.section_names.len() as u32);
        self.section_names.extend_from_slice(name);
        self.section_names.push(0);
        self.sections.push(section);
        self.sections.len() as u32 - 1
    }

    /// Encodes the tables, to be written at offset `start` of the file.
    pub fn finish(mut self, start: usize) -> Result<Tail, LinkError> {
        if u32::try_from(self.symbol_names.len()).is_err() {
            return Err(LinkError::Malformed("its symbol names are too long"));
        }
        let mut bytes = Vec::new();
        let mut append = |contents: &[u8], alignment: usize| {
            let offset = (start + bytes.len()).next_multiple_of(alignment);
            bytes.resize(offset - start, 0);
            bytes.extend_from_slice(contents);
            offset
        };
        let mut add = |sh_type, contents: &[u8], alignment| {
            unloaded_section(sh_type, append(contents, alignment), contents.len(), alignment)
        };

        let symbols = [self.locals.as_slice(), &self.globals].concat();
        let mut symbols = add(elf::SHT_SYMTAB, object::bytes_of_slice(&symbols), 8);
        symbols.sh_link.set(LE, self.sections.len() as u32 + 1);
        symbols.sh_info.set(LE, self.locals.len() as u32);
        symbols.sh_entsize.set(LE, size_of::<Symbol>() as u64);
        self.push(b".symtab", symbols);
        self.push(b".strtab", add(elf::SHT_STRTAB, &self.symbol_names, 1));

        // This table holds its own name.
        let names = [self.section_names.as_slice(), b".shstrtab\0"].concat();
        self.push(b".shstrtab", add(elf::SHT_STRTAB, &names, 1));

        let headers_offset = append(object::bytes_of_slice(&self.sections), 8) as u64;
        Ok(Tail { bytes, headers_offset, count: self.sections.len() as u16 })
    }
}

/// The end of the output file.
pub(super) struct Tail {
    pub bytes: Vec<u8>,
    headers_offset: u64,
    count: u16,
}

impl Tail {
    /// Makes the file header point at these tables.
    pub fn describe(&self, header: &mut FileHeader64<LE>) {
        header.e_shoff.set(LE, self.headers_offset);
        header.e_shnum.set(LE, self.count);
        header.e_shstrndx.set(LE, SymbolSection(self.count - 1));
    }
}

fn unloaded_section(sh_type: SectionType, offset: usize, size: usize, alignment: usize) -> Section {
    Section {
        sh_name: U32::new(LE, 0),
        sh_type: U32::new(LE, sh_type),
        sh_flags: U64::new(LE, elf::SectionFlags(0)),
        sh_addr: U64::new(LE, 0),
        sh_offset: U64::new(LE, offset as u64),
        sh_size: U64::new(LE, size as u64),
        sh_link: U32::new(LE, 0),
        sh_info: U32::new(LE, 0),
        sh_addralign: U64::new(LE, alignment as u64),
        sh_entsize: U64::new(LE, 0),
    }
}
