//! Cuts a client's bytes into requests. It keeps its place, so a request that comes slowly is read once.

use std::ops::Range;

use crate::resp::MAX_ARGUMENTS;
use crate::{Error, ErrorKind, Result};

/// A buffer that has grown past this is given back when it is empty.
pub(super) const KEPT_CAPACITY: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Requests {
    bytes: Vec<u8>,
    /// Where the current request starts. The other positions count from here.
    start: usize,
    read: usize,
    /// How many arguments the current request has; 0 until its first line has come.
    expected: usize,
    arguments: Vec<Range<usize>>,
}

/// The words of a request that have not been used yet.
#[derive(Clone)]
pub(super) struct Words<'a> {
    bytes: &'a [u8],
    ranges: std::slice::Iter<'a, Range<usize>>,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.ranges.next().map(|range| &self.bytes[range.clone()])
    }
}

impl Requests {
    pub fn extend(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.start));
        self.bytes.extend_from_slice(bytes);
    }

    pub fn unread(&self) -> usize {
        self.bytes.len() - self.start
    }

    pub fn capacity(&self) -> usize {
        self.bytes.capacity() + self.arguments.capacity() * size_of::<Range<usize>>()
    }

    /// Whether a whole request is there. After an error the bytes that follow mean nothing.
    pub fn advance(&mut self, max_bytes: usize) -> Result<bool> {
        if self.expected == 0 {
            // `redis-cli --pipe` sends an empty line.
            while matches!(self.bytes.get(self.start), Some(b'\r' | b'\n')) {
                self.start += 1;
            }
            let Some((count, end)) = self.header(b'*')? else { return Ok(false) };
            if count == 0 {
                return Err(garbled("a request must not be empty"));
            } else if count > MAX_ARGUMENTS {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("a request may have {MAX_ARGUMENTS} arguments"),
                ));
            }
            (self.expected, self.read) = (count, end);
        }
        while self.arguments.len() < self.expected {
            let Some((length, start)) = self.header(b'$')? else { return Ok(false) };
            let end = start + length;
            if end + 2 > max_bytes {
                return Err(Error::new(ErrorKind::Limit, format!("a request may have {max_bytes} bytes")));
            }
            match self.bytes[self.start..].get(end..end + 2) {
                None => return Ok(false),
                Some(b"\r\n") => self.arguments.push(start..end),
                Some(_) => return Err(garbled("a string is longer than its length says")),
            }
            self.read = end + 2;
        }
        Ok(true)
    }

    pub fn words(&self) -> Words<'_> {
        Words { bytes: &self.bytes[self.start..], ranges: self.arguments.iter() }
    }

    /// Drops the current request, and gives its size.
    pub fn consume(&mut self) -> usize {
        let size = std::mem::take(&mut self.read);
        self.start += size;
        self.expected = 0;
        self.arguments.clear();
        if self.unread() == 0 && self.capacity() > KEPT_CAPACITY {
            *self = Requests::default();
        }
        size
    }

    /// The number on the next line, and where that line ends.
    fn header(&self, mark: u8) -> Result<Option<(usize, usize)>> {
        let rest = &self.bytes[self.start + self.read..];
        match rest.first() {
            None => return Ok(None),
            Some(&first) if first == mark => {}
            Some(_) => return Err(garbled("a request must be a RESP array of bulk strings")),
        }
        let mut number = 0;
        for (at, &byte) in rest.iter().enumerate().skip(1) {
            match (byte, rest.get(at + 1)) {
                (b'0'..=b'9', _) if at <= 18 => number = number * 10 + usize::from(byte - b'0'),
                (b'\r', None) => break,
                (b'\r', Some(b'\n')) if at > 1 => return Ok(Some((number, self.read + at + 2))),
                _ => return Err(garbled("a length must be a number, followed by CR LF")),
            }
        }
        Ok(None)
    }
}

fn garbled(problem: &str) -> Error {
    Error::new(ErrorKind::Server, format!("protocol error: {problem}"))
}
