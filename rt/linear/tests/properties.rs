//! Random stores, against plain Fourier-Motzkin elimination and against themselves.
//!
//! `LINEAR_CASES` sets how many are tried.

use fastrand::Rng;
use hornlift_linear::{
    Effort, Form, Function, Inversion, Ratio, Relation, Residual, Scalar, Stop, Store, Var, Watch,
};

const FREELY: Watch = &|_| Ok(());

type Constraint<N> = (Form<N>, Relation);

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("LINEAR_CASES").map_or(400, |count| count.parse().expect("a count"))
}

/// Small coefficients make degenerate vertices and implied equalities common.
fn form<N: Scalar>(rng: &mut Rng, variables: u32) -> Form<N> {
    let terms = (0..rng.usize(1..=3)).map(|_| (Var(rng.u32(..variables)), N::from_integer(rng.i64(-3..=3))));
    Form::new(terms.collect(), N::from_integer(if rng.bool() { 0 } else { rng.i64(-3..=6) }))
}

fn constraint<N: Scalar>(rng: &mut Rng, variables: u32) -> Constraint<N> {
    use Relation::*;
    let relations =
        [Zero, Positive, NonZero, NonNegative, NonNegative, NonNegative, NonNegative, NonNegative];
    (form(rng, variables), relations[rng.usize(..relations.len())])
}

fn store_of<N: Scalar>(variables: u32) -> Store<N> {
    let mut store = Store::default();
    (0..variables).for_each(|_| _ = store.variable());
    store
}

/// Posts a constraint, or leaves the store as it was.
fn offer<N: Scalar>(store: &mut Store<N>, (form, relation): &Constraint<N>) -> bool {
    let checkpoint = store.checkpoint();
    match store.post(form.clone(), *relation, FREELY) {
        Ok(()) => store.take_fixed(&mut Vec::new()),
        Err(stop) => {
            assert_eq!(stop, Stop::Failed);
            store.undo(&checkpoint);
            return false;
        }
    }
    true
}

fn negation<N: Scalar>((form, relation): Constraint<N>) -> Constraint<N> {
    match relation {
        Relation::Zero => (form, Relation::NonZero),
        Relation::NonZero => (form, Relation::Zero),
        Relation::NonNegative => (form.negated(), Relation::Positive),
        Relation::Positive => (form.negated(), Relation::NonNegative),
    }
}

fn entails<N: Scalar>(store: &Store<N>, constraint: &Constraint<N>) -> bool {
    !offer(&mut store.clone(), &negation(constraint.clone()))
}

fn convex_is_feasible(mut system: Vec<Constraint<Ratio>>) -> bool {
    while let Some(var) = system.iter().find_map(|(form, _)| form.variables().next()) {
        let (with, mut without): (Vec<_>, Vec<_>) =
            system.into_iter().partition(|each| each.0.coefficient(var).is_some());
        let factor = |each: &Constraint<Ratio>| each.0.coefficient(var).expect("it has the variable").clone();
        for low in with.iter().filter(|each| factor(each).sign().is_gt()) {
            for high in with.iter().filter(|each| factor(each).sign().is_lt()) {
                let sum = low.0.plus(&factor(low).over(&factor(high)).negated(), &high.0);
                let made = (sum, if low.1 == Relation::Positive { low.1 } else { high.1 });
                if !without.contains(&made) {
                    without.push(made);
                }
            }
        }
        system = without;
    }
    system.iter().all(|(form, relation)| relation.holds(form.constant.sign()))
}

/// A convex set is not covered by finitely many hyperplanes unless one of them covers it.
fn is_feasible(system: &[Constraint<Ratio>]) -> bool {
    let halves =
        |form: &Form<Ratio>, relation| [(form.clone(), relation), (form.clone().negated(), relation)];
    let mut convex = Vec::new();
    for (form, relation) in system {
        match relation {
            Relation::Zero => convex.extend(halves(form, Relation::NonNegative)),
            Relation::NonZero => {}
            _ => convex.push((form.clone(), *relation)),
        }
    }
    let with = |half| convex_is_feasible([convex.clone(), vec![half]].concat());
    let mut disequations = system.iter().filter(|each| each.1 == Relation::NonZero);
    convex_is_feasible(convex.clone())
        && disequations.all(|(form, _)| halves(form, Relation::Positive).into_iter().any(with))
}

