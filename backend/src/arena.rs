//! Executable memory for the JIT.
//!
//! A chunk is mapped twice, once to execute and once to write, so a batch can follow the last one on
//! a page where other threads are running. Where the system refuses that, each batch takes fresh
//! pages, which turn executable once they are written. No mapping is both writable and executable.

use std::ffi::{c_int, c_void};
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::{env, fmt, process, ptr};

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, MAP_SHARED, PROT_EXEC, PROT_READ, PROT_WRITE};

use crate::gdb;
use crate::relocation::{self, Architecture, FUNCTION_ALIGNMENT, Function, RelocationError, Target};

const FIRST_CHUNK_BYTES: usize = 256 << 10;
const LARGEST_CHUNK_BYTES: usize = 16 << 20;

/// Holds compiled functions. They stay until [`CodeArena::unmap`], even if the arena is dropped.
pub struct CodeArena {
    chunk: Option<Chunk>,
    /// The address and size of each chunk so far.
    mappings: Vec<(usize, usize)>,
    next_chunk_bytes: usize,
    map_twice: bool,
    perf_map: bool,
    gdb: bool,
}

impl Default for CodeArena {
    fn default() -> CodeArena {
        CodeArena::new()
    }
}

impl CodeArena {
    /// An arena that maps nothing until its first batch. If `HORNLIFT_PERF_MAP` is set, it lists
    /// its functions in `/tmp/perf-PID.map`, where `perf report` looks for their names.
    pub fn new() -> CodeArena {
        CodeArena {
            chunk: None,
            mappings: Vec::new(),
            next_chunk_bytes: FIRST_CHUNK_BYTES,
            map_twice: true,
            perf_map: env::var_os("HORNLIFT_PERF_MAP").is_some(),
            gdb: gdb::is_wanted(),
        }
    }

    /// Places a batch of functions, which may refer only to each other, and returns their addresses.
    /// Any thread may call them once it has the address.
    pub fn install(&mut self, functions: &[Function]) -> Result<Vec<*const u8>, ArenaError> {
        if functions.is_empty() {
            return Ok(Vec::new());
        }
        let (mut code, layout) = relocation::concatenate(Architecture::host(), functions)?;
        let chunk = self.chunk_with_room(code.len())?;
        let start = chunk.next();
        let address = start.addr() as u64;
        for (function, &offset) in functions.iter().zip(&layout.offsets) {
            for reference in &function.relocations {
                let Target::Function(index) = reference.target else {
                    return Err(RelocationError::UnknownTarget(reference.target).into());
                };
                let place = offset + u64::from(reference.offset);
                let target = address + layout.offsets[index as usize];
                relocation::apply(reference.kind, &mut code, address, place, target, reference.addend)?;
            }
        }
        chunk.append(&code)?;
        let entries: Vec<_> = layout.offsets.iter().map(|&at| start.wrapping_add(at as usize)).collect();
        if self.perf_map {
            // A profile without names is no reason to stop the program.
            self.perf_map = append_to_perf_map(functions, &entries).is_ok();
        }
        if self.gdb {
            gdb::register(functions, &entries);
        }
        Ok(entries)
    }

    /// # Safety
    ///
    /// None of the functions may run again.
    pub unsafe fn unmap(self) {
        for (address, size) in self.mappings {
            // SAFETY: the mapping is this arena's own, and the caller has done with it.
            unsafe { libc::munmap(ptr::with_exposed_provenance_mut(address), size) };
        }
    }

    fn chunk_with_room(&mut self, bytes: usize) -> io::Result<&mut Chunk> {
        if let Some(chunk) = self.chunk.take().filter(|chunk| chunk.has_room(bytes)) {
            return Ok(self.chunk.insert(chunk));
        }
        let size = bytes.max(self.next_chunk_bytes).next_multiple_of(page_bytes());
        let chunk = match self.map_twice.then(|| Chunk::mapped_twice(size)) {
            Some(Ok(chunk)) => chunk,
            _ => Chunk::mapped_once(size)?,
        };
        self.mappings.push((chunk.executable.expose_provenance(), size));
        self.map_twice = chunk.is_mapped_twice();
        self.next_chunk_bytes = (2 * self.next_chunk_bytes).min(LARGEST_CHUNK_BYTES);
        Ok(self.chunk.insert(chunk))
    }
}

/// A run of pages that fills from the front. Nothing refers to the bytes from `used` on.
struct Chunk {
    executable: *mut u8,
    /// A second view of the same memory, or equal to `executable` if there is only one.
    writable: *mut u8,
    size: usize,
    used: usize,
    /// A forked child shares the memory of a chunk that is mapped twice, and must not write to it.
    process: u32,
}

// SAFETY: the mappings belong to the process, not to a thread, and only `&mut self` writes to them.
unsafe impl Send for Chunk {}

