//! `hornlift board watch` on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::ptr;

use hornlift_board::Term;

use crate::site::{Running, Site, eventually};

struct Screen {
    watch: Running,
    terminal: File,
    /// What has been shown and not yet waited for.
    unseen: String,
}

impl Screen {
    fn open(site: &Site) -> Screen {
        let (mut master, mut slave) = (0, 0);
        let size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are valid or null, and nothing else owns the two new descriptors.
        let (terminal, slave) = unsafe {
            assert_eq!(libc::openpty(&mut master, &mut slave, ptr::null_mut(), ptr::null(), &size), 0);
            [master, slave].into_iter().for_each(|end| _ = libc::fcntl(end, libc::F_SETFD, libc::FD_CLOEXEC));
            libc::fcntl(master, libc::F_SETFL, libc::O_NONBLOCK);
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        let watch =
            Running::start(site.board(&["watch"]).stdin(slave.try_clone().expect("a copy")).stdout(slave));
        let mut screen = Screen { watch, terminal, unseen: String::new() };
        screen.shows("q quit");
        screen
    }

    fn press(&mut self, keys: &str) -> &mut Screen {
        self.terminal.write_all(keys.as_bytes()).expect("the terminal takes keys");
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Screen {
        eventually(|| {
            let mut bytes = Vec::new();
            _ = self.terminal.read_to_end(&mut bytes);
            self.unseen += &String::from_utf8_lossy(&bytes);
            self.unseen.find(text).map(|start| self.unseen.drain(..start + text.len())).is_some()
        });
        self
    }

    fn is_restored(&mut self) -> bool {
        self.shows("\x1b[?1049l");
        // SAFETY: zeroes are a valid `termios`, which the call fills.
        unsafe {
            let mut settings: libc::termios = std::mem::zeroed();
            libc::tcgetattr(self.terminal.as_raw_fd(), &mut settings) == 0
                && settings.c_lflag & libc::ECHO != 0
        }
    }
}

#[test]
fn the_view_follows_the_boards_and_acts_on_them() {
    let site = Site::new();
    let _server = site.serve(&[]);
    let mut screen = Screen::open(&site);
    site.client().tell("other\x1b[2J", &Term::parse("far(away)").unwrap()).unwrap();
    screen.shows("other?[2J");
    let mut waiter =
        Running::start(site.board(&["get", "job(2, _)"]).stdout(File::create(site.path("got")).unwrap()));
    screen.shows("Waiting (1)").shows("job(2,_0)  by hornlift[");

    screen.press("tjob(1, é+1\r").shows("error: syntax error").press(")\r").shows("told job(1,é+1)");
    screen.press("tjob(2, qq\x7f)\r").shows("told job(2,q)");
    assert!(waiter.ending().success() && site.read("got") == "job(2,q)\n");
    screen.press("rjob(3, _)\r").shows("no term matches").press("r\r").shows("read job(1,é+1)");
    screen.press("\x1b[B").shows("far(away)").press("gfar(_)\r").shows("got far(away)");

    (0..40).for_each(|n| site.client().tell("many", &Term::parse(&format!("n({n})")).unwrap()).unwrap());
    screen.press("bmany\r").shows("Terms on many (40)").press("\x1b[6~").shows("page 2").shows("n(20)");
    screen.press("/n(39)\r").shows("matching n(39)").shows("  n(39)");
    assert!(screen.press("q").watch.ending().success() && screen.is_restored());
    site.prints(&["list"], "job(1,é+1)\n");
}

#[test]
fn the_view_outlives_the_server_and_a_signal_restores_the_terminal() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut screen = Screen::open(&site);
    drop(server);
    screen.shows("error: cannot connect");
    let _server = site.serve(&[]);
    site.prints(&["tell", "again"], "");
    screen.shows("  again");
    assert!(screen.watch.signal(libc::SIGTERM).success() && screen.is_restored());
}
