//! Clauses and atoms as bytes, so that a large table makes a small executable.
//!
//! Numbers are in LEB128. A clause is written as its differences from the clause before it, word by
//! word, and neighbours in a table differ little: a fact takes about two bytes a word.

fn put(bytes: &mut Vec<u8>, number: u64) {
    leb128::write::unsigned(bytes, number).expect("a vector takes every byte");
}

fn take(bytes: &mut &[u8]) -> Option<u64> {
    leb128::read::unsigned(bytes).ok()
}

fn put_change(bytes: &mut Vec<u8>, old: &mut u64, new: u64) {
    leb128::write::signed(bytes, new.wrapping_sub(*old) as i64).expect("a vector takes every byte");
    *old = new;
}

fn take_change(bytes: &mut &[u8], old: &mut u64) -> Option<()> {
    leb128::read::signed(bytes).ok().map(|change| *old = old.wrapping_add_signed(change))
}

pub fn put_text(bytes: &mut Vec<u8>, text: &str) {
    put(bytes, text.len() as u64);
    bytes.extend_from_slice(text.as_bytes());
}

pub fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<&'a str> {
    let length = take(bytes)? as usize;
    str::from_utf8(bytes.split_off(..length)?).ok()
}

/// The clause that was last written or read.
#[derive(Default)]
pub struct Cursor {
    pub words: Vec<u64>,
    pub goal_lines: Vec<u32>,
    /// The file in the high half and the line in the low.
    origin: u64,
}

impl Cursor {
    pub fn file(&self) -> u32 {
        (self.origin >> 32) as u32
    }

    pub fn line(&self) -> u32 {
        self.origin as u32
    }

    pub fn put(&mut self, bytes: &mut Vec<u8>, words: &[u64], file: u32, line: u32, goal_lines: &[u32]) {
        put(bytes, words.len() as u64);
        self.words.resize(words.len(), 0);
        self.words.iter_mut().zip(words).for_each(|(old, &new)| put_change(bytes, old, new));
        put_change(bytes, &mut self.origin, u64::from(file) << 32 | u64::from(line));
        put(bytes, goal_lines.len() as u64);
        goal_lines.iter().for_each(|&line| put(bytes, line.into()));
    }

    /// Moves to the next clause. `None` if the bytes do not hold one.
    pub fn take(&mut self, bytes: &mut &[u8]) -> Option<()> {
        let length = usize::try_from(take(bytes)?).ok().filter(|&length| length <= bytes.len())?;
        self.words.resize(length, 0);
        self.words.iter_mut().try_for_each(|old| take_change(bytes, old))?;
        take_change(bytes, &mut self.origin)?;
        self.goal_lines.clear();
        (0..take(bytes)?).try_for_each(|_| take(bytes).map(|line| self.goal_lines.push(line as u32)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLAUSES: [(&[u64], u32, u32, &[u32]); 4] = [
        (&[9, 1 << 63, 0, u64::MAX], 1, 10, &[]),
        (&[9, 0], 1, 11, &[11, u32::MAX]),
        (&[9, i64::MAX as u64, 7, 1 << 63, 5], u32::MAX, 0, &[3]),
        (&[], 0, u32::MAX, &[]),
    ];

    fn packed() -> Vec<u8> {
        let (mut cursor, mut bytes) = (Cursor::default(), Vec::new());
        for (words, file, line, goal_lines) in CLAUSES {
            cursor.put(&mut bytes, words, file, line, goal_lines);
        }
        bytes
    }

    #[test]
    fn clauses_come_back_whatever_their_neighbours() {
        let (mut cursor, bytes) = (Cursor::default(), packed());
        let mut rest = &bytes[..];
        for clause in CLAUSES {
            cursor.take(&mut rest).unwrap();
            assert_eq!((&cursor.words[..], cursor.file(), cursor.line(), &cursor.goal_lines[..]), clause);
        }
        assert!(rest.is_empty());
    }

    #[test]
    fn bytes_cut_short_are_refused() {
        let bytes = packed();
        for end in 0..bytes.len() {
            let (mut cursor, mut rest) = (Cursor::default(), &bytes[..end]);
            assert!(CLAUSES.iter().any(|_| cursor.take(&mut rest).is_none()), "cut at {end}");
        }
    }

    #[test]
    fn texts_come_back() {
        let mut bytes = Vec::new();
        let texts = ["", "a\0b", &"é".repeat(200)];
        texts.iter().for_each(|text| put_text(&mut bytes, text));
        let mut rest = &bytes[..];
        assert_eq!(std::iter::from_fn(|| take_text(&mut rest)).collect::<Vec<_>>(), texts);
    }
}
