//! The public terms, apart from any machine.

use hornlift::{Term, Var, View};

pub const TESTS: [(&str, fn()); 4] = [
    ("numbers_have_one_form", numbers_have_one_form),
    ("terms_are_shown_without_operators", terms_are_shown_without_operators),
    ("deep_terms_need_no_stack", deep_terms_need_no_stack),
    ("shared_terms_are_compared_once", shared_terms_are_compared_once),
];

fn numbers_have_one_form() {
    let quotient = |above, below| Term::rational(above, below).expect("it is a number");
    assert_eq!(quotient("6", "-3"), Term::integer(-2));
    assert!(matches!(quotient("2", "-6").view(), View::Rational("-1", "3")));
    assert!(matches!(quotient("9223372036854775808", "1").view(), View::BigInteger("9223372036854775808")));
    assert_eq!([("1", "0"), ("", "1"), ("1.5", "1")].map(|(a, b)| Term::rational(a, b)), [None, None, None]);
    assert_ne!(Term::integer(1), Term::float(1.0));
}

fn terms_are_shown_without_operators() {
    let partial = Term::compound(".", [Term::float(1.0), Term::variable(Var::new(2))]);
    let list = Term::list([Term::compound("A b", []), Term::string("s"), partial.clone()]);
    assert_eq!(
        Term::compound("-", [list.clone(), Term::list([])]).to_string(),
        "-(['A b',\"s\",[1.0|_2]],[])"
    );
    assert_eq!((list.items().map(|items| items.len()), partial.items()), (Some(3), None));
}

fn deep_terms_need_no_stack() {
    let deep = || (0..100_000).fold(Term::integer(0), |sum, _| Term::compound("+", [sum, Term::integer(1)]));
    assert!(deep() == deep());
    assert_eq!(deep().to_string().len(), 500_001);
}

fn shared_terms_are_compared_once() {
    let shared =
        |leaf| (0..100).fold(Term::integer(leaf), |half, _| Term::compound("f", [half.clone(), half]));
    assert!(shared(0) == shared(0) && shared(0) != shared(1));
}
