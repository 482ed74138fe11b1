//! Random tells and takes, against a list and a textbook unifier.

use std::collections::HashMap;

use hornlift_board::Address;

use crate::backends::{Shorthand, client, term};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Model {
    /// Whether it is the pattern's, and its number.
    Var(bool, u8),
    Node(&'static str, Vec<Model>),
}

impl Model {
    fn random(random: &mut fastrand::Rng, in_pattern: bool, depth: u8, may_be_variable: bool) -> Model {
        if may_be_variable && random.u8(..3) == 0 {
            return Model::Var(in_pattern, random.u8(..3));
        }
        let shapes = [("f", 2), ("f", 3), ("'.'", 2), ("g", 1), ("[]", 0), ("1", 0), ("f", 0)];
        let (name, arity) = shapes[if depth == 0 { random.usize(4..7) } else { random.usize(..7) }];
        Model::Node(name, (0..arity).map(|_| Model::random(random, in_pattern, depth - 1, true)).collect())
    }

    fn text(&self) -> String {
        match self {
            Model::Var(_, number) => format!("X{number}"),
            Model::Node(name, arguments) if arguments.is_empty() => (*name).to_owned(),
            Model::Node(name, arguments) => {
                format!("{name}({})", arguments.iter().map(Model::text).collect::<Vec<_>>().join(","))
            }
        }
    }
}

/// A pair that is met again is taken to be equal, which ends the walk through cycles.
fn unify(a: &Model, b: &Model, bound: &mut HashMap<Model, Model>, met: &mut Vec<(Model, Model)>) -> bool {
    if let Some(value) = bound.get(a).cloned() {
        return unify(&value, b, bound, met);
    } else if bound.contains_key(b) {
        return unify(b, a, bound, met);
    } else if a == b || met.contains(&(a.clone(), b.clone())) {
        return true;
    }
    match (a, b) {
        (variable @ Model::Var(..), value) | (value, variable @ Model::Var(..)) => {
            bound.insert(variable.clone(), value.clone()).is_none()
        }
        (Model::Node(f, xs), Model::Node(g, ys)) => {
            met.push((a.clone(), b.clone()));
            f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| unify(x, y, bound, met))
        }
    }
}

pub fn agrees_with_a_simple_model(address: &Address) {
    let (mut own, mut random) = (client(address), fastrand::Rng::with_seed(8));
    let mut board: Vec<Model> = Vec::new();
    let mut hits = 0;
    for _ in 0..3000 {
        if board.len() < 60 && random.bool() {
            own.tell_all("model", &[&board.push_mut(Model::random(&mut random, false, 3, false)).text()]);
            continue;
        }
        let may_be_variable = random.u8(..8) == 0;
        let pattern = Model::random(&mut random, true, 3, may_be_variable);
        let at = board.iter().position(|entry| unify(&pattern, entry, &mut HashMap::new(), &mut Vec::new()));
        let expected = at.map(|at| term(&board.remove(at).text()).to_string());
        hits += usize::from(expected.is_some());
        assert_eq!(own.take_now("model", &pattern.text()), expected, "{}", pattern.text());
    }
    assert!(hits > 500, "{hits}");
}
