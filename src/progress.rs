//! The progress bar of `hornlift build`, which shows only on a terminal and only once a build is slow.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(80);
const WIDTH: usize = 24;
const CLEAR_LINE: &str = "\r\x1b[K";

/// Dropping it takes the bar off the screen.
pub struct Progress<W: Write> {
    /// `None` if there is no terminal.
    screen: Option<Mutex<Screen<W>>>,
}

struct Screen<W> {
    output: W,
    next_drawing: Instant,
    is_drawn: bool,
}

impl Progress<io::Stderr> {
    pub fn since(start: Instant) -> Self {
        let is_capable =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        if is_capable { Progress::on(io::stderr(), start + PATIENCE) } else { Progress { screen: None } }
    }
}

impl<W: Write> Progress<W> {
    fn on(output: W, next_drawing: Instant) -> Self {
        Progress { screen: Some(Mutex::new(Screen { output, next_drawing, is_drawn: false })) }
    }

    pub fn show(&self, done: usize, total: usize) {
        let Some(Ok(mut screen)) = self.screen.as_ref().map(Mutex::try_lock) else { return };
        let now = Instant::now();
        if now >= screen.next_drawing {
            (screen.next_drawing, screen.is_drawn) = (now + REDRAW, true);
            let bar = "=".repeat(WIDTH * done / total.max(1));
            let line = format!("{CLEAR_LINE}compiling [{bar:WIDTH$}] {done}/{total}");
            // A terminal that has gone away is no reason to stop the build.
            _ = screen.output.write_all(line.as_bytes());
        }
    }
}

impl<W: Write> Drop for Progress<W> {
    fn drop(&mut self) {
        if let Some(Ok(Screen { output, is_drawn: true, .. })) = self.screen.as_mut().map(Mutex::get_mut) {
            _ = output.write_all(CLEAR_LINE.as_bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(delay: Duration) -> String {
        let mut output = Vec::new();
        Progress::on(&mut output, Instant::now() + delay).show(1, 4);
        String::from_utf8(output).unwrap()
    }

    #[test]
    fn the_bar_waits_and_leaves_nothing_behind() {
        assert_eq!(shown(Duration::from_secs(3600)), "");
        assert_eq!(shown(Duration::ZERO), "\r\x1b[Kcompiling [======                  ] 1/4\r\x1b[K");
    }
}
