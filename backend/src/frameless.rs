//! Takes the prologue and epilogues out of an x86-64 function.
//!
//! Cranelift sets up a frame and saves the callee-saved registers in each function, and undoes that
//! before each tail call. Generated functions only ever jump to each other, so the runtime does it
//! once for all of them: it saves those registers, and leaves [`SPILL_BYTES`] above the stack
//! pointer for spills. A function whose code is not exactly as expected is left as it is, which
//! works as well.

use std::ops::Range;

use hornlift_rt::engine::stubs::SPILL_BYTES;

use crate::relocation::Function;

/// `push rbp; mov rbp, rsp`
const ENTER: [u8; 4] = [0x55, 0x48, 0x89, 0xe5];
/// `mov rsp, rbp; pop rbp`
const LEAVE: [u8; 4] = [0x48, 0x89, 0xec, 0x5d];
const TRAP: u8 = 0xcc;

/// `exits` are the ranges of code that hold its tail calls, one each.
pub fn strip(function: &mut Function, exits: &[Range<usize>]) {
    let Some((prologue, epilogue)) = frame_code(&function.code) else { return };
    let code = &function.code;
    let count = code.windows(epilogue.len()).filter(|window| *window == epilogue).count();
    let jumps: Option<Vec<Range<usize>>> =
        exits.iter().map(|exit| jump_after(code, exit, &epilogue)).collect();
    let Some(jumps) = jumps.filter(|jumps| jumps.len() == count) else { return };

    for jump in jumps {
        function.code.copy_within(jump.clone(), jump.start - epilogue.len());
        function.code[jump.end - epilogue.len()..jump.end].fill(TRAP);
        for relocation in
            function.relocations.iter_mut().filter(|relocation| jump.contains(&(relocation.offset as usize)))
        {
            relocation.offset -= epilogue.len() as u32;
        }
    }
    function.code.drain(..prologue);
    function.relocations.iter_mut().for_each(|relocation| relocation.offset -= prologue as u32);
}

/// The length of the prologue, and the epilogue that undoes it.
fn frame_code(code: &[u8]) -> Option<(usize, Vec<u8>)> {
    let mut rest = code.strip_prefix(&ENTER)?;
    // `sub rsp, size`, whose opposite differs in one byte.
    let (size, release): (u32, Vec<u8>) = match *rest {
        [0x48, 0x83, 0xec, size, ..] => (size.into(), vec![0x48, 0x83, 0xc4, size]),
        [0x48, 0x81, 0xec, a, b, c, d, ..] => {
            (u32::from_le_bytes([a, b, c, d]), vec![0x48, 0x81, 0xc4, a, b, c, d])
        }
        _ => (0, Vec::new()),
    };
    rest = &rest[release.len()..];
    let mut epilogue = Vec::new();
    // `mov [rsp + offset], register`, for rbx and r12 to r14. None of them has a value yet to spill.
    while let [prefix @ (0x48 | 0x4c), 0x89, operands, 0x24, ..] = *rest
        && matches!((prefix, operands & 0x3f), (0x48, 0x1c) | (0x4c, 0x24 | 0x2c | 0x34))
    {
        let save =
            rest.split_off(..[4, 5, 8, 0][usize::from(operands >> 6)]).filter(|save| !save.is_empty())?;
        epilogue.extend([prefix, 0x8b].iter().chain(&save[2..]));
    }
    epilogue.extend(release.iter().chain(&LEAVE));
    (size as usize <= SPILL_BYTES).then_some((code.len() - rest.len(), epilogue))
}

/// Where the jump is that follows the epilogue in an exit.
fn jump_after(code: &[u8], exit: &Range<usize>, epilogue: &[u8]) -> Option<Range<usize>> {
    let start = exit.start
        + code.get(exit.clone())?.windows(epilogue.len()).position(|window| window == epilogue)?
        + epilogue.len();
    let length = match code[start..] {
        [0xe9, ..] => 5,
        [0xff, 0xe0..=0xe7, ..] => 2,
        [0x41, 0xff, 0xe0..=0xe7, ..] => 3,
        _ => return None,
    };
    Some(start..start + length)
}
