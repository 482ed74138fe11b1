//! The examples of Fages's paper, each with the paper's result.

use hornlift_models::analysis::{Class, Guarantee, Report, Verdict};
use hornlift_models::ground::{self, Options};
use hornlift_models::solve::{Search, Semantics};
use hornlift_models::{NoHost, syntax};

fn grounded(text: &str, semantics: Semantics) -> ground::Program {
    let source = syntax::parse(text).expect("a program");
    ground::ground(&source, semantics, Options::default(), &mut NoHost).expect("a ground program")
}

fn models(text: &str, semantics: Semantics) -> Vec<String> {
    let program = grounded(text, semantics);
    let (mut search, mut found) =
        (Search::new(&program, semantics, &mut NoHost).expect("a search"), Vec::new());
    while search.advance(&mut NoHost).expect("an answer") {
        found.push(program.text(program.shown(|atom| search.holds(atom))));
    }
    found.sort();
    found
}

fn report(text: &str) -> Report {
    let options = Options { limit: 10_000 };
    Report::of(&syntax::parse(text).expect("a program"), options, &mut NoHost).expect("a report")
}

/// A letter for each class, in the order of [`Class::ALL`]: stratified, call-consistent,
/// positive-order-consistent, locally stratified, negative-cycle-free, order-consistent.
fn classes(text: &str) -> String {
    let report = report(text);
    let letter = |class| match report.verdict(class) {
        Verdict::Holds => 'y',
        Verdict::Fails(_) => 'n',
        Verdict::Unknown(_) => '?',
    };
    Class::ALL.into_iter().map(letter).collect()
}

#[test]
fn an_even_loop_is_call_consistent_but_not_stratified() {
    let text = "b :- not a. a :- not b.";
    assert_eq!(classes(text), "nyynyy");
    assert_eq!(report(text).guarantees()[0], (Guarantee::SomeStableModel, Class::CallConsistent));
    assert_eq!(models(text, Semantics::Stable), ["a", "b"]);
}

/// Section 2 and theorem 3.6. It has no stable model, so none may be guaranteed.
#[test]
fn a_negative_cycle_free_program_may_be_in_no_other_class() {
    let text = "p(X) :- p(s(X)). p(X) :- not p(s(X)).";
    assert_eq!(classes(text), "nnnnyn");
    assert_eq!(report(text).guarantees(), []);
}

#[test]
fn p2_has_two_supported_models_and_one_stable_model() {
    let text = "p :- p. q :- not p.";
    assert_eq!(models(text, Semantics::Supported), ["p", "q"]);
    assert_eq!(models(text, Semantics::Stable), ["q"]);
    assert_eq!(classes(text), "yynyyy");
}

/// Its other supported model is infinite, and the grounder says that it has left something out.
#[test]
fn the_one_stable_model_of_p3_is_empty() {
    let text = "p(X) :- p(s(X)). constant(a). #show p/1.";
    assert_eq!(models(text, Semantics::Stable), [""]);
    assert_eq!(models(text, Semantics::Supported), [""]);
    assert!(grounded(text, Semantics::Supported).warnings[0].text.contains("infinitely many atoms"));
    assert_eq!(classes(text), "yynyyy");
}

/// Section 3: a positive premise becomes the negation of its negation.
#[test]
fn double_negation_makes_the_supported_models_stable() {
    let text = "p :- not bar_p. bar_p :- not p. q :- not p. #show p/0. #show q/0.";
    assert_eq!(*report(text).verdict(Class::PositiveOrderConsistent), Verdict::Holds);
    assert_eq!(models(text, Semantics::Stable), models("p :- p. q :- not p.", Semantics::Supported));
}

/// Section 4 has one such rule for each number of `s`, and then the completion is inconsistent.
#[test]
fn negation_of_larger_terms_is_negative_cycle_free_and_guarantees_no_model() {
    let text = "p(X) :- not p(s(X)). p(X) :- not p(s(s(X))). p(X) :- not p(s(s(s(X)))).";
    assert_eq!(classes(text), "nnyny?");
    assert_eq!(
        report(text).guarantees(),
        [(Guarantee::SupportedModelsAreStable, Class::PositiveOrderConsistent)]
    );
}

#[test]
fn only_a_positive_loop_needs_the_check_for_unfounded_sets() {
    let has_loops = |text: &str| {
        let program = grounded(text, Semantics::Stable);
        Search::new(&program, Semantics::Stable, &mut NoHost).expect("a search").has_positive_loops()
    };
    let rules = "{ on(X,Y) } :- arc(X,Y). reached(1). reached(Y) :- reached(X), on(X,Y). arc(1,2). arc(2,3).";
    assert!(!has_loops(rules));
    assert!(has_loops(&format!("{rules} arc(3,2).")));
}

#[test]
fn the_ground_program_or_the_sizes_of_terms_decide_the_local_classes() {
    let game = "win(X) :- move(X,Y), not win(Y). move(a,b). move(b,c).";
    assert_eq!(classes(game), "nnyyyy");
    assert_eq!(classes(&format!("{game} move(c,b).")), "nnynyy");
    assert_eq!(classes(&format!("{game} move(c,a).")), "nnynnn");
    assert_eq!(classes("even(0). even(s(X)) :- nat(X), not even(X). nat(0). nat(s(X)) :- nat(X)."), "nnyyyy");
    assert_eq!(classes("even(0). even(X+1) :- nat(X), not even(X). nat(0). nat(X+1) :- nat(X)."), "nn????");
}
