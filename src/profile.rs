//! `hornlift run --profile`: samples the process on a timer, and reports CPU time by predicate.
//!
//! The signal handler only appends to a buffer. Addresses and activities get their names at the end.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{io, ptr};

use hornlift_backend::jit::{Jit, Placement};
use hornlift_rt::engine::activity::{ActivityCell, Chore};
use hornlift_rt::program::{Definition, Predicate};
use hornlift_rt::{Machine, Runtime};

const INTERVAL_MICROSECONDS: libc::suseconds_t = 1000;
/// Over an hour of samples. Only the pages that are written take memory.
const MAX_SAMPLES: usize = 1 << 22;
const MAX_ROWS: usize = 40;

struct Sample {
    address: AtomicUsize,
    activity: ActivityCell,
}

// A handler is given no argument of ours.
static SAMPLES: OnceLock<Box<[Sample]>> = OnceLock::new();
static TAKEN: AtomicUsize = AtomicUsize::new(0);
thread_local! {
    /// It is constant at first and has no destructor, so reading it in a handler allocates nothing.
    static ACTIVITY: Cell<*const ActivityCell> = const { Cell::new(ptr::null()) };
}

/// Runs `action` under the profiler, and then prints the report on standard error.
pub fn profiled<T>(m: &mut Machine, jit: &Jit, action: impl FnOnce(&mut Machine) -> T) -> io::Result<T> {
    // SAFETY: zeroes are a valid sample.
    let samples = SAMPLES.get_or_init(|| unsafe { Box::new_zeroed_slice(MAX_SAMPLES).assume_init() });
    let start = cpu_time();
    install_handler()?;
    set_timer(INTERVAL_MICROSECONDS)?;
    ACTIVITY.set(m.activity());
    let result = action(m);
    ACTIVITY.set(ptr::null());
    set_timer(0)?;

    let (time, taken) = (cpu_time().saturating_sub(start), TAKEN.load(Ordering::Relaxed));
    let rows = tally(&samples[..taken.min(MAX_SAMPLES)], jit.placements(), m.runtime);
    eprint!("{}", render(rows, time));
    if taken > MAX_SAMPLES {
        eprintln!("The shares are those of the first {MAX_SAMPLES} of {taken} samples.");
    }
    Ok(result)
}

fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is valid.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn checked(status: c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

fn install_handler() -> io::Result<()> {
    let handler: extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void) = take_sample;
    // SAFETY: zeroes are a valid `sigaction`, and the handler only loads and stores words.
    checked(unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGPROF, &action, ptr::null_mut())
    })
}

fn set_timer(microseconds: libc::suseconds_t) -> io::Result<()> {
    let interval = libc::timeval { tv_sec: 0, tv_usec: microseconds };
    let timer = libc::itimerval { it_interval: interval, it_value: interval };
    // SAFETY: one pointer is valid and the other may be null.
    checked(unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, ptr::null_mut()) })
}

extern "C" fn take_sample(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    let index = TAKEN.fetch_add(1, Ordering::Relaxed);
    let Some(sample) = SAMPLES.get().and_then(|samples| samples.get(index)) else { return };
    // SAFETY: with `SA_SIGINFO`, the third argument is the context that was interrupted.
    let registers = unsafe { &(*context.cast::<libc::ucontext_t>()).uc_mcontext };
    #[cfg(target_arch = "x86_64")]
    let address = registers.gregs[libc::REG_RIP as usize];
    #[cfg(target_arch = "aarch64")]
    let address = registers.pc;
    sample.address.store(address as usize, Ordering::Relaxed);
    // SAFETY: the pointer is set only while the machine is borrowed, and the cell is atomic.
    match unsafe { ACTIVITY.get().as_ref() } {
        Some(cell) => sample.activity.set(cell.get()),
        // The thread without a machine is the JIT's.
        None => sample.activity.set(Chore::Compiling),
    }
}

