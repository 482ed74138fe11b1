//! What every back end must do. Each case has a board of its own name.

use std::thread;
use std::time::{Duration, Instant};

use hornlift_board::{
    Action, Address, BoardSummary, Commit, ErrorKind, Id, Pause, Request, Term, Uninterrupted, Wait, Woken,
};

use crate::backends::{PATIENCE, Shorthand, client, eventually, term};

pub fn all(address: &Address) {
    summaries_count_terms_leases_and_waiters(address, "summary");
    the_oldest_match_comes_first(address, "oldest");
    names_and_terms_stay_text(address);
    a_wait_ends_with_a_term_or_on_time(address, "wait");
    readers_all_see_what_one_taker_takes(address, "several");
    an_interrupted_wait_takes_nothing(address, "interrupt");
    constraints_are_for_the_client_to_judge(address, "judge");
    a_lease_ends_in_one_of_three_ways(address, "lease");
    a_commit_is_all_or_nothing(address, "commit");
    a_search_goes_past_many_entries(address, "long");
    large_terms_come_back_whole(address, "large");
}

fn summaries_count_terms_leases_and_waiters(address: &Address, board: &str) {
    let mut own = client(address);
    own.tell_all(board, &["a", "b", "c"]);
    let lease = own.wait_for(board, "b", Action::Lease).entry;
    thread::scope(|scope| {
        scope.spawn(|| client(address).wait_for("empty", "f(X, 1+X)", Action::Read));
        own.await_waiters("empty", 1);
        let waiting = own.waiting("empty").expect("a list").remove(0);
        assert_eq!((waiting.action, waiting.pattern.as_str()), (Action::Read, "f(_0,+(1,_0))"));
        assert!(waiting.client.contains(&format!("[{}]", std::process::id())), "{}", waiting.client);
        let summary =
            |name: &str, terms, leased, waiting| BoardSummary { name: name.into(), terms, leased, waiting };
        assert_eq!(own.boards(), Ok(vec![summary("empty", 0, 0, 1), summary(board, 2, 1, 0)]));
        own.tell_all("empty", &["f(_, _)"]);
    });
    assert_eq!(client(address).leased(board, &Term::any(), 0, 10), Ok(vec![lease]));
    assert_eq!(own.leased(board, &term("a"), 0, 10), Ok(vec![]));
}

fn the_oldest_match_comes_first(address: &Address, board: &str) {
    let mut own = client(address);
    own.tell_all(board, &["p(1,a)", "p(X,X)", "p(2,b)", "p(1,c)", "p(1)", "1", "1.0", "\"p\"", "p", "[a|T]"]);
    assert_eq!(own.wait_for(board, "p(2,_)", Action::Read).entry.term, term("p(X,X)"));
    for (pattern, expected) in [
        ("p(2,b)", Some("p(2,b)")),
        ("p(1,_)", Some("p(1,a)")),
        ("p(X,f(X))", Some("p(_0,_0)")),
        ("p(X,X)", None),
        ("p", Some("p")),
        ("1.0", Some("1.0")),
        ("[_,_]", Some("[a|_0]")),
        ("_", Some("p(1,c)")),
    ] {
        assert_eq!(own.take_now(board, pattern).as_deref(), expected, "{pattern}");
    }
    assert_eq!(own.texts(board), ["p(1)", "1", "\"p\""]);
    assert_eq!(own.tell(board, &Term::any()).map_err(|error| error.kind), Err(ErrorKind::Invalid));
}

fn names_and_terms_stay_text(address: &Address) {
    let mut own = client(address);
    let names = ["a b", "a%20b", "{}", "}:{", "*", "a\r\nFLUSHALL\r\n", "é\0"];
    let awkward = |at: usize| format!("'\\r\\n*\\0\\'('\\n{at}]]\\'', \"\\\"\")");
    names.iter().enumerate().for_each(|(at, name)| own.tell_all(name, &[&awkward(at)]));
    let boards = own.boards().expect("a list");
    for (at, name) in names.iter().enumerate() {
        assert!(boards.iter().any(|board| board.name == *name && board.terms == 1), "{name:?}");
        assert_eq!(own.take_now(name, &awkward(at)), Some(term(&awkward(at)).to_string()));
    }
    for name in ["", &"n".repeat(256)] {
        assert_eq!(own.tell(name, &term("a")).map_err(|error| error.kind), Err(ErrorKind::Invalid));
    }
}

