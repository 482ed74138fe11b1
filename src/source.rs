//! The options that say how source files are found and read, which every command takes.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hornlift_rt::program::Level;
use hornlift_rt::{Machine, load};

#[derive(Args)]
pub struct SourceOptions {
    /// How much to optimise: 0, 1 (inlining, known closures) or 2 (also modes) [default: 2; 0 with --engine interp]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=2))]
    level: Option<u8>,
    /// Whose syntax and habits the program follows
    #[arg(long, value_enum, default_value = "iso")]
    dialect: Dialect,
    /// A directory in which to look for ALIAS(File), such as library=lib; may be repeated
    #[arg(short = 'p', long = "path", value_name = "ALIAS=DIR", value_parser = parse_path)]
    paths: Vec<(String, PathBuf)>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    /// The standard's
    Iso,
    /// SWI-Prolog's: strings, its arithmetic and its laxer syntax
    Swi,
    /// The classic CLP(R) language: arithmetic terms and comparisons are constraints
    Clpr,
}

fn parse_path(text: &str) -> Result<(String, PathBuf), String> {
    let (alias, directory) = text.split_once('=').ok_or("write it as ALIAS=DIR, such as library=lib")?;
    Ok((alias.to_owned(), directory.into()))
}

impl SourceOptions {
    pub fn apply(&self, m: &mut Machine) -> Result<(), String> {
        if let Some(level) = self.level {
            m.runtime.level.get_or_init(|| [Level::O0, Level::O1, Level::O2][usize::from(level)]);
        }
        match self.dialect {
            Dialect::Iso => {}
            Dialect::Swi => m.set_dialect(hornlift_frontend::Dialect::Swi),
            Dialect::Clpr => m.set_dialect(hornlift_frontend::Dialect::Clpr),
        }
        self.paths.iter().try_for_each(|(alias, directories)| {
            std::env::split_paths(directories)
                .try_for_each(|directory| load::add_search_path(m, alias, &directory))
                .map_err(|_| format!("cannot add a directory for the alias `{alias}`"))
        })
    }
}
