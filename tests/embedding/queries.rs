//! Answers, parameters, conversions and the errors of queries.

use std::thread;
use std::time::Duration;

use hornlift::{Builder, Engine, Error, Term, Var, View};

use crate::{answers, formal};

crate::tests! {
    answers_come_only_when_asked_for,
    ending_a_query_runs_its_cleanup,
    parameters_are_never_read_as_text,
    answers_have_their_constraints_and_cycles,
    values_convert_both_ways,
    every_nan_is_the_same,
    a_string_shows_as_prolog_writes_it,
    large_terms_pass_both_ways,
    the_engine_outlives_every_error,
    an_interrupt_ends_only_the_work_under_way,
    state_lasts_from_query_to_query,
    a_small_native_stack_gives_an_error,
    a_tiny_native_stack_gets_no_engine,
}

fn answers_come_only_when_asked_for() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    assert_eq!(engine.query("between(1, inf, N), assertz(seen(N))").take(2).count(), 2);
    drop(engine.query("assertz(seen(never))"));
    assert_eq!(answers(&mut engine, "seen(N)."), "N = 1 ; N = 2");
    assert_eq!(answers(&mut engine, "member(X, [1, 2, 3]), X > 1, !"), "X = 2");
    assert_eq!(answers(&mut engine, "fail"), "");
    assert_eq!(answers(&mut engine, "true ; throw(late) ; true"), "true ; error: uncaught exception `late`");
    // The collector runs between two answers, and moves what the first has bound.
    let goal = "numlist(1, 3, L), member(X, L), numlist(1, 1000, _), garbage_collect, Y = f(X, L)";
    assert!(answers(&mut engine, goal).ends_with("L = [1,2,3], X = 3, Y = f(3,[1,2,3])"));
    Ok(())
}

fn ending_a_query_runs_its_cleanup() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    let goal = "setup_call_cleanup(true, member(_, [1, 2]), assertz(cleaned(How)))";
    engine.query(goal).bind("How", "dropped").next();
    engine.query(goal).bind("How", "once").once()?;
    let mut leaked = engine.query(goal).bind("How", "leaked");
    leaked.next();
    std::mem::forget(leaked);
    assert_eq!(answers(&mut engine, "findall(_How, cleaned(_How), All)"), "All = [dropped,once,leaked]");
    let halted = engine.query("setup_call_cleanup(true, member(_, [1, 2]), halt(4))").once();
    assert_eq!(halted.expect_err("it halts").halt_status(), Some(4));
    Ok(())
}

fn parameters_are_never_read_as_text() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    for text in ["X", "a), halt(1", "'", "\\", "", "nul\0", "日本語", "1"] {
        let answer = engine.query("atom(In), atom_string(In, Out)").bind("In", text).once()?.expect(text);
        assert_eq!(answer.get::<Term>("Out")?, Term::string(text));
    }
    let shared = Term::variable(Var::new(usize::MAX));
    let query = engine.query("A = 1").bind("A", "replaced").bind("A", &shared);
    assert_eq!(query.once()?.expect("an answer").to_string(), "A = 1");
    let query = engine.query("A = 1, nonvar(B)").bind("A", &shared).bind("B", [&shared]);
    assert_eq!(query.once()?.expect("an answer").to_string(), "A = 1, B = [1]");

    let error = engine.query("assertz(ran(X))").bind("Y", 1).once().expect_err("there is no Y");
    assert_eq!(error.to_string(), "the query has no variable `Y` to bind");
    let mut begun = engine.query("member(X, [1, 2])");
    begun.next();
    let error = begun.bind("X", 2).once().expect_err("it has begun");
    assert_eq!(error.to_string(), "`X` cannot be bound, as the query has begun");

    // Code that was compiled for a program without coroutines must not meet one.
    engine.load_text("first", "first(X, Y) :- X = 1, !, Y = one. first(_, other).")?;
    assert_eq!(answers(&mut engine, "first(_, Y)"), "Y = one");
    let freeze = Term::compound("freeze", [shared.clone(), "fail".into()]);
    let answer = engine.query("_Goal, first(_X, Y)").bind("_Goal", freeze).bind("_X", shared).once()?;
    assert_eq!(answer.expect("an answer").to_string(), "Y = other, freeze(_0,fail)");
    Ok(())
}

fn answers_have_their_constraints_and_cycles() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    engine.load_text("wfs", ":- table p/0. p :- tnot(p).")?;
    assert_eq!(answers(&mut engine, "p ; true"), "p ; true");
    assert_eq!(answers(&mut engine, "X = [a|X], Y = g(X, Z)"), "X = _0, Y = g(_0,_1), Z = _1, =(_0,[a|_0])");
    assert_eq!(answers(&mut engine, "freeze(X, fail), (true ; X = 1)"), "X = _0, freeze(_0,fail)");
    assert_eq!(answers(&mut engine, "dif(_Hidden, 1)"), "dif(_0,1)");
    engine.query("use_module(library(clpfd))").once()?;
    assert_eq!(answers(&mut engine, "X in 1..5, (X #> 3 ; X #< 2)"), "X = _0, in(_0,..(4,5)) ; X = 1");
    assert_eq!(answers(&mut engine, "clp_constraint(clpq, [X >= 1])"), "X = _0, {}(>=(_0,1))");
    let error = engine.query("X = f(X), throw(X)").once().expect_err("it throws");
    assert_eq!(error.ball().map(Term::to_string).as_deref(), Some("f(_0)"));
    Ok(())
}

