//! How an executable finds the program that was linked into it.
//!
//! Every runtime holds a [`Marker`]. The linker adds the program's segments to a copy of the runtime
//! and makes the marker point at the program's [`Header`]. Every offset is relative to the start of
//! the record that holds it, so the loader has nothing to relocate and start-up opens no file.

use std::sync::atomic::{AtomicBool, Ordering};
use std::{ptr, slice};

/// The crate's version, and a fingerprint of its sources. Generated code depends on the runtime's
/// internals, so it runs only with a runtime of the very same sources.
pub const RUNTIME_VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("HORNLIFT_FINGERPRINT"));

/// The global symbol that names the [`Header`] in an object file.
pub const HEADER_SYMBOL: &str = "hornlift_program";

/// The section that holds the [`Marker`] and nothing else.
pub const MARKER_SECTION: &str = ".hornlift.marker";

/// Says where the parts of a compiled program are.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub magic: u64,
    pub version: u64,
    pub code_offset: i64,
    pub code_bytes: u64,
    pub data_offset: i64,
    pub data_words: u64,
    pub table_offset: i64,
    pub table_bytes: u64,
    /// The addresses of the foreign functions, which only a C linker fills in. It is 0 otherwise.
    pub imports_offset: i64,
    pub import_count: u64,
}

impl Header {
    pub const MAGIC: u64 = u64::from_le_bytes(*b"HORNPROG");
    /// Goes up when the layout of the header, or of what it points at, changes.
    pub const VERSION: u64 = 2;
}

/// Identifies a binary as a Hornlift runtime. The first two fields keep their place in every
/// version, so that a linker can name the version that it refuses.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Marker {
    pub magic: [u8; 8],
    /// [`RUNTIME_VERSION`], padded with zeros.
    pub version: [u8; 48],
    /// The distance to the program's [`Header`], or 0 when there is no program.
    pub header_offset: i64,
}

impl Marker {
    /// The marker of this version of the runtime, before linking.
    pub const PLAIN: Marker = {
        let text = RUNTIME_VERSION.as_bytes();
        let mut version = [0; 48];
        version.split_at_mut(text.len()).0.copy_from_slice(text);
        Marker { magic: *b"HORNLIFT", version, header_offset: 0 }
    };
}

// The attribute takes only a literal, which must equal `MARKER_SECTION`.
#[used]
#[unsafe(link_section = ".hornlift.marker")]
static MARKER: Marker = Marker::PLAIN;

/// A compiled program, mapped for the life of the process.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    /// The first function. `data` refers to functions by their distance from here.
    pub code: *const u8,
    pub data: &'static [u64],
    /// Writable, 16-byte aligned and zero at first; the runtime fills it before it runs any code.
    pub table: *mut u8,
    pub table_bytes: usize,
    /// The address of each foreign function, or 0, if a C linker has linked the program.
    pub imports: &'static [usize],
}

impl Program {
    /// The table starts with this much for a flag, which says that a runtime has filled the rest.
    pub(crate) const CLAIM_BYTES: usize = 16;

    /// Takes the table for one runtime. `false` if another has it.
    ///
    /// # Safety
    /// The program must be as the linker made it, and of this version.
    pub(crate) unsafe fn claim(&self) -> bool {
        // SAFETY: such a table starts with the flag, which is only ever used as an atomic.
        !unsafe { AtomicBool::from_ptr(self.table.cast()) }.swap(true, Ordering::Acquire)
    }

    /// Makes the table as it was at first.
    ///
    /// # Safety
    /// The caller must have claimed it, for a runtime that will run no more.
    pub(crate) unsafe fn release(&self) {
        // SAFETY: the claim keeps everyone else out of the table until the flag is cleared.
        unsafe {
            self.table.add(Program::CLAIM_BYTES).write_bytes(0, self.table_bytes - Program::CLAIM_BYTES);
            AtomicBool::from_ptr(self.table.cast()).store(false, Ordering::Release);
        }
    }

    /// The program that `header` describes, or `None` if it is not a header of this format version.
    ///
    /// # Safety
    ///
    /// `header` must be the address of [`HEADER_SYMBOL`] in a linked object that is never unloaded.
    pub unsafe fn from_header(header: *const Header) -> Option<Program> {
        // SAFETY: the caller promises that a header is mapped there.
        let fields = unsafe { header.read() };
        if fields.magic != Header::MAGIC || fields.version != Header::VERSION {
            return None;
        }
        let data = beside(header, fields.data_offset);
        Some(Program {
            code: beside(header, fields.code_offset),
            // SAFETY: the object holds that many aligned words there, read-only and never unloaded.
            data: unsafe { slice::from_raw_parts(data, fields.data_words as usize) },
            table: beside(header, fields.table_offset),
            table_bytes: fields.table_bytes as usize,
            imports: match fields.imports_offset {
                0 => &[],
                // SAFETY: the object holds that many addresses there, which never change once it is loaded.
                offset => unsafe {
                    slice::from_raw_parts(beside(header, offset), fields.import_count as usize)
                },
            },
        })
    }
}

/// The program linked into this executable, or `None` in a plain `hornlift`.
pub fn program() -> Option<Program> {
    // SAFETY: the pointer is to a field of a static. The read is volatile because the linker changes
    // the value that the compiler saw.
    let offset = unsafe { ptr::read_volatile(&raw const MARKER.header_offset) };
    if offset == 0 {
        return None;
    }
    // SAFETY: only the linker sets the offset, to a header in a segment of this executable.
    unsafe { Program::from_header(beside(&raw const MARKER, offset)) }
}

/// The address `offset` bytes from `record`. It lies outside the record, so it cannot be derived by
/// pointer arithmetic.
fn beside<R, T>(record: *const R, offset: i64) -> *mut T {
    ptr::with_exposed_provenance_mut(record.addr().wrapping_add_signed(offset as isize))
}
