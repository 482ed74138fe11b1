//! Links small programs into copies of this test binary, and into runtimes written in C, and runs them.

#![cfg(test)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, mem};

use hornlift_backend::elf::{LinkError, link, write_atomically, write_object};
use hornlift_backend::relocation::{Architecture, Function, Relocation, RelocationKind, Target, layout};
use hornlift_rt::embedded::{self, MARKER_SECTION, Marker};
use object::read::elf::{ElfFile64, ProgramHeader};
use object::{LittleEndian as LE, Object, ObjectSection, ObjectSymbol, RelocationFlags, SymbolKind, elf};
use tempfile::TempDir;

const HOST: Architecture = Architecture::host();
const TABLE_BYTES: u64 = 100_000;

/// A process that one thread starts inherits the files that another is writing, and a file that is
/// open for writing cannot be executed. So these tests take turns at both.
static TURN: Mutex<()> = Mutex::new(());

/// `main/0` returns 2 more than `'\0load'/0`, which returns the table's second word.
fn functions(architecture: Architecture) -> Vec<Function> {
    use RelocationKind::*;
    let function = |name: &str, code, relocations| Function { name: name.into(), code, relocations };
    let at = |offset, kind, target, addend| Relocation { offset, kind, target, addend };
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect();
    match architecture {
        Architecture::X86_64 => vec![
            // mov rax, [rip + table + 8]; ret
            function(
                "\0load/0",
                vec![0x48, 0x8b, 5, 0, 0, 0, 0, 0xc3],
                vec![at(3, X86PcRelative, Target::Table, 4)],
            ),
            // call load; add rax, 2; ret
            function(
                "append/3",
                vec![0xe8, 0, 0, 0, 0, 0x48, 0x83, 0xc0, 2, 0xc3],
                vec![at(1, X86Call, Target::Function(0), -4)],
            ),
            // jmp append
            function("main/0", vec![0xe9, 0, 0, 0, 0], vec![at(1, X86Call, Target::Function(1), -4)]),
        ],
        Architecture::Aarch64 => vec![
            // adrp x0, table + 8; add x0, x0, :lo12:table + 8; ldr x0, [x0]; ret
            function(
                "\0load/0",
                words(&[0x9000_0000, 0x9100_0000, 0xf940_0000, 0xd65f_03c0]),
                vec![at(0, Aarch64Page, Target::Table, 8), at(4, Aarch64PageOffset, Target::Table, 8)],
            ),
            // mov x1, x30; bl load; add x0, x0, 2; ret x1
            function(
                "append/3",
                words(&[0xaa1e_03e1, 0x9400_0000, 0x9100_0800, 0xd65f_0020]),
                vec![at(4, Aarch64Call, Target::Function(0), 0)],
            ),
            // b append
            function("main/0", words(&[0x1400_0000]), vec![at(0, Aarch64Call, Target::Function(1), 0)]),
        ],
    }
}

/// The data is the offset of `main/0`, then the word to put in the table.
fn object_with(architecture: Architecture, word: u64) -> Vec<u8> {
    let functions = functions(architecture);
    write_object(architecture, &functions, &[layout(&functions).offsets[2], word], TABLE_BYTES, &["cos"])
        .unwrap()
}

fn object() -> Vec<u8> {
    object_with(HOST, 40)
}

fn this_binary() -> Vec<u8> {
    fs::read(env::current_exe().unwrap()).unwrap()
}

fn parse(bytes: &[u8]) -> ElfFile64<'_, LE> {
    ElfFile64::parse(bytes).unwrap()
}

fn address_of(file: &ElfFile64<LE>, name: &str) -> u64 {
    file.symbol_by_name(name).unwrap().address()
}

fn marker_offset(image: &[u8]) -> usize {
    parse(image).section_by_name(MARKER_SECTION).unwrap().file_range().unwrap().0 as usize
}

fn save(directory: &TempDir, name: &str, bytes: &[u8]) -> PathBuf {
    let _turn = TURN.lock().unwrap();
    let path = directory.path().join(name);
    write_atomically(&path, bytes, true).unwrap();
    path
}

