//! Writes a compiled program as one position-independent relocatable object.
//!
//! | section | holds |
//! | --- | --- |
//! | `.text` | the functions, placed as `relocation::layout` says |
//! | `.rodata` | the data |
//! | `.rodata.hornlift_program` | the header; apart from the data, so that the data is copied only once |
//! | `.data.rel.ro` | the address of each foreign function, as a weak symbol: a C linker gives those that it finds |
//! | `.bss` | the table |

use std::fmt;
use std::mem::offset_of;

use hornlift_rt::embedded::{HEADER_SYMBOL, Header};
use object::elf::{self, RelocationType};
use object::write::{self, Object, SectionId, Symbol, SymbolId, SymbolSection};
use object::{BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind, SymbolScope};

use crate::relocation::{self, Architecture, Function, RelocationError, RelocationKind, Target};

pub(super) const CODE_SECTION: &str = ".text";
pub(super) const DATA_SECTION: &str = ".rodata";
pub(super) const HEADER_SECTION: &str = ".rodata.hornlift_program";
pub(super) const IMPORTS_SECTION: &str = ".data.rel.ro";
pub(super) const TABLE_SECTION: &str = ".bss";
pub(super) const TABLE_ALIGNMENT: u64 = 16;

/// Makes the object that [`link`](super::link()) or `cc` turns into an executable. The only global
/// symbol that it defines is `hornlift_program`, the [`Header`].
pub fn write_object(
    architecture: Architecture,
    functions: &[Function],
    data: &[u64],
    table_bytes: u64,
    imports: &[&str],
) -> Result<Vec<u8>, ObjectError> {
    let (code, layout) = relocation::concatenate(architecture, functions)?;
    let machine = match architecture {
        Architecture::X86_64 => object::Architecture::X86_64,
        Architecture::Aarch64 => object::Architecture::Aarch64,
    };
    let mut object = Object::new(BinaryFormat::Elf, machine, Endianness::Little);
    object.add_file_symbol(HEADER_SYMBOL.into());
    let mut add_section = |name: &str, kind| object.add_section(Vec::new(), name.into(), kind);
    let text = add_section(CODE_SECTION, SectionKind::Text);
    let rodata = add_section(DATA_SECTION, SectionKind::ReadOnlyData);
    let header = add_section(HEADER_SECTION, SectionKind::ReadOnlyData);
    let bss = add_section(TABLE_SECTION, SectionKind::UninitializedData);
    add_section(".note.GNU-stack", SectionKind::Other);

    object.set_section_data(text, code, relocation::FUNCTION_ALIGNMENT);
    object.set_section_data(rodata, object::bytes_of_slice(data), 8);
    object.set_section_data(
        header,
        header_bytes(layout.size, data.len() as u64, table_bytes, imports.len() as u64),
        8,
    );
    object.append_section_bss(bss, table_bytes, TABLE_ALIGNMENT);

    let table = object.add_symbol(local_symbol("hornlift_table", SymbolKind::Data, bss, 0, table_bytes));
    add_functions(&mut object, text, functions, &layout.offsets, table)?;
    object.add_symbol(Symbol {
        scope: SymbolScope::Dynamic,
        ..local_symbol(HEADER_SYMBOL, SymbolKind::Data, header, 0, size_of::<Header>() as u64)
    });
    let mut parts = vec![
        (offset_of!(Header, code_offset), text),
        (offset_of!(Header, data_offset), rodata),
        (offset_of!(Header, table_offset), bss),
    ];
    if !imports.is_empty() {
        parts.push((offset_of!(Header, imports_offset), add_imports(&mut object, architecture, imports)?));
    }
    for (field, section) in parts {
        // ELF measures from the field; the addend makes that the start of the header.
        let (offset, addend) = (field as u64, field as i64);
        let symbol = object.section_symbol(section);
        let flags = RelocationFlags::Elf { r_type: distance_type(architecture) };
        object.add_relocation(header, write::Relocation { offset, symbol, addend, flags })?;
    }
    Ok(object.write()?)
}

fn header_bytes(code_bytes: u64, data_words: u64, table_bytes: u64, import_count: u64) -> Vec<u8> {
    let mut bytes = vec![0; size_of::<Header>()];
    for (field, value) in [
        (offset_of!(Header, magic), Header::MAGIC),
        (offset_of!(Header, version), Header::VERSION),
        (offset_of!(Header, code_bytes), code_bytes),
        (offset_of!(Header, data_words), data_words),
        (offset_of!(Header, table_bytes), table_bytes),
        (offset_of!(Header, import_count), import_count),
    ] {
        bytes[field..field + 8].copy_from_slice(&value.to_le_bytes());
    }
    bytes
}

