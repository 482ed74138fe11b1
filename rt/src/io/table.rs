//! The open streams and their aliases, which all threads share.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::IsTerminal;
use std::os::fd::FromRawFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use hornlift_frontend::{Atom, Atoms};
use parking_lot::{Mutex, RwLock};

use super::input::Supply;
use super::{Buffering, End, EofAction, Input, Mode, Output, Stream};

/// A stream that is open from the start. Its value is its number and its file descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    Input,
    Output,
    Error,
}

impl Standard {
    const ALL: [Standard; 3] = [Standard::Input, Standard::Output, Standard::Error];

    fn alias(self) -> &'static str {
        ["user_input", "user_output", "user_error"][self as usize]
    }

    fn open(self) -> Arc<Stream> {
        // SAFETY: Rust's start-up makes sure that descriptors 0 to 2 are open. The file is never
        // dropped: a standard stream cannot be closed, and a runtime that is freed leaves it open.
        let file = unsafe { File::from_raw_fd(self as i32) };
        let is_terminal = file.is_terminal();
        let mut stream = if self == Standard::Input {
            let supply = if is_terminal { Supply::Terminal } else { Supply::Pipe };
            Stream::new(Mode::Read, End::Input(Mutex::new(Input::from_file(self.alias(), file, supply))))
        } else {
            let buffering = match self {
                Standard::Error => Buffering::None,
                _ if is_terminal => Buffering::Line,
                _ => Buffering::Full,
            };
            let mut output = Output::to_file(self.alias(), file, buffering);
            output.ends_with_pipe = true;
            Stream::new(Mode::Append, End::Output(Mutex::new(output)))
        };
        (stream.number, stream.descriptor, stream.is_terminal) =
            (self as u64, Some(self as i32), is_terminal);
        stream.set_eof_action(EofAction::Reset);
        Arc::new(stream)
    }
}

struct Table {
    open: BTreeMap<u64, Arc<Stream>>,
    /// The standard aliases come first, in the order of [`Standard`], and are never removed.
    aliases: Vec<(Atom, Arc<Stream>)>,
    next_number: u64,
}

pub struct Streams {
    standard: [Arc<Stream>; 3],
    table: RwLock<Table>,
    /// Changes whenever an alias moves, so that machines know when to look again.
    version: AtomicU64,
}

impl Streams {
    pub(crate) fn new(atoms: &Atoms) -> Streams {
        let standard = Standard::ALL.map(Standard::open);
        let names = Standard::ALL.map(|which| atoms.intern(which.alias()));
        let table = Table {
            open: standard.iter().map(|stream| (stream.number, stream.clone())).collect(),
            aliases: names.into_iter().zip(standard.clone()).collect(),
            next_number: standard.len() as u64,
        };
        Streams { standard, table: RwLock::new(table), version: AtomicU64::new(0) }
    }

    /// The process's own stream, wherever its alias now points.
    pub fn standard(&self, which: Standard) -> &Arc<Stream> {
        &self.standard[which as usize]
    }

    /// Lets go of descriptors 0 to 2, which belong to the process.
    pub(crate) fn leave_standard_open(&self) {
        for stream in &self.standard {
            std::mem::forget(match &stream.end {
                End::Input(input) => input.lock().file.take(),
                End::Output(output) => output.lock().file.take(),
            });
        }
    }

    /// The stream that `user_input`, `user_output` or `user_error` names.
    pub fn user(&self, which: Standard) -> Arc<Stream> {
        self.table.read().aliases[which as usize].1.clone()
    }

    pub fn by_number(&self, number: u64) -> Option<Arc<Stream>> {
        self.table.read().open.get(&number).cloned()
    }

    pub fn by_alias(&self, alias: Atom) -> Option<Arc<Stream>> {
        self.table.read().aliases.iter().find(|(name, _)| *name == alias).map(|(_, stream)| stream.clone())
    }

    /// Every open stream, oldest first.
    pub fn all(&self) -> Vec<Arc<Stream>> {
        self.table.read().open.values().cloned().collect()
    }

    pub fn aliases_of(&self, stream: &Stream) -> Vec<Atom> {
        let table = self.table.read();
        table
            .aliases
            .iter()
            .filter(|(_, named)| named.number == stream.number)
            .map(|(name, _)| *name)
            .collect()
    }

    /// Gives a stream an alias, which any other stream loses.
    pub fn set_alias(&self, alias: Atom, stream: &Arc<Stream>) {
        let aliases = &mut self.table.write().aliases;
        match aliases.iter_mut().find(|(name, _)| *name == alias) {
            Some((_, named)) => *named = stream.clone(),
            None => aliases.push((alias, stream.clone())),
        }
        self.version.fetch_add(1, Ordering::Release);
    }

    #[inline]
    pub(super) fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    pub(super) fn add(&self, mut stream: Stream) -> Arc<Stream> {
        let mut table = self.table.write();
        stream.number = table.next_number;
        table.next_number += 1;
        let stream = Arc::new(stream);
        table.open.insert(stream.number, stream.clone());
        stream
    }

    /// Closes a stream without flushing it. A standard stream stays open.
    pub fn close(&self, stream: &Stream) {
        if stream.number < self.standard.len() as u64 {
            return;
        }
        stream.close();
        let mut table = self.table.write();
        table.open.remove(&stream.number);
        for ((_, named), standard) in table.aliases.iter_mut().zip(&self.standard) {
            if named.number == stream.number {
                *named = standard.clone();
            }
        }
        table.aliases.retain(|(_, named)| named.number != stream.number);
    }
}
