//! Dates, as `date(Year, Month, Day, Hour, Minute, Seconds, SecondsWest, Zone, SummerTime)`.

use hornlift_frontend::atom;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::os::calendar::{Date, Zone, expect_seconds};
use crate::term::Term;

builtins! {
    /// Date is the date/9 for Stamp in Zone: `local`, `'UTC'`, or the seconds west of Greenwich.
    extra det "stamp_date_time"/3 "+Stamp, ?Date, ?Zone" => stamp_date_time;
    /// Stamp is the time of a date/9 or date/3. Its fields may be out of range, and the last ones unbound.
    extra det "date_time_stamp"/2 "+Date, ?Stamp" => |m, [date, stamp]| {
        let found = m.float(read_date(m, date)?.0);
        m.unify(stamp, found)
    };
    /// Text is what format_time/3 writes.
    extra det "$format_time"/3 "+Format, +Time, -Text" => format_time;
}

fn offset(term: Term) -> Result<Zone, Exception> {
    i32::try_from(term.expect_integer()?).map(Zone::Offset).map_err(|_| Exception::domain("utc_offset", term))
}

fn stamp_date_time(m: &mut Machine, [stamp, date, zone]: [Term; 3]) -> Outcome {
    let (local, utc, none) = (m.atom("local"), m.atom("UTC"), Term::atom(atom::MINUS));
    let wanted = match zone {
        _ if zone.is_var() || zone == local => Zone::Local,
        _ if zone == utc => Zone::Offset(0),
        _ if zone.as_atom().is_some() => return Err(Exception::domain("timezone", zone)),
        _ => offset(zone)?,
    };
    let found = Date::at(expect_seconds(stamp)?, wanted)?;
    let mut args = found.fields().map(Term::small).to_vec();
    args.extend([m.float(found.seconds()), Term::small(found.seconds_west())]);
    args.extend(match &found.zone_name {
        Some(name) => [m.atom(name), Term::boolean(found.is_summer_time())],
        None => [if zone == utc { utc } else { none }, none],
    });
    let found = m.structure("date", &args);
    Ok(m.unify(date, found)? && (!zone.is_var() || m.unify(zone, local)?))
}

/// The stamp of a date, its zone, and the name that it gives that.
fn read_date(m: &Machine, date: Term) -> Result<(f64, Zone, Option<&'static str>), Exception> {
    let parts =
        date.as_compound().filter(|parts| m.name(parts.name) == "date" && matches!(parts.arity, 3 | 9));
    let parts = parts.ok_or_else(|| date.mismatch("date"))?;
    let given = |index| (index < parts.arity).then(|| parts.arg(index)).filter(|arg| !arg.is_var());
    let mut fields = [parts.arg(0).expect_integer()?, 1, 1, 0, 0];
    for (index, field) in fields.iter_mut().enumerate() {
        *field = given(index).map_or(Ok(*field), Term::expect_integer)?;
    }
    let name = given(7).and_then(Term::as_atom).filter(|&name| name != atom::MINUS).map(|name| m.name(name));
    let zone =
        given(6).map_or(Ok(if name == Some("UTC") { Zone::Offset(0) } else { Zone::Local }), offset)?;
    Ok((Date::stamp_of(fields, given(5).map_or(Ok(0.0), expect_seconds)?, zone)?, zone, name))
}

fn format_time(m: &mut Machine, [template, time, text]: [Term; 3]) -> Outcome {
    let (stamp, zone, name) = if time.as_compound().is_some() {
        read_date(m, time)?
    } else {
        (expect_seconds(time)?, Zone::Local, None)
    };
    let mut date = Date::at(stamp, zone)?;
    date.zone_name = name.map(str::to_owned).or(date.zone_name);
    let written = date.format(&m.expect_text(template)?);
    let written =
        m.string(&written.map_err(|directive| Exception::domain("time_directive", m.atom(&directive)))?);
    m.unify(text, written)
}