fn add_functions(
    object: &mut Object,
    text: SectionId,
    functions: &[Function],
    offsets: &[u64],
    table: SymbolId,
) -> Result<(), write::Error> {
    let mut symbols = Vec::with_capacity(functions.len());
    for (function, &offset) in functions.iter().zip(offsets) {
        let size = function.code.len() as u64;
        symbols.push(object.add_symbol(local_symbol(&function.name, SymbolKind::Text, text, offset, size)));
    }
    for (function, &start) in functions.iter().zip(offsets) {
        for relocation in &function.relocations {
            let symbol = match relocation.target {
                Target::Function(index) => symbols[index as usize],
                Target::Table => table,
            };
            let r_type = type_of_kind(relocation.kind, &function.code[relocation.offset as usize..]);
            let offset = start + u64::from(relocation.offset);
            let flags = RelocationFlags::Elf { r_type };
            object.add_relocation(
                text,
                write::Relocation { offset, symbol, addend: relocation.addend, flags },
            )?;
        }
    }
    Ok(())
}

fn add_imports(
    object: &mut Object,
    architecture: Architecture,
    names: &[&str],
) -> Result<SectionId, write::Error> {
    let section = object.add_section(Vec::new(), IMPORTS_SECTION.into(), SectionKind::Data);
    object.set_section_data(section, vec![0; 8 * names.len()], 8);
    let r_type = match architecture {
        Architecture::X86_64 => elf::R_X86_64_64,
        Architecture::Aarch64 => elf::R_AARCH64_ABS64,
    };
    for (name, offset) in names.iter().zip((0..).step_by(8)) {
        let symbol = object.symbol_id(name.as_bytes()).unwrap_or_else(|| {
            object.add_symbol(Symbol {
                scope: SymbolScope::Dynamic,
                weak: true,
                section: SymbolSection::Undefined,
                ..local_symbol(name, SymbolKind::Text, section, 0, 0)
            })
        });
        let flags = RelocationFlags::Elf { r_type };
        object.add_relocation(section, write::Relocation { offset, symbol, addend: 0, flags })?;
    }
    Ok(section)
}

fn local_symbol(name: &str, kind: SymbolKind, section: SectionId, value: u64, size: u64) -> Symbol {
    Symbol {
        // An atom may hold any character, but a NUL would end the name.
        name: name.replace(char::is_control, "?").into_bytes(),
        value,
        size,
        kind,
        scope: SymbolScope::Compilation,
        weak: false,
        section: SymbolSection::Section(section),
        flags: SymbolFlags::None,
    }
}

fn type_of_kind(kind: RelocationKind, instruction: &[u8]) -> RelocationType {
    match kind {
        RelocationKind::X86Call => elf::R_X86_64_PLT32,
        RelocationKind::X86PcRelative => elf::R_X86_64_PC32,
        // The top bit tells `bl` from `b`.
        RelocationKind::Aarch64Call if instruction[3] & 0x80 != 0 => elf::R_AARCH64_CALL26,
        RelocationKind::Aarch64Call => elf::R_AARCH64_JUMP26,
        RelocationKind::Aarch64Page => elf::R_AARCH64_ADR_PREL_PG_HI21,
        RelocationKind::Aarch64PageOffset => elf::R_AARCH64_ADD_ABS_LO12_NC,
    }
}

pub(super) fn kind_of_type(architecture: Architecture, r_type: RelocationType) -> Option<RelocationKind> {
    use Architecture::{Aarch64, X86_64};
    Some(match (architecture, r_type) {
        (X86_64, elf::R_X86_64_PLT32) => RelocationKind::X86Call,
        (X86_64, elf::R_X86_64_PC32) => RelocationKind::X86PcRelative,
        (Aarch64, elf::R_AARCH64_CALL26 | elf::R_AARCH64_JUMP26) => RelocationKind::Aarch64Call,
        (Aarch64, elf::R_AARCH64_ADR_PREL_PG_HI21) => RelocationKind::Aarch64Page,
        (Aarch64, elf::R_AARCH64_ADD_ABS_LO12_NC) => RelocationKind::Aarch64PageOffset,
        _ => return None,
    })
}

/// The relocation for a 64-bit distance, which only the header uses.
pub(super) fn distance_type(architecture: Architecture) -> RelocationType {
    match architecture {
        Architecture::X86_64 => elf::R_X86_64_PC64,
        Architecture::Aarch64 => elf::R_AARCH64_PREL64,
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ObjectError {
    Relocation(RelocationError),
    /// The program does not fit the ELF format, or the memory.
    Write(String),
}

impl From<RelocationError> for ObjectError {
    fn from(error: RelocationError) -> ObjectError {
        ObjectError::Relocation(error)
    }
}

impl From<write::Error> for ObjectError {
    fn from(error: write::Error) -> ObjectError {
        ObjectError::Write(error.to_string())
    }
}

impl fmt::Display for ObjectError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ObjectError::Relocation(error) => error.fmt(f),
            ObjectError::Write(reason) => write!(f, "cannot make the object file: {reason}"),
        }
    }
}

impl std::error::Error for ObjectError {}