/// The samples of one predicate or chore.
#[derive(Default)]
struct Row {
    native: usize,
    interpreted: usize,
    runtime: usize,
}

impl Row {
    fn total(&self) -> usize {
        self.native + self.interpreted + self.runtime
    }
}

fn tally(samples: &[Sample], mut placements: Vec<Placement>, runtime: &Runtime) -> Vec<(String, Row)> {
    placements.sort_unstable_by_key(|placement| placement.addresses.start);
    let mut rows: BTreeMap<String, Row> = BTreeMap::new();
    for sample in samples {
        let address = sample.address.load(Ordering::Relaxed);
        let next = placements.partition_point(|placement| placement.addresses.end <= address);
        let native = placements.get(next).filter(|placement| placement.addresses.contains(&address));
        match (native, sample.activity.get().predicate()) {
            (Some(native), _) => rows.entry(name(native.predicate, runtime)).or_default().native += 1,
            (None, Err(chore)) => rows.entry(chore.into()).or_default().runtime += 1,
            (None, Ok(predicate)) => {
                let row = rows.entry(name(predicate, runtime)).or_default();
                let is_builtin = matches!(predicate.definition(), Definition::Builtin(_));
                *if is_builtin { &mut row.runtime } else { &mut row.interpreted } += 1;
            }
        }
    }
    rows.into_iter().collect()
}

fn name(predicate: &Predicate, runtime: &Runtime) -> String {
    let predicate = runtime.predicate_by_id(predicate.blamed()).unwrap_or(predicate);
    let label = predicate.label(&runtime.atoms).replace(char::is_control, "?");
    match runtime.atoms.text(predicate.module) {
        "user" | "system" => label,
        module => format!("{module}:{label}"),
    }
}

fn render(mut rows: Vec<(String, Row)>, time: Duration) -> String {
    rows.sort_by_key(|(_, row)| std::cmp::Reverse(row.total()));
    let samples: usize = rows.iter().map(|(_, row)| row.total()).sum();
    let mut text = format!("Profile: {:.3} s of CPU time, {samples} samples\n", time.as_secs_f64());
    if samples == 0 {
        return text;
    }
    if rows.len() > MAX_ROWS {
        let rest = rows.split_off(MAX_ROWS - 1);
        let runtime = rest.iter().map(|(_, row)| row.total()).sum();
        rows.push((format!("({} others)", rest.len()), Row { runtime, ..Row::default() }));
    }
    text += " share  seconds  native  predicate\n";
    for (name, row) in rows {
        let share = row.total() as f64 / samples as f64;
        let native = match row.native + row.interpreted {
            0 => "-".into(),
            own => format!("{}%", 100 * row.native / own),
        };
        text += &format!("{:5.1}% {:8.3} {native:>7}  {name}\n", 100.0 * share, share * time.as_secs_f64());
    }
    text
}

#[cfg(test)]
mod tests {
    use hornlift_rt::engine::activity::Activity;

    use super::*;

    #[test]
    fn an_address_in_native_code_outweighs_the_activity() {
        let runtime = Runtime::new();
        let [p, q] = ["p", "q"]
            .map(|name| runtime.predicate(runtime.atoms.intern("m"), runtime.atoms.intern(name), 1));
        let sample = |address, activity: Activity| {
            let sample = Sample { address: AtomicUsize::new(address), activity: ActivityCell::default() };
            sample.activity.set(activity);
            sample
        };
        let samples = [
            sample(100, q.into()),
            sample(199, Chore::Collecting.into()),
            sample(200, Chore::Collecting.into()),
            sample(99, p.into()),
        ];
        let rows = tally(&samples, vec![Placement { addresses: 100..200, predicate: p }], runtime);
        assert_eq!(
            render(rows, Duration::from_secs(2)),
            "Profile: 2.000 s of CPU time, 4 samples\n share  seconds  native  predicate\n \
             75.0%    1.500     66%  m:p/1\n 25.0%    0.500       -  (garbage collection)\n"
        );
    }
}
