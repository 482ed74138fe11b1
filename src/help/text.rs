//! What `--help` and the man page say beyond the options. `tests/manual/help.rs` runs the examples.

/// Terms, each with its meaning.
pub type Table = &'static [(&'static str, &'static str)];

pub const DESCRIPTION: &str = "\
Hornlift compiles Prolog and constraint programs to native code. It runs a program with a JIT, or \
builds it into one standalone executable. The language is ISO Prolog; --dialect swi runs programs \
written for SWI-Prolog.";

pub const FURTHER_READING: &str = "\
At the prompt, help(append/3). describes a predicate and apropos(sort). searches for one.
The manual is in docs/ of Hornlift's source, and starts with tutorial.md.";

/// Commands, each with what it does, for the command that is typed as `name`.
pub fn examples(name: &str) -> Table {
    match name {
        "hornlift" => &[
            ("hornlift app.pl", "Load a program and ask queries"),
            ("hornlift run app.pl", "Run a program and exit"),
            ("hornlift build app.pl -o app", "Make an executable"),
            ("source <(hornlift --completions bash)", "Complete commands and options in this shell"),
            ("hornlift --man > hornlift.1", "Write the man page, which man -l shows"),
        ],
        "hornlift run" => &[
            ("hornlift run app.pl -- input.txt 3", "Give the program two arguments"),
            ("hornlift run -g 'X is 2^100, print(X), nl'", "Run a goal with no file"),
            ("hornlift run --dialect swi -p library=lib app.pl", "Run a program written for SWI-Prolog"),
            ("hornlift run --profile app.pl", "See where the time goes"),
        ],
        "hornlift build" => &[
            ("hornlift build app.pl && ./app", "Make an executable and run it"),
            ("hornlift build rules.pl -g report -o report", "Name the goal that the executable runs"),
            ("hornlift build app.pl --cpu native", "Use the instructions of this machine's processor"),
            ("hornlift build app.pl --emit wam", "Show the compiled code"),
        ],
        "hornlift test" => &[
            ("hornlift test tests.pl", "Run each test between begin_tests/1 and end_tests/1"),
            ("hornlift test --timeout 10 app.pl tests.pl", "Give each test ten seconds"),
        ],
        "hornlift check" => &[
            ("hornlift check --strict app.pl", "Fail on an undefined predicate or on any warning"),
            ("hornlift check rules.pl -g report --format json", "Report to an editor or a script"),
            ("hornlift check game.lp --emit dot > game.dot", "Draw the dependencies with Graphviz"),
        ],
        "hornlift models" => &[
            ("hornlift models game.lp -n 0", "Print every stable model"),
            ("hornlift models game.lp -c n=4 -n 0 -q", "Set a constant, and only count the models"),
            ("echo 'p :- not p.' | hornlift models - --semantics well-founded", "See what is undefined"),
        ],
        "hornlift board" => &[
            ("hornlift board serve --listen unix:board.sock &", "Start a server"),
            ("export HORNLIFT_BOARD=unix:board.sock", "Have commands and programs use it"),
            ("hornlift board tell 'job(1, resize)'", "Add a term"),
            ("hornlift board get 'job(_, _)'", "Take it"),
        ],
        "hornlift board serve" => &[(
            "hornlift board serve --listen unix:jobs.sock --data boards &",
            "Serve this machine, and keep the boards on disk",
        )],
        "hornlift board tell" => &[
            ("hornlift board tell 'job(1, resize)' 'job(2, crop)'", "Add two terms in one step"),
            ("hornlift board list | hornlift board tell --name copy", "Copy the board main"),
        ],
        "hornlift board read" => {
            &[("hornlift board read 'job(_, crop)' --timeout 5", "Wait up to five seconds for a term")]
        }
        "hornlift board get" => &[(
            "while hornlift board get --no-wait 'job(_, _)'; do :; done",
            "Take every job that is there now",
        )],
        "hornlift board list" => &[
            ("hornlift board list 'job(_, _)'", "Print the jobs that wait"),
            ("hornlift board list --leased", "Print the terms that workers hold"),
        ],
        "hornlift board stats" => &[("hornlift board stats --board unix:board.sock", "Ask one server")],
        "hornlift board watch" => &[("hornlift board watch --name jobs", "Watch the board jobs; q quits")],
        "hornlift board work" => {
            &[("hornlift board work --jobs 4 tasks.pl &", "Compute four goals at a time")]
        }
        _ => &[],
    }
}

pub const ENVIRONMENT: Table = &[
    ("HORNLIFT_STACK_LIMIT", "The default of --stack-limit, and the limit of an executable."),
    ("HORNLIFT_BOARD", "The default of --board, and the boards of an executable."),
    ("HORNLIFT_BOARD_TOKEN", "The board server's token or Redis's password, if the URL has none."),
    ("HORNLIFT_JIT_THRESHOLD", "How often a predicate runs before it is compiled; 1000 by default."),
    ("HORNLIFT_PERF_MAP", "If set, compiled code is named for perf, in /tmp/perf-PID.map."),
    ("HORNLIFT_GDB", "If set, compiled code is named for a gdb that attaches later."),
    ("HORNLIFT_GC_STRESS", "If 1, the collector runs at nearly every call, to test Hornlift."),
    ("NO_COLOR", "If it is not empty, messages have no colour."),
    ("RUST_BACKTRACE", "If 1, a fault in Hornlift itself is shown with its place."),
    ("TMPDIR", "Where a program's temporary files go; /tmp by default."),
    ("XDG_DATA_HOME", "The prompt keeps hornlift/history here; ~/.local/share by default."),
];

pub const EXIT_STATUS: Table = &[
    ("0", "All went well. For models, that includes a program with no model."),
    (
        "1",
        "A goal or a test failed; loading, building or checking met an error; or board read or board get \
         found no term.",
    ),
    ("2", "A goal raised an uncaught exception, a board command met an error, or the command line is wrong."),
    ("141", "Standard output is a pipe whose reader has gone."),
    ("N", "The program called halt(N). After an error, halt and halt(0) give that error's status."),
];