impl Chunk {
    /// The memory is anonymous rather than a `memfd`: perf consults its map file only for anonymous
    /// memory, and no limit on files applies to it.
    fn mapped_twice(size: usize) -> io::Result<Chunk> {
        let executable = map(size, PROT_READ | PROT_EXEC, MAP_SHARED)?;
        // SAFETY: with an old size of 0, `mremap` adds a view at a free address and changes no other.
        let view = mapped(unsafe { libc::mremap(executable.cast(), 0, size, libc::MREMAP_MAYMOVE) });
        let chunk = view.and_then(|writable| {
            let chunk = Chunk { executable, writable, size, used: 0, process: process::id() };
            // SAFETY: nothing else refers to the new view.
            unsafe { protect(writable, size, PROT_READ | PROT_WRITE) }?;
            Ok(chunk)
        });
        if chunk.is_err() {
            // SAFETY: the mapping was made above and holds no code.
            unsafe { libc::munmap(executable.cast(), size) };
        }
        chunk
    }

    fn mapped_once(size: usize) -> io::Result<Chunk> {
        let pages = map(size, PROT_READ | PROT_WRITE, MAP_PRIVATE)?;
        Ok(Chunk { executable: pages, writable: pages, size, used: 0, process: process::id() })
    }

    fn is_mapped_twice(&self) -> bool {
        self.writable != self.executable
    }

    fn has_room(&self, bytes: usize) -> bool {
        bytes <= self.size - self.used && self.process == process::id()
    }

    /// Where the next batch will run.
    fn next(&self) -> *const u8 {
        self.executable.wrapping_add(self.used)
    }

    fn append(&mut self, code: &[u8]) -> io::Result<()> {
        assert!(code.len() <= self.size - self.used);
        let start = self.next();
        // SAFETY: the bytes from `used` on are writable and unused, and there are enough of them.
        unsafe { ptr::copy_nonoverlapping(code.as_ptr(), self.writable.add(self.used), code.len()) };
        if self.is_mapped_twice() {
            self.used += code.len().next_multiple_of(FUNCTION_ALIGNMENT as usize);
        } else {
            let bytes = code.len().next_multiple_of(page_bytes());
            self.used += bytes;
            // SAFETY: these whole pages hold only this batch, and are never written again.
            unsafe { protect(start.cast_mut(), bytes, PROT_READ | PROT_EXEC) }?;
        }
        if Architecture::host() == Architecture::Aarch64 {
            // SAFETY: the range was just filled, inside the executable mapping.
            unsafe { flush_instruction_cache(start, code.len()) };
        }
        Ok(())
    }
}

impl Drop for Chunk {
    fn drop(&mut self) {
        if self.is_mapped_twice() {
            // SAFETY: only this chunk knows the writable view. The code stays in the other one.
            unsafe { libc::munmap(self.writable.cast(), self.size) };
        }
    }
}

fn page_bytes() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

fn map(size: usize, protection: c_int, sharing: c_int) -> io::Result<*mut u8> {
    // SAFETY: the kernel picks a free address, so no existing memory changes.
    mapped(unsafe { libc::mmap(ptr::null_mut(), size, protection, sharing | MAP_ANONYMOUS, -1, 0) })
}

fn mapped(result: *mut c_void) -> io::Result<*mut u8> {
    if result == MAP_FAILED { Err(io::Error::last_os_error()) } else { Ok(result.cast()) }
}

/// # Safety
///
/// Nothing may use the pages in a way that `protection` forbids.
unsafe fn protect(pages: *mut u8, size: usize, protection: c_int) -> io::Result<()> {
    // SAFETY: the caller's promise.
    match unsafe { libc::mprotect(pages.cast(), size, protection) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Makes new code visible to the instruction fetch of every core. x86-64 does that by itself.
///
/// # Safety
///
/// The range must be mapped and readable.
#[inline]
unsafe fn flush_instruction_cache(start: *const u8, bytes: usize) {
    unsafe extern "C" {
        fn __clear_cache(start: *const u8, end: *const u8);
    }
    // SAFETY: the caller's promise.
    unsafe { __clear_cache(start, start.add(bytes)) };

    // Other cores may have fetched ahead. Kernels before 4.16 lack this barrier; there, no core has
    // ever branched to these addresses, which has to suffice.
    // SAFETY: `membarrier` touches no memory.
    let membarrier = |command: c_int| unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) } == 0;
    if !membarrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE)
        && membarrier(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE)
    {
        membarrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE);
    }
}

fn append_to_perf_map(functions: &[Function], entries: &[*const u8]) -> io::Result<()> {
    let mut lines = Vec::new();
    for (function, entry) in functions.iter().zip(entries) {
        let name = function.name.replace(char::is_control, "?");
        writeln!(lines, "{:x} {:x} {name}", entry.addr(), function.code.len())?;
    }
    // perf dictates the name, so anyone can predict it and leave a link there.
    let path = format!("/tmp/perf-{}.map", process::id());
    OpenOptions::new().append(true).create(true).custom_flags(libc::O_NOFOLLOW).open(path)?.write_all(&lines)
}

#[derive(Debug)]
pub enum ArenaError {
    /// The system gave no executable memory.
    Memory(io::Error),
    Relocation(RelocationError),
}

