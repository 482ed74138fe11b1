//! The whole terminal, for a view of plain lines: keys in, frames out.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use hornlift_rt::io::console;

use crate::board::signals::Signals;
use crate::board::text::printable;

/// The other screen, with long lines cut rather than wrapped, and back.
const ENTER: &str = "\x1b[?1049h\x1b[?7l";
const LEAVE: &str = "\x1b[?7h\x1b[?25h\x1b[?1049l";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Enter,
    Backspace,
    EraseLine,
    Escape,
    Up,
    Down,
    PageUp,
    PageDown,
    /// Ctrl-C, a signal to end, or the end of the terminal.
    Quit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Heading,
    Selected,
}

pub type Line = (Style, String);

pub struct Terminal {
    settings: libc::termios,
    signals: Signals,
    /// The start of a character whose other bytes have not come.
    unfinished: Vec<u8>,
    shown: String,
}

impl Terminal {
    pub fn enter() -> io::Result<Terminal> {
        let settings =
            console::terminal_settings().filter(|_| io::stdout().is_terminal()).ok_or_else(|| {
                io::Error::other("`watch` needs a terminal; use `hornlift board list` or `stats` in a script")
            })?;
        let signals = Signals::divert(&[libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGWINCH])?;
        let mut raw = settings;
        raw.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG | libc::IEXTEN);
        (raw.c_cc[libc::VMIN], raw.c_cc[libc::VTIME]) = (1, 0);
        console::set_terminal(&raw);
        let terminal = Terminal { settings, signals, unfinished: Vec::new(), shown: String::new() };
        io::stdout().write_all(ENTER.as_bytes())?;
        Ok(terminal)
    }

    /// Rows and columns.
    pub fn size(&self) -> (usize, usize) {
        let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the request fills one `winsize`.
        unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size) };
        if size.ws_row == 0 || size.ws_col == 0 { (24, 80) } else { (size.ws_row.into(), size.ws_col.into()) }
    }

    /// The cursor, if it is shown, ends up after the last line.
    pub fn draw(&mut self, lines: &[Line], shows_cursor: bool) -> io::Result<()> {
        let (_, columns) = self.size();
        let mut frame = "\x1b[?25l".to_owned();
        for (row, (style, text)) in lines.iter().enumerate() {
            let mut text: String = text.chars().take(columns + 1).collect();
            if text.chars().count() > columns {
                text = text.chars().take(columns.saturating_sub(3)).chain("...".chars()).collect();
            }
            let style = match style {
                Style::Plain => "",
                Style::Heading => "\x1b[1m",
                Style::Selected => "\x1b[7m",
            };
            frame += &format!("\x1b[{};1H\x1b[K{style}{}\x1b[m", row + 1, printable(&text));
        }
        if shows_cursor {
            frame += "\x1b[?25h";
        }
        if frame != self.shown {
            io::stdout().write_all(frame.as_bytes())?;
            self.shown = frame;
        }
        io::stdout().flush()
    }

    /// Waits for keys. There are none if the deadline comes first, or the size changes.
    pub fn keys(&mut self, deadline: Instant) -> io::Result<Vec<Key>> {
        let descriptors = [libc::STDIN_FILENO, self.signals.descriptor()];
        let mut wanted = descriptors.map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 });
        let timeout = deadline.saturating_duration_since(Instant::now()).as_millis() as libc::c_int + 1;
        // SAFETY: the pointer is to as many structures as the count says.
        unsafe { libc::poll(wanted.as_mut_ptr(), 2, timeout) };
        if wanted[1].revents != 0 {
            self.shown.clear();
            return Ok(Vec::from_iter((self.signals.receive()? != libc::SIGWINCH).then_some(Key::Quit)));
        } else if wanted[0].revents == 0 {
            return Ok(Vec::new());
        }
        let mut bytes = [0_u8; 4096];
        // SAFETY: the pointer is to as many bytes as the count says.
        let count = unsafe { libc::read(libc::STDIN_FILENO, bytes.as_mut_ptr().cast(), bytes.len()) };
        let Ok(count @ 1..) = usize::try_from(count) else { return Ok(vec![Key::Quit]) };
        self.unfinished.extend(&bytes[..count]);
        let whole = match str::from_utf8(&self.unfinished) {
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            _ => self.unfinished.len(),
        };
        Ok(decode(&String::from_utf8_lossy(self.unfinished.drain(..whole).as_slice())))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = io::stdout().write_all(LEAVE.as_bytes()).and_then(|()| io::stdout().flush());
        console::set_terminal(&self.settings);
    }
}

fn decode(text: &str) -> Vec<Key> {
    let (mut keys, mut chars) = (Vec::new(), text.chars().peekable());
    while let Some(c) = chars.next() {
        keys.extend(match c {
            '\x1b' if chars.next_if(|c| matches!(c, '[' | 'O')).is_some() => {
                let parameters: String = std::iter::from_fn(|| chars.next_if(|c| *c < '@')).collect();
                match (parameters.as_str(), chars.next()) {
                    (_, Some('A')) => Some(Key::Up),
                    (_, Some('B')) => Some(Key::Down),
                    ("5", Some('~')) => Some(Key::PageUp),
                    ("6", Some('~')) => Some(Key::PageDown),
                    _ => None,
                }
            }
            '\x1b' => Some(Key::Escape),
            '\r' | '\n' => Some(Key::Enter),
            '\x7f' | '\x08' => Some(Key::Backspace),
            '\x15' => Some(Key::EraseLine),
            '\x03' | '\x04' => Some(Key::Quit),
            _ => (!c.is_control()).then_some(Key::Char(c)),
        });
    }
    keys
}
