//! Clark's completion as clauses: a body is true if all its literals are, and an atom if one of its bodies is.
//!
//! Every variable is an atom or is defined by atoms, so each model of the clauses is a different set of atoms.

use batsat::{Lit, SolverInterface};
use rustc_hash::FxHashMap;

use super::consequences::{Consequences, Truth};
use crate::ground::{Atom, Literal, Program};
use crate::{Fault, Host};

/// How many rules are taken between two questions to the host.
const STRIDE: u32 = 4096;

/// The clauses that the solver was given, each followed by [`Lit::UNDEF`].
#[derive(Default)]
pub struct Clauses(Vec<Lit>);

impl Clauses {
    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        self.0.split_inclusive(|&literal| literal == Lit::UNDEF).map(|clause| &clause[..clause.len() - 1])
    }
}

pub struct Completion {
    pub clauses: Clauses,
    pub truth: Lit,
    pub atoms: Vec<Lit>,
    /// The body of each rule that matters and has a head.
    pub bodies: Vec<Lit>,
}

struct Encoder<'a, S> {
    solver: &'a mut S,
    known: &'a Consequences<'a>,
    made: Completion,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
    clause: Vec<Lit>,
}

/// Whether the clauses have a model is for the solver to say.
pub fn encode(
    solver: &mut impl SolverInterface,
    program: &Program,
    known: &Consequences,
    host: &mut dyn Host,
) -> Result<Completion, Fault> {
    let truth = Lit::new(solver.new_var_default(), true);
    let bodies = vec![!truth; program.rules.len()];
    let made = Completion { clauses: Clauses::default(), truth, atoms: Vec::new(), bodies };
    let mut encoder = Encoder { solver, known, made, conjunctions: FxHashMap::default(), clause: Vec::new() };
    encoder.add([truth]);
    encoder.name_atoms(program);
    // The solver leaves out what is already satisfied, and constraints decide the most.
    for (number, _) in
        program.numbered_rules().filter(|&(number, rule)| rule.head.is_none() && known.matters(number))
    {
        if number.is_multiple_of(STRIDE) {
            host.poll()?;
        }
        let atoms = &encoder.made.atoms;
        encoder.clause.clear();
        encoder.clause.extend(known.open_body(number).map(|literal| !variable(atoms, literal)));
        encoder.add_clause();
    }
    for atom in (0..program.atom_count() as Atom).filter(|&atom| known.is_open(atom)) {
        host.poll()?;
        encoder.define(program, atom);
    }
    Ok(encoder.made)
}

fn variable(atoms: &[Lit], literal: Literal) -> Lit {
    atoms[literal.atom() as usize] ^ !literal.is_positive()
}

impl<S: SolverInterface> Encoder<'_, S> {
    fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(literals);
        self.add_clause();
    }

    fn add_clause(&mut self) {
        self.made.clauses.0.extend(self.clause.iter().chain([&Lit::UNDEF]));
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// The rule of an atom that has just one, if that is no choice.
    fn only_rule(&self, program: &Program, atom: Atom) -> Option<u32> {
        let mut rules = self.known.rules_of(atom);
        rules.next().filter(|&rule| rules.next().is_none() && !program.rules[rule as usize].is_choice)
    }

    /// Gives each atom a variable. One that is defined as a single literal shares that literal's.
    fn name_atoms(&mut self, program: &Program) {
        let decided = |truth: &Truth| match truth {
            Truth::Undefined => Lit::UNDEF,
            _ => self.made.truth ^ (*truth == Truth::False),
        };
        let mut atoms: Vec<Lit> = self.known.truths.iter().map(decided).collect();
        let (mut is_visited, mut chain) = (vec![false; atoms.len()], Vec::new());
        // The solver starts with the newest variables. If those were the gates of a large count, it would guess
        // them at odds with each other, and take long to learn why.
        let (named, gates): (Vec<Atom>, Vec<Atom>) =
            (0..atoms.len() as Atom).partition(|&atom| program.symbol(atom).is_some());
        for mut atom in gates.into_iter().chain(named) {
            while atoms[atom as usize] == Lit::UNDEF {
                let synonym = self.only_rule(program, atom).and_then(|rule| {
                    let mut body = self.known.open_body(rule);
                    body.next().filter(|_| body.next().is_none())
                });
                match synonym.filter(|_| !std::mem::replace(&mut is_visited[atom as usize], true)) {
                    Some(literal) => chain.push((std::mem::replace(&mut atom, literal.atom()), literal)),
                    None => atoms[atom as usize] = Lit::new(self.solver.new_var_default(), true),
                }
            }
            while let Some((atom, literal)) = chain.pop() {
                if atoms[atom as usize] == Lit::UNDEF {
                    atoms[atom as usize] = variable(&atoms, literal);
                }
            }
        }
        self.made.atoms = atoms;
    }

    /// The variable of a rule's body. If it needs one, and `offered` is equivalent, it takes that.
    fn body(&mut self, rule: u32, offered: Option<Lit>) -> Lit {
        let mut literals: Vec<Lit> =
            self.known.open_body(rule).map(|literal| variable(&self.made.atoms, literal)).collect();
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [] => return self.made.truth,
            [only] => return only,
            _ if let Some(&found) = self.conjunctions.get(&literals) => return found,
            _ => {}
        }
        let body = offered.unwrap_or_else(|| Lit::new(self.solver.new_var_default(), true));
        literals.iter().for_each(|&literal| self.add([!body, literal]));
        self.add(literals.iter().map(|&literal| !literal).chain([body]));
        self.conjunctions.insert(literals, body);
        body
    }

    fn define(&mut self, program: &Program, atom: Atom) {
        let head = self.made.atoms[atom as usize];
        let offered = self.only_rule(program, atom).map(|_| head);
        let mut support = vec![!head];
        for rule in self.known.rules_of(atom) {
            let body = self.body(rule, offered);
            self.made.bodies[rule as usize] = body;
            support.push(body);
            if !program.rules[rule as usize].is_choice {
                self.add([!body, head]);
            }
        }
        self.add(support);
    }
}
