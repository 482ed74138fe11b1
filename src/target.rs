//! What `hornlift build` builds for: the processor, and the runtime image.

use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::{Args, ValueEnum};
use hornlift_backend::codegen::Cpu;
use hornlift_backend::elf;
use hornlift_backend::relocation::Architecture;
use hornlift_rt::image::Extensions;

/// This executable, even if it has been moved or deleted.
const OWN_IMAGE: &str = "/proc/self/exe";

#[derive(Args)]
pub struct Target {
    /// The system to compile for [default: this one]
    #[arg(long, value_enum, value_name = "TRIPLE")]
    target: Option<Triple>,
    /// The instructions that compiled code may use
    #[arg(long, value_enum, default_value = "baseline")]
    cpu: Instructions,
    /// The runtime to link into, if not this executable; hornlift-runtime is the small one
    #[arg(long, value_name = "IMAGE")]
    runtime: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Triple {
    #[value(name = Architecture::X86_64.triple())]
    X86_64,
    #[value(name = Architecture::Aarch64.triple())]
    Aarch64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Instructions {
    /// Those of every processor of the architecture
    Baseline,
    /// Those of this machine's processor
    Native,
}

impl Target {
    fn architecture(&self) -> Architecture {
        match self.target {
            Some(Triple::X86_64) => Architecture::X86_64,
            Some(Triple::Aarch64) => Architecture::Aarch64,
            None => Architecture::host(),
        }
    }

    pub fn cpu(&self) -> Result<Cpu, String> {
        let (architecture, host) = (self.architecture(), Architecture::host());
        let extensions = match self.cpu {
            Instructions::Baseline => Extensions::default(),
            Instructions::Native if architecture == host => Extensions::native(),
            Instructions::Native => {
                return Err(format!(
                    "`--cpu native` means this machine's {host} processor; leave it out to build for {architecture}"
                ));
            }
        };
        Ok(Cpu { architecture, extensions })
    }

    /// The file that `--runtime` names. A bare name is looked for in the working directory, beside
    /// this executable, and in `PATH`.
    pub fn runtime_path(&self) -> Option<PathBuf> {
        let name = self.runtime.as_ref()?;
        if name.file_name() != Some(name.as_os_str()) || name.is_file() {
            return Some(name.clone());
        }
        let beside = env::current_exe().ok().map(|own| own.with_file_name(name));
        let folders = env::var_os("PATH").unwrap_or_default();
        let mut places = beside.into_iter().chain(env::split_paths(&folders).map(|folder| folder.join(name)));
        Some(places.find(|place| place.is_file()).unwrap_or_else(|| name.clone()))
    }

    /// The bytes of a runtime that suits the target.
    pub fn read_runtime(&self) -> Result<Vec<u8>, String> {
        let architecture = self.architecture();
        let path = match self.runtime_path() {
            Some(path) => path,
            None if architecture == Architecture::host() => OWN_IMAGE.into(),
            None => {
                return Err(format!(
                    "an executable for {architecture} needs --runtime, naming a `hornlift` or \
                     `hornlift-runtime` that was built for {}",
                    architecture.triple()
                ));
            }
        };
        let image = read_image(&path)?;
        elf::check_runtime(&image, architecture)
            .map_err(|error| format!("cannot link into `{}`: {error}", path.display()))?;
        Ok(image)
    }
}

fn read_image(path: &Path) -> Result<Vec<u8>, String> {
    let fault = match fs::metadata(path) {
        // A device or a pipe might never end.
        Ok(metadata) if !metadata.is_file() => "it is not a file".into(),
        Err(error) if path == Path::new("hornlift-runtime") => {
            format!(
                "{error}; `cargo install --profile small --path runtime` in Hornlift's sources installs it"
            )
        }
        _ => match fs::read(path) {
            Ok(image) => return Ok(image),
            Err(error) => error.to_string(),
        },
    };
    Err(format!("cannot read the runtime `{}`: {fault}", path.display()))
}
