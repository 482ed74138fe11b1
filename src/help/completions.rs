//! `hornlift --completions SHELL`.

use clap::{Arg, Command, ValueEnum, ValueHint};
use clap_complete::{Generator, generate, shells};

#[derive(Clone, Copy, ValueEnum)]
pub enum Shell {
    Bash,
    Fish,
    Zsh,
}

/// The generator offers options for an empty word, and Bash offers files only if nothing else fits.
const BASH_FILES_FIRST: &str = r#"
_hornlift_or_files() {
    _hornlift "$@"
    local index
    for index in "${!COMPREPLY[@]}"; do
        [[ $2 == -* || ${COMPREPLY[index]} != -* ]] || unset 'COMPREPLY[index]'
    done
    COMPREPLY=("${COMPREPLY[@]}")
}
complete -F _hornlift_or_files -o bashdefault -o default hornlift
"#;

pub fn script(shell: Shell, command: Command) -> String {
    let command = with_hints(command);
    match shell {
        Shell::Bash => generated(shells::Bash, command) + BASH_FILES_FIRST,
        Shell::Fish => generated(shells::Fish, command),
        Shell::Zsh => zsh(&command),
    }
}

/// The generator would expect a subcommand after the files, where it stands in their place, and
/// would offer no option after a file.
fn zsh(command: &Command) -> String {
    let options = command.get_arguments().filter(|argument| !argument.is_positional()).cloned();
    let root = Command::new("hornlift").version(env!("CARGO_PKG_VERSION")).args(options);
    generated(shells::Zsh, root.subcommands(command.get_subcommands().cloned()))
        .replacen(":_hornlift_commands", ":{_hornlift_commands; _files}", 1)
        .replacen("case $line[1] in", "case $line[1] in\n(*[./]*) _files && ret=0 ;;", 1)
        .replace("'*::", "'*:")
}

fn generated(generator: impl Generator, mut command: Command) -> String {
    let mut script = Vec::new();
    generate(generator, &mut command, "hornlift", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Without a hint, a shell offers files for every value.
fn with_hints(command: Command) -> Command {
    let hinted = |argument: Arg| {
        let hint = match argument.get_value_names().and_then(<[_]>::first).map(AsRef::as_ref) {
            Some("DIR") => ValueHint::DirPath,
            Some("FILE" | "PATH" | "IMAGE" | "ARG") => ValueHint::AnyPath,
            _ if argument.get_action().takes_values() && argument.get_possible_values().is_empty() => {
                ValueHint::Other
            }
            _ => return argument,
        };
        argument.value_hint(hint)
    };
    command.mut_args(hinted).mut_subcommands(with_hints)
}
