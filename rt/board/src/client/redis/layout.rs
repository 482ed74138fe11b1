//! How a board is laid out in Redis: the names of its keys and channels, and the form of its records.
//! `board.lua` knows the rest.

use std::fmt::Write;

use crate::address::unescape;
use crate::client::check_board_name;
use crate::term::Outline;
use crate::{Id, Result, Term};

/// In the order in which the script takes them.
pub(super) const KEYS: [&str; 4] = ["meta", "records", "index", "holders"];

/// The index keys of all entries on the board, and of all that are leased.
const ALL: &str = "*";
pub(super) const LEASED: &str = "@";

/// A longer key is replaced by its hash.
const MAX_KEY_BYTES: usize = 100;
const MAX_ID: Id = 9_999_999_999_999_999;

/// What the names of a board's keys and channels start with. The braces keep them on one node.
pub(super) fn prefix(board: &str) -> Result<String> {
    let mut prefix = "hornlift:{".to_owned();
    for byte in check_board_name(board)?.bytes() {
        match byte {
            b'_' | b'-' | b'.' => prefix.push(byte.into()),
            _ if byte.is_ascii_alphanumeric() => prefix.push(byte.into()),
            _ => _ = write!(prefix, "%{byte:02X}"),
        }
    }
    Ok(prefix + "}:")
}

/// The board that a key or a channel belongs to, and the rest of its name.
pub(super) fn split_name(name: &str) -> Option<(String, &str)> {
    let (escaped, rest) = name.strip_prefix("hornlift:{")?.split_once("}:")?;
    let board =
        unescape(escaped).ok().filter(|board| prefix(board).is_ok_and(|own| name.starts_with(&own)))?;
    Some((board, rest))
}

pub(super) fn id_text(id: Id) -> String {
    format!("{:016}", id.min(MAX_ID))
}

pub(super) fn record(term: &Term) -> Result<String> {
    let outline = Outline::of_entry(term)?;
    let flag = if term.has_constraints() { 'c' } else { 'p' };
    Ok(format!("{flag}{}\n{}\n{term}", functor_key(&outline), first_key(&outline, outline.ground_first())))
}

/// The keys under which the entries that may match are filed.
pub(super) fn keys_for(pattern: Option<&Outline>) -> Vec<String> {
    let Some(outline) = pattern else { return vec![ALL.to_owned()] };
    match outline.ground_first() {
        Some(first) if outline.arity > 0 => vec![first_key(outline, Some(first)), first_key(outline, None)],
        _ => vec![functor_key(outline)],
    }
}

/// Whether terms that differ might share the key.
pub(super) fn is_hashed(key: &str) -> bool {
    key.starts_with('#')
}

fn functor_key(outline: &Outline) -> String {
    shortened(format!("{}/{}", outline.arity, outline.name))
}

fn first_key(outline: &Outline, first: Option<&str>) -> String {
    shortened(format!("{}/{}({}", outline.arity, outline.name, first.unwrap_or("_")))
}

/// The hash is 64-bit FNV-1a, which is part of the stored format.
fn shortened(key: String) -> String {
    if key.len() <= MAX_KEY_BYTES {
        return key;
    }
    let hash = key
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("#{hash:016x}")
}
