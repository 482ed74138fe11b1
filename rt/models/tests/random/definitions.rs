//! Propositional programs, and their models by the definitions. A set of atoms is a word of bits.

use fastrand::Rng;

use crate::Atoms;

enum Head {
    None,
    Atom(u32),
    /// The atoms, and the bounds on how many are true.
    Choice(u32, u32, u32),
}

struct Rule {
    head: Head,
    positive: u32,
    negative: u32,
}

pub struct Propositional {
    pub size: u32,
    rules: Vec<Rule>,
}

fn members(set: u32) -> impl Iterator<Item = u32> {
    (0..32).filter(move |atom| set >> atom & 1 == 1)
}

fn named(set: u32) -> Atoms {
    members(set).map(|atom| format!("a{atom}")).collect()
}

impl Propositional {
    /// With `is_extended`, it has choices and constraints too.
    pub fn random(seed: u64, is_extended: bool) -> Propositional {
        let mut rng = Rng::with_seed(seed);
        let size = rng.u32(2..=9);
        let set = |rng: &mut Rng, most| (0..rng.u32(0..=most)).fold(0, |set, _| set | 1 << rng.u32(..size));
        let mut rules = Vec::new();
        for _ in 0..rng.u32(1..=2 * size) {
            let (positive, negative) = (set(&mut rng, 2), set(&mut rng, 1 + seed as u32 % 2));
            let head = match rng.u32(..12) {
                0 if is_extended && positive | negative != 0 => Head::None,
                1 | 2 if is_extended => Head::Choice(set(&mut rng, 3), 0, size),
                3 if is_extended => Head::Choice(set(&mut rng, 8), rng.u32(..3), rng.u32(1..5)),
                4 => {
                    // An even loop, without which few programs would have several models.
                    let (one, other) = (rng.u32(..size), rng.u32(..size));
                    rules.push(Rule { head: Head::Atom(one), positive: 0, negative: 1 << other });
                    rules.push(Rule { head: Head::Atom(other), positive, negative: 1 << one });
                    continue;
                }
                _ => Head::Atom(rng.u32(..size)),
            };
            rules.push(Rule { head, positive, negative });
        }
        Propositional { size, rules }
    }

    pub fn text(&self) -> String {
        let line = |rule: &Rule| {
            let head = match rule.head {
                Head::None => String::new(),
                Head::Atom(atom) => format!("a{atom}"),
                Head::Choice(atoms, low, high) => {
                    let braces = format!("{{ {} }}", Vec::from_iter(named(atoms)).join("; "));
                    if (low, high) == (0, self.size) { braces } else { format!("{low} {braces} {high}") }
                }
            };
            let negative = named(rule.negative).into_iter().map(|atom| format!("not {atom}"));
            let body: Vec<String> = named(rule.positive).into_iter().chain(negative).collect();
            if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
        };
        self.rules.iter().map(line).collect()
    }

    /// The heads of the reduct by `guess` whose bodies hold in `known`.
    fn step(&self, known: u32, guess: u32) -> u32 {
        let applicable =
            self.rules.iter().filter(|rule| rule.positive & !known == 0 && rule.negative & guess == 0);
        applicable.fold(0, |heads, rule| match rule.head {
            Head::None => heads,
            Head::Atom(atom) => heads | 1 << atom,
            Head::Choice(atoms, ..) => heads | atoms & guess,
        })
    }

    fn least_model(&self, guess: u32) -> u32 {
        (0..=self.size).fold(0, |known, _| self.step(known, guess))
    }

    fn models(&self, is_model: impl Fn(u32) -> bool) -> Vec<Atoms> {
        let is_allowed = |&set: &u32| {
            let mut applicable =
                self.rules.iter().filter(|rule| rule.positive & !set == 0 && rule.negative & set == 0);
            applicable.all(|rule| match rule.head {
                Head::None => false,
                Head::Atom(_) => true,
                Head::Choice(atoms, low, high) => (low..=high).contains(&(atoms & set).count_ones()),
            })
        };
        let mut found: Vec<Atoms> =
            (0..1 << self.size).filter(is_allowed).filter(|&set| is_model(set)).map(named).collect();
        found.sort();
        found
    }

    pub fn stable_models(&self) -> Vec<Atoms> {
        self.models(|set| self.least_model(set) == set)
    }

    pub fn supported_models(&self) -> Vec<Atoms> {
        self.models(|set| self.step(set, set) == set)
    }

    pub fn well_founded_model(&self) -> [Atoms; 2] {
        let truths = (0..=self.size).fold(0, |truths, _| self.least_model(self.least_model(truths)));
        [truths, self.least_model(truths) & !truths].map(named)
    }

    /// Whether some atom depends on itself through some negation, an odd number, and none.
    pub fn cycles(&self) -> [bool; 3] {
        let mut found = [false; 3];
        for start in 0..self.size {
            // What is reached with no negation, an odd number, and an even number above 0.
            let mut reached = [0; 3];
            for _ in 0..3 * self.size {
                for rule in &self.rules {
                    let Head::Atom(head) = rule.head else { continue };
                    for (state, next) in [(0, 1), (1, 2), (2, 1)] {
                        if reached[state] >> head & 1 == 1 || (state, head) == (0, start) {
                            reached[state] |= rule.positive;
                            reached[next] |= rule.negative;
                        }
                    }
                }
            }
            let [positive, odd, even] = reached.map(|set| set >> start & 1 == 1);
            found = [found[0] || odd || even, found[1] || odd, found[2] || positive];
        }
        found
    }
}
