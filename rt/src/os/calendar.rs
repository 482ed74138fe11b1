//! Time stamps, in seconds since 1970, and the dates that they stand for.

use std::ffi::{CStr, CString};
use std::fmt::Write;

use crate::exception::Exception;
use crate::term::{Number, Term};

unsafe extern "C" {
    safe fn tzset();
}

/// Any number, as a float.
pub fn expect_seconds(term: Term) -> Result<f64, Exception> {
    match term.number() {
        Some(Number::Int(seconds)) => Ok(seconds as f64),
        Some(Number::Big(seconds)) => Ok(seconds.to_f64().value()),
        Some(Number::Rational(seconds)) => Ok(seconds.to_f64().value()),
        Some(Number::Float(seconds)) if seconds.is_nan() => Err(Exception::domain("seconds", term)),
        Some(Number::Float(seconds)) => Ok(seconds),
        None => Err(term.mismatch("float")),
    }
}

#[derive(Clone, Copy)]
pub enum Zone {
    Local,
    /// Seconds west of Greenwich.
    Offset(i32),
}

/// A moment, broken down in some time zone.
pub struct Date {
    parts: libc::tm,
    /// Of a second.
    fraction: f64,
    pub stamp: f64,
    pub zone_name: Option<String>,
}

fn blank() -> libc::tm {
    // SAFETY: all zeros is a valid `tm`.
    unsafe { std::mem::zeroed() }
}

fn out_of_range() -> Exception {
    Exception::representation("time").with_detail("the year does not fit 32 bits")
}

impl Date {
    pub fn at(stamp: f64, zone: Zone) -> Result<Date, Exception> {
        let (mut parts, whole) = (blank(), stamp.floor() as libc::time_t);
        let west = if let Zone::Offset(west) = zone { Some(west.into()) } else { None };
        // SAFETY: the pointers are to live values, and nothing changes the process's environment.
        let filled = unsafe {
            match west {
                Some(west) => libc::gmtime_r(&whole.saturating_sub(west), &mut parts),
                None => {
                    tzset();
                    libc::localtime_r(&whole, &mut parts)
                }
            }
        };
        if filled.is_null() {
            return Err(out_of_range());
        }
        let name = (west.is_none() && !parts.tm_zone.is_null()).then(|| {
            // SAFETY: the C library has pointed this to a text that it keeps.
            unsafe { CStr::from_ptr(parts.tm_zone) }.to_string_lossy().into_owned()
        });
        parts.tm_gmtoff = west.map_or(parts.tm_gmtoff, |west| -west);
        Ok(Date { parts, fraction: stamp - stamp.floor(), stamp, zone_name: name })
    }

    /// The stamp for a year, month, day, hour and minute, which may be out of their ranges.
    pub fn stamp_of(fields: [i64; 5], seconds: f64, zone: Zone) -> Result<f64, Exception> {
        let [year, month, day, hour, minute] = fields;
        let narrow = |field: i64, base| i32::try_from(field.saturating_sub(base)).map_err(|_| out_of_range());
        let mut parts = blank();
        (parts.tm_year, parts.tm_mon, parts.tm_mday) =
            (narrow(year, 1900)?, narrow(month, 1)?, narrow(day, 0)?);
        (parts.tm_hour, parts.tm_min, parts.tm_isdst, parts.tm_wday) =
            (narrow(hour, 0)?, narrow(minute, 0)?, -1, -1);
        // SAFETY: the pointer is to a live value, and nothing changes the process's environment.
        let whole = unsafe {
            match zone {
                Zone::Local => libc::mktime(&mut parts),
                Zone::Offset(west) => libc::timegm(&mut parts).saturating_add(west.into()),
            }
        };
        // The day of the week is filled in only on success.
        if parts.tm_wday < 0 { Err(out_of_range()) } else { Ok(whole as f64 + seconds) }
    }

    /// The year, month, day, hour and minute.
    pub fn fields(&self) -> [i64; 5] {
        let parts = &self.parts;
        let [year, month, day, hour, minute] =
            [parts.tm_year, parts.tm_mon, parts.tm_mday, parts.tm_hour, parts.tm_min].map(i64::from);
        [year + 1900, month + 1, day, hour, minute]
    }

    pub fn seconds(&self) -> f64 {
        f64::from(self.parts.tm_sec) + self.fraction
    }

    pub fn seconds_west(&self) -> i64 {
        -self.parts.tm_gmtoff
    }

    pub fn is_summer_time(&self) -> bool {
        self.parts.tm_isdst > 0
    }

    /// As `strftime` in the C locale, and `%f` or `%3f` for the fraction, `%:z` and `%+`. The error
    /// is a directive that is not known.
    pub fn format(&self, template: &str) -> Result<String, String> {
        let (mut text, mut rest) = (String::new(), template);
        while let Some((before, after)) = rest.split_once('%') {
            text.push_str(before);
            let tail = after.trim_start_matches(|c: char| c.is_ascii_digit() || "-_^:EO".contains(c));
            let (flags, mut tail) = (&after[..after.len() - tail.len()], tail.chars());
            let letter = tail.next().ok_or_else(|| format!("%{flags}"))?;
            self.directive(&mut text, flags, letter).ok_or_else(|| format!("%{flags}{letter}"))?;
            rest = tail.as_str();
        }
        Ok(text + rest)
    }

    fn directive(&self, text: &mut String, flags: &str, letter: char) -> Option<()> {
        let minutes_east = self.parts.tm_gmtoff / 60;
        match (flags, letter) {
            (_, 'f') => {
                let digits =
                    if flags.is_empty() { 6 } else { flags.parse().ok().filter(|n| (1..=9).contains(n))? };
                let scale = 10f64.powi(digits as i32);
                write!(text, "{:0digits$}", (self.fraction * scale).round().min(scale - 1.0) as u64).ok()
            }
            ("", 's') => write!(text, "{}", self.stamp.floor() as i64).ok(),
            ("", 'Z') => write!(text, "{}", self.zone_name.as_deref().unwrap_or("")).ok(),
            ("", '+') => self.directive(text, "", 'c'),
            ("" | ":", 'z') => {
                let (sign, minutes) = (if minutes_east < 0 { '-' } else { '+' }, minutes_east.abs());
                write!(text, "{sign}{:02}{flags}{:02}", minutes / 60, minutes % 60).ok()
            }
            _ if "aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyY%".contains(letter) && !flags.contains(':') => {
                let (directive, mut buffer) = (CString::new(format!("%{flags}{letter}")).ok()?, [0u8; 128]);
                // SAFETY: the buffer is as long as is said, and the directive ends in a zero.
                let length = unsafe {
                    libc::strftime(buffer.as_mut_ptr().cast(), buffer.len(), directive.as_ptr(), &self.parts)
                };
                text.push_str(str::from_utf8(&buffer[..length]).ok()?);
                (length > 0).then_some(())
            }
            _ => None,
        }
    }
}