impl From<io::Error> for ArenaError {
    fn from(error: io::Error) -> ArenaError {
        ArenaError::Memory(error)
    }
}

impl From<RelocationError> for ArenaError {
    fn from(error: RelocationError) -> ArenaError {
        ArenaError::Relocation(error)
    }
}

impl fmt::Display for ArenaError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ArenaError::Memory(error) => write!(f, "cannot get memory for native code: {error}"),
            ArenaError::Relocation(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ArenaError {}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::{fs, mem, thread};

    use super::*;
    use crate::relocation::{Relocation, RelocationKind};

    fn constant(value: u16) -> Function {
        let [low, high] = value.to_le_bytes();
        let code = match Architecture::host() {
            // mov eax, value; ret
            Architecture::X86_64 => vec![0xb8, low, high, 0, 0, 0xc3],
            // mov w0, value; ret
            Architecture::Aarch64 => {
                [0x5280_0000 | (u32::from(value) << 5), 0xd65f_03c0].map(u32::to_le_bytes).concat()
            }
        };
        Function { name: format!("constant_{value}/0"), code, relocations: Vec::new() }
    }

    fn jump(target: Target) -> Function {
        let (code, offset, kind, addend) = match Architecture::host() {
            Architecture::X86_64 => (vec![0xe9, 0, 0, 0, 0], 1, RelocationKind::X86Call, -4),
            Architecture::Aarch64 => (vec![0, 0, 0, 0x14], 0, RelocationKind::Aarch64Call, 0),
        };
        Function {
            name: "jump/0".into(),
            code,
            relocations: vec![Relocation { offset, kind, target, addend }],
        }
    }

    fn callable(entry: *const u8) -> extern "C" fn() -> u16 {
        // SAFETY: the tests install only functions of this signature.
        unsafe { mem::transmute(entry) }
    }

    fn both_arenas() -> [CodeArena; 2] {
        [CodeArena::new(), CodeArena { map_twice: false, ..CodeArena::new() }]
    }

    #[test]
    fn functions_of_a_batch_reach_each_other_and_outlive_the_arena() {
        for mut arena in both_arenas() {
            assert!(arena.install(&[]).unwrap().is_empty());
            let batch = [jump(Target::Function(2)), constant(7), jump(Target::Function(1))];
            let entries = arena.install(&batch).unwrap();
            drop(arena);
            assert_eq!(callable(entries[0])(), 7);
        }
    }

    #[test]
    fn batches_share_a_page() {
        let mut arena = CodeArena::new();
        let [first, second] = [1, 2].map(|value| arena.install(&[constant(value)]).unwrap()[0]);
        let step = if Chunk::mapped_twice(page_bytes()).is_ok() { 16 } else { page_bytes() };
        assert_eq!(second.addr() - first.addr(), step);
    }

    #[test]
    fn a_batch_may_be_larger_than_a_chunk() {
        for mut arena in both_arenas() {
            let filler = Function { code: vec![0; 3 * FIRST_CHUNK_BYTES], ..Function::default() };
            let entries = arena.install(&[jump(Target::Function(2)), filler, constant(9)]).unwrap();
            assert_eq!(callable(entries[0])(), 9);
        }
    }

    #[test]
    fn earlier_code_keeps_running_while_another_thread_grows_the_arena() {
        for mut arena in both_arenas() {
            let first = callable(arena.install(&[constant(1)]).unwrap()[0]);
            let done = AtomicBool::new(false);
            let installed = thread::scope(|scope| {
                let installer = scope.spawn(|| {
                    let pad = Function { code: vec![0; 200], ..Function::default() };
                    let install = |value| arena.install(&[constant(value), pad.clone()]).ok();
                    let all: Vec<_> = (0..3000).filter_map(install).map(|at| callable(at[0])).collect();
                    done.store(true, Ordering::Release);
                    all
                });
                while !done.load(Ordering::Acquire) {
                    assert_eq!(first(), 1);
                }
                installer.join().unwrap()
            });
            assert!(installed.iter().map(|function| function()).eq(0..3000));
        }
    }

    #[test]
    fn references_out_of_the_batch_are_refused() {
        let mut arena = CodeArena::new();
        for target in [Target::Table, Target::Function(1)] {
            let error = arena.install(&[jump(target)]).unwrap_err();
            assert!(
                matches!(error, ArenaError::Relocation(RelocationError::UnknownTarget(t)) if t == target)
            );
        }
        assert_eq!(callable(arena.install(&[constant(3)]).unwrap()[0])(), 3);
    }

    #[test]
    fn the_perf_map_names_each_function() {
        let mut arena = CodeArena { perf_map: true, ..CodeArena::new() };
        let function = Function { name: "two\nlines/0".into(), ..constant(5) };
        let size = function.code.len();
        let entry = arena.install(&[function]).unwrap()[0];
        let path = format!("/tmp/perf-{}.map", process::id());
        let map = fs::read_to_string(&path).unwrap();
        fs::remove_file(path).unwrap();
        assert!(map.contains(&format!("{:x} {size:x} two?lines/0\n", entry.addr())), "{map}");
    }
}
