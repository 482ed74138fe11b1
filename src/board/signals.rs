//! Signals as input to be read, so that a command can end in good order.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, FromRawFd, RawFd};

pub struct Signals(File);

impl Signals {
    /// From now on the signals have no other effect on this thread, or on those that it starts.
    pub fn divert(signals: &[libc::c_int]) -> io::Result<Signals> {
        // SAFETY: the set is initialised before its use, and nothing else owns the new descriptor.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::sigemptyset(&mut set);
            signals.iter().for_each(|&signal| _ = libc::sigaddset(&mut set, signal));
            let descriptor = libc::signalfd(-1, &set, libc::SFD_CLOEXEC);
            if descriptor < 0 {
                return Err(io::Error::last_os_error());
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &set, std::ptr::null_mut());
            Ok(Signals(File::from_raw_fd(descriptor)))
        }
    }

    /// Waits for the next signal.
    pub fn receive(&mut self) -> io::Result<libc::c_int> {
        let mut record = [0; size_of::<libc::signalfd_siginfo>()];
        self.0.read_exact(&mut record)?;
        Ok(libc::c_int::from_ne_bytes([record[0], record[1], record[2], record[3]]))
    }

    pub fn descriptor(&self) -> RawFd {
        self.0.as_raw_fd()
    }
}