/// The output of a command that must succeed without complaint.
fn run(command: &mut Command) -> String {
    let turn = TURN.lock().unwrap();
    let output = command.output();
    drop(turn);
    let output = output.unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Makes a linked copy of this binary run its program. The C runtimes ignore the arguments.
fn run_program(path: &Path) -> String {
    run(Command::new(path)
        .args(["--exact", "only_a_linked_copy_holds_a_program", "--nocapture"])
        .env("LINKED_COPY", "1"))
}

#[test]
fn only_a_linked_copy_holds_a_program() {
    assert_eq!(embedded::program().is_some(), env::var_os("LINKED_COPY").is_some());
    let Some(program) = embedded::program() else { return };
    let &[entry, word] = program.data else {
        println!("{} words, {} bytes", program.data.len(), program.table_bytes);
        return;
    };
    assert_eq!((program.table_bytes as u64, program.table.addr() % 16), (TABLE_BYTES, 0));
    // SAFETY: the table is that large and aligned, and nothing else uses it.
    let table =
        unsafe { std::slice::from_raw_parts_mut(program.table.cast::<u64>(), program.table_bytes / 8) };
    assert!(table.iter().all(|&word| word == 0));
    table.fill(1000);
    table[1] = word;
    // SAFETY: `main/0` is at that offset, and has this signature.
    let main: extern "C" fn() -> u64 = unsafe { mem::transmute(program.code.add(entry as usize)) };
    println!("answer {}", main());
}

#[test]
fn a_linked_program_runs_before_and_after_strip() {
    let directory = TempDir::new().unwrap();
    let path = save(&directory, "program", &link(&object(), &this_binary()).unwrap());
    assert!(run_program(&path).contains("answer 42"));
    run(Command::new("strip").arg(&path));
    assert!(run_program(&path).contains("answer 42"));
}

#[test]
fn a_stripped_runtime_gains_the_names_of_predicates() {
    let directory = TempDir::new().unwrap();
    let runtime = save(&directory, "runtime", &this_binary());
    run(Command::new("strip").arg(&runtime));
    let linked = link(&object(), &fs::read(runtime).unwrap()).unwrap();
    assert!(parse(&linked).symbol_by_name("append/3").is_some());
    assert!(run_program(&save(&directory, "program", &linked)).contains("answer 42"));
}

#[test]
fn a_program_may_have_no_code_data_or_table() {
    let directory = TempDir::new().unwrap();
    let linked = link(&write_object(HOST, &[], &[], 0, &[]).unwrap(), &this_binary()).unwrap();
    assert!(run_program(&save(&directory, "program", &linked)).contains("0 words, 0 bytes"));
}

/// What old kernels and every loader rely on.
fn assert_loadable(executable: &[u8], page_bytes: u64) {
    let file = parse(executable);
    let headers = file.elf_program_headers();
    let loads: Vec<_> = headers.iter().filter(|it| it.p_type(LE) == elf::PT_LOAD).collect();
    assert!(loads.is_sorted_by(|a, b| a.p_vaddr(LE) + a.p_memsz(LE) <= b.p_vaddr(LE)));
    assert!(loads.iter().all(|it| !it.p_flags(LE).contains(elf::PF_W | elf::PF_X)));
    let added = &loads[loads.len() - 3..];
    let flags: Vec<_> = added.iter().map(|it| it.p_flags(LE)).collect();
    assert_eq!(flags, [elf::PF_R, elf::PF_R | elf::PF_X, elf::PF_R | elf::PF_W]);
    assert!(added.iter().all(|it| it.p_vaddr(LE) % page_bytes == 0 && it.p_offset(LE) % page_bytes == 0));

    let offset = file.elf_header().e_phoff.get(LE);
    let holder =
        loads.iter().find(|it| (it.p_offset(LE)..it.p_offset(LE) + it.p_filesz(LE)).contains(&offset));
    let address = holder.map(|it| it.p_vaddr(LE) + offset - it.p_offset(LE)).unwrap();
    assert_eq!(address, loads[0].p_vaddr(LE) - loads[0].p_offset(LE) + offset);
    assert!(headers.iter().all(|it| it.p_type(LE) != elf::PT_PHDR || it.p_vaddr(LE) == address));
}

#[test]
fn the_executable_has_symbols_and_no_debug_sections() {
    assert!(parse(&link(&object(), &this_binary()).unwrap()).symbol_by_name("main").is_none());
    let linked = hornlift_backend::elf::link_with_runtime_symbols(&object(), &this_binary()).unwrap();
    assert_loadable(&linked, 4096);
    let file = parse(&linked);
    assert!(file.section_by_name(".debug_line").is_none());
    assert!(file.symbol_by_name("main").is_some());
    let text = file.section_by_name(".hornlift.text").unwrap();
    let functions = functions(HOST);
    for (function, offset) in functions.iter().zip(layout(&functions).offsets) {
        let symbol = file.symbol_by_name(&function.name.replace('\0', "?")).unwrap();
        assert_eq!((symbol.kind(), symbol.section_index()), (SymbolKind::Text, Some(text.index())));
        assert_eq!((symbol.address(), symbol.size()), (text.address() + offset, function.code.len() as u64));
    }
}

#[test]
fn linking_is_deterministic_and_each_program_has_its_own_build_id() {
    let runtime = this_binary();
    let [first, again, other] = [40, 40, 41].map(|word| link(&object_with(HOST, word), &runtime).unwrap());
    assert!(first == again);
    if parse(&runtime).build_id().unwrap().is_some() {
        assert_ne!(parse(&first).build_id().unwrap(), parse(&other).build_id().unwrap());
    }
}

/// Compiles a runtime in C, which finds the header as the expression `header` says.
fn compile_c(directory: &TempDir, header: &str, arguments: &[&str]) -> PathBuf {
    let version = hornlift_rt::embedded::RUNTIME_VERSION;
    let source = format!(
        r#"#include <stdio.h>
        __attribute__((used, section("{MARKER_SECTION}")))
        volatile struct {{ char magic[8], version[48]; long offset; }} marker = {{ "HORNLIFT", "{version}", 0 }};
        extern char hornlift_program[];
        __thread int needs_program_headers = 1;
        char zeroed[100000];
        int main(void) {{
            char *base = {header};
            long *header = (long *) base, *data = (long *) (base + header[4]);
            ((long *) (base + header[6]))[1] = data[1] * needs_program_headers + zeroed[99999];
            printf("answer %ld", ((long (*)(void)) (base + header[2] + data[0]))());
        }}"#
    );
    save(directory, "main.c", source.as_bytes());
    run(Command::new("cc").current_dir(directory).args(["main.c", "-o", "main"]).args(arguments));
    directory.path().join("main")
}

fn c_runtime(directory: &TempDir, arguments: &[&str]) -> Vec<u8> {
    fs::read(compile_c(directory, "(char *) &marker + marker.offset", arguments)).unwrap()
}

#[test]
fn cc_links_the_object_into_a_position_independent_executable() {
    let directory = TempDir::new().unwrap();
    save(&directory, "program.o", &object());
    let path = compile_c(&directory, "hornlift_program", &["-fPIE", "-pie", "-Wl,-z,text", "program.o"]);
    assert_eq!(run_program(&path), "answer 42");
}

#[test]
fn every_kind_of_executable_serves_as_a_runtime() {
    let directory = TempDir::new().unwrap();
    let mut kinds = vec!["-pie", "-no-pie", "-Wl,-z,noseparate-code,-z,max-page-size=65536,--build-id=none"];
    // Some distributions package the static C library separately.
    if run(Command::new("cc").arg("-print-file-name=libc.a")).starts_with('/') {
        kinds.extend(["-static-pie", "-static"]);
    }
    for kind in kinds {
        let linked = link(&object(), &c_runtime(&directory, &["-fPIE", kind])).unwrap();
        assert_loadable(&linked, 4096);
        let path = save(&directory, "program", &linked);
        assert_eq!(run_program(&path), "answer 42", "{kind}");
        if kind != "-static" {
            run(Command::new("strip").arg(&path));
            assert_eq!(run_program(&path), "answer 42", "{kind}, stripped");
        }
    }
}

#[test]
fn an_aarch64_object_defines_one_global_symbol_and_relocates_only_its_imports_absolutely() {
    let object = object_with(Architecture::Aarch64, 40);
    let file = parse(&object);
    assert_eq!(file.architecture(), object::Architecture::Aarch64);
    let globals: Vec<_> = file
        .symbols()
        .filter(|it| it.is_global())
        .map(|it| (it.name().unwrap(), it.is_weak() && it.is_undefined()))
        .collect();
    assert_eq!(globals, [("hornlift_program", false), ("cos", true)]);
    let found: Vec<_> = file.sections().flat_map(|it| it.relocations()).map(|(_, it)| it.flags()).collect();
    let expected = [
        elf::R_AARCH64_ADR_PREL_PG_HI21,
        elf::R_AARCH64_ADD_ABS_LO12_NC,
        elf::R_AARCH64_CALL26,
        elf::R_AARCH64_JUMP26,
        elf::R_AARCH64_PREL64,
        elf::R_AARCH64_PREL64,
        elf::R_AARCH64_PREL64,
        elf::R_AARCH64_PREL64,
        elf::R_AARCH64_ABS64,
    ];
    assert_eq!(found, expected.map(|r_type| RelocationFlags::Elf { r_type }));
}

#[test]
fn an_aarch64_executable_suits_64_kib_pages() {
    // The linker does not read the runtime's code, so changing `e_machine` makes an AArch64 runtime.
    let mut runtime = this_binary();
    runtime[18..20].copy_from_slice(&elf::EM_AARCH64.0.to_le_bytes());
    let linked = link(&object_with(Architecture::Aarch64, 40), &runtime).unwrap();
    assert_loadable(&linked, 64 << 10);
    let file = parse(&linked);
    let text = file.section_by_name(".hornlift.text").unwrap();
    let code: Vec<_> = text.data().unwrap().as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)).collect();
    let pages = (((code[0] >> 5) & 0x7ffff) << 2) | ((code[0] >> 29) & 3);
    let loaded = text.address() + (u64::from(pages) << 12) + u64::from((code[1] >> 10) & 0xfff);
    assert_eq!(loaded, address_of(&file, "hornlift_table") + 8);
    // bl .-20 and b .-16
    assert_eq!((code[5], code[8]), (0x97ff_fffb, 0x17ff_fffc));
}

