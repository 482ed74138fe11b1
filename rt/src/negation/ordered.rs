//! Evaluates an ordered program for `library/ordered.pl`, which keeps the objects and the results.

use hornlift_frontend::{Tree, atom};
use hornlift_models::Fault;
use hornlift_models::ground::Options;
use hornlift_models::ordered::{Fate, Hierarchy, MAX_OBJECTS, Model};

use super::bridge::{Bridge, MachineHost};
use super::stable::add_rule;
use super::translate::{Language, Translator};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

pub(crate) fn check_rule(m: &mut Machine, [rule]: [Term; 1]) -> Outcome {
    let mut translator = Translator::new(m.runtime, Language::Ordered, None);
    add_rule(m, &mut translator, rule, 0, &|| "an object".into())
        .map(|()| true)
        .map_err(|error| m.seal(error, None))
}

struct Solved {
    model: Model,
    bridge: Bridge,
    /// The object, the clause and the place of each of the grounder's rules.
    origins: Vec<[Term; 3]>,
}

fn place_text(m: &Machine, place: Term) -> String {
    place.args().filter_map(|part| m.atomic_text(part)).collect::<Vec<_>>().join(":")
}

/// `objects` has a pair for each: the positions of its parents, and a list of `rule(Object, Clause, File:Line)`.
fn solve(m: &mut Machine, objects: Term) -> Result<Solved, Exception> {
    let objects = objects.expect_list()?;
    if objects.len() > MAX_OBJECTS {
        let detail = format!("an object inherits from more than {MAX_OBJECTS} others");
        return Err(Exception::resource("objects").with_detail(detail));
    }
    let mut translator = Translator::new(m.runtime, Language::Ordered, None);
    let (mut parents, mut owners, mut origins) = (Vec::new(), Vec::new(), Vec::new());
    for (number, &object) in (0..).zip(&objects) {
        let [above, rules] = object.matches(atom::MINUS).ok_or_else(|| object.mismatch("pair"))?;
        let position = |parent: Term| parent.as_small().and_then(|found| u32::try_from(found).ok());
        parents.push(
            above.items().filter_map(position).filter(|&parent| (parent as usize) < objects.len()).collect(),
        );
        for rule in rules.expect_list()? {
            let origin: [Term; 3] = rule.matches(m.intern("rule")).ok_or_else(|| rule.mismatch("rule"))?;
            let label = format!("the rule at {}", place_text(m, origin[2]));
            add_rule(m, &mut translator, origin[1], origins.len(), &|| label.clone())?;
            owners.resize(translator.program.rules.len(), number);
            origins.resize(translator.program.rules.len(), origin);
        }
    }
    let Translator { program, mut bridge, .. } = translator;
    let hierarchy = Hierarchy::new(&parents);
    let model = MachineHost::run(m, &mut bridge, |host| {
        Model::new(&program, &owners, hierarchy, Options::default(), host)
    })?;
    let model = model.map_err(|fault| {
        let Some(message) = fault.messages().first() else { return Exception::abort() };
        let [_, clause, place] = origins[message.place.line() as usize - 1];
        let error = if let Fault::Limit(_) = fault {
            Exception::resource("grounding")
        } else {
            Exception::domain("rule", clause)
        };
        error.with_detail(format_args!("in the rule at {}, {}", place_text(m, place), message.text))
    })?;
    Ok(Solved { model, bridge, origins })
}

pub(crate) fn model(m: &mut Machine, [objects, literals]: [Term; 2]) -> Outcome {
    let Solved { model, bridge, .. } = solve(m, objects)?;
    let found = bridge.sorted(m, model.symbols(), model.literals());
    m.unify(literals, found)
}

impl Solved {
    /// `rule(Object, Instance, File:Line)`.
    fn instance(&self, m: &mut Machine, rule: u32) -> Term {
        let (source, values) = self.model.instance(rule);
        let [object, clause, place] = self.origins[source];
        let value = |value: Option<_>| match value {
            Some(symbol) => self.bridge.term(m, self.model.symbols(), symbol),
            None => m.variable(),
        };
        let (mut values, mut tree) = (values.map(value).collect(), Tree::new());
        let (root, _) = clause.to_tree(&mut tree);
        let instance = m.from_tree(&tree, root, &mut values);
        m.structure("rule", &[object, instance, place])
    }
}

pub(crate) fn reasons(m: &mut Machine, [objects, pairs]: [Term; 2]) -> Outcome {
    let (solved, mut found) = (solve(m, objects)?, Vec::new());
    for (literal, rule, fate) in solved.model.fates() {
        m.check_interrupt()?;
        let (name, other) = match fate {
            Fate::Derived => ("derived", None),
            Fate::Overruled(other) => ("overruled", Some(other)),
            Fate::Defeated(other) => ("defeated", Some(other)),
        };
        let rules: Vec<Term> =
            std::iter::once(rule).chain(other).map(|rule| solved.instance(m, rule)).collect();
        let pair = [solved.bridge.term(m, solved.model.symbols(), literal), m.structure(name, &rules)];
        found.push(m.compound(atom::MINUS, &pair));
    }
    let found = m.list(&found);
    m.unify(pairs, found)
}
