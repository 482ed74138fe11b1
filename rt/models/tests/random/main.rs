//! Compares the models of seeded random programs with those of the definitions, and of clingo and SWI-Prolog.
//!
//! `RANDOM_PROGRAMS` is how many programs each test takes, and `RANDOM_SEED` the first seed.

mod definitions;
mod generator;
mod ordered;
mod peers;

use std::collections::BTreeSet;
use std::ops::Range;

use definitions::Propositional;
use hornlift_models::analysis::{Class, Guarantee, Report, Verdict};
use hornlift_models::ground::{self, Options};
use hornlift_models::solve::{Search, Semantics, Truth, WellFounded};
use hornlift_models::{NoHost, syntax};

type Atoms = BTreeSet<String>;

fn seeds(default: u64) -> Range<u64> {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let first = number("RANDOM_SEED", 0);
    first..first + number("RANDOM_PROGRAMS", default)
}

fn atoms(text: &str) -> Atoms {
    text.split_whitespace().map(str::to_owned).collect()
}

fn grounded(text: &str, semantics: Semantics) -> ground::Program {
    let program = syntax::parse(text)
        .and_then(|source| ground::ground(&source, semantics, Options::default(), &mut NoHost));
    program.unwrap_or_else(|fault| panic!("{fault:?} in\n{text}"))
}

/// Sorted, with any that is found twice kept twice.
fn models(text: &str, semantics: Semantics) -> Vec<Atoms> {
    let program = grounded(text, semantics);
    let (mut search, mut found) =
        (Search::new(&program, semantics, &mut NoHost).expect("a search"), Vec::new());
    while search.advance(&mut NoHost).expect("an answer") {
        found.push(atoms(&program.text(program.shown(|atom| search.holds(atom)))));
    }
    found.sort();
    found
}

/// The true atoms and the undefined ones.
fn well_founded(text: &str) -> [Atoms; 2] {
    let program = grounded(text, Semantics::WellFounded);
    let model = WellFounded::new(&program, &mut NoHost).expect("a model");
    [Truth::True, Truth::Undefined].map(|truth| atoms(&program.text(model.shown(&program, truth))))
}

#[test]
fn models_are_those_of_brute_force() {
    for seed in seeds(1000) {
        let program = Propositional::random(seed, true);
        let text = program.text();
        assert_eq!(models(&text, Semantics::Stable), program.stable_models(), "seed {seed}:\n{text}");
        assert_eq!(models(&text, Semantics::Supported), program.supported_models(), "seed {seed}:\n{text}");
    }
}

/// Regions full of models alternate with barren ones, so the search changes hands between solver and sweep.
#[test]
fn thousands_of_models_are_each_found_once() {
    const SIZE: usize = 13;
    for seed in seeds(25) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut literal = || (rng.usize(..SIZE), rng.bool());
        let gates = [literal(), literal()];
        let forbidden: Vec<Vec<(usize, bool)>> = (0..60 + seed as usize % 60)
            .map(|number| match number {
                0..4 => (0..2 + number).map(|_| literal()).collect(),
                _ => vec![gates[number % 2], literal(), literal(), literal()],
            })
            .collect();
        let most = 6 + seed as u32 % 8;
        let mut text = format!("{{ p(0..{}) }} {most}.\n", SIZE - 1);
        for body in &forbidden {
            let written =
                |&(atom, holds): &(usize, bool)| format!("{}p({atom})", if holds { "" } else { "not " });
            text += &format!(":- {}.\n", body.iter().map(written).collect::<Vec<_>>().join(", "));
        }
        let has = |set: u32, atom: usize| set >> atom & 1 == 1;
        let mut expected: Vec<Atoms> = (0..1_u32 << SIZE)
            .filter(|set| set.count_ones() <= most)
            .filter(|&set| {
                !forbidden.iter().any(|body| body.iter().all(|&(atom, holds)| has(set, atom) == holds))
            })
            .map(|set| (0..SIZE).filter(|&atom| has(set, atom)).map(|atom| format!("p({atom})")).collect())
            .collect();
        expected.sort();
        assert!(models(&text, Semantics::Stable) == expected, "seed {seed}:\n{text}");
    }
}

