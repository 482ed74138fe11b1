//! `hornlift --man`: one page for all commands, made from their declarations.

use clap::{Arg, Command};
use roff::{Inline, Roff, bold, italic, roman};

use super::text::{self, Table};

pub fn page(command: Command) -> String {
    let mut command = without_help(command).bin_name("hornlift");
    command.build();
    let mut page = Roff::new();
    page.control("TH", ["HORNLIFT", "1", "\"\"", concat!("Hornlift ", env!("CARGO_PKG_VERSION"))]);
    // A hyphen at the end of a line would read as a part of an option.
    page.control("nh", []).control("ad", ["l"]);
    page.control("SH", ["NAME"]).text([roman("hornlift - a native-code compiler for Prolog")]);
    page.control("SH", ["SYNOPSIS"]);
    usage(&mut page, &command);
    page.control("SH", ["DESCRIPTION"]).text([roman(text::DESCRIPTION)]);
    page.control("PP", []).text([roman("With no command, it loads the files and prompts for queries.")]);
    page.control("SH", ["OPTIONS"]);
    command.get_arguments().for_each(|argument| option(&mut page, argument));
    page.control("TP", []).text([bold("-h"), roman(", "), bold("--help")]);
    page.text([roman("Print help. Every command has this option.")]);
    page.control("SH", ["COMMANDS"]);
    commands(&mut page, &command);
    table(page.control("SH", ["ENVIRONMENT"]), text::ENVIRONMENT);
    table(page.control("SH", ["EXIT STATUS"]), text::EXIT_STATUS);
    table(page.control("SH", ["EXAMPLES"]), text::examples("hornlift"));
    page.control("SH", ["SEE ALSO"]).text([roman(text::FURTHER_READING)]);
    page.render()
}

fn without_help(command: Command) -> Command {
    command.disable_help_flag(true).disable_help_subcommand(true)
}

fn commands(page: &mut Roff, parent: &Command) {
    for command in parent.get_subcommands() {
        let name = command.get_bin_name().unwrap_or_default();
        usage(page.control("SS", [name]), command);
        page.control("PP", []).text([roman(format!("{}.", command.get_about().unwrap_or_default()))]);
        command.get_arguments().for_each(|argument| option(page, argument));
        page.control("PP", []).text([roman("Examples:")]);
        table(page.control("RS", []), text::examples(name));
        page.control("RE", []);
        commands(page, command);
    }
}

fn usage(page: &mut Roff, command: &Command) {
    for line in command.clone().render_usage().to_string().trim_start_matches("Usage:").lines() {
        page.text([bold(line.trim())]).control("br", []);
    }
}

fn option(page: &mut Roff, argument: &Arg) {
    let short = argument.get_short().map(|letter| format!("-{letter}"));
    let names: Vec<_> =
        short.into_iter().chain(argument.get_long().map(|name| format!("--{name}"))).collect();
    let mut heading: Vec<Inline> = vec![bold(names.join(", "))];
    let mut meaning = argument.get_help().unwrap_or_default().to_string();
    let mut choices = Vec::new();
    if argument.get_action().takes_values() {
        let value = argument.get_value_names().and_then(<[_]>::first).map_or("VALUE", |name| name);
        heading.extend([roman(if names.is_empty() { "" } else { " " }), italic(value)]);
        if let [default] = argument.get_default_values() {
            meaning += &format!(" [default: {}]", default.display());
        }
        choices = argument.get_possible_values();
    }
    page.control("TP", []).text(heading).text([roman(meaning)]);
    for choice in choices {
        let meaning = choice.get_help().map(|help| format!(": {help}")).unwrap_or_default();
        page.control("br", []).text([bold(choice.get_name()), roman(meaning)]);
    }
}

fn table(page: &mut Roff, rows: Table) {
    for (term, meaning) in rows {
        page.control("TP", []).text([bold(*term)]).text([roman(*meaning)]);
    }
}
