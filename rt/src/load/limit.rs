//! The stack limit, as the command line and the environment give it.

use crate::machine::DEFAULT_STACK_LIMIT;

const VARIABLE: &str = "HORNLIFT_STACK_LIMIT";
const SMALLEST: u64 = 1 << 20;

/// As [`parse_bytes`], for a limit on memory, which must not be too small to work in.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let bytes = parse_bytes(text)?;
    if bytes < SMALLEST { Err("the smallest limit is 1m".to_owned()) } else { Ok(bytes) }
}

/// The bytes that a text such as `512m`, `1.5G` or `64 MiB` stands for.
pub fn parse_bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c != '.' && !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim_start() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let (number, shift) =
        number.parse::<f64>().ok().zip(shift).ok_or("expected a size such as 512m or 2g")?;
    Ok((number * (1_u64 << shift) as f64) as u64)
}

/// The limit that holds when the command line gives none.
pub fn default_stack_limit() -> Result<u64, String> {
    let Some(text) = std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(DEFAULT_STACK_LIMIT);
    };
    parse_size(&text.to_string_lossy())
        .map_err(|fault| format!("{VARIABLE} is `{}`: {fault}", text.display()))
}
