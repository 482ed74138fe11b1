//! Calls a C function of any signature without a code generator, and takes the text that it gives.
//!
//! The System V convention of x86-64 and AArch64's AAPCS agree on what matters here: integers and
//! floats each fill their own registers, and what is left goes on the stack in order, a word each.
//!
//! Nothing can check a declaration against its function. All here relies on its being true.

use std::arch::naked_asm;
use std::ffi::{CStr, c_char};

use hornlift_wam_ir::ir::{CType, Direction, Signature};
use smallvec::SmallVec;

use super::Exchange;

const INTEGER_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };
const FLOAT_REGISTERS: usize = 8;

/// The arguments that go in registers. The first of each kind gets the result.
#[derive(Default)]
#[repr(C)]
struct Registers {
    integers: [u64; 8],
    floats: [u64; FLOAT_REGISTERS],
}

/// Gives the bits of the result.
pub(super) fn invoke(address: usize, signature: &Signature, exchange: &mut Exchange) -> u64 {
    let (mut registers, mut stack) = (Registers::default(), SmallVec::<[u64; 8]>::new());
    let (mut integers, mut floats) =
        (registers.integers[..INTEGER_REGISTERS].iter_mut(), registers.floats.iter_mut());
    let is_float = |held| matches!(held, CType::Float | CType::Double);
    for (parameter, cell) in signature.parameters.iter().zip(&mut exchange.cells) {
        let (word, register) = match parameter.direction {
            Direction::In if is_float(parameter.held) => (cell.value, floats.next()),
            Direction::In => (cell.value, integers.next()),
            Direction::Out => ((&raw mut cell.value).expose_provenance() as u64, integers.next()),
            Direction::Either => (std::ptr::from_mut(cell).expose_provenance() as u64, integers.next()),
            Direction::Result => continue,
        };
        match register {
            Some(register) => *register = word,
            None => stack.push(word),
        }
    }
    stack.resize(stack.len().next_multiple_of(2), 0);
    // SAFETY: the address is that of a function, which the program has declared to take these arguments.
    unsafe { enter(address, &mut registers, stack.as_ptr(), stack.len()) };
    let gives_float = signature.result().is_some_and(|(_, result)| is_float(result.held));
    if gives_float { registers.floats[0] } else { registers.integers[0] }
}

/// # Safety
/// `stack` must hold `count` words, an even number, and the function must take these arguments.
#[unsafe(naked)]
unsafe extern "C" fn enter(address: usize, registers: &mut Registers, stack: *const u64, count: usize) {
    #[cfg(target_arch = "x86_64")]
    #[rustfmt::skip]
    naked_asm!(
        "push rbp", "mov rbp, rsp", "push rsi", "push rsi", "mov r11, rdi", "mov r10, rsi",
        "2:", "sub rcx, 1", "jb 3f", "push qword ptr [rdx + 8 * rcx]", "jmp 2b",
        "3:",
        ".irp n, 0,1,2,3,4,5,6,7", r"movsd xmm\n, [r10 + 64 + 8 * \n]", ".endr",
        "mov rdi, [r10]", "mov rsi, [r10 + 8]", "mov rdx, [r10 + 16]", "mov rcx, [r10 + 24]",
        "mov r8, [r10 + 32]", "mov r9, [r10 + 40]",
        "call r11",
        "mov r10, [rbp - 8]", "mov [r10], rax", "movsd [r10 + 64], xmm0", "leave", "ret",
    );
    #[cfg(target_arch = "aarch64")]
    #[rustfmt::skip]
    naked_asm!(
        "stp x29, x30, [sp, #-32]!", "mov x29, sp", "str x1, [sp, #16]", "mov x16, x0", "mov x9, x1",
        "add x2, x2, x3, lsl #3",
        "2:", "cbz x3, 3f", "ldp x4, x5, [x2, #-16]!", "stp x4, x5, [sp, #-16]!", "sub x3, x3, #2", "b 2b",
        "3:",
        "ldp d0, d1, [x9, #64]", "ldp d2, d3, [x9, #80]", "ldp d4, d5, [x9, #96]", "ldp d6, d7, [x9, #112]",
        "ldp x0, x1, [x9]", "ldp x2, x3, [x9, #16]", "ldp x4, x5, [x9, #32]", "ldp x6, x7, [x9, #48]",
        "blr x16",
        "ldr x9, [x29, #16]", "str x0, [x9]", "str d0, [x9, #64]",
        "mov sp, x29", "ldp x29, x30, [sp], #32", "ret",
    );
}

/// Copies the text at an address, unless that is null. If it is `owned`, it is then freed.
pub(super) fn take_text(address: u64, owned: bool) -> Option<Vec<u8>> {
    let start: *mut c_char = std::ptr::with_exposed_provenance_mut(address as usize);
    if start.is_null() {
        return None;
    }
    // SAFETY: the program has declared that the function gives a C string.
    let bytes = unsafe { CStr::from_ptr(start) }.to_bytes().to_vec();
    if owned {
        // SAFETY: the program has declared that it comes from `malloc`, and is the caller's to free.
        unsafe { libc::free(start.cast()) };
    }
    Some(bytes)
}
