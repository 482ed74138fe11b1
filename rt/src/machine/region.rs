//! Reserved address space, which the system backs with memory as it is touched.

use std::io;

/// The largest page size of any supported system.
const PAGE: u64 = 64 << 10;

pub(super) struct Region {
    start: u64,
    size: u64,
}

impl Region {
    pub(super) fn new(size: u64) -> io::Result<Region> {
        let size = size.next_multiple_of(PAGE);
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping at an address of the kernel's choice touches nothing else.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), size as usize, protection, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Region { start: start as u64, size })
    }

    pub(super) fn start(&self) -> u64 {
        self.start
    }

    pub(super) fn end(&self) -> u64 {
        self.start + self.size
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the mapping is this value's own, and the machine that pointed into it is gone.
        unsafe { libc::munmap(self.start as *mut libc::c_void, self.size as usize) };
    }
}