fn values_convert_both_ways() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    let goal =
        r#"Big is In + 1, Huge is 10 ^ 400, Third is 1 rdiv 3, Codes = "hé", Chars = [h, é], Open = [1|_]"#;
    let answer = engine.query(goal).bind("In", u64::MAX).once()?.expect("an answer");
    assert_eq!(answer.get::<u128>("Big")?, 1 << 64);
    assert_eq!((answer.get::<f64>("Big")?, answer.get::<f64>("Third")?), (2_f64.powi(64), 1.0 / 3.0));
    assert_eq!((answer.get::<String>("Codes")?, answer.get::<String>("Chars")?), ("hé".into(), "hé".into()));
    let faults = [
        (answer.get::<u64>("Big").err(), "representation_error(u64): the number does not fit u64"),
        (answer.get::<f64>("Huge").err(), "representation_error(f64): the number does not fit f64"),
        (answer.get::<i64>("Third").err(), "type_error(integer,1r3): in the value of `Third`"),
        (answer.get::<Vec<i64>>("Open").err(), "instantiation_error: in the value of `Open`"),
        (answer.get::<bool>("Missing").err(), "the answer has no variable `Missing`"),
        (Term::from(-1).get::<usize>().err(), "representation_error(usize): the number does not fit usize"),
        (Term::from([-1]).get::<String>().err(), "type_error(text,[-1])"),
    ];
    faults.into_iter().for_each(|(error, shown)| assert_eq!(error.expect(shown).to_string(), shown));
    let nested = vec![("a".to_owned(), vec![true, false]), ("b".to_owned(), vec![])];
    let answer = engine.query("copy_term(In, Out)").bind("In", nested.clone()).once()?.expect("an answer");
    assert_eq!(answer.get::<Vec<(String, Vec<bool>)>>("Out")?, nested);
    Ok(())
}

fn every_nan_is_the_same() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    for nan in [f64::NAN, -f64::NAN, f64::from_bits(u64::MAX)] {
        assert!(engine.query("Own is nan, Own == Given").bind("Given", nan).once()?.is_some());
    }
    Ok(())
}

fn a_string_shows_as_prolog_writes_it() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    for text in ["", "'", "it's \"é\" \\'\n", "\x001\x1b\x7f\u{200b}e\u{301}"] {
        let string = Term::string(text);
        let answer = engine.query("format(atom(Shown), '~q', [S])").bind("S", &string).once()?;
        assert_eq!(string.to_string(), answer.expect("it is written").get::<String>("Shown")?);
    }
    Ok(())
}

fn large_terms_pass_both_ways() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    let deep = (0..50_000).fold(Term::atom("z"), |inner, _| Term::compound("s", [inner, 0.into()]));
    let answer = engine.query("Out = In").bind("In", &deep).once()?.expect("an answer");
    assert!(answer.get::<Term>("Out")? == deep);
    let wide = (0..200).fold(Term::atom("z"), |half, _| Term::compound("t", [half.clone(), half]));
    let answer = engine.query("Out = In").bind("In", wide).once()?.expect("an answer");
    assert!(matches!(answer.get::<Term>("Out")?.view(), View::Compound("t", _)));
    // A copy of the list for each answer would take minutes.
    assert_eq!(engine.query("member(X, List)").bind("List", Vec::from_iter(0..20_000)).count(), 20_000);
    Ok(())
}

fn the_engine_outlives_every_error() -> Result<(), Error> {
    let mut engine = Builder::new().stack_limit(1 << 20).engine()?;
    engine
        .load_text("faults.pl", "deep(N) :- M is N + 1, deep(M), deep(N).\n\nslip :- lenght([], _), nl.")?;
    for _ in 0..2 {
        assert_eq!(formal(&mut engine, "deep(0)"), "resource_error(memory)");
        assert_eq!(formal(&mut engine, "1"), "type_error(callable,1)");
        assert_eq!(formal(&mut engine, "_"), "instantiation_error");
        ["", "a. b.", "foo(", "'"]
            .iter()
            .for_each(|text| assert!(formal(&mut engine, text).starts_with("syntax_error")));
        let error = engine.query("catch(halt(5), _, true)").once().expect_err("it halts");
        assert_eq!((error.halt_status(), error.to_string().as_str()), (Some(5), "halted with status 5"));
        let error =
            engine.query("length(In, _)").bind("In", vec![1.5; 700_000]).once().expect_err("too large");
        assert_eq!(error.formal().map(Term::to_string).as_deref(), Some("resource_error(memory)"));
        assert_eq!(answers(&mut engine, "X is 6 * 7"), "X = 42");
    }
    let error = engine.query("slip").once().expect_err("it is undefined");
    let [place] = error.diagnostics() else { panic!("one diagnostic") };
    assert_eq!(place.to_string(), "faults.pl:3: error: unknown procedure `lenght/2`");
    assert_eq!(place.help.as_deref(), Some("did you mean `length/2`?"));

    let waiting = engine.query("thread_create(halt(6), _, []), thread_get_message(never)").once();
    assert_eq!(waiting.expect_err("the thread halts").halt_status(), Some(6));
    assert_eq!(answers(&mut engine, "X = 1"), "X = 1");
    Ok(())
}

