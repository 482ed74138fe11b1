//! Ctrl-C interrupts the query, and a signal that ends the process first restores the terminal.

use std::sync::OnceLock;

use hornlift_rt::Machine;
use hornlift_rt::io::console;
use hornlift_rt::machine::Interrupter;

// A handler is given no argument but the signal.
static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();
static TERMINAL: OnceLock<Option<libc::termios>> = OnceLock::new();

/// The line editor has its own handler for Ctrl-C while it reads a line, and then puts this one back.
pub fn install(m: &Machine) {
    // SAFETY: the main machine is never dropped.
    INTERRUPTER.get_or_init(|| unsafe { m.interrupter() });
    handle(libc::SIGINT, interrupt, 0);
    if TERMINAL.get_or_init(console::terminal_settings).is_some() {
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
            handle(signal, restore_and_end, libc::SA_RESETHAND);
        }
    }
}

/// There is no `SA_RESTART`, so a read that waits comes back to notice the interrupt.
fn handle(signal: libc::c_int, handler: extern "C" fn(libc::c_int), flags: libc::c_int) {
    // SAFETY: zeroes are a valid `sigaction`, and both handlers do only what is safe in one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler as libc::sighandler_t, flags);
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

extern "C" fn interrupt(_: libc::c_int) {
    if let Some(interrupter) = INTERRUPTER.get() {
        interrupter.interrupt();
    }
}

extern "C" fn restore_and_end(signal: libc::c_int) {
    if let Some(Some(settings)) = TERMINAL.get() {
        console::set_terminal(settings);
    }
    // SAFETY: takes no pointer. The signal has its default action again, so this ends the process.
    unsafe { libc::raise(signal) };
}