/// Whichever way `gate` is decided, one half of the search is a proof that plain backtracking gives up on.
#[test]
fn a_barren_region_between_models_is_left_to_the_solver() {
    for gate in ["gate", "not gate"] {
        let text = format!(
            "{{ gate }}. {{ p(1..8) }}. 1 {{ in(P,1..6) }} 1 :- P = 1..7, {gate}. :- in(P,H), in(Q,H), P < Q."
        );
        let mut found = models(&text, Semantics::Stable);
        assert_eq!(found.len(), 256, "{gate}");
        found.dedup();
        assert_eq!(found.len(), 256, "{gate}");
    }
}

#[test]
fn the_well_founded_model_is_the_alternating_fixed_point() {
    for seed in seeds(1000) {
        let program = Propositional::random(seed, false);
        assert_eq!(
            well_founded(&program.text()),
            program.well_founded_model(),
            "seed {seed}:\n{}",
            program.text()
        );
    }
}

#[test]
fn rules_with_variables_mean_all_their_instances() {
    for seed in seeds(300) {
        let program = generator::Datalog::random(seed);
        let (text, expanded) = (program.text("not "), program.instances());
        for semantics in [Semantics::Stable, Semantics::Supported] {
            assert_eq!(
                models(&text, semantics),
                models(&expanded, semantics),
                "seed {seed}, {semantics:?}:\n{text}"
            );
        }
        assert_eq!(well_founded(&text), well_founded(&expanded), "seed {seed}:\n{text}");
    }
}

fn report(text: &str) -> Report {
    Report::of(&syntax::parse(text).expect("a program"), Options::default(), &mut NoHost).expect("a report")
}

fn check_guarantees(text: &str) {
    let stable = models(text, Semantics::Stable);
    for (guarantee, _) in report(text).guarantees() {
        let holds = match guarantee {
            Guarantee::OneStableModel => {
                let [truths, undefined] = well_founded(text);
                stable == [truths] && undefined.is_empty()
            }
            Guarantee::AtMostOneStableModel => stable.len() <= 1,
            Guarantee::SomeStableModel => !stable.is_empty(),
            Guarantee::SomeStableModelWithoutConstraints => {
                !models(&generator::without_constraints(text), Semantics::Stable).is_empty()
            }
            Guarantee::SupportedModelsAreStable => models(text, Semantics::Supported) == stable,
        };
        assert!(holds, "{guarantee:?} is false of\n{text}");
    }
}

#[test]
fn what_the_classes_guarantee_is_true() {
    for seed in seeds(300) {
        check_guarantees(&Propositional::random(seed, seed % 2 == 0).text());
        check_guarantees(&generator::Datalog::random(seed).text("not "));
        check_guarantees(&generator::rich(seed));
    }
}

#[test]
fn classes_follow_their_definitions_and_witnesses_are_cycles() {
    for seed in seeds(1000) {
        let program = Propositional::random(seed, false);
        let (text, [has_negative, has_odd, has_positive]) = (program.text(), program.cycles());
        let report = report(&text);
        let fails = [has_negative, has_odd, has_positive, has_negative, has_odd, has_odd];
        for (class, fails) in Class::ALL.into_iter().zip(fails) {
            let Verdict::Fails(witness) = report.verdict(class) else {
                assert!(
                    !fails && *report.verdict(class) == Verdict::Holds,
                    "seed {seed}, {class:?}:\n{text}"
                );
                continue;
            };
            assert!(fails, "seed {seed}, {class:?}:\n{text}");
            for (link, next) in witness.links.iter().zip(witness.links.iter().cycle().skip(1)) {
                let line = text.lines().nth(link.place.line() as usize - 1).expect("a line");
                let (from, to) = (link.from.trim_end_matches("/0"), link.to.trim_end_matches("/0"));
                let (head, body) = line.trim_end_matches('.').split_once(" :- ").expect("a rule");
                let premise = [link.sign.prefix(), to].concat();
                assert!(
                    link.to == next.from && head == from && body.split(", ").any(|found| found == premise)
                );
            }
            let negations = witness.links.iter().filter(|link| link.sign == syntax::Sign::Negative).count();
            assert!(match class {
                Class::Stratified | Class::LocallyStratified => negations > 0,
                Class::PositiveOrderConsistent => negations == 0,
                _ => negations % 2 == 1,
            });
        }
    }
}
