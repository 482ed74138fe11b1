//! Random programs with variables.

use fastrand::Rng;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

pub const PREDICATES: [(&str, usize); 5] = [("p", 1), ("q", 1), ("r", 2), ("s", 0), ("t", 1)];

fn atom(rng: &mut Rng, term: &mut impl FnMut(&mut Rng) -> String) -> String {
    let (name, arity) = PREDICATES[rng.usize(..PREDICATES.len())];
    let args: Vec<String> = (0..arity).map(|_| term(rng)).collect();
    if arity == 0 { name.to_owned() } else { format!("{name}({})", args.join(",")) }
}

/// Safe rules over the constants 1 and 2. Each is a head, positive atoms and negative atoms.
pub struct Datalog(Vec<(String, Vec<String>, Vec<String>)>);

impl Datalog {
    pub fn random(seed: u64) -> Datalog {
        let rng = &mut Rng::with_seed(seed);
        let mut rules: Vec<_> = ["d(1)", "d(2)"].map(|fact| (fact.to_owned(), Vec::new(), Vec::new())).into();
        for _ in 0..rng.usize(2..9) {
            let term = &mut |rng: &mut Rng| pick(rng, &["X", "X", "Y", "Z", "1", "2"]).to_owned();
            let head = atom(rng, term);
            let mut positive: Vec<String> = (0..rng.usize(..3)).map(|_| atom(rng, term)).collect();
            let negative: Vec<String> = (0..rng.usize(..4).div_ceil(2)).map(|_| atom(rng, term)).collect();
            for variable in ["X", "Y", "Z"] {
                if !positive.concat().contains(variable)
                    && (head.clone() + &negative.concat()).contains(variable)
                {
                    positive.push(format!("d({variable})"));
                }
            }
            rules.push((head, positive, negative));
        }
        Datalog(rules)
    }

    pub fn text(&self, not: &str) -> String {
        let line = |(head, positive, negative): &(String, Vec<String>, Vec<String>)| {
            let negative = negative.iter().map(|atom| format!("{not}{atom}"));
            let body: Vec<String> = positive.iter().cloned().chain(negative).collect();
            if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
        };
        self.0.iter().map(line).collect()
    }

    pub fn instances(&self) -> String {
        let with = |text: String, variable| text.replace(variable, "1") + &text.replace(variable, "2");
        ["X", "Y", "Z"].into_iter().fold(self.text("not "), with)
    }
}

/// Makes terms over the variables that are known to be safe.
struct Scope<'a> {
    rng: &'a mut Rng,
    variables: Vec<&'static str>,
}

impl Scope<'_> {
    fn simple(&mut self) -> String {
        let constant = pick(self.rng, &["1", "2", "3", "n"]);
        let is_variable = !self.variables.is_empty() && self.rng.usize(..4) > 0;
        if is_variable { pick(self.rng, &self.variables) } else { constant }.to_owned()
    }

    /// Its values are few, so that grounding ends.
    fn term(&mut self) -> String {
        let (one, other) = (self.simple(), self.simple());
        match self.rng.usize(..22) {
            0 => format!("({one}+{other})\\3"),
            1 => format!("|{one}-{other}|"),
            2 => format!("1..{one}"),
            3 => format!("({one};{other})"),
            4 => format!("{one}/({other}-1)\\4"),
            5 => pick(self.rng, &["a", "f(1)", "(1,2)", "\"s\"", "-a"]).to_owned(),
            _ => one,
        }
    }

    fn atom(&mut self) -> String {
        let sign = if self.rng.usize(..12) == 0 { "-" } else { "" };
        format!("{sign}{}", atom(&mut self.rng.fork(), &mut |_| self.term()))
    }

    /// A positive literal that makes a variable safe.
    fn binder(&mut self, variable: &'static str) -> String {
        let other = self.simple();
        self.variables.push(variable);
        match self.rng.usize(..12) {
            0 => format!("p({variable})"),
            1 => format!("q({variable})"),
            2 => format!("r({variable},{other})"),
            3 => format!("r(_,{variable})"),
            4 => format!("d({variable}+1)"),
            5 => format!("{variable} = 1..{other}"),
            6 => format!("d(2*{variable}-1)"),
            _ => format!("d({variable})"),
        }
    }

    fn literal(&mut self) -> String {
        match self.rng.usize(..12) {
            0 | 1 => format!(
                "{} {} {}",
                self.term(),
                pick(self.rng, &["=", "!=", "<", "<=", ">", ">="]),
                self.term()
            ),
            2 => format!("not not {}", self.atom()),
            3 => format!("not r({},_)", self.simple()),
            4..8 => format!("not {}", self.atom()),
            _ => self.atom(),
        }
    }

    fn element(&mut self, prefix: &str) -> String {
        if self.rng.bool() {
            return format!("{prefix}{}", self.atom());
        }
        let mut condition = vec![self.binder("L")];
        condition.extend((self.rng.usize(..3) == 0).then(|| self.literal()));
        let element = format!("{prefix}{} : {}", self.atom(), condition.join(", "));
        self.variables.pop();
        element
    }

    fn braces(&mut self, is_head: bool) -> String {
        let elements: Vec<String> = (0..self.rng.usize(1..4))
            .map(|_| {
                let prefix = if !is_head && self.rng.usize(..4) == 0 { "not " } else { "" };
                self.element(prefix)
            })
            .collect();
        let (braces, bound) = (format!("{{ {} }}", elements.join("; ")), self.simple());
        match self.rng.usize(..if is_head { 12 } else { 5 }) {
            0 | 1 => format!("{} {braces}", self.rng.usize(1..4)),
            2 => format!("{braces} {bound}"),
            3 => format!("1 {braces} {bound}"),
            4 => format!(
                "{braces} {} {bound}",
                pick(self.rng, if is_head { &["=", "!=", "<"] } else { &["=", ">", "<"] })
            ),
            _ => braces,
        }
    }

    fn rule(&mut self) -> String {
        let mut body: Vec<String> =
            ["X", "Y"][..self.rng.usize(..3)].iter().map(|variable| self.binder(variable)).collect();
        for _ in 0..self.rng.usize(..3) {
            body.push(match self.rng.usize(..12) {
                0 | 1 => self.braces(false),
                2 => format!("not {}", self.braces(false)),
                3 => format!(
                    "{}(M) : d(M), {}",
                    pick(self.rng, &["p", "not q", "t"]),
                    pick(self.rng, &["M < n", "not t(M)", "e(M)"])
                ),
                _ => self.literal(),
            });
        }
        self.rng.shuffle(&mut body);
        let head = match self.rng.usize(..10) {
            0 if body.len() > 1 => String::new(),
            1..4 => self.braces(true),
            _ => self.atom(),
        };
        if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join("; ")) }
    }
}

