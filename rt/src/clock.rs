//! The operating system's clocks, and its measure of the memory that has been used.

use std::mem::MaybeUninit;
use std::time::{Duration, SystemTime};

pub struct ProcessUsage {
    pub user: Duration,
    pub system: Duration,
    pub peak_bytes: u64,
}

pub fn process_usage() -> ProcessUsage {
    let mut usage = MaybeUninit::<libc::rusage>::zeroed();
    // SAFETY: the pointer is to a whole `rusage`, for which all zeros is valid should the call fail.
    let usage = unsafe {
        libc::getrusage(libc::RUSAGE_SELF, usage.as_mut_ptr());
        usage.assume_init()
    };
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, 1000 * time.tv_usec as u32);
    ProcessUsage {
        user: duration(usage.ru_utime),
        system: duration(usage.ru_stime),
        peak_bytes: 1024 * usage.ru_maxrss as u64,
    }
}

/// The processor time of the calling thread, which leaves out compiling in the background.
pub fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The calendar's time, which may be set back.
pub fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}