fn a_wait_ends_with_a_term_or_on_time(address: &Address, board: &str) {
    let mut own = client(address);
    let deadline = Instant::now() + Duration::from_millis(50);
    assert_eq!(own.find(board, "_", Action::Take, Wait::Until(deadline)), None);
    assert!(Instant::now() >= deadline);
    own.tell_all(board, &["early"]);
    assert!(own.find(board, "early", Action::Take, Wait::Until(deadline)).is_some());
    for (pattern, miss, hit) in
        [("f(1,_)", "f(2,a)", "f(_,b)"), ("g(_,2)", "g(1,1)", "g(1,2)"), ("h(k(1))", "h", "h(k(1))")]
    {
        thread::scope(|scope| {
            let waiter = scope.spawn(|| client(address).find(board, pattern, Action::Take, Wait::Forever));
            own.await_waiters(board, 1);
            own.tell_all(board, &[miss, hit]);
            assert_eq!(waiter.join().expect("no panic").map(|found| found.entry.term), Some(term(hit)));
        });
    }
    assert_eq!(own.texts(board), ["f(2,a)", "g(1,1)", "h"]);
}

fn readers_all_see_what_one_taker_takes(address: &Address, board: &str) {
    let mut own = client(address);
    thread::scope(|scope| {
        let start = |action| scope.spawn(move || client(address).wait_for(board, "n(_)", action).entry.term);
        let readers = [start(Action::Read), start(Action::Read)];
        own.await_waiters(board, 2);
        own.tell_all(board, &["n(0)"]);
        readers.into_iter().for_each(|reader| assert_eq!(reader.join().expect("no panic"), term("n(0)")));
        assert!(own.take_now(board, "n(0)").is_some());
        let takers = [start(Action::Take), start(Action::Take)];
        own.await_waiters(board, 2);
        own.tell_all(board, &["n(1)", "n(2)", "n(3)"]);
        let mut taken = takers.map(|taker| taker.join().expect("no panic").to_string());
        taken.sort();
        assert_eq!(taken, ["n(1)", "n(2)"]);
    });
    assert_eq!(own.texts(board), ["n(3)"]);
}

fn an_interrupted_wait_takes_nothing(address: &Address, board: &str) {
    let (mut own, mut other) = (client(address), client(address));
    let pattern = term("late");
    let request = Request { wait: Wait::Forever, ..Request::new(board, &pattern, Action::Take) };
    let outcome = own.fetch(&request, &mut |_, _| Woken::Interrupted);
    assert_eq!(outcome.map_err(|error| error.kind), Err(ErrorKind::Interrupted));
    assert_eq!(own.waiting(board), Ok(vec![]));

    // The term comes just as the wait is given up.
    let mut race = |descriptor, _| {
        other.await_waiters(board, 1);
        other.tell_all(board, &["late"]);
        Uninterrupted.pause(descriptor, Some(Instant::now() + PATIENCE));
        Woken::Interrupted
    };
    let got = usize::from(own.fetch(&request, &mut race).is_ok());
    assert_eq!(got + own.texts(board).len(), 1);
}

fn constraints_are_for_the_client_to_judge(address: &Address, board: &str) {
    let mut own = client(address);
    let constrained = "'$constrained'(v(X, a), [in(X, 1)])";
    own.tell_all(board, &[constrained, "v(5, b)"]);
    let pattern = term("v(5, _)");
    let request = Request { judge: true, ..Request::new(board, &pattern, Action::Take) };
    let offered = own.fetch(&request, &mut Uninterrupted).expect("an answer").expect("a match");
    assert_eq!((&offered.entry.term, offered.taken), (&term(constrained), false));
    let request = Request { after: offered.entry.id, wait: Wait::Forever, ..request };
    let next = own.fetch(&request, &mut Uninterrupted).expect("an answer").expect("a match");
    assert_eq!((next.entry.term, next.taken), (term("v(5, b)"), true));

    let later = thread::scope(|scope| {
        let waiter = scope.spawn(|| client(address).fetch(&request, &mut Uninterrupted));
        own.await_waiters(board, 1);
        own.tell_all(board, &[constrained]);
        waiter.join().expect("no panic").expect("an answer").expect("a match")
    });
    assert!(!later.taken && later.entry.id > offered.entry.id);
    let claims = [Action::Read, Action::Take, Action::Take, Action::Read]
        .map(|action| own.claim(board, later.entry.id, action));
    assert_eq!(claims, [Ok(true), Ok(true), Ok(false), Ok(false)]);

    assert_eq!(own.take_now(board, "v(5, _)"), None);
    assert_eq!(own.list(board, &pattern, 0, 10), Ok(vec![offered.entry]));
    assert_eq!(own.take_now(board, "v(_, a)"), Some(term(constrained).to_string()));
}

