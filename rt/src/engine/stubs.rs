//! The few instructions between Rust and generated code, for each architecture.
//!
//! Generated code uses Cranelift's `tail` convention, with the machine in the pinned register, the
//! heap top in the first argument register and up to [`REGISTER_ARGUMENTS`] arguments or results after it. An
//! alternative takes nothing. Every transfer is a jump, so the one return address on the native
//! stack is that of [`run_native`].

use std::arch::naked_asm;
use std::mem::offset_of;

use super::resume;
use crate::machine::{Machine, Registers};

pub const REGISTER_ARGUMENTS: usize = 5;

/// On x86-64, generated code may use this much above the stack pointer and every callee-saved
/// register but the pinned one, so that its functions need no frames.
pub const SPILL_BYTES: usize = 512;

/// Calls the predicate in the machine's `callee`.
pub const ENTER: *const u8 = enter as *const u8;
/// Goes on at the machine's continuation.
pub const RETURN: *const u8 = proceed as *const u8;
/// Backtracks.
pub const RETRY: *const u8 = retry as *const u8;
/// Interprets from the block whose code and number are the machine's first two parameters.
pub const ESCAPE: *const u8 = escape as *const u8;
/// Throws what a routine has raised.
pub const THROW: *const u8 = throw as *const u8;
/// Returns from [`run_native`].
pub(super) const LEAVE: *const u8 = leave as *const u8;

/// Why generated code has come to the runtime.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Reason {
    Enter,
    Return,
    Retry,
    Throw,
    Escape,
}

const HEAP_TOP: usize = offset_of!(Registers, heap_top);
const ARGS: usize = offset_of!(Registers, args);

/// Defines a stub from its x86-64 and its AArch64 instructions.
macro_rules! stub {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($($parameter:tt)*)
     x86_64 [$($x86:literal,)*] aarch64 [$($arm:literal,)*] $($operands:tt)*) => {
        $(#[$doc])*
        #[unsafe(naked)]
        $vis unsafe extern "C" fn $name($($parameter)*) {
            #[cfg(target_arch = "x86_64")]
            naked_asm!($($x86,)* $($operands)*);
            #[cfg(target_arch = "aarch64")]
            naked_asm!($($arm,)* $($operands)*);
        }
    };
}

stub! {
    /// Runs generated code until the query ends.
    ///
    /// # Safety
    /// `code` must come from the driver, for this machine in its present state.
    #[allow(improper_ctypes_definitions)]
    pub(super) fn run_native(m: &mut Machine, code: *const u8)
    x86_64 [
        "push rbp", "push rbx", "push r12", "push r13", "push r14", "push r15", "sub rsp, {spill}",
        "mov r15, rdi", "mov rax, rsi", "jmp {dispatch}",
    ]
    aarch64 [
        "stp x29, x30, [sp, #-32]!", "mov x29, sp", "str x21, [sp, #16]", "mov x21, x0", "mov x0, x1",
        "bl {dispatch} /* {spill} */",
        "ldr x21, [sp, #16]", "ldp x29, x30, [sp], #32", "ret",
    ]
    dispatch = sym dispatch, spill = const SPILL_BYTES
}

stub! {
    /// Loads the registers from the machine, and jumps to the address in the result register.
    fn dispatch()
    x86_64 [
        "mov rdi, [r15 + {heap_top}]", "mov rsi, [r15 + {args}]", "mov rdx, [r15 + {args} + 8]",
        "mov rcx, [r15 + {args} + 16]", "mov r8, [r15 + {args} + 24]", "mov r9, [r15 + {args} + 32]",
        "jmp rax",
    ]
    aarch64 [
        "ldr x2, [x21, #{heap_top}]", "ldp x3, x4, [x21, #{args}]", "ldp x5, x6, [x21, #{args} + 16]",
        "ldr x7, [x21, #{args} + 32]",
        "mov x16, x0", "br x16",
    ]
    heap_top = const HEAP_TOP, args = const ARGS
}

stub! {
    /// Calls the driver with the reason in the second argument register, and goes where it says.
    fn drive()
    x86_64 ["push rbp", "mov rbp, rsp", "mov rdi, r15", "call {resume}", "pop rbp", "jmp {dispatch}",]
    aarch64 [
        "stp x29, x30, [sp, #-16]!", "mov x29, sp", "mov x0, x21", "bl {resume}", "ldp x29, x30, [sp], #16",
        "b {dispatch}",
    ]
    resume = sym resume, dispatch = sym dispatch
}

stub! {
    /// Stores the registers in the machine, and goes to the driver with the reason in the result register.
    fn suspend()
    x86_64 [
        "mov [r15 + {heap_top}], rdi", "mov [r15 + {args}], rsi", "mov [r15 + {args} + 8], rdx",
        "mov [r15 + {args} + 16], rcx", "mov [r15 + {args} + 24], r8", "mov [r15 + {args} + 32], r9",
        "mov esi, eax", "jmp {drive}",
    ]
    aarch64 [
        "str x2, [x21, #{heap_top}]", "stp x3, x4, [x21, #{args}]", "stp x5, x6, [x21, #{args} + 16]",
        "str x7, [x21, #{args} + 32]",
        "mov w1, w0", "b {drive}",
    ]
    heap_top = const HEAP_TOP, args = const ARGS, drive = sym drive
}

