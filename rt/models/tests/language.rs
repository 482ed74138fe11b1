//! clingo's syntax: what programs mean, and how faulty ones are refused. The models are those of clingo 5.4.

use hornlift_models::ground::{self, Options};
use hornlift_models::solve::{Search, Semantics};
use hornlift_models::{Fault, NoHost, syntax};

/// The models in order, with ` | ` between.
fn solve(text: &str) -> Result<String, Fault> {
    let program =
        ground::ground(&syntax::parse(text)?, Semantics::Stable, Options { limit: 100_000 }, &mut NoHost)?;
    let (mut search, mut found) = (Search::new(&program, Semantics::Stable, &mut NoHost)?, Vec::new());
    while search.advance(&mut NoHost)? {
        found.push(program.text(program.shown(|atom| search.holds(atom))));
    }
    found.sort();
    Ok(if found.is_empty() { "none".into() } else { found.join(" | ") })
}

#[track_caller]
fn means(text: &str, expected: &str) {
    assert_eq!(solve(text).as_deref(), Ok(expected));
}

/// The faulty text stands on line 2, and gives one message.
#[track_caller]
fn refuses(text: &str, expected: &str) {
    let fault = solve(&format!("ok.\n{text}\nok.")).expect_err("a fault");
    let found: Vec<_> =
        fault.messages().iter().map(|message| (message.place.line(), &*message.text)).collect();
    assert!(matches!(found[..], [(2, text)] if text.contains(expected)), "{found:?}");
}

#[test]
fn arithmetic() {
    means(r"p(-7/2, -7\2, 7/ -2, 7\ -2, 2**3**2, -2**2, 2** -1, 0**0).", "p(-3,-1,-3,1,512,4,0,1)");
    means("p(~5, |-3|, 1?2&4^8, 6&3+1, 0x1f, 0b11, 0o17, (-1)**1000001).", "p(-6,3,9,4,31,3,15,-1)");
    means("p(1/0). p(a+1). p(a..b). p(0** -1). q :- not p(1/0). { r(1/0); s } = 1.", "s");
    means(
        "p(1..3). q(X) :- p(2*X+1). r(X) :- p(3-X), X > 1. s(X) :- -X = 1. #show q/1. #show r/1. #show s/1.",
        "q(0) q(1) r(2) s(-1)",
    );
}

#[test]
fn terms_and_their_order() {
    means(
        r#"p((), (a,), (a,b), f(), "a\n\"\\", #inf, -f(1), - -a)."#,
        r#"p((),(a,),(a,b),f,"a\n\"\\",#inf,-f(1),a)"#,
    );
    means(
        r#"p(#sup; -f(a); g(a,b); (1,2); f(a); "s"; -a; z; 1; #inf)."#,
        r#"p(#inf) p(1) p(z) p(-a) p("s") p(f(a)) p((1,2)) p(g(a,b)) p(-f(a)) p(#sup)"#,
    );
    means("a'(X') :- X' = 1. _b. v(X,Y) :- (X,Y) = (1,2).", "_b a'(1) v(1,2)");
}

#[test]
fn pools_and_intervals() {
    means("p(a,b;c). q((1;2),3). r(|1;-2|).", "p(c) p(a,b) q(1,3) q(2,3) r(1) r(2)");
    means(
        "p(1). a :- not p(1;2). b :- not p(1..2). c :- p(1..2) : #true. d :- p(2;1) : #true.",
        "a b c d p(1)",
    );
    means("{ p(1..2) } = (0;2).", "none");
}

#[test]
fn choices_and_bounds() {
    means("1 < { a; b; c } != 3.", "a b | a c | b c");
    means("{ a; a; b } = 2.", "a b");
    means("{ a } = x.", "none");
    means("{ a } < x.", " | a");
    means("1 { p(1..2); not q } 1. { q }.", " | p(1) q | p(2) q");
    means("{ a; b }. c :- 2 { a; b; c }. :- not c.", "a b c");
    means("q(1). p(X) :- q(X). { r(X) : p(X) } = 1 :- 1 { q(X) }.", "p(1) q(1) r(1)");
}

#[test]
fn every_bound_counts_rightly() {
    for (size, low, high, count) in
        [(14, 1, 1, 14), (50, 0, 1, 51), (9, 4, 5, 252), (11, 9, 10, 66), (13, 2, 2, 78)]
    {
        let models = solve(&format!("{low} {{ p(1..{size}) }} {high}.")).expect("models");
        assert_eq!(models.split(" | ").count(), count);
    }
}

#[test]
fn a_large_bound_is_met() {
    let source = syntax::parse("400 { p(1..1000) } 400.").expect("a program");
    let program = ground::ground(&source, Semantics::Stable, Options::default(), &mut NoHost).expect("rules");
    let mut search = Search::new(&program, Semantics::Stable, &mut NoHost).expect("a search");
    assert!(search.advance(&mut NoHost).expect("an answer"));
    assert_eq!(program.text(program.shown(|atom| search.holds(atom))).split(' ').count(), 400);
}

