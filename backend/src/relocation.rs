//! Compiled functions before they have addresses: their bytes, the references in them, where each
//! goes in a block of code, and how a reference is filled in. The linker and the arena share this.

use std::fmt;

/// Every function starts at a multiple of this.
pub const FUNCTION_ALIGNMENT: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Architecture {
    X86_64,
    Aarch64,
}

impl Architecture {
    /// The architecture that this code runs on.
    pub const fn host() -> Architecture {
        const {
            assert!(
                cfg!(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_endian = "little")),
                "Hornlift runs on x86-64 and little-endian AArch64"
            );
        }
        if cfg!(target_arch = "aarch64") { Architecture::Aarch64 } else { Architecture::X86_64 }
    }

    pub fn triple(self) -> &'static str {
        match self {
            Architecture::X86_64 => "x86_64-unknown-linux-gnu",
            Architecture::Aarch64 => "aarch64-unknown-linux-gnu",
        }
    }

    /// A byte that traps when a run of it is executed: `int3`, or `udf #0`.
    fn trap_byte(self) -> u8 {
        match self {
            Architecture::X86_64 => 0xcc,
            Architecture::Aarch64 => 0,
        }
    }
}

impl fmt::Display for Architecture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Architecture::X86_64 => "x86-64",
            Architecture::Aarch64 => "AArch64",
        })
    }
}

/// How an instruction encodes a reference. Each kind changes four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelocationKind {
    /// The displacement of `call` or `jmp`: `R_X86_64_PLT32`.
    X86Call,
    /// The displacement of a `rip`-relative operand: `R_X86_64_PC32`.
    X86PcRelative,
    /// `bl` or `b`: `R_AARCH64_CALL26` or `R_AARCH64_JUMP26`.
    Aarch64Call,
    /// `adrp`: `R_AARCH64_ADR_PREL_PG_HI21`.
    Aarch64Page,
    /// The `add` that follows `adrp`: `R_AARCH64_ADD_ABS_LO12_NC`.
    Aarch64PageOffset,
}