stub! {
    fn enter()
    x86_64 ["mov eax, {reason}", "jmp {suspend}",]
    aarch64 ["mov w0, #{reason}", "b {suspend}",]
    reason = const Reason::Enter as u32, suspend = sym suspend
}

stub! {
    fn proceed()
    x86_64 ["mov eax, {reason}", "jmp {suspend}",]
    aarch64 ["mov w0, #{reason}", "b {suspend}",]
    reason = const Reason::Return as u32, suspend = sym suspend
}

stub! {
    fn escape()
    x86_64 ["mov eax, {reason}", "jmp {suspend}",]
    aarch64 ["mov w0, #{reason}", "b {suspend}",]
    reason = const Reason::Escape as u32, suspend = sym suspend
}

stub! {
    fn retry()
    x86_64 ["mov esi, {reason}", "jmp {drive}",]
    aarch64 ["mov w1, #{reason}", "b {drive}",]
    reason = const Reason::Retry as u32, drive = sym drive
}

stub! {
    fn throw()
    x86_64 ["mov esi, {reason}", "jmp {drive}",]
    aarch64 ["mov w1, #{reason}", "b {drive}",]
    reason = const Reason::Throw as u32, drive = sym drive
}

stub! {
    fn leave()
    x86_64 ["add rsp, {spill}", "pop r15", "pop r14", "pop r13", "pop r12", "pop rbx", "pop rbp", "ret",]
    aarch64 ["ret /* {spill} */",]
    spill = const SPILL_BYTES
}

stub! {
    /// Calls the machine's `kept_routine`, and keeps the floats in the vector registers as well.
    pub(super) fn keep_floats()
    x86_64 [
        "sub rsp, 128",
        ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15", r"movsd [rsp + 8 * \n], xmm\n", ".endr",
        "call [r15 + {routine}]",
        ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15", r"movsd xmm\n, [rsp + 8 * \n]", ".endr",
        "add rsp, 128", "ret",
    ]
    aarch64 [
        "sub sp, sp, #272", "str x30, [sp, #256]",
        ".irp n, 0,1,2,3,4,5,6,7,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31", r"str d\n, [sp, #8 * \n]", ".endr",
        "ldr x30, [x21, #{routine}]", "blr x30",
        ".irp n, 0,1,2,3,4,5,6,7,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31", r"ldr d\n, [sp, #8 * \n]", ".endr",
        "ldr x30, [sp, #256]", "add sp, sp, #272", "ret",
    ]
    routine = const offset_of!(Registers, kept_routine)
}

/// The address of a stub that calls `extern "C" fn(&mut Machine)` and keeps all general registers.
/// Generated code calls it as `preserve_all`, through [`keep_floats`] if it holds floats.
macro_rules! preserving_registers {
    ($function:ident) => {{
        #[unsafe(naked)]
        unsafe extern "C" fn stub() {
            #[cfg(target_arch = "x86_64")]
            std::arch::naked_asm!(
                "push rax", "push rcx", "push rdx", "push rsi", "push rdi", "push r8", "push r9", "push r10", "push r11",
                "push rbp", "mov rbp, rsp", "and rsp, -16", "mov rdi, r15", "call {function}", "leave",
                "pop r11", "pop r10", "pop r9", "pop r8", "pop rdi", "pop rsi", "pop rdx", "pop rcx", "pop rax",
                "ret",
                function = sym $function,
            );
            #[cfg(target_arch = "aarch64")]
            std::arch::naked_asm!(
                "stp x29, x30, [sp, #-176]!", "mov x29, sp",
                "stp x0, x1, [sp, #16]", "stp x2, x3, [sp, #32]", "stp x4, x5, [sp, #48]", "stp x6, x7, [sp, #64]",
                "stp x8, x9, [sp, #80]", "stp x10, x11, [sp, #96]", "stp x12, x13, [sp, #112]",
                "stp x14, x15, [sp, #128]", "stp x16, x17, [sp, #144]", "str x18, [sp, #160]",
                "mov x0, x21", "bl {function}",
                "ldp x0, x1, [sp, #16]", "ldp x2, x3, [sp, #32]", "ldp x4, x5, [sp, #48]", "ldp x6, x7, [sp, #64]",
                "ldp x8, x9, [sp, #80]", "ldp x10, x11, [sp, #96]", "ldp x12, x13, [sp, #112]",
                "ldp x14, x15, [sp, #128]", "ldp x16, x17, [sp, #144]", "ldr x18, [sp, #160]",
                "ldp x29, x30, [sp], #176", "ret",
                function = sym $function,
            );
        }
        stub as *const u8
    }};
}
pub(super) use preserving_registers;
