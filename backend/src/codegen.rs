//! Compiles a predicate to functions of machine code, for the JIT and for executables alike.

use std::fmt;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_frontend::FunctionBuilderContext;
use hornlift_frontend::Atoms;
use hornlift_rt::fd::indexical::IndexicalCode;
use hornlift_rt::image::Extensions;
use hornlift_rt::program::Code;
use rustc_hash::FxHashMap;

use crate::frameless;
use crate::lower::{self, TABLE_NAMESPACE};
use crate::partition::{Part, Partition, Start};
use crate::relocation::{Architecture, Function, Relocation, RelocationKind, Target};

/// How generated code gets hold of an address.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    /// It is known already.
    Absolute(u64),
    /// It lies at this offset in the executable's table.
    Table(u64),
    /// It is stored at this offset in the executable's table.
    Stored(u64),
}

#[derive(Clone, Copy)]
pub enum CallTarget {
    /// Through the entry cell of this predicate.
    Cell(Link),
    /// Straight to this function.
    Direct(u32),
}

/// Where everything that a predicate's IR refers to is. Each list is in the IR's order.
pub struct Links {
    pub own: Link,
    /// The number of the predicate's first function.
    pub first_function: u32,
    pub labels: Vec<Link>,
    pub callees: Vec<CallTarget>,
    /// The word of a static term or pattern; the address of a template's record.
    pub constants: Vec<Link>,
    /// The record of each foreign function, by its number.
    pub foreign: FxHashMap<u32, Link>,
}

/// A predicate, ready to compile.
pub struct Unit {
    pub code: &'static Code,
    pub(crate) partition: Partition,
}

impl Unit {
    pub fn new(code: &'static Code) -> Unit {
        Unit { code, partition: Partition::of(&code.ir, |_| true) }
    }

    /// With only the `wanted` blocks. Such code holds an address of this process.
    pub fn partial(code: &'static Code, wanted: &[bool]) -> Unit {
        Unit { code, partition: Partition::of(&code.ir, |block| wanted[block.index()]) }
    }

    /// The entry comes first, then one function for each label, which is empty if that is left out.
    pub fn function_count(&self) -> usize {
        self.partition.parts.len()
    }

    fn function_name(&self, index: usize, atoms: &Atoms) -> String {
        let (predicate, part) = (self.code.predicate, &self.partition.parts[index]);
        let name = predicate.label(atoms);
        match part.start {
            Start::Entry => name,
            Start::Direct => name + ".direct",
            _ => format!("{name}.{}", part.blocks[0]),
        }
    }
}

/// The processors that an executable runs on. Only the host's architecture can have extensions.
#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    pub architecture: Architecture,
    pub extensions: Extensions,
}

/// Which text to keep of each function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    None,
    Clif,
    Assembly,
}

/// A fault of the code generator, never of the program.
#[derive(Debug)]
pub struct CodegenError(String);

impl fmt::Display for CodegenError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "cannot generate code: {}", self.0)
    }
}

impl std::error::Error for CodegenError {}

fn fault(error: impl fmt::Debug) -> CodegenError {
    CodegenError(format!("{error:?}"))
}

/// Cranelift, set up for one processor. Each thread that compiles has its own.
pub struct Generator {
    isa: OwnedTargetIsa,
    context: Context,
    scratch: FunctionBuilderContext,
    listing: Listing,
    pub text: String,
}

impl Generator {
    /// For this machine, with all the instructions that it has.
    pub fn for_host() -> Result<Generator, CodegenError> {
        Generator::new(cranelift_native::builder().map_err(fault)?, Listing::None)
    }

    /// For any processor of that kind.
    pub fn for_cpu(cpu: Cpu, listing: Listing) -> Result<Generator, CodegenError> {
        let mut isa = isa::lookup_by_name(cpu.architecture.triple()).map_err(fault)?;
        for name in cpu.extensions.names() {
            isa.enable(&format!("has_{}", name.replace('.', ""))).map_err(fault)?;
        }
        Generator::new(isa, listing)
    }