#[test]
fn conditions() {
    means("n(1..3). least(X) :- n(X), X <= Y : n(Y). #show least/1.", "least(1)");
    means("e(1,2). e(2,3). n(1..3). ok(X) :- n(X); ok(Y) : e(X,Y). #show ok/1.", "ok(1) ok(2) ok(3)");
    means("{ a }. b :- #false : a.", "a | b");
}

#[test]
fn negation() {
    means("p(1,2). q :- not p(_,3). r :- not p(1,_). s :- not not p(_,_).", "p(1,2) q s");
    means("a :- not not a.", " | a");
    means("{ a; c }. not c :- a. 1 > 2 :- not a, not c.", "a | c");
    means("{ p; -p }.", " | -p | p");
}

#[test]
fn directives() {
    means("#const n = m+1. #const m = 2. p(n). n. q(n(1)).", "n p(3) q(n(1))");
    means("#const n = 1. [default] #const n = 2. [override] p(n).", "p(2)");
    means("p(1..2). #show X : p(X). #show done.", "1 2 done p(1) p(2)");
    means("-p(1). q. #show -p/1.", "-p(1)");
    means("p. #show.", "");
    means("#program base. #defined q/0. %* a %* b *% c *% p :- not q. % d", "p");
}

#[test]
fn what_is_lacking_is_named() {
    refuses(":- #count { X : p(X) } > 1.", "the aggregate `#count`");
    refuses("s(S) :- S = #sum { X : p(X) }.", "the aggregate `#sum`");
    refuses("1 #max { 1 : a : b }.", "the aggregate `#max`");
    refuses("n(N) :- N = { a; b }.", "an aggregate that gives a variable its value");
    refuses("#minimize { 1@2 : a }.", "optimisation");
    refuses(":~ a. [1@1]", "optimisation");
    for text in ["a; b.", "a | b :- c.", "a, b.", "p(X) : q(X)."] {
        refuses(text, "disjunction");
    }
    refuses("#external a.", "`#external`");
    refuses("#script (lua) x = a.b #end.", "`#script`");
    refuses("#program step(t).", "`#program`");
    refuses("#include <incmode>.", "built-in `#include`");
    refuses("&diff { a - b } <= 1.", "a theory atom");
    refuses("p(@f(1)).", "an external function");
    refuses("a :- b : a. b :- a.", "recursion through both sides");
    refuses("a :- { a; ok } != 1.", "recursion through an aggregate");
}

#[test]
fn unsafe_variables_are_named() {
    for text in [
        "p(X).",
        "p :- not q(X).",
        "p :- X > 1.",
        "p(X) :- q(X*X).",
        "{ p(X) }.",
        "{ p(X) : q(X) } :- not r(X).",
        "{ a } X.",
        "#show X.",
    ] {
        refuses(text, "unsafe variable `X`");
    }
    refuses("p(X,Y) :- X = Y.", "unsafe variables `X`, `Y`");
    refuses("p(_) :- ok.", "unsafe variable `_`");
}

#[test]
fn syntax_errors_are_named() {
    refuses("p :- \\+ q.", "negation is written `not`");
    refuses("p :- q r.", "expected `,` or `.`, found `r`");
    refuses("p(1,).", "expected a term");
    refuses("p(é).", "only in a string");
    refuses("p(\"a).", "does not end");
    refuses("X :- p(X).", "this is no atom");
    refuses("%* p.", "has no `*%`");
    refuses("#const n = n+1.", "defined by itself");
    refuses("#const n = 1. #const n = 2.", "defined twice");
    refuses("#const n = 1/0.", "has no value");
}

#[test]
fn limits_are_stated() {
    refuses("n(0). n(X+1) :- n(X).", "limit of 100000 atoms and rules");
    refuses("p(1..1000000000000).", "limit of 100000 atoms and rules");
    refuses("t(a). t(f(X,X)) :- t(X).", "symbols in one term");
    refuses("p(2). p(X*X) :- p(X).", "more than 63 bits");
    refuses("p(99999999999999999999).", "more than 63 bits");
    refuses(&format!("p({}).", ["(1;2)"; 40].join(",")), "the pools of this rule");
    for deep in ["f(".repeat(100_000), "-".repeat(100_000), "1+".repeat(100_000), "2**".repeat(100_000)] {
        refuses(&format!("p({deep}1)."), "nested more than 500 deep");
    }
}

#[test]
fn long_chains_need_no_stack() {
    let rules: String =
        (0..20_000).rev().map(|number| format!("p({}) :- p({number}).\n", number + 1)).collect();
    means(&format!("{rules} {{ p(0) }}. p(0) :- p(20000). #show. #show a : p(20000)."), " | a");
    let deep =
        solve("n(0,z). n(I+1,s(X)) :- n(I,X), I < 20000. #show. #show X : n(20000,X).").expect("a model");
    assert_eq!(deep.len(), 60_001);
    means(&format!("q(1). p({}X{}) :- q(X). #show q/1.", "f(".repeat(490), ")".repeat(490)), "q(1)");
}