fn an_interrupt_ends_only_the_work_under_way() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    engine.load_text("spin", "spin :- spin.")?;
    let interrupter = engine.interrupter();
    let endless = [
        "catch(spin, _, true)",
        "sleep(1000)",
        "thread_get_message(_)",
        "setup_call_cleanup(true, spin, spin)",
    ];
    for goal in endless.map(Some).into_iter().chain([None]) {
        let (sender, ended) = std::sync::mpsc::channel::<()>();
        let result = thread::scope(|scope| {
            let interrupter = &interrupter;
            scope.spawn(move || {
                while ended.recv_timeout(Duration::from_millis(20)).is_err() {
                    interrupter.interrupt();
                }
            });
            let result = match goal {
                Some(goal) => engine.query(goal).once().map(drop),
                None => engine.load_text("endless", ":- spin.").map(drop),
            };
            sender.send(()).expect("the other thread waits");
            result
        });
        assert!(result.expect_err("it never ends").is_interrupt());
    }
    interrupter.interrupt();
    assert_eq!(answers(&mut engine, "X = 1"), "X = 1");
    let mut paused = engine.query("between(1, inf, _)");
    paused.next();
    interrupter.interrupt();
    assert!(
        paused.next().expect("an error").is_err_and(|error| error.is_interrupt()) && paused.next().is_none()
    );
    drop(paused);
    drop(engine);
    interrupter.interrupt();
    Ok(())
}

fn state_lasts_from_query_to_query() -> Result<(), Error> {
    let mut engine = Builder::new().stack_limit(256 << 10).engine()?;
    engine
        .query("op(700, xfx, likes), set_prolog_flag(double_quotes, atom), b_setval(passing, [1])")
        .once()?;
    assert_eq!(answers(&mut engine, r#"X = (ann likes "tea")"#), "X = likes(ann,tea)");
    // Together, these values are many times the limit.
    engine.query("nb_setval(kept, kept(1.5)), nb_setval(latest, [0])").once()?;
    for round in 0..2000 {
        let goal = "nb_getval(latest, [N|_]), M is N + 1, length(_Rest, 100), nb_setval(latest, [M|_Rest])";
        assert_eq!(engine.query(goal).once()?.expect("an answer").get::<u32>("N")?, round);
    }
    assert_eq!(answers(&mut engine, "nb_getval(kept, X)"), "X = kept(1.5)");
    Ok(())
}

fn a_small_native_stack_gives_an_error() -> Result<(), Error> {
    let work = || {
        let mut engine = Engine::new()?;
        let program = "nest :- setup_call_cleanup(true, true, nest).
            depth(0, 0) :- !. depth(N, D) :- M is N - 1, depth(M, E), D is E + 1.";
        engine.load_text("deep", program)?;
        assert_eq!(formal(&mut engine, "nest"), "resource_error(query_nesting)");
        let folder = tempfile::tempdir().expect("a folder");
        for level in 0..=100 {
            let text = format!(":- include(f{}).", level + 1);
            std::fs::write(folder.path().join(format!("f{level}.pl")), text).expect("a file");
        }
        let error = engine.load_file(folder.path().join("f0")).expect_err("they nest too deep");
        assert!(error.to_string().contains("file nesting"));
        (0..3).for_each(|_| assert_eq!(answers(&mut engine, "depth(100000, D)"), "D = 100000"));
        Ok(())
    };
    thread::Builder::new().stack_size(512 << 10).spawn(work).expect("a thread").join().expect("no panic")
}

fn a_tiny_native_stack_gets_no_engine() -> Result<(), Error> {
    let work = || Engine::new().expect_err("there is no room").to_string();
    // The C library may reuse the stack of a thread that has ended, if it is at most four times as large.
    let thread = thread::Builder::new().stack_size(64 << 10).spawn(work).expect("a thread");
    assert!(
        thread.join().expect("no panic").ends_with("an engine needs more than 384 KiB, and counts on 8 MiB")
    );
    Ok(())
}
