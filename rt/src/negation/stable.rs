//! `stable_model/2,3` and `well_founded_model/3`.

use std::path::PathBuf;

use hornlift_frontend::{Position, Severity, Span, Tree, atom, letter_name};
use hornlift_models::ground::{self, Options};
use hornlift_models::solve::{Search, Semantics, Truth, WellFounded};
use hornlift_models::{Fault, Message, Place, Signature, syntax};

use super::bridge::{Bridge, MachineHost};
use super::files::{self, Unreadable};
use super::translate::{Clause, Language, Refusal, Translator};
use crate::builtins::predicates::name_and_arity;
use crate::engine::Flow;
use crate::engine::Redo;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message;
use crate::term::{Term, View};

/// The most subterms that a rule may have when written out. A term that shares its parts can have far more
/// than fit the heap, and a cyclic one has no end of them.
const MAX_RULE_SIZE: usize = 4_000_000;

/// Adds a rule that is a term. Its place has its position, from 1, as the line.
pub(super) fn add_rule(
    m: &mut Machine,
    translator: &mut Translator,
    rule: Term,
    position: usize,
    label: &dyn Fn() -> String,
) -> Result<(), Exception> {
    m.check_interrupt()?;
    let (mut pending, mut size) = (vec![rule], 0);
    while let Some(term) = pending.pop() {
        pending.extend(term.args().inspect(|_| size += 1));
        if size > MAX_RULE_SIZE {
            let limit = if rule.is_acyclic() { "rule_size" } else { "acyclic_term" };
            return Err(Exception::representation(limit).with_detail(format_args!("in {}", label())));
        }
    }
    rule.expect_callable()?;
    let mut tree = Tree::new();
    let (root, mut variables) = rule.to_tree(&mut tree);
    let start = Position { line: position as u32 + 1, ..Position::START };
    let place = Place { file: 0, span: Span { start, end: 0 } };
    let variable_name = &|number| letter_name(number as usize);
    let clause = Clause { tree: &tree, root, module: atom::USER, place, label, variable_name };
    translator.add(&clause).map_err(|Refusal(node, reason)| {
        let culprit = m.from_tree(&tree, node, &mut variables);
        Exception::domain("rule", culprit).with_detail(format_args!("in {}, {reason}", label()))
    })
}

/// A program, and what it has been given as.
struct Source {
    program: syntax::Program,
    bridge: Bridge,
    /// The rules, if they are terms.
    rules: Option<Vec<Term>>,
}

impl Source {
    fn new(m: &mut Machine, given: Term) -> Result<Source, Exception> {
        let mut source =
            Source { program: syntax::Program::default(), bridge: Bridge::default(), rules: None };
        let (file, text) = (given.matches(m.intern("file")), given.matches(m.intern("text")));
        let is_list = given.starts_list();
        let is_codes = given.items().next().is_some_and(|first| first.as_small().is_some());
        let read = match (file, text, given.view()) {
            (Some([names]), ..) => source.read_files(m, names)?,
            (_, Some([text]), _) => source.read_text(&m.expect_text(text)?),
            _ if is_list && !is_codes => return Source::of_terms(m, given.expect_list()?),
            (.., View::Atom(_) | View::String(_)) | (.., View::Compound(_))
                if is_codes || given.is_atomic() =>
            {
                let text = m.expect_text(given)?;
                let is_text = text.contains('\n') || text.trim_end().ends_with('.') || text.trim().is_empty();
                if is_text { source.read_text(&text) } else { source.read_files(m, given)? }
            }
            _ => return Err(given.mismatch("list")),
        };
        read.map_err(|fault| source.exception(m, &fault))?;
        Ok(source)
    }

    fn of_terms(m: &mut Machine, rules: Vec<Term>) -> Result<Source, Exception> {
        let mut translator = Translator::new(m.runtime, Language::Stable, None);
        for (position, &rule) in rules.iter().enumerate() {
            add_rule(m, &mut translator, rule, position, &|| format!("rule {}", position + 1))?;
        }
        Ok(Source { program: translator.program, bridge: translator.bridge, rules: Some(rules) })
    }

    fn read_text(&mut self, text: &str) -> Result<(), Fault> {
        files::read_texts(&mut self.program, vec![("<text>".into(), text.to_owned())])
    }

    /// `names` is one name or a list of them.
    fn read_files(&mut self, m: &mut Machine, names: Term) -> Result<Result<(), Fault>, Exception> {
        let is_list = names.items().next().is_some_and(|first| first.as_small().is_none());
        let names = if is_list { names.expect_list()? } else { vec![names] };
        let paths = names.iter().map(|&name| m.expect_text(name).map(|name| PathBuf::from(&*name)));
        match files::read(&mut self.program, &paths.collect::<Result<Vec<_>, _>>()?) {
            Ok(()) => Ok(Ok(())),
            Err(Unreadable::Program(fault)) => Ok(Err(fault)),
            Err(Unreadable::File(path, error)) => {
                let name = m.atom(&path.to_string_lossy());
                Err(match error.kind() {
                    std::io::ErrorKind::NotFound => Exception::existence("source_sink", name),
                    _ => Exception::permission("open", "source_sink", name).with_detail(error),
                })
            }
        }
    }

    fn describe(&self, message: &Message) -> String {
        let (line, text) = (message.place.line(), message.text.trim_start_matches("syntax error: "));
        match self.program.files.get(message.place.file as usize).filter(|_| self.rules.is_none()) {
            Some(file) => format!("{}:{line}: {text}", file.name),
            None => format!("in rule {line}, {text}"),
        }
    }

