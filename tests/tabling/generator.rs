//! Random normal programs over three constants, and their well-founded models by the definition.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

const CONSTANTS: usize = 3;
const VARIABLES: usize = 3;

#[derive(Clone, Copy)]
enum Argument {
    Constant(usize),
    Variable(usize),
}

struct Atom {
    predicate: usize,
    args: Vec<Argument>,
}

enum Literal {
    Positive(Atom),
    Negative(Atom),
    Undefined,
}

struct Rule {
    head: Atom,
    body: Vec<Literal>,
}

type GroundAtom = (usize, Vec<usize>);

pub struct Program {
    pub seed: u64,
    arities: Vec<usize>,
    rules: Vec<Rule>,
    /// Each predicate once, with a bit for each argument that is bound in its calls.
    queries: Vec<(usize, u8)>,
}

fn atom(rng: &mut Rng, arities: &[usize], predicate: usize) -> Atom {
    let argument = |_| match rng.u8(..4) {
        0 => Argument::Constant(rng.usize(..CONSTANTS)),
        _ => Argument::Variable(rng.usize(..VARIABLES)),
    };
    Atom { predicate, args: (0..arities[predicate]).map(argument).collect() }
}

fn call(name: &str, args: impl Iterator<Item = String>) -> String {
    let args: Vec<String> = args.collect();
    if args.is_empty() { name.into() } else { format!("{name}({})", args.join(", ")) }
}

/// A goal that means the same, and is suspended under other frames and choice points.
fn disguise(rng: &mut Option<Rng>, goal: String, has_one_answer: bool) -> String {
    let Some(rng) = rng else { return goal };
    match rng.u8(..16) {
        0 => format!("catch({goal}, never, fail)"),
        1 => format!("( {goal} *-> true ; fail )"),
        2 => format!("under_frames(3, {goal}, 3)"),
        3 => format!("as_term(( {goal}, once(domain(_)) ; fail ))"),
        4 if has_one_answer => format!("once(( {goal}, domain(_) ))"),
        5 if has_one_answer => format!("as_term(( {goal}, domain(_), ! ))"),
        _ => goal,
    }
}

impl Atom {
    fn ground(&self, values: &[usize; VARIABLES]) -> GroundAtom {
        let value = |arg: &Argument| match *arg {
            Argument::Constant(constant) => constant,
            Argument::Variable(variable) => values[variable],
        };
        (self.predicate, self.args.iter().map(value).collect())
    }

    fn variables(&self) -> impl Iterator<Item = usize> {
        self.args
            .iter()
            .filter_map(|arg| if let Argument::Variable(number) = *arg { Some(number) } else { None })
    }
}

impl Program {
    /// Half the programs are propositional, and have more predicates.
    pub fn new(seed: u64) -> Program {
        let rng = &mut Rng::with_seed(seed);
        let (count, most_arguments) = if rng.bool() { (rng.usize(2..=10), 0) } else { (rng.usize(2..=5), 2) };
        let arities: Vec<usize> = (0..count).map(|_| rng.usize(..=most_arguments)).collect();
        let negations = rng.u8(20..60);
        let mut rules = Vec::new();
        for number in 0..rng.usize(count..=3 * count) {
            let predicate = if number < count { number } else { rng.usize(..count) };
            let length = [0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4][rng.usize(..12)];
            let literal = |_| match (rng.u8(..100), rng.usize(..count)) {
                (99, _) => Literal::Undefined,
                (roll, called) if roll < negations => Literal::Negative(atom(rng, &arities, called)),
                (_, called) => Literal::Positive(atom(rng, &arities, called)),
            };
            let body = (0..length).map(literal).collect();
            rules.push(Rule { head: atom(rng, &arities, predicate), body });
        }
        rng.shuffle(&mut rules);
        let mut queries: Vec<(usize, u8)> = (0..count).map(|predicate| (predicate, rng.u8(..4))).collect();
        rng.shuffle(&mut queries);
        Program { seed, arities, rules, queries }
    }

    fn name(&self, predicate: usize) -> String {
        format!("p{}_{predicate}", self.seed)
    }

    fn goal(&self, atom: &Atom) -> String {
        let args = atom.args.iter().map(|arg| match arg {
            Argument::Constant(constant) => constant.to_string(),
            Argument::Variable(number) => format!("X{number}"),
        });
        call(&self.name(atom.predicate), args)
    }

