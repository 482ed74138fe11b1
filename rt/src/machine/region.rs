//! Reserved address space, which the system backs with memory as it is touched.

use std::io;

const HUGE_PAGE: u64 = 2 << 20;
/// The start of a region has small pages, so that a small program stays small. The rest has huge
/// ones, as a fault for every small page costs more than filling it does.
const SMALL_PAGES: u64 = 1 << 20;

pub(super) struct Region {
    mapping: u64,
    mapped: u64,
    start: u64,
}

impl Region {
    /// A region of at least `size` bytes.
    pub(super) fn new(size: u64) -> io::Result<Region> {
        let mapped = size.next_multiple_of(HUGE_PAGE) + HUGE_PAGE;
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping at an address of the kernel's choice touches nothing else.
        let mapping = unsafe { libc::mmap(std::ptr::null_mut(), mapped as usize, protection, flags, -1, 0) };
        if mapping == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let mapping = mapping as u64;
        let huge = (mapping + SMALL_PAGES).next_multiple_of(HUGE_PAGE);
        let region = Region { mapping, mapped, start: huge - SMALL_PAGES };
        #[cfg(target_os = "linux")]
        region.advise_from(huge, libc::MADV_HUGEPAGE);
        Ok(region)
    }

    pub(super) fn start(&self) -> u64 {
        self.start
    }

    /// Gives the system the memory above `address`, whose content is lost.
    pub(super) fn release_from(&self, address: u64) {
        self.advise_from(address.next_multiple_of(HUGE_PAGE), libc::MADV_DONTNEED);
    }

    /// Advice that the system refuses costs only speed or memory.
    fn advise_from(&self, address: u64, advice: libc::c_int) {
        let end = self.mapping + self.mapped;
        if (self.start..end).contains(&address) {
            // SAFETY: the range is inside this value's own mapping, and holds nothing that is in use.
            unsafe { libc::madvise(address as *mut libc::c_void, (end - address) as usize, advice) };
        }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the mapping is this value's own, and the machine that pointed into it is gone.
        unsafe { libc::munmap(self.mapping as *mut libc::c_void, self.mapped as usize) };
    }
}

/// The ration of address space, as set by `ulimit -v`.
pub(super) fn address_space_limit() -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call only writes to `limit`.
    let status = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    (status == 0 && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
}

/// Asks for huge pages under a large allocation that is about to be filled and read at random.
pub(crate) fn prefer_huge_pages<T>(memory: &mut [T]) {
    const HUGE: usize = HUGE_PAGE as usize;
    let start = memory.as_mut_ptr() as usize;
    let (first, end) = (start.next_multiple_of(HUGE), (start + size_of_val(memory)) / HUGE * HUGE);
    #[cfg(target_os = "linux")]
    if first < end {
        // SAFETY: the range lies within `memory`, and this advice changes no content.
        unsafe { libc::madvise(first as *mut libc::c_void, end - first, libc::MADV_HUGEPAGE) };
    }
}
