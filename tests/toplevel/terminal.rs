//! Runs the top level on a pseudo-terminal, and waits for what it shows.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::ptr;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crate::modes;

const TIMEOUT: Duration = Duration::from_secs(60);

pub struct Terminal {
    child: Child,
    keyboard: File,
    /// Ends when the process has closed the terminal.
    screen: Receiver<Vec<u8>>,
    /// What has been shown and not yet waited for.
    unseen: String,
}

impl Terminal {
    /// Starts in `home`, with `program` loaded as `program.pl`, and waits for the prompt.
    pub fn start(home: &Path, program: &str) -> Terminal {
        fs::write(home.join("program.pl"), program).expect("the program is written");
        let (mut master, mut slave) = (0, 0);
        let size = libc::winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are valid or null, and nothing else owns the two new descriptors.
        let (keyboard, slave) = unsafe {
            assert_eq!(libc::openpty(&mut master, &mut slave, ptr::null_mut(), ptr::null(), &size), 0);
            libc::fcntl(master, libc::F_SETFD, libc::FD_CLOEXEC);
            libc::fcntl(slave, libc::F_SETFD, libc::FD_CLOEXEC);
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        let copy = |file: &File| file.try_clone().expect("a descriptor");
        let mut command = modes::isolated(Path::new(env!("CARGO_BIN_EXE_hornlift")));
        command.args(["--engine", "native", "program.pl"]).current_dir(home);
        command.env("HOME", home).env("TERM", "xterm").env_remove("XDG_DATA_HOME");
        command.stdin(copy(&slave)).stdout(copy(&slave)).stderr(slave);
        // SAFETY: both calls are safe after a fork. They make Ctrl-C a signal for this child alone.
        unsafe {
            command.pre_exec(|| match libc::setsid() < 0 || libc::ioctl(0, libc::TIOCSCTTY, 0) < 0 {
                true => Err(io::Error::last_os_error()),
                false => Ok(()),
            });
        }
        let child = command.spawn().expect("the top level starts");
        drop(command);
        let ((sender, screen), mut output) = (mpsc::channel(), copy(&keyboard));
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut block)
                && sender.send(block[..count].to_vec()).is_ok()
            {}
        });
        let mut terminal = Terminal { child, keyboard, screen, unseen: String::new() };
        terminal.expect("?- ");
        terminal
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).expect("the terminal takes keys");
        self
    }

    /// Waits until `text` is shown, and forgets all up to its end.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Terminal {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            if let Some(start) = self.unseen.find(text) {
                self.unseen.drain(..start + text.len());
                return self;
            }
            match self.screen.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.unseen += &String::from_utf8_lossy(&bytes).replace('\r', ""),
                Err(error) => panic!("{error} before {text:?}; the screen has {:?}", self.unseen),
            }
        }
    }

    /// Waits for `text`, and then for the next prompt.
    #[track_caller]
    pub fn answers(&mut self, text: &str) -> &mut Terminal {
        self.expect(text).expect("?- ")
    }

    pub fn terminate(&mut self) -> &mut Terminal {
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(self.child.id() as i32, libc::SIGTERM) };
        self
    }

    /// Waits for the end, and checks that the terminal echoes whole lines again.
    #[track_caller]
    pub fn ending(&mut self) -> ExitStatus {
        let deadline = Instant::now() + TIMEOUT;
        while self.screen.recv_timeout(deadline.saturating_duration_since(Instant::now())).is_ok() {}
        assert!(Instant::now() < deadline, "the top level is still running");
        // SAFETY: zeroes are a valid `termios`, which the call fills.
        let settings = unsafe {
            let mut settings: libc::termios = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.keyboard.as_raw_fd(), &mut settings), 0);
            settings
        };
        let cooked = libc::ICANON | libc::ECHO | libc::ISIG;
        assert_eq!(settings.c_lflag & cooked, cooked, "the terminal was left raw");
        self.child.wait().expect("a status")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
