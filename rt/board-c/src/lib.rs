//! The C client library. `include/hornlift_board.h` declares and documents these functions.
//!
//! Pointers that may be null are `Option`s of references and boxes, which have the same layout. So
//! only strings need `unsafe`: each must be null or end in a zero byte.

#![allow(clippy::missing_safety_doc, reason = "the one condition is stated above")]

mod connection;
mod record;

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;

use hornlift_board::{Action, Result};

use connection::{Connection, INVALID, NONE, OK};
use record::{Field, Record, invalid};

/// Where a new object goes.
type Out<'a, T> = Option<&'a mut MaybeUninit<Option<Box<T>>>>;

unsafe fn text<'a>(pointer: *const c_char, what: &str) -> Result<&'a str> {
    if pointer.is_null() {
        return Err(invalid(format!("the {what} is null")));
    }
    // SAFETY: the caller gives a string that ends in a zero byte, and that lasts for its call.
    unsafe { CStr::from_ptr(pointer) }.to_str().map_err(|_| invalid(format!("the {what} is not UTF-8")))
}

fn given(record: Option<&Record>) -> Result<&Record> {
    record.ok_or_else(|| invalid("the record is null"))
}

fn status(board: Option<&mut Connection>, call: impl FnOnce(&mut Connection) -> Result<()>) -> c_int {
    board.map_or(INVALID, |board| board.report(|board| call(board).map(|()| OK)))
}

fn field(record: Option<&Record>, at: usize) -> Option<&Field> {
    record?.fields.get(at)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_connect(url: *const c_char, out: Out<Connection>) -> c_int {
    let Some(out) = out else { return INVALID };
    // SAFETY: the caller gives a string.
    let url = (!url.is_null()).then(|| unsafe { text(url, "URL") }).transpose();
    status(out.write(Some(Box::new(Connection::open(url)))).as_deref_mut(), |board| board.client().map(drop))
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_close(_: Option<Box<Connection>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn hl_message(board: Option<&Connection>) -> *const c_char {
    board.map_or(c"the connection is null", |board| &board.message).as_ptr()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_use(board: Option<&mut Connection>, name: *const c_char) -> c_int {
    // SAFETY: the caller gives a string.
    let name =
        unsafe { text(name, "board's name") }.and_then(hornlift_board::check_board_name).map(str::to_owned);
    status(board, |board| name.map(|name| board.board = name))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_record_new(name: *const c_char) -> Box<Record> {
    // SAFETY: the caller gives a string.
    Box::new(Record::new(unsafe { text(name, "record's name") }))
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_record_free(_: Option<Box<Record>>) {}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_add_string(record: Option<&mut Record>, string: *const c_char) {
    let Some(record) = record else { return };
    // SAFETY: the caller gives a string.
    let string = unsafe { text(string, "string") };
    record.add(string.map(|string| Field::String(CString::new(string).unwrap_or_default())));
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_add_integer(record: Option<&mut Record>, value: i64) {
    let Some(record) = record else { return };
    record.add(Ok(Field::Integer(value)));
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_add_float(record: Option<&mut Record>, value: f64) {
    let Some(record) = record else { return };
    record.add(Ok(Field::Float(value)));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_add_shape(record: Option<&mut Record>, shape: *const c_char) {
    let Some(record) = record else { return };
    // SAFETY: the caller gives a string.
    record.add_shape(unsafe { text(shape, "shape") });
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_tell(board: Option<&mut Connection>, record: Option<&Record>) -> c_int {
    status(board, |board| board.tell(given(record)?))
}

unsafe fn pattern(name: *const c_char, shape: *const c_char) -> Box<Record> {
    // SAFETY: the caller gives two strings.
    unsafe {
        let mut pattern = hl_record_new(name);
        hl_add_shape(Some(&mut pattern), shape);
        pattern
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_read(
    board: Option<&mut Connection>,
    name: *const c_char,
    shape: *const c_char,
    timeout: i64,
    out: Out<Record>,
) -> c_int {
    // SAFETY: the caller gives two strings.
    hl_fetch(board, 0, Some(&*unsafe { pattern(name, shape) }), timeout, out)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hl_get(
    board: Option<&mut Connection>,
    name: *const c_char,
    shape: *const c_char,
    timeout: i64,
    out: Out<Record>,
) -> c_int {
    // SAFETY: the caller gives two strings.
    hl_fetch(board, 1, Some(&*unsafe { pattern(name, shape) }), timeout, out)
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_fetch(
    board: Option<&mut Connection>,
    action: c_int,
    pattern: Option<&Record>,
    timeout: i64,
    out: Out<Record>,
) -> c_int {
    let out = out.map(|out| out.write(None));
    let Some(board) = board else { return INVALID };
    board.report(|board| {
        let out = out.ok_or_else(|| invalid("the place for the record is null"))?;
        let actions = [Action::Read, Action::Take, Action::Lease];
        let action = actions.get(action as usize).ok_or_else(|| invalid("the action is unknown"))?;
        *out = board.fetch(*action, given(pattern)?, timeout)?.map(Box::new);
        Ok(if out.is_some() { OK } else { NONE })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_finish(
    board: Option<&mut Connection>,
    leased: Option<&Record>,
    result: Option<&Record>,
) -> c_int {
    status(board, |board| board.finish(given(leased)?, result))
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_release(board: Option<&mut Connection>, leased: Option<&Record>) -> c_int {
    status(board, |board| board.release(given(leased)?))
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_name(record: Option<&Record>) -> *const c_char {
    record.map_or(std::ptr::null(), |record| record.name.as_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_size(record: Option<&Record>) -> usize {
    record.map_or(0, |record| record.fields.len())
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_kind(record: Option<&Record>, at: usize) -> c_char {
    field(record, at).map_or(0, Field::kind) as c_char
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_string(record: Option<&Record>, at: usize) -> *const c_char {
    match field(record, at) {
        Some(Field::String(text) | Field::Other(text)) => text.as_ptr(),
        _ => std::ptr::null(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_integer(record: Option<&Record>, at: usize) -> i64 {
    if let Some(&Field::Integer(value)) = field(record, at) { value } else { 0 }
}

#[unsafe(no_mangle)]
pub extern "C" fn hl_float(record: Option<&Record>, at: usize) -> f64 {
    match field(record, at) {
        Some(&Field::Float(value)) => value,
        Some(&Field::Integer(value)) => value as f64,
        _ => f64::NAN,
    }
}