fn a_lease_ends_in_one_of_three_ways(address: &Address, board: &str) {
    let (mut own, mut other) = (client(address), client(address));
    own.tell_all(board, &["t(1)", "t(2)", "t(3)"]);
    let no_lease =
        |outcome: hornlift_board::Result<()>| outcome.is_err_and(|error| error.kind == ErrorKind::NoLease);
    let first = own.wait_for(board, "t(_)", Action::Lease).entry.id;
    assert_eq!(other.texts(board), ["t(2)", "t(3)"]);
    assert!(no_lease(other.finish(board, first)) && no_lease(other.release(board, first)));
    assert!(no_lease(own.finish("elsewhere", first)));
    assert_eq!(own.release(board, first), Ok(()));
    assert!(no_lease(own.release(board, first)));
    assert_eq!(other.texts(board), ["t(2)", "t(3)", "t(1)"]);

    let second = own.wait_for(board, "t(_)", Action::Read).entry.id;
    assert_eq!(own.claim(board, second, Action::Lease), Ok(true));
    assert_eq!(own.finish(board, second), Ok(()));
    assert!(no_lease(own.finish(board, second)));

    own.wait_for(board, "t(3)", Action::Lease);
    thread::scope(|scope| {
        let heir = scope.spawn(|| client(address).find(board, "t(3)", Action::Lease, Wait::Forever));
        other.await_waiters(board, 1);
        drop(own);
        assert!(heir.join().expect("no panic").is_some());
    });
    eventually(|| other.texts(board) == ["t(1)", "t(3)"]);
}

fn a_commit_is_all_or_nothing(address: &Address, board: &str) {
    let mut own = client(address);
    own.tell_all(board, &["a", "b", "c", "d"]);
    let ids: Vec<Id> =
        own.list(board, &Term::any(), 0, 10).expect("a list").iter().map(|entry| entry.id).collect();
    own.wait_for(board, "d", Action::Lease);
    let tell = &[term("x"), term("y")];
    let whole = Commit { keep: &ids[..1], take: &ids[1..3], finish: &ids[3..], tell };
    for (commit, expected) in [
        (Commit { take: &[ids[1], Id::MAX], ..whole }, Ok(false)),
        (Commit { keep: &ids[3..], finish: &[], ..whole }, Ok(false)),
        (Commit { keep: &[], finish: &ids[..1], ..whole }, Err(ErrorKind::NoLease)),
        (Commit { take: &[ids[1], ids[1]], ..whole }, Err(ErrorKind::Invalid)),
        (Commit { tell: &[term("x"), Term::any()], ..whole }, Err(ErrorKind::Invalid)),
    ] {
        assert_eq!(own.commit(board, &commit).map_err(|error| error.kind), expected);
        assert_eq!(own.texts(board), ["a", "b", "c"]);
    }
    assert_eq!(own.commit(board, &whole), Ok(true));
    assert_eq!(own.texts(board), ["a", "x", "y"]);
    assert_eq!(own.leased(board, &Term::any(), 0, 10), Ok(vec![]));
}

fn a_search_goes_past_many_entries(address: &Address, board: &str) {
    let mut own = client(address);
    let tell: Vec<Term> = (0..4000).map(|n| term(&format!("row({n},{})", n % 3999))).collect();
    assert_eq!(own.commit(board, &Commit { tell: &tell, ..Commit::default() }), Ok(true));
    assert_eq!(own.list(board, &term("row(_,0)"), 0, 10).expect("a list").len(), 2);
    assert_eq!(own.take_now(board, "row(_,3998)").as_deref(), Some("row(3998,3998)"));
    assert_eq!(own.take_now(board, "row(_,3998)"), None);
    assert_eq!(own.texts(board).len(), 3999);
}

fn large_terms_come_back_whole(address: &Address, board: &str) {
    let mut own = client(address);
    let large = |last: char| format!("blob(\"{}{last}\",_0)", "x".repeat(600_000));
    own.tell_all(board, &[&large('a'), &large('b'), &large('c')]);
    assert!(own.texts(board) == ['a', 'b', 'c'].map(large));
    assert!(own.take_now(board, &large('c')) == Some(large('c')));
}
