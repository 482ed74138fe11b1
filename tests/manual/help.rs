//! The examples of `--help`, the man page and the shell completions.

use std::fs;
use std::path::Path;

use crate::ROOT;
use crate::page::Page;
use crate::script::{self, Expected, Step, quoted};

/// The files that the examples name.
const FILES: [(&str, &str); 5] = [
    ("app.pl", ":- initialization(main, main).\nmain :- write(hello), nl.\n"),
    ("rules.pl", "report :- write(done), nl.\n"),
    ("tasks.pl", ":- board_predicate(task/1).\ntask(_).\n"),
    ("tests.pl", ":- begin_tests(sums).\ntest(two) :- 2 is 1 + 1.\n:- end_tests(sums).\n"),
    ("game.lp", "#const n = 2.\nmove(X, X \\ n + 1) :- X = 1..n.\nwin(X) :- move(X, Y), not win(Y).\n"),
];

fn output(command: &str) -> String {
    let mut hornlift = std::process::Command::new(script::hornlift());
    let output = hornlift.args(command.split(' ').skip(1)).output().expect("hornlift starts");
    assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    String::from_utf8(output.stdout).expect("UTF-8")
}

fn section<'a>(help: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    help.lines().skip_while(move |line| *line != heading).skip(1).map_while(|line| line.strip_prefix("  "))
}

/// This command and all under it, each with its help.
fn commands(name: &str) -> Vec<(String, String)> {
    let help = output(&format!("{name} --help"));
    let inner = section(&help, "Commands:").filter_map(|line| line.split(' ').next());
    let inner = inner.filter(|inner| *inner != "help").flat_map(|inner| commands(&format!("{name} {inner}")));
    std::iter::once((name.to_owned(), help.clone())).chain(inner).collect()
}

fn step(place: &str, command: &str, expected: Expected) -> Step {
    Step { place: place.into(), command: command.into(), expected }
}

pub fn examples() -> Vec<String> {
    let save = |(name, text)| step(name, &format!("printf %s {} > {name}", quoted(text)), Expected::Silence);
    let mut steps = Vec::from(FILES.map(save));
    for (name, help) in commands("hornlift") {
        let examples: Vec<_> = section(&help, "Examples:").filter(|line| !line.starts_with('#')).collect();
        assert!(examples.iter().any(|example| example.contains(&name)), "{name} has no example");
        for example in examples {
            let expected = match name.as_str() {
                // It gets as far as it can without one.
                "hornlift board watch" => Expected::Output("error: ...terminal...".into()),
                _ => Expected::Success,
            };
            steps.push(step(&name, example, expected));
        }
    }
    steps.push(step("servers and workers", "sleep 0.5; jobs -rp | wc -l", Expected::Output("3".into())));
    script::run(&steps)
}

/// Gives the commands, options and variables that the man page lacks.
pub fn missing_from_man_page() -> Vec<String> {
    let page = output("hornlift --man").replace("\\-", "-");
    let running = fs::read_to_string(Path::new(ROOT).join("docs/running.md")).expect("a page");
    let is_word = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    let words = |text: &str, start: &str| -> Vec<String> {
        text.split(|c| !is_word(c)).filter(|word| word.starts_with(start)).map(String::from).collect()
    };
    let mut wanted = words(&running, "HORNLIFT_");
    for (name, help) in commands("hornlift") {
        wanted.extend(words(&help, "--").into_iter().chain([name]));
    }
    wanted.retain(|word| !page.contains(word));
    wanted
}

pub fn files_may_have_the_options_names() -> Vec<String> {
    let session = "```console\n\
        $ echo ':- write(loaded), nl.' | tee man.pl > completions.pl\n\
        $ hornlift man\nloaded\n\
        $ hornlift completions\nloaded\n```";
    crate::check(&Page::parse("sample.md", session), false)
}

/// Each line that is typed, with the word that Tab must add. The folder holds only `app.pl`.
const COMPLETIONS: [(&str, &str); 9] = [
    ("hornlift bu", "build"),
    ("hornlift ap", "app.pl"),
    ("hornlift first.pl ap", "app.pl"),
    ("hornlift run ", "app.pl"),
    ("hornlift run --dia", "--dialect"),
    ("hornlift run --dialect s", "swi"),
    ("hornlift run app.pl --prof", "--profile"),
    ("hornlift board se", "serve"),
    ("hornlift board serve --data ../exam", "examples"),
];

/// Types at the shell's own prompt, on a terminal that zsh provides.
pub fn completions() -> Vec<String> {
    let typist = "zsh ../tests/manual/press_tab.zsh";
    let mut steps = vec![step("folder", "mkdir only && cd only && touch app.pl", Expected::Silence)];
    for (shell, set_up) in [
        ("bash --norc", "source <(hornlift --completions bash)"),
        ("zsh -f", "autoload compinit; compinit -u; source <(hornlift --completions zsh)"),
    ] {
        for (typed, word) in COMPLETIONS {
            let command = format!("{typist} '{shell}' '{set_up}' '{typed}'");
            steps.push(step(shell, &command, Expected::Output(format!("...{word}..."))));
        }
    }
    for (typed, word) in COMPLETIONS {
        let command = format!("fish -N -c 'hornlift --completions fish | source; complete -C \"{typed}\"'");
        steps.push(step("fish", &command, Expected::Output(format!("...{word}..."))));
    }
    script::run(&steps)
}

pub fn formatted_man_page() -> Vec<String> {
    let shown = "HORNLIFT(1)...NAME...hornlift board watch...ENVIRONMENT...EXIT STATUS...EXAMPLES...";
    script::run(&[
        step("man", "hornlift --man | man --warnings=w -l - > page", Expected::Silence),
        step("man", "cat page", Expected::Output(shown.into())),
    ])
}
