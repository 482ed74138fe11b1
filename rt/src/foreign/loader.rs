//! The system's dynamic loader, behind safe types. Libraries are never closed.

use std::ffi::{CStr, CString, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;

/// What `dladdr1` may be asked for: the symbol's entry, or the record of its library.
const RTLD_DL_SYMENT: c_int = 1;
const RTLD_DL_LINKMAP: c_int = 2;
const STT_OBJECT: u8 = 1;

/// A handle of `dlopen`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Library(usize);

impl Library {
    /// The executable, with the libraries that it was started with.
    pub const PROCESS: Library = Library(0);

    /// A name without a slash is looked for by the loader. The error is the loader's reason.
    pub fn open(name: &Path) -> Result<Library, String> {
        let name = CString::new(name.as_os_str().as_bytes()).map_err(|_| "its name holds a NUL")?;
        // SAFETY: the name is a C string. The program has asked for the library's code to run.
        let handle = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) };
        if !handle.is_null() {
            return Ok(Library(handle.expose_provenance()));
        }
        // SAFETY: after a failure, `dlerror` gives null or a C string that is this thread's own.
        let reason = unsafe { libc::dlerror().as_ref().map(|text| CStr::from_ptr(text)) };
        Err(reason.map_or("the loader gives no reason".into(), |text| text.to_string_lossy().into_owned()))
    }

    fn handle(self) -> *mut c_void {
        ptr::with_exposed_provenance_mut(self.0)
    }

    /// The address of a symbol in this library, or in one that it needs.
    pub fn find(self, symbol: &str) -> Option<usize> {
        let symbol = CString::new(symbol).ok()?;
        // SAFETY: the handle is open or is `RTLD_DEFAULT`, and the name is a C string.
        let address = unsafe { libc::dlsym(self.handle(), symbol.as_ptr()) };
        (!address.is_null()).then(|| address.expose_provenance())
    }

    /// As [`Library::find`], in this library alone.
    pub fn find_own(self, symbol: &str) -> Option<usize> {
        let (address, mut own) = (self.find(symbol)?, ptr::null_mut::<c_void>());
        // SAFETY: the handle is open, and this request writes one pointer.
        unsafe { libc::dlinfo(self.handle(), libc::RTLD_DI_LINKMAP, (&raw mut own).cast()) };
        (describe(address, RTLD_DL_LINKMAP) == Some(own)).then_some(address)
    }
}

/// `None` if the address is in no library.
fn describe(address: usize, request: c_int) -> Option<*mut c_void> {
    let (mut info, mut answer) = (std::mem::MaybeUninit::uninit(), ptr::null_mut());
    // SAFETY: the address is only compared, and both requests write one pointer beside the record.
    let found =
        unsafe { libc::dladdr1(ptr::without_provenance(address), info.as_mut_ptr(), &mut answer, request) };
    (found != 0).then_some(answer)
}

/// Whether the address of a symbol is that of a variable. `None` if it is in no library.
pub(super) fn is_variable(address: usize) -> Option<bool> {
    describe(address, RTLD_DL_SYMENT).map(|entry| {
        // SAFETY: it is null, or an entry in the symbol table of a library that stays open.
        let entry = unsafe { entry.cast::<libc::Elf64_Sym>().as_ref() };
        entry.is_some_and(|entry| entry.st_info & 0xf == STT_OBJECT)
    })
}
