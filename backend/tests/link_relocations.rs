//! The layout of functions, and the encoding and reach of each kind of relocation.

#![cfg(test)]

use hornlift_backend::elf::{ObjectError, write_object};
use hornlift_backend::relocation::RelocationKind::*;
use hornlift_backend::relocation::{
    Architecture, Function, Layout, Relocation, RelocationError, RelocationKind, Target, apply, layout,
};

const PLACE: u64 = 0x10_0000_0ff0;

fn encode(kind: RelocationKind, instruction: u32, distance: i64) -> Result<u32, RelocationError> {
    let mut code = instruction.to_le_bytes();
    apply(kind, &mut code, PLACE, 0, PLACE, distance).map(|()| u32::from_le_bytes(code))
}

fn assert_out_of_range(kind: RelocationKind, distances: [i64; 2]) {
    for distance in distances {
        assert_eq!(encode(kind, 0, distance), Err(RelocationError::OutOfRange { kind, distance }));
    }
}

#[test]
fn functions_start_at_multiples_of_16() {
    let functions = [1, 16, 17, 3].map(|size| Function { code: vec![0; size], ..Function::default() });
    assert_eq!(layout(&functions), Layout { offsets: vec![0, 16, 32, 64], size: 67 });
}

#[test]
fn x86_reaches_2_gib() {
    assert_eq!(encode(X86Call, 0, (1 << 31) - 1), Ok(0x7fff_ffff));
    assert_eq!(encode(X86PcRelative, 0, -1 << 31), Ok(0x8000_0000));
    assert_out_of_range(X86Call, [1 << 31, (-1 << 31) - 1]);
}

#[test]
fn an_aarch64_branch_reaches_128_mib() {
    assert_eq!(encode(Aarch64Call, 0x9400_0000, (1 << 27) - 4), Ok(0x95ff_ffff));
    assert_eq!(encode(Aarch64Call, 0x1400_0000, -1 << 27), Ok(0x1600_0000));
    assert_eq!(encode(Aarch64Call, 0x1400_0000, 6), Err(RelocationError::Misaligned { distance: 6 }));
    assert_out_of_range(Aarch64Call, [1 << 27, (-1 << 27) - 4]);
}

#[test]
fn adrp_counts_page_boundaries_and_keeps_its_register() {
    assert_eq!(encode(Aarch64Page, 0x9000_0011, 15), Ok(0x9000_0011));
    assert_eq!(encode(Aarch64Page, 0x9000_0011, 16), Ok(0xb000_0011));
    assert_eq!(encode(Aarch64Page, 0x9000_0011, -0x1000), Ok(0xf0ff_fff1));
    assert_eq!(encode(Aarch64PageOffset, 0x9100_0231, 0x133), Ok(0x9104_8e31));
    assert_out_of_range(Aarch64Page, [1 << 32, (-1 << 32) - 0x1000]);
}

#[test]
fn an_object_with_an_impossible_relocation_is_refused() {
    let refusal = |offset, kind, target| {
        let relocations = vec![Relocation { offset, kind, target, addend: 0 }];
        let function = Function { name: "p/0".into(), code: vec![0; 8], relocations };
        match write_object(Architecture::X86_64, &[function], &[], 0, &[]) {
            Err(ObjectError::Relocation(error)) => error.to_string(),
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(refusal(5, X86Call, Target::Table), "the relocation at offset 5 is outside the code");
    assert_eq!(refusal(0, Aarch64Call, Target::Table), "x86-64 code holds a relocation for AArch64");
    assert_eq!(
        refusal(0, X86Call, Target::Function(1)),
        "a relocation refers to function 1, which is not in the batch"
    );
}
