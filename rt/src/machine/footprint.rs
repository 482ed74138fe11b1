//! A watch on what is kept outside the stacks, such as atoms and clauses, so that a program that
//! never stops making them gets an error before the system ends the process.

use std::cell::Cell;
use std::fs;

use super::Machine;
use super::region::address_space_limit;

/// How much may be kept between two looks at the process.
const STEP: usize = 2 << 20;
/// Roughly what the tables spend on an item, besides its content.
const OVERHEAD: usize = 32;
/// The address space that stays free for a program to go on in.
const RESERVE: u64 = 16 << 20;

#[derive(Default)]
pub(super) struct Footprint {
    unchecked: Cell<usize>,
    /// The resident size at the last look.
    resident: Cell<u64>,
}

impl Machine {
    /// Counts an item that may stay for good. If memory is running out, the next call raises that.
    #[inline]
    pub(crate) fn note_kept(&self, bytes: usize) {
        let unchecked = self.footprint.unchecked.get() + bytes + OVERHEAD;
        self.footprint.unchecked.set(unchecked);
        if unchecked > STEP {
            self.check_footprint();
        }
    }

    #[cold]
    fn check_footprint(&self) {
        self.footprint.unchecked.set(0);
        let Some([mapped, resident]) = process_size() else { return };
        // A program that reuses what it has freed may go on.
        if resident <= self.footprint.resident.replace(resident) {
            return;
        }
        // The tables that double need room in proportion to what they hold.
        let kept = resident.saturating_sub(self.memory_in_use().iter().sum());
        let lacks_addresses = address_space_limit().is_some_and(|limit| mapped + kept / 2 + RESERVE > limit);
        if lacks_addresses || resident > usable_memory() / 4 * 3 {
            self.report_exhaustion();
        }
    }
}

/// The bytes that are mapped, and those that are resident. `statm` would count pages, which under an
/// emulator are not of the size that this process sees.
fn process_size() -> Option<[u64; 2]> {
    // The file begins with the name of the process, which need not be UTF-8.
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let bytes = |field: &str| {
        let size = status.lines().find_map(|line| line.strip_prefix(field))?;
        Some(size.split_whitespace().next()?.parse::<u64>().ok()? << 10)
    };
    Some([bytes("VmSize:")?, bytes("VmRSS:")?])
}

/// The memory of the machine, or of the container if that has less.
fn usable_memory() -> u64 {
    // SAFETY: the call takes no pointer. Its -1 for an error stands for no limit.
    let setting = |name| unsafe { libc::sysconf(name) } as u64;
    let physical = setting(libc::_SC_PHYS_PAGES).saturating_mul(setting(libc::_SC_PAGESIZE));
    let container = fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    container.and_then(|text| text.trim().parse().ok()).map_or(physical, |limit: u64| limit.min(physical))
}