#[test]
fn a_constraint_is_accepted_and_a_variable_fixed_exactly_when_elimination_says_so() {
    for seed in seeds() {
        let (mut rng, mut store, mut system) = (Rng::with_seed(seed), store_of::<Ratio>(3), Vec::new());
        for _ in 0..9 {
            system.push(constraint(&mut rng, 3));
            let accepted = offer(&mut store, system.last().unwrap());
            assert_eq!(accepted, is_feasible(&system), "seed {seed}: {system:?}");
            system.truncate(system.len() - usize::from(!accepted));
        }
        for var in (0..3).map(Var) {
            let least = store.minimum(Form::variable(var), FREELY).unwrap();
            let at = least.as_ref().map_or(Ratio::from_integer(-10_000), |least| least.value.clone());
            let allows = |form, relation| is_feasible(&[system.clone(), vec![(form, relation)]].concat());
            assert_eq!(
                allows(Form::offset(var, &at).negated(), Relation::Positive),
                least.is_none(),
                "seed {seed}"
            );
            let near = at.plus(&Ratio::from_float(1e-6).unwrap());
            assert!(allows(Form::offset(var, &near).negated(), Relation::Positive), "seed {seed}");
            assert_eq!(
                store.value(var).is_none(),
                allows(Form::offset(var, &at), Relation::NonZero),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn floats_decide_as_rationals_do() {
    for seed in seeds() {
        let variables = 3 + seed as u32 % 24;
        let (mut exact, mut float) = (store_of::<Ratio>(variables), store_of::<f64>(variables));
        let (mut one, mut other) = (Rng::with_seed(seed), Rng::with_seed(seed));
        for _ in 0..4 * variables {
            let accepted = offer(&mut exact, &constraint(&mut one, variables));
            assert_eq!(offer(&mut float, &constraint(&mut other, variables)), accepted, "seed {seed}");
            let found = [
                exact.minimum(form(&mut one, variables), FREELY).unwrap().map(|least| least.value.to_float()),
                float.minimum(form(&mut other, variables), FREELY).unwrap().map(|least| least.value),
            ];
            match found {
                [Some(a), Some(b)] => {
                    assert!((a - b).abs() <= 1e-7 * a.abs().max(1.0), "seed {seed}: {found:?}")
                }
                _ => assert_eq!(found, [None, None], "seed {seed}"),
            }
        }
        for var in (0..variables).map(Var) {
            assert_eq!(exact.value(var).is_some(), float.value(var).is_some(), "seed {seed}");
        }
    }
}

/// Any operation, which may fail or be interrupted half way.
fn disturb<N: Scalar>(store: &mut Store<N>, rng: &mut Rng) -> Result<(), Stop> {
    let (count, patience) = (store.variable_count() as u32, std::cell::Cell::new(rng.u32(..12)));
    let watch = |_| patience.get().checked_sub(1).map(|left| patience.set(left)).ok_or(Stop::Interrupted);
    match rng.u32(..12) {
        0 => _ = store.variable(),
        1 => _ = store.define(form(rng, count))?,
        2 => _ = store.minimum(form(rng, count), &watch)?,
        3 => store.minimise(form(rng, count), &watch)?,
        4 => _ = store.integer_minimum(&form(rng, count), &[form(rng, count)], &N::ZERO, &watch)?,
        5 => {
            let function = [Function::Multiply, Function::Divide, Function::Max][rng.usize(..3)];
            store.apply(function, [form(rng, count), form(rng, count)], Inversion::Never, &watch)?;
        }
        _ => {
            let (form, relation) = constraint(rng, count);
            store.post(form, relation, &watch)?;
        }
    }
    store.take_fixed(&mut Vec::new());
    Ok(())
}

fn undoing_restores<N: Scalar>() {
    for seed in seeds() {
        let (mut rng, mut store) = (Rng::with_seed(seed), store_of::<N>(6));
        let mut saved = vec![(store.clone(), store.checkpoint())];
        for _ in 0..80 {
            if rng.bool() {
                saved.push((store.clone(), store.checkpoint()));
            }
            if disturb(&mut store, &mut rng).is_err() || rng.u32(..10) == 0 {
                saved.truncate(saved.len().saturating_sub(rng.usize(..2)).max(1));
                let (copy, checkpoint) = saved.last().expect("the first is never dropped");
                store.undo(checkpoint);
                assert!(store == *copy, "seed {seed}");
            }
        }
    }
}

#[test]
fn undoing_restores_the_store_bit_for_bit() {
    undoing_restores::<f64>();
    undoing_restores::<Ratio>();
}

fn constraints_of(residuals: Vec<Residual<Ratio>>) -> Vec<Constraint<Ratio>> {
    let constraint = |residual| match residual {
        Residual::Definition(var, form) => {
            (Form::variable(var).plus(&Ratio::ONE.negated(), &form), Relation::Zero)
        }
        Residual::Linear(form, relation) => (form, relation),
        Residual::Nonlinear(..) => panic!("the store is linear"),
    };
    residuals.into_iter().map(constraint).collect()
}

fn store_with<'a>(variables: u32, system: impl IntoIterator<Item = &'a Constraint<Ratio>>) -> Store<Ratio> {
    let mut store = store_of(variables);
    assert!(system.into_iter().all(|each| offer(&mut store, each)));
    store
}

#[test]
fn a_projection_entails_what_the_store_does_and_no_more() {
    for seed in seeds() {
        let (mut rng, mut store) = (Rng::with_seed(seed), store_of::<Ratio>(6));
        let has_disequations = seed % 4 == 0;
        for _ in 0..rng.usize(3..16) {
            let constraint = constraint(&mut rng, 6);
            _ = (has_disequations || constraint.1 != Relation::NonZero) && offer(&mut store, &constraint);
        }
        let count = rng.u32(1..5);
        let targets: Vec<Var> = (0..count).map(Var).collect();
        for effort in [Effort::Quick, Effort::Thorough] {
            let system = constraints_of(store.project(&targets, effort, FREELY).unwrap());
            let projection = store_with(count + 6, &system);
            let is_closed = system.iter().all(|each| each.0.variables().all(|var| var.0 < count));
            assert!(is_closed || effort == Effort::Quick || has_disequations, "seed {seed}");
            assert!(!is_closed || system.iter().all(|each| entails(&store, each)), "seed {seed}");
            for _ in 0..12 {
                let probe = constraint(&mut rng, count);
                assert_eq!(entails(&store, &probe), entails(&projection, &probe), "seed {seed}");
            }
            // The other direction: a point anywhere on the projection extends to a solution.
            let mut corner = projection.clone();
            for &var in &targets {
                let least = corner.minimum(Form::variable(var), FREELY).unwrap().map(|least| least.value);
                let values = least.into_iter().chain((-12..12).map(|_| Ratio::from_integer(rng.i64(-9..9))));
                _ = values
                    .into_iter()
                    .any(|value| offer(&mut corner, &(Form::offset(var, &value), Relation::Zero)));
            }
            let mut whole = store.clone();
            let mut point = targets
                .iter()
                .filter_map(|&var| Some((Form::offset(var, corner.value(var)?), Relation::Zero)));
            assert!(point.all(|each| offer(&mut whole, &each)), "seed {seed}");

            for (position, each) in
                system.iter().enumerate().filter(|_| effort == Effort::Thorough && !has_disequations)
            {
                let others = store_with(count, system[..position].iter().chain(&system[position + 1..]));
                assert!(!entails(&others, each), "seed {seed}: {each:?} is redundant");
            }
        }
    }
}

#[test]
fn branch_and_bound_finds_the_best_point_of_a_grid() {
    for seed in seeds() {
        let (mut rng, mut store) = (Rng::with_seed(seed), store_of::<Ratio>(3));
        let (integers, three) = ([0, 1].map(|var| Form::variable(Var(var))), Ratio::from_integer(3));
        for form in (0..3).map(|var| Form::variable(Var(var))).flat_map(|form| [form.clone(), form.negated()])
        {
            offer(&mut store, &(form.plus(&three, &Form::number(Ratio::ONE)), Relation::NonNegative));
        }
        (0..5).for_each(|_| _ = offer(&mut store, &constraint(&mut rng, 3)));
        let objective = form(&mut rng, 3);
        let at = |point: [i64; 2]| {
            let mut store = store.clone();
            let fix =
                |var| (Form::offset(Var(var), &Ratio::from_integer(point[var as usize])), Relation::Zero);
            (offer(&mut store, &fix(0)) && offer(&mut store, &fix(1)))
                .then(|| store.minimum(objective.clone(), FREELY).unwrap().unwrap().value)
        };
        let best = (0..49).filter_map(|cell| at([cell / 7 - 3, cell % 7 - 3])).min_by(Ratio::compare);
        let found = store.clone().integer_minimum(&objective, &integers, &Ratio::ZERO, FREELY).ok();
        assert_eq!(found.as_ref().map(|found| found.0.clone()), best, "seed {seed}");
        if let Some((_, vertex)) = found {
            assert_eq!(at([0, 1].map(|var| vertex[var].to_integer().unwrap())), best, "seed {seed}");
        }
    }
}

#[test]
fn a_program_on_which_the_textbook_rule_cycles_is_solved() {
    let (mut store, number) = (store_of::<Ratio>(4), |value| Ratio::from_float(value).unwrap());
    let row = |factors: [f64; 4], constant| {
        Form::new((0..).map(Var).zip(factors.map(number)).collect(), number(constant))
    };
    let rows = [
        row([-0.25, 8.0, 1.0, -9.0], 0.0),
        row([-0.5, 12.0, 0.5, -3.0], 0.0),
        row([0.0, 0.0, -1.0, 0.0], 1.0),
    ];
    for form in (0..4).map(|var| Form::variable(Var(var))).chain(rows) {
        assert!(offer(&mut store, &(form, Relation::NonNegative)));
    }
    let least = store.minimum(row([-0.75, 20.0, -0.5, 6.0], 0.0), FREELY).unwrap();
    assert_eq!(least.unwrap().value, number(-1.25));
}