/// A program that uses all of the language.
pub fn rich(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut text = format!("#const n = 2.\nd(1..n).\n{}\n", pick(rng, &["e(1).", "e(2).", "{ e(1) }."]));
    for _ in 0..rng.usize(2..8) {
        text += &Scope { rng, variables: Vec::new() }.rule();
    }
    text
}

/// A larger program with many positive loops and choices, in which the search meets conflicts.
pub fn tangled(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let (size, mut text) = (rng.usize(10..40), String::from("{ c(0..7) }.\n"));
    for _ in 0..3 * size {
        let literal = |rng: &mut Rng| match rng.usize(..20) {
            0..12 => format!("a({})", rng.usize(..size)),
            12 => format!("not a({})", rng.usize(..size)),
            13..17 => format!("c({})", rng.usize(..8)),
            _ => format!("not c({})", rng.usize(..8)),
        };
        let body: Vec<String> = (0..1 + rng.usize(..5).div_ceil(2)).map(|_| literal(rng)).collect();
        text += &format!("a({}) :- {}.\n", rng.usize(..size), body.join(", "));
    }
    let (low, least) = (rng.usize(..size / 2), rng.usize(..size / 2));
    text + &format!(":- not a({low}).\n:- not {least} {{ a(X) }} {}.\n", least + rng.usize(..size))
}

/// The head of a rule, that head without bounds, and the body.
fn parts(line: &str) -> [&str; 3] {
    let rule = line.trim_end_matches('.');
    let (head, body) = rule.split_once(" :- ").unwrap_or((rule, ""));
    [head, head.find('{').zip(head.rfind('}')).map_or(head, |(open, close)| &head[open..=close]), body]
}

/// The same program, with the bounds of each choice as a constraint.
pub fn with_bounds_apart(text: &str) -> String {
    let rule = |line: &str| match parts(line) {
        [head, bare, body] if head != bare && !head.starts_with(":-") => {
            let separator = if body.is_empty() { "" } else { "; " };
            format!("{bare} :- {body}.\n:- not {head}{separator}{body}.\n")
        }
        _ => format!("{line}\n"),
    };
    text.lines().map(rule).collect()
}

/// The rules without constraints, without bounds in heads, and with classical negation as part of a name.
pub fn without_constraints(text: &str) -> String {
    let rule = |line: &str| match parts(line) {
        [_, "", _] => String::new(),
        [_, head, ""] => format!("{head}.\n"),
        [_, head, body] => format!("{head} :- {body}.\n"),
    };
    let rules: String = text.lines().map(rule).collect();
    PREDICATES
        .iter()
        .fold(rules, |rules, (name, _)| rules.replace(&format!("-{name}"), &format!("no_{name}")))
}
