//! `hornlift check`.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hornlift_backend::jit::Jit;
use hornlift_models::Place;
use hornlift_models::analysis::{Class, Guarantee, Link, Report, Verdict, Witness};
use hornlift_models::ground::Options;
use hornlift_models::syntax::Sign;
use hornlift_rt::check::{self, Checked, Finding, Kind, Level, Product};
use hornlift_rt::load;
use hornlift_rt::program::EngineChoice;
use serde_json::{Value, json};

use crate::Builder;
use crate::exit::{refuse, written};
use crate::models::parse_limit;

/// Grounding for a check gives up sooner than that for models, since an editor waits for it.
const GROUND_LIMIT: usize = 200_000;
/// The text shows this many links of a witness.
const MAX_LINKS: usize = 10;
const JSON_VERSION: u32 = 1;

#[derive(Args)]
pub struct Arguments {
    /// The source files; ".pl" may be left out
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A goal that the program starts from, which is not run; may be repeated
    #[arg(short = 'g', long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    goals: Vec<String>,
    /// How to write the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Write this in the place of the classes
    #[arg(long, value_enum)]
    emit: Option<Emit>,
    /// Exit with status 1 after a warning too
    #[arg(long)]
    strict: bool,
    /// The language of the files [default: clingo for .lp, .asp and .clingo, and otherwise prolog]
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,
    /// In clingo's syntax, gives a constant a value; may be repeated
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE")]
    constants: Vec<String>,
    /// The most atoms and rules that are made to decide a class
    #[arg(long, value_name = "N", default_value_t = GROUND_LIMIT, value_parser = parse_limit)]
    ground_limit: usize,
    #[command(flatten)]
    source: crate::source::SourceOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Messages on standard error, and the classes on standard output
    Text,
    /// One object on standard output
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// Clark's completion
    Completion,
    /// The signed dependency graph, for Graphviz
    Dot,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Syntax {
    Prolog,
    Clingo,
}

/// Gives the exit status.
pub fn check(system: &Builder, arguments: &Arguments) -> i32 {
    let checked = match examine(system, arguments) {
        Ok(checked) => checked,
        Err(status) => return status,
    };
    let count = |level| checked.findings.iter().filter(|finding| finding.level == level).count();
    let [errors, warnings, notes] = [Level::Error, Level::Warning, Level::Note].map(count);
    let text = if arguments.format == Format::Json {
        format!("{:#}\n", document(&checked, arguments.emit))
    } else {
        _ = io::stderr().write_all(
            checked.findings.iter().map(|finding| &*finding.rendered).collect::<String>().as_bytes(),
        );
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let notes = if notes == 0 { String::new() } else { format!(", {}", counted(notes, "note")) };
        let summary = format!("{}, {}{notes}\n", counted(errors, "error"), counted(warnings, "warning"));
        match (arguments.emit, &checked.classes) {
            (Some(_), _) => checked.text.clone(),
            (None, Some(report)) => classes_text(&checked, report) + "\n" + &summary,
            (None, None) => summary,
        }
    };
    written(io::stdout().write_all(text.as_bytes()), (errors > 0 || arguments.strict && warnings > 0).into())
}

fn examine(system: &Builder, arguments: &Arguments) -> Result<Checked, i32> {
    let syntax_of = |file: &PathBuf| {
        let is_clingo = file
            .extension()
            .is_some_and(|extension| ["lp", "asp", "clingo"].iter().any(|known| extension == *known));
        arguments.syntax.unwrap_or(if is_clingo { Syntax::Clingo } else { Syntax::Prolog })
    };
    let product =
        arguments.emit.map_or(Product::Classes, |emit| [Product::Completion, Product::Graph][emit as usize]);
    let (files, options) = (&arguments.files, Options { limit: arguments.ground_limit });
    match files.iter().filter(|file| syntax_of(file) == Syntax::Clingo).count() {
        0 if !arguments.constants.is_empty() => Err(refuse("-c is for programs in clingo's syntax")),
        0 => {
            let m = system.machine(None, vec!["hornlift".into()]).map_err(|fault| refuse(&fault))?;
            m.runtime.set_engine(EngineChoice::Tiered, Jit::leaked());
            arguments.source.apply(m).map_err(|fault| refuse(&fault))?;
            let checked = check::prolog(m, files, &arguments.goals, product, options);
            _ = m.flush_all();
            checked.map_err(|exception| load::exit_status(m, Err(exception)))
        }
        count if count < files.len() => Err(refuse(
            "some files are Prolog and some are in clingo's syntax; check them apart, or give --syntax",
        )),
        _ if !arguments.goals.is_empty() => Err(refuse("-g is for Prolog programs")),
        _ => Ok(check::clingo(files, &arguments.constants, product, options)),
    }
}

fn file_of(checked: &Checked, place: Place) -> &str {
    checked.files.get(place.file as usize).map_or("", String::as_str)
}

fn witness_text(checked: &Checked, witness: &Witness) -> String {
    let line = |Link { from, to, sign, place }: &Link| {
        format!(
            "    {}:{}: {from} depends on {}{to}\n",
            file_of(checked, *place),
            place.line(),
            sign.prefix()
        )
    };
    let mut text = String::from(if witness.is_cycle {
        "no, by this cycle:\n"
    } else {
        "no, as this repeats for ever:\n"
    });
    text.extend(witness.links.iter().take(MAX_LINKS).map(line));
    if witness.links.len() > MAX_LINKS {
        // Writing to a string cannot fail.
        _ = writeln!(text, "    and {} more", witness.links.len() - MAX_LINKS);
    }
    text
}

fn classes_text(checked: &Checked, report: &Report) -> String {
    let mut text = String::new();
    for class in Class::ALL {
        let verdict = match report.verdict(class) {
            Verdict::Holds => "yes\n".into(),
            Verdict::Fails(witness) => witness_text(checked, witness),
            Verdict::Unknown(reason) => format!("unknown ({reason})\n"),
        };
        text.extend([class.name(), ": ", &verdict]);
    }
    text.push('\n');
    let guarantees = report.guarantees();
    for (guarantee, class) in &guarantees {
        text.extend(["guaranteed (", class.name(), "): ", guarantee.text(), "\n"]);
    }
    if guarantees.iter().all(|&(guarantee, _)| guarantee == Guarantee::SupportedModelsAreStable) {
        text.push_str("not guaranteed: the program may have no stable model\n");
    }
    if checked.has_cuts {
        text.push_str("this is of the clauses as logic, and takes no account of their cuts\n");
    }
    text
}

fn finding_json(finding: &Finding) -> Value {
    json!({
        "severity": match finding.level { Level::Error => "error", Level::Warning => "warning", Level::Note => "note" },
        "kind": match finding.kind { Kind::Load => "load", Kind::Undefined => "undefined", Kind::Unreachable => "unreachable" },
        "message": finding.message,
        "help": finding.help,
        "predicate": finding.predicate,
        "file": finding.file,
        "line": finding.line,
        "column": finding.range.map(|[start, _]| start.column),
        "end_line": finding.range.map(|[_, end]| end.line),
        "end_column": finding.range.map(|[_, end]| end.column),
    })
}

fn class_json(checked: &Checked, verdict: &Verdict) -> Value {
    let link = |link: &Link| {
        let sign = match link.sign {
            Sign::Positive => "positive",
            Sign::Negative => "negative",
            Sign::Double => "double-negative",
        };
        json!({ "from": link.from, "to": link.to, "sign": sign, "file": file_of(checked, link.place), "line": link.place.line() })
    };
    match verdict {
        Verdict::Holds => json!({ "verdict": "yes" }),
        Verdict::Unknown(reason) => json!({ "verdict": "unknown", "reason": reason }),
        Verdict::Fails(Witness { links, is_cycle }) => {
            json!({ "verdict": "no", "witness": links.iter().map(link).collect::<Value>(), "is_cycle": is_cycle })
        }
    }
}

fn document(checked: &Checked, emit: Option<Emit>) -> Value {
    let classes = checked.classes.as_ref().map(|report| {
        let entry =
            |class: Class| (class.name().replace(' ', "-"), class_json(checked, report.verdict(class)));
        Class::ALL.into_iter().map(entry).collect::<Value>()
    });
    let guarantee = |(guarantee, class): (Guarantee, Class)| json!({ "name": guarantee.name(), "text": guarantee.text(), "class": class.name().replace(' ', "-") });
    let mut document = json!({
        "version": JSON_VERSION,
        "diagnostics": checked.findings.iter().map(finding_json).collect::<Value>(),
        "classes": classes,
        "guarantees": checked.classes.iter().flat_map(Report::guarantees).map(guarantee).collect::<Value>(),
    });
    if let Some(emit) = emit {
        document[["completion", "dot"][emit as usize]] = checked.text.as_str().into();
    }
    document
}