    fn exception(&self, m: &mut Machine, fault: &Fault) -> Exception {
        let Some(message) = fault.messages().first() else { return Exception::abort() };
        let rule = self.rules.as_ref().and_then(|rules| rules.get(message.place.line() as usize - 1));
        match (fault, rule) {
            (Fault::Limit(_), _) => Exception::resource("grounding").with_detail(self.describe(message)),
            (_, Some(&rule)) => Exception::domain("rule", rule).with_detail(self.describe(message)),
            _ => Exception::error("syntax_error", &[], Some(m.atom(&self.describe(message)))),
        }
    }

    fn take_options(&mut self, m: &mut Machine, list: Term) -> Result<(Semantics, Options), Exception> {
        let (mut semantics, mut options) = (Semantics::Stable, Options::default());
        for option in list.expect_list()? {
            let wrong = || Exception::domain("stable_model_option", option);
            let (name, arity) = option.expect_callable()?;
            let value = option.as_compound().filter(|_| arity == 1).ok_or_else(wrong)?.arg(0);
            match m.name(name) {
                "semantics" => {
                    semantics = match m.name(value.expect_atom()?) {
                        "stable" => Semantics::Stable,
                        "supported" => Semantics::Supported,
                        _ => return Err(wrong()),
                    }
                }
                "ground_limit" => options.limit = value.expect_natural()?,
                "const" if self.rules.is_none() => {
                    if !value.is_acyclic() || !value.is_ground() {
                        return Err(value
                            .variables()
                            .first()
                            .map_or_else(wrong, |_| Exception::instantiation()));
                    }
                    let [name, value] = value.matches(atom::EQUALS).ok_or_else(wrong)?;
                    let [name, value] =
                        [name, value].map(|part| m.term_text(part, hornlift_frontend::WriteOptions::WRITEQ));
                    self.program.define(&format!("{name}={value}")).map_err(|_| wrong())?;
                }
                "show" => {
                    let mut shown = Vec::new();
                    for item in value.expect_list()? {
                        shown.push((self.signature(m, item)?, Place::default()));
                    }
                    self.program.shown.get_or_insert_default().extend(shown);
                }
                _ => return Err(wrong()),
            }
        }
        Ok((semantics, options))
    }

    /// `Name/Arity`, or `-Name/Arity`, which Prolog reads as `(-Name)/Arity`.
    fn signature(&mut self, m: &mut Machine, item: Term) -> Result<Signature, Exception> {
        let negated = item
            .matches(atom::SLASH)
            .and_then(|[name, arity]| name.matches(atom::MINUS).map(|[name]| [name, arity]));
        let (name, arity) = name_and_arity(negated.map_or(item, |parts| m.compound(atom::SLASH, &parts)))?;
        Ok(Signature {
            name: self.program.symbols.name(m.name(name)),
            arity: arity as u32,
            negative: negated.is_some(),
        })
    }

    fn ground(
        &mut self,
        m: &mut Machine,
        semantics: Semantics,
        options: Options,
    ) -> Result<ground::Program, Exception> {
        let ground = MachineHost::run(m, &mut self.bridge, |host| {
            ground::ground(&self.program, semantics, options, host)
        })?;
        let ground = ground.map_err(|fault| self.exception(m, &fault))?;
        for warning in &ground.warnings {
            m.write_user_error(&match self.rules {
                Some(_) => message::render_warning(&self.describe(warning), &[]),
                None => self.program.render(warning, Severity::Warning, message::wants_colour()) + "\n",
            });
        }
        Ok(ground)
    }
}

/// The models that are left. The one argument is the model.
struct Models {
    program: ground::Program,
    bridge: Bridge,
    search: Search,
}

impl Redo for Models {
    fn redo(mut self: Box<Self>, m: &mut Machine) -> Result<Flow, Exception> {
        let [wanted] = m.arguments();
        if MachineHost::run(m, &mut self.bridge, |host| self.search.advance(host))? != Ok(true) {
            return Ok(Flow::Fail);
        }
        let shown = self.program.shown(|atom| self.search.holds(atom));
        let model = self.bridge.sorted(m, &self.program.symbols, shown);
        if !self.search.is_exhausted() {
            m.push_redo(1, self);
        }
        m.unify(wanted, model).map(Flow::from)
    }
}

pub(crate) fn stable_model(m: &mut Machine, [given, model, options]: [Term; 3]) -> Result<Flow, Exception> {
    model.expect_partial_list()?;
    let mut source = Source::new(m, given)?;
    let (semantics, options) = source.take_options(m, options)?;
    let program = source.ground(m, semantics, options)?;
    let search = MachineHost::run(m, &mut source.bridge, |host| Search::new(&program, semantics, host))?;
    let search = search.map_err(|fault| source.exception(m, &fault))?;
    m.regs.args[0] = model;
    Box::new(Models { program, bridge: source.bridge, search }).redo(m)
}

pub(crate) fn well_founded_model(m: &mut Machine, [given, truths, undefined]: [Term; 3]) -> Outcome {
    let mut source = Source::new(m, given)?;
    let program = source.ground(m, Semantics::WellFounded, Options::default())?;
    let model = MachineHost::run(m, &mut source.bridge, |host| WellFounded::new(&program, host))?;
    let model = model.map_err(|fault| source.exception(m, &fault))?;
    let [found, open] = [Truth::True, Truth::Undefined]
        .map(|truth| source.bridge.sorted(m, &program.symbols, model.shown(&program, truth)));
    Ok(model.is_consistent && m.unify(truths, found)? && m.unify(undefined, open)?)
}