impl RelocationKind {
    pub fn architecture(self) -> Architecture {
        match self {
            Self::X86Call | Self::X86PcRelative => Architecture::X86_64,
            Self::Aarch64Call | Self::Aarch64Page | Self::Aarch64PageOffset => Architecture::Aarch64,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The function at this index of the same batch.
    Function(u32),
    /// The table through which an executable's code reaches the runtime.
    Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relocation {
    /// Where the four bytes are, from the start of the function.
    pub offset: u32,
    pub kind: RelocationKind,
    pub target: Target,
    /// As in ELF: on x86-64 it includes the -4 that leads to the end of the instruction.
    pub addend: i64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Function {
    /// What debuggers and profilers show, such as `append/3`.
    pub name: String,
    pub code: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

/// Where each function of a batch goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub offsets: Vec<u64>,
    /// The end of the last function.
    pub size: u64,
}

/// Places `functions` one after another, in order.
pub fn layout(functions: &[Function]) -> Layout {
    let mut size = 0u64;
    let mut offsets = Vec::with_capacity(functions.len());
    for function in functions {
        let offset = size.next_multiple_of(FUNCTION_ALIGNMENT);
        offsets.push(offset);
        size = offset + function.code.len() as u64;
    }
    Layout { offsets, size }
}

/// Joins `functions` into one block, with traps between them, and checks that each relocation lies
/// inside its function, suits `architecture` and names a function that exists.
pub(crate) fn concatenate(
    architecture: Architecture,
    functions: &[Function],
) -> Result<(Vec<u8>, Layout), RelocationError> {
    let layout = layout(functions);
    let mut code = Vec::with_capacity(layout.size as usize);
    for (function, &offset) in functions.iter().zip(&layout.offsets) {
        for relocation in &function.relocations {
            if relocation.kind.architecture() != architecture {
                return Err(RelocationError::WrongArchitecture { kind: relocation.kind, architecture });
            }
            if relocation.offset as usize + 4 > function.code.len() {
                return Err(RelocationError::OutsideCode { offset: relocation.offset.into() });
            }
            if matches!(relocation.target, Target::Function(index) if index as usize >= functions.len()) {
                return Err(RelocationError::UnknownTarget(relocation.target));
            }
        }
        code.resize(offset as usize, architecture.trap_byte());
        code.extend_from_slice(&function.code);
    }
    Ok((code, layout))
}

/// Makes the instruction at `offset` in `code`, which will run at `code_address`, refer to
/// `target + addend`.
pub fn apply(
    kind: RelocationKind,
    code: &mut [u8],
    code_address: u64,
    offset: u64,
    target: u64,
    addend: i64,
) -> Result<(), RelocationError> {
    let field = code.get_mut(offset as usize..).and_then(|rest| rest.first_chunk_mut::<4>());
    let field = field.ok_or(RelocationError::OutsideCode { offset })?;
    let place = code_address.wrapping_add(offset);
    let target = target.wrapping_add_signed(addend);
    let distance = target.wrapping_sub(place) as i64;
    let signed_field = |value: i64, bits: u32| {
        if (-1 << (bits - 1)..1 << (bits - 1)).contains(&value) {
            Ok(value as u32 & (u32::MAX >> (32 - bits)))
        } else {
            Err(RelocationError::OutOfRange { kind, distance })
        }
    };
    let instruction = u32::from_le_bytes(*field);
    let patched = match kind {
        RelocationKind::X86Call | RelocationKind::X86PcRelative => signed_field(distance, 32)?,
        RelocationKind::Aarch64Call if distance % 4 != 0 => {
            return Err(RelocationError::Misaligned { distance });
        }
        RelocationKind::Aarch64Call => (instruction & 0xfc00_0000) | signed_field(distance / 4, 26)?,
        RelocationKind::Aarch64Page => {
            let pages = signed_field((target >> 12) as i64 - (place >> 12) as i64, 21)?;
            (instruction & 0x9f00_001f) | ((pages & 3) << 29) | ((pages >> 2) << 5)
        }
        RelocationKind::Aarch64PageOffset => (instruction & 0xffc0_03ff) | ((target as u32 & 0xfff) << 10),
    };
    *field = patched.to_le_bytes();
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelocationError {
    OutOfRange { kind: RelocationKind, distance: i64 },
    Misaligned { distance: i64 },
    OutsideCode { offset: u64 },
    UnknownTarget(Target),
    WrongArchitecture { kind: RelocationKind, architecture: Architecture },
}

impl fmt::Display for RelocationError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::OutOfRange { kind, distance } => {
                let reach = match kind {
                    RelocationKind::X86Call | RelocationKind::X86PcRelative => "2 GiB",
                    RelocationKind::Aarch64Call => "128 MiB",
                    RelocationKind::Aarch64Page | RelocationKind::Aarch64PageOffset => "4 GiB",
                };
                write!(
                    f,
                    "the program's code is too large: an {} instruction that reaches {reach} refers to an \
                     address {} bytes away",
                    kind.architecture(),
                    distance.unsigned_abs()
                )
            }
            Self::Misaligned { distance } => {
                write!(f, "a branch of {distance} bytes does not land on an instruction")
            }
            Self::OutsideCode { offset } => {
                write!(f, "the relocation at offset {offset} is outside the code")
            }
            Self::UnknownTarget(Target::Function(index)) => {
                write!(f, "a relocation refers to function {index}, which is not in the batch")
            }
            Self::UnknownTarget(Target::Table) => {
                f.write_str("a relocation refers to the runtime table, which only executables have")
            }
            Self::WrongArchitecture { kind, architecture } => {
                write!(f, "{architecture} code holds a relocation for {}", kind.architecture())
            }
        }
    }
}

impl std::error::Error for RelocationError {}