#[test]
fn an_unsuitable_runtime_is_refused_with_the_reason() {
    let (object, runtime) = (object(), this_binary());
    let refusal = |image: &[u8]| link(&object, image).err().unwrap();
    let patched = |offset: usize, bytes: &[u8]| {
        let mut image = runtime.clone();
        image[offset..offset + bytes.len()].copy_from_slice(bytes);
        refusal(&image)
    };
    assert_eq!(refusal(b""), LinkError::NotAnExecutable);
    assert_eq!(refusal(b"#!/bin/sh\n"), LinkError::NotAnExecutable);
    assert_eq!(refusal(&object), LinkError::NotAnExecutable);
    assert_eq!(refusal(&fs::read("/bin/sh").unwrap()), LinkError::NotARuntime);
    assert_eq!(refusal(&link(&object, &runtime).unwrap()), LinkError::AlreadyLinked);
    for length in [20, 100, runtime.len() / 2, runtime.len() - 1] {
        assert_eq!(refusal(&runtime[..length]), LinkError::Truncated);
    }
    assert_eq!(patched(60, &[0, 0]), LinkError::NoSectionHeaders);
    let riscv = elf::EM_RISCV.0.to_le_bytes();
    assert_eq!(patched(18, &riscv), LinkError::WrongArchitecture { object: HOST, runtime: None });
    let version = marker_offset(&runtime) + mem::offset_of!(Marker, version);
    assert_eq!(patched(version, b"0.0.9\0"), LinkError::WrongVersion { runtime: "0.0.9".into() });
    assert_eq!(link(&runtime, &runtime).err(), Some(LinkError::BadObject));
}

/// Calls `attempt` with each word of `bytes` in `range` set to each of a few awkward values, and
/// counts the refusals.
fn refusals(bytes: &[u8], range: std::ops::Range<usize>, attempt: impl Fn(&[u8]) -> bool) -> usize {
    let mut bytes = bytes.to_vec();
    let mut count = 0;
    for offset in range.step_by(4) {
        let original: [u8; 4] = bytes[offset..offset + 4].try_into().unwrap();
        for value in [0, 1, 0x3000, u32::MAX] {
            bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
            count += usize::from(!attempt(&bytes));
        }
        bytes[offset..offset + 4].copy_from_slice(&original);
    }
    count
}

#[test]
fn damaged_headers_cause_errors_and_never_a_panic() {
    let directory = TempDir::new().unwrap();
    let (object, runtime) = (object(), c_runtime(&directory, &[]));
    let section_headers = parse(&runtime).elf_header().e_shoff.get(LE) as usize..runtime.len();
    for range in [0..1024, section_headers] {
        assert!(refusals(&runtime, range, |image| link(&object, image).is_ok()) > 50);
    }
    assert!(refusals(&object, 0..object.len(), |object| link(object, &runtime).is_ok()) > 50);
}
