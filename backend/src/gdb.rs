//! Tells gdb the names of JIT code, through its JIT interface.
//!
//! gdb keeps a breakpoint in `__jit_debug_register_code`, and there reads the newest entry of the list in
//! `__jit_debug_descriptor`. An entry is an ELF file in memory; ours hold only symbols.

use std::hint::black_box;
use std::mem::offset_of;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{env, fs, ptr};

use object::elf::{FileHeader64, SectionHeader64};
use object::write::{Object, Symbol, SymbolSection};
use object::{BinaryFormat, Endianness, LittleEndian, SectionKind, SymbolFlags, SymbolKind, SymbolScope};
use parking_lot::Mutex;

use crate::relocation::{Architecture, Function};

const REGISTER: u32 = 1;

#[repr(C)]
struct Entry {
    next: *mut Entry,
    previous: *mut Entry,
    file: *const u8,
    size: u64,
}

#[repr(C)]
struct Descriptor {
    version: u32,
    action: u32,
    relevant: AtomicPtr<Entry>,
    first: AtomicPtr<Entry>,
}

#[unsafe(export_name = "__jit_debug_descriptor")]
static DESCRIPTOR: Descriptor = Descriptor {
    version: 1,
    action: REGISTER,
    relevant: AtomicPtr::new(ptr::null_mut()),
    first: AtomicPtr::new(ptr::null_mut()),
};

static CHANGING: Mutex<()> = Mutex::new(());

#[unsafe(export_name = "__jit_debug_register_code")]
#[inline(never)]
extern "C" fn notify() {
    // Keeps the call, and the stores that only the debugger reads.
    black_box(&DESCRIPTOR);
}

/// Whether `HORNLIFT_GDB` is set, or a tracer is attached.
pub fn is_wanted() -> bool {
    let is_tracer = |line: &str| line.strip_prefix("TracerPid:").is_some_and(|id| id.trim() != "0");
    env::var_os("HORNLIFT_GDB").is_some()
        || fs::read_to_string("/proc/self/status").is_ok_and(|status| status.lines().any(is_tracer))
}

/// Names a batch of functions, whose `entries` rise. The names are never freed.
pub fn register(functions: &[Function], entries: &[*const u8]) {
    let Some(file) = symbol_file(functions, entries).map(Vec::leak) else { return };
    let _changing = CHANGING.lock();
    let next = DESCRIPTOR.first.load(Ordering::Relaxed);
    let entry = Entry { next, previous: ptr::null_mut(), file: file.as_ptr(), size: file.len() as u64 };
    let entry = Box::into_raw(Box::new(entry));
    // SAFETY: entries are never freed, and are changed only under the lock.
    if let Some(next) = unsafe { next.as_mut() } {
        next.previous = entry;
    }
    DESCRIPTOR.first.store(entry, Ordering::Release);
    DESCRIPTOR.relevant.store(entry, Ordering::Release);
    notify();
}

/// An object whose one section has no contents, and the address of the code.
fn symbol_file(functions: &[Function], entries: &[*const u8]) -> Option<Vec<u8>> {
    let machine = match Architecture::host() {
        Architecture::X86_64 => object::Architecture::X86_64,
        Architecture::Aarch64 => object::Architecture::Aarch64,
    };
    let (start, end) = (entries.first()?.addr(), entries.last()?.addr() + functions.last()?.code.len());
    let mut object = Object::new(BinaryFormat::Elf, machine, Endianness::Little);
    let text = object.add_section(Vec::new(), ".text".into(), SectionKind::UninitializedData);
    object.append_section_bss(text, (end - start) as u64, 1);
    for (function, entry) in functions.iter().zip(entries) {
        object.add_symbol(Symbol {
            name: function.name.replace(char::is_control, "?").into(),
            value: (entry.addr() - start) as u64,
            size: function.code.len() as u64,
            kind: SymbolKind::Text,
            scope: SymbolScope::Dynamic,
            weak: false,
            section: SymbolSection::Section(text),
            flags: SymbolFlags::None,
        });
    }

    // The writer cannot give a section an address, so its header, the second, is finished here.
    type Header = SectionHeader64<LittleEndian>;
    let mut file = object.write().ok()?;
    let table = file.get(offset_of!(FileHeader64<LittleEndian>, e_shoff)..)?.first_chunk()?;
    let header = u64::from_le_bytes(*table) as usize + size_of::<Header>();
    const ALLOCATED_AND_EXECUTABLE: u64 = 2 | 4;
    for (field, value) in [
        (offset_of!(Header, sh_flags), ALLOCATED_AND_EXECUTABLE),
        (offset_of!(Header, sh_addr), start as u64),
    ] {
        *file.get_mut(header + field..)?.first_chunk_mut()? = value.to_le_bytes();
    }
    Some(file)
}

#[cfg(test)]
mod tests {
    use object::{Object as _, ObjectSection, ObjectSymbol};

    use super::*;

    #[test]
    fn the_symbol_file_places_each_function() {
        let function = |name: &str| Function { name: name.into(), code: vec![0; 10], ..Function::default() };
        let entries = [0x7000, 0x7010].map(ptr::without_provenance);
        let bytes = symbol_file(&[function("p/1"), function("p/1.b2")], &entries).unwrap();
        let file = object::File::parse(&*bytes).unwrap();
        let text = file.section_by_name(".text").unwrap();
        assert_eq!((text.address(), text.size()), (0x7000, 0x1a));
        let symbol = file.symbol_by_name("p/1.b2").unwrap();
        assert_eq!((symbol.address(), symbol.size()), (0x10, 10));
    }
}