    /// Negated goals and answers are made ground by calls of `domain/1`.
    fn clause(&self, rule: &Rule, rng: &mut Option<Rng>) -> String {
        let (mut bound, mut goals) = (BTreeSet::new(), Vec::new());
        let domains = |atom: &Atom, bound: &mut BTreeSet<usize>| -> Vec<String> {
            atom.variables()
                .filter(|&number| bound.insert(number))
                .map(|number| format!("domain(X{number})"))
                .collect()
        };
        for literal in &rule.body {
            match literal {
                Literal::Positive(atom) => {
                    bound.extend(atom.variables());
                    goals.push(disguise(rng, self.goal(atom), false));
                }
                Literal::Negative(atom) => {
                    goals.extend(domains(atom, &mut bound));
                    goals.push(disguise(rng, format!("tnot({})", self.goal(atom)), true));
                }
                Literal::Undefined => goals.push("undefined".into()),
            }
        }
        goals.extend(domains(&rule.head, &mut bound));
        let neck = if goals.is_empty() { "" } else { " :- " };
        format!("{}{neck}{}.\n", self.goal(&rule.head), goals.join(", "))
    }

    pub fn text(&self) -> String {
        self.text_with(&mut Some(Rng::with_seed(self.seed)))
    }

    /// Without disguises, as swipl cannot resume some of those cuts.
    pub fn plain_text(&self) -> String {
        self.text_with(&mut None)
    }

    fn text_with(&self, rng: &mut Option<Rng>) -> String {
        let mut text = String::new();
        for (predicate, arity) in self.arities.iter().enumerate() {
            writeln!(text, ":- table {}/{arity}.", self.name(predicate)).expect("a string takes text");
        }
        text.extend(self.rules.iter().map(|rule| self.clause(rule, rng)));
        let query = |&(predicate, bound): &(usize, u8)| {
            let (positions, variable) =
                (0..self.arities[predicate], |position| format!("X{predicate}_{position}"));
            let ground: Vec<String> =
                positions.clone().filter(|position| bound >> position & 1 != 0).map(variable).collect();
            format!(
                "query({predicate}, [{}], {})",
                ground.join(", "),
                call(&self.name(predicate), positions.map(variable))
            )
        };
        text + &format!("queries([{}]).\n\n", self.queries.iter().map(query).collect::<Vec<_>>().join(", "))
    }

    /// What the rules derive if the atoms outside `assumed` are false under negation.
    fn consequences(&self, assumed: &BTreeSet<GroundAtom>, undefined_holds: bool) -> BTreeSet<GroundAtom> {
        let mut derived = BTreeSet::new();
        loop {
            let before = derived.len();
            for (rule, choice) in
                self.rules.iter().flat_map(|rule| (0..CONSTANTS.pow(3)).map(move |choice| (rule, choice)))
            {
                let values = [1, CONSTANTS, CONSTANTS * CONSTANTS].map(|weight| choice / weight % CONSTANTS);
                let holds = |literal: &Literal| match literal {
                    Literal::Positive(atom) => derived.contains(&atom.ground(&values)),
                    Literal::Negative(atom) => !assumed.contains(&atom.ground(&values)),
                    Literal::Undefined => undefined_holds,
                };
                if rule.body.iter().all(holds) {
                    derived.insert(rule.head.ground(&values));
                }
            }
            if derived.len() == before {
                return derived;
            }
        }
    }

    /// The line that `models.pl` should print, by Van Gelder's alternating fixpoint.
    pub fn model(&self) -> String {
        let mut certain = BTreeSet::new();
        let possible = loop {
            let possible = self.consequences(&certain, true);
            let next = self.consequences(&possible, false);
            if std::mem::replace(&mut certain, next) == certain {
                break possible;
            }
        };
        let item = |atom: &GroundAtom| {
            let args: Vec<String> = atom.1.iter().map(usize::to_string).collect();
            format!(
                "{}-[{}]-{}",
                atom.0,
                args.join(","),
                if certain.contains(atom) { "true" } else { "undefined" }
            )
        };
        format!("[{}]", possible.iter().map(item).collect::<Vec<_>>().join(","))
    }
}
