//! File name patterns: `*`, `?`, `[a-z]` and `{one,two}`, after `~` and `$VARIABLE` are replaced.

use std::ffi::CString;
use std::path::Path;

use hornlift_frontend::ColdSort;

use crate::exception::Exception;
use crate::machine::Machine;

/// Each pair of braces multiplies the patterns, so there must be an end.
const MAX_ALTERNATIVES: usize = 10_000;

/// The files that match, in order. A pattern without wildcards stands for itself, file or no file.
pub fn expand(m: &Machine, pattern: &str) -> Result<Vec<String>, Exception> {
    let pattern = replace_variables(m, pattern)?;
    if !pattern.contains(['*', '?', '[', '{']) {
        return Ok(vec![pattern]);
    }
    let mut found = Vec::new();
    for pattern in alternatives(pattern)? {
        m.check_interrupt()?;
        found.extend(matching_files(&pattern));
    }
    found.cold_sort();
    found.dedup();
    Ok(found)
}

fn replace_variables(m: &Machine, pattern: &str) -> Result<String, Exception> {
    let value = |name: &str| {
        let value = m.runtime.system.environment.get(name).and_then(|value| value.into_string().ok());
        value.ok_or_else(|| Exception::existence("variable", m.atom(name)))
    };
    let (mut text, mut rest) = match pattern.strip_prefix('~') {
        Some(rest) if rest.is_empty() || rest.starts_with('/') => (value("HOME")?, rest),
        _ => (String::new(), pattern),
    };
    while let Some((before, after)) = rest.split_once('$') {
        let end = after.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(after.len());
        let braced = after.strip_prefix('{').and_then(|inner| inner.split_once('}'));
        let name;
        (name, rest) = braced.unwrap_or(after.split_at(end));
        text.push_str(before);
        text.push_str(&if name.is_empty() { "$".to_owned() } else { value(name)? });
    }
    Ok(text + rest)
}

fn alternatives(pattern: String) -> Result<Vec<String>, Exception> {
    let (mut pending, mut done) = (vec![pattern], Vec::new());
    while let Some(pattern) = pending.pop() {
        // The last brace to open has none inside it.
        match pattern.rsplit_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?))) {
            Some((before, (choices, after))) => {
                pending.extend(choices.split(',').map(|choice| format!("{before}{choice}{after}")));
            }
            None => done.push(pattern),
        }
        if done.len() + pending.len() > MAX_ALTERNATIVES {
            let detail = format!("the braces make more than {MAX_ALTERNATIVES} patterns");
            return Err(Exception::resource("file_patterns").with_detail(detail));
        }
    }
    Ok(done)
}

fn matching_files(pattern: &str) -> Vec<String> {
    let mut found = vec![String::new()];
    for (position, part) in pattern.split('/').enumerate() {
        let separator = if position == 0 { "" } else { "/" };
        let extend = |path: &String| -> Vec<String> {
            let start = format!("{path}{separator}");
            if !part.contains(['*', '?', '[']) {
                return vec![start + part];
            }
            let entries =
                std::fs::read_dir(if start.is_empty() { "." } else { &start }).into_iter().flatten();
            let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
            names.filter(|name| matches(part, name)).map(|name| format!("{start}{name}")).collect()
        };
        found = found.iter().flat_map(extend).collect();
    }
    found.retain(|path| Path::new(path).symlink_metadata().is_ok());
    found
}

/// A wildcard does not match the dot that starts a name.
fn matches(pattern: &str, name: &str) -> bool {
    // The C library matches bytes, so each other character is given one byte of its own.
    let mut wide: Vec<char> = pattern.chars().filter(|c| !c.is_ascii()).collect();
    wide.cold_sort();
    wide.dedup();
    let byte = |c: char| match wide.binary_search(&c) {
        _ if c.is_ascii() => c as u8,
        Ok(position) => (0x80 + position).min(0xfe) as u8,
        Err(_) => 0xff,
    };
    let narrow = |text: &str| CString::new(text.chars().map(byte).collect::<Vec<u8>>());
    let (Ok(pattern), Ok(name)) = (narrow(pattern), narrow(name)) else { return false };
    // SAFETY: both pointers are to texts that end in a zero.
    unsafe { libc::fnmatch(pattern.as_ptr(), name.as_ptr(), libc::FNM_PERIOD) == 0 }
}