    fn new(isa: isa::Builder, listing: Listing) -> Result<Generator, CodegenError> {
        let mut flags = settings::builder();
        let is_x86 = isa.triple().to_string().starts_with("x86_64");
        for (name, value) in [
            ("opt_level", "none"),
            ("enable_pinned_reg", "true"),
            // Tail calls on x86-64 need it.
            ("preserve_frame_pointers", if is_x86 { "true" } else { "false" }),
            ("unwind_info", "false"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ] {
            flags.set(name, value).map_err(fault)?;
        }
        let isa = isa.finish(settings::Flags::new(flags)).map_err(fault)?;
        Ok(Generator {
            isa,
            context: Context::new(),
            scratch: FunctionBuilderContext::new(),
            listing,
            text: String::new(),
        })
    }

    pub fn compile(
        &mut self,
        unit: &Unit,
        links: &Links,
        atoms: &Atoms,
    ) -> Result<Vec<Function>, CodegenError> {
        let function = |(index, part): (usize, &Part)| match part.blocks[..] {
            [] => Ok(Function { name: String::new(), code: Vec::new(), relocations: Vec::new() }),
            _ => self.function(unit, index, links, unit.function_name(index, atoms)),
        };
        unit.partition.parts.iter().enumerate().map(function).collect()
    }

    fn function(
        &mut self,
        unit: &Unit,
        index: usize,
        links: &Links,
        name: String,
    ) -> Result<Function, CodegenError> {
        self.context.clear();
        lower::function(
            &mut self.context.func,
            &mut self.scratch,
            self.isa.frontend_config(),
            unit,
            index,
            links,
        );
        let part = &unit.partition.parts[index];
        self.emit(name, part.start != Start::Direct && !lower::calls_c(&unit.code.ir, part))
    }

    pub fn compile_indexical(&mut self, code: &IndexicalCode) -> Result<Function, CodegenError> {
        self.context.clear();
        lower::indexical(&mut self.context.func, &mut self.scratch, self.isa.frontend_config(), &code.ir);
        self.emit(format!("indexical.{}", code.number), false)
    }

    /// Makes machine code of the function that has been lowered. With `is_frameless`, it ends in jumps.
    fn emit(&mut self, name: String, is_frameless: bool) -> Result<Function, CodegenError> {
        if self.listing == Listing::Clif {
            self.text += &format!("; {name}\n{}\n", self.context.func.display());
        }
        self.context.set_disasm(self.listing == Listing::Assembly);
        self.context
            .compile(&*self.isa, &mut ControlPlane::default())
            .map_err(|error| fault((&name, error.inner)))?;
        let compiled = self.context.compiled_code().ok_or_else(|| fault(&name))?;
        if let Some(assembly) = &compiled.vcode {
            self.text += &format!("{name}:\n{assembly}\n");
        }
        let relocations =
            compiled.buffer.relocs().iter().map(|reloc| self.relocation(reloc)).collect::<Result<_, _>>()?;
        let mut function = Function { name, code: compiled.code_buffer().to_vec(), relocations };
        if self.isa.name() == "x64" && is_frameless {
            let exits =
                compiled.buffer.get_srclocs_sorted().iter().filter(|range| range.loc == lower::exit_mark());
            frameless::strip(
                &mut function,
                &exits.map(|range| range.start as usize..range.end as usize).collect::<Vec<_>>(),
            );
        }
        Ok(function)
    }

    fn relocation(&self, reloc: &FinalizedMachReloc) -> Result<Relocation, CodegenError> {
        let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = reloc.target else {
            return Err(fault(reloc));
        };
        let name = &self.context.func.params.user_named_funcs()[name];
        let target =
            if name.namespace == TABLE_NAMESPACE { Target::Table } else { Target::Function(name.index) };
        let kind = match (reloc.kind, target) {
            (Reloc::X86CallPCRel4, Target::Function(_)) => RelocationKind::X86Call,
            (Reloc::X86CallPCRel4 | Reloc::X86PCRel4, _) => RelocationKind::X86PcRelative,
            (Reloc::Arm64Call, _) => RelocationKind::Aarch64Call,
            (Reloc::Aarch64AdrPrelPgHi21, _) => RelocationKind::Aarch64Page,
            (Reloc::Aarch64AddAbsLo12Nc, _) => RelocationKind::Aarch64PageOffset,
            _ => return Err(fault(reloc)),
        };
        Ok(Relocation { offset: reloc.offset, kind, target, addend: reloc.addend })
    }
}
