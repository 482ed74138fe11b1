//! Canonical text, against the frontend's reader and writer, and board URLs.

use std::time::Duration;

use hornlift_board::{Address, Endpoint, ErrorKind, MAX_DEPTH, MAX_TERM_BYTES, Term};
use hornlift_frontend::{Atoms, Tree};

fn canonical(text: &str) -> String {
    Term::parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).to_string()
}

/// The space keeps the text from being taken as canonical.
fn through_the_reader(text: &str) -> Result<Term, ErrorKind> {
    Term::parse(&format!(" {text}")).map_err(|error| error.kind)
}

fn through_a_tree(term: &Term) -> Term {
    let (atoms, mut tree) = (Atoms::new(), Tree::new());
    let root = term.to_tree(&mut tree, &atoms);
    Term::from_view(&mut &tree, root, &atoms).expect("it was a term before")
}

#[test]
fn equal_terms_have_equal_text() {
    for (text, expected) in [
        ("f(X, Y, X, _).", "f(_0,_1,_0,_2)"),
        ("f(_1,_0)", "f(_0,_1)"),
        ("1 + 2 * -3 - -(4)", "-(+(1,*(2,-3)),-(4))"),
        ("(a :- b, c ; d)", ":-(a,;(','(b,c),d))"),
        ("'.'(a,[b|[c|[]]])", "[a,b,c]"),
        ("['.'(a),'.'(a,b,c)|T]", "['.'(a),'.'(a,b,c)|_0]"),
        ("f('abc','[]',{},{a},'[]'(a))", "f(abc,[],{},'{}'(a),'[]'(a))"),
        (
            "f('it''s', \"a\\\"b\", 'é', '\\a\\n\\\\', '', '|')",
            "f('it\\'s',\"a\\\"b\",'é','\\x07\\\\n\\\\','','|')",
        ),
        ("f(007,0x10,0'a,-0,1.50,1.0e100,-0.0,2r4,4r2)", "f(7,16,97,0,1.5,1.0e100,-0.0,1r2,2)"),
        ("f(1.0Inf,-1.0Inf,1.5NaN)", "f(1.0Inf,-1.0Inf,1.5NaN)"),
        ("-123456789012345678901234567890", "-123456789012345678901234567890"),
        ("f(:-,-,[-],-(-),\\+)", "f(:-,-,[-],-(-),\\+)"),
    ] {
        assert_eq!(canonical(text), expected);
        let term = Term::parse(expected).unwrap();
        assert_eq!(term.text(), expected);
        assert_eq!(through_a_tree(&term), term);
        assert_eq!(through_the_reader(expected), Ok(term));
    }
}

#[test]
fn text_that_passes_for_canonical_is_what_the_reader_makes_of_it() {
    #[rustfmt::skip]
    let pieces = [
        "f(", "'.'(", "-(", "'a b'(", "[", "[", "]", "]", ")", ")", ",", ",", "|", "[]", "{}", "(", "a", "-", "+", "_0", "_1",
        "_", "0", "1", "2", ".", "e", "r", "5.0", "'", "'", "\"", "\\", "\\x01\\", "\\x41\\", "\\n", "é", "\u{85}", "/*", "!", ";",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut text: String =
            (0..random.usize(1..6)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        text =
            [format!("g({text})"), format!("[{text}]"), format!("'{text}'"), text][random.usize(..4)].clone();
        let Ok(term) = Term::parse(&text) else { continue };
        accepted += usize::from(term.text() == text);
        assert_eq!(through_the_reader(&text), Ok(term.clone()), "{text}");
        assert_eq!(through_the_reader(term.text()), Ok(term.clone()), "{text}");
        assert_eq!(through_a_tree(&term), term, "{text}");
    }
    assert!(accepted > 2000, "{accepted}");
}

#[test]
fn limits_refuse_and_nothing_recurses() {
    let kind = |text: &str| Term::parse(text).map(drop).map_err(|error| error.kind);
    let nested = |depth: usize| format!("{}a{}", "f(".repeat(depth), ")".repeat(depth));
    let deepest = Term::parse(&nested(MAX_DEPTH)).unwrap();
    assert_eq!(through_a_tree(&deepest), deepest);
    assert_eq!(kind(&nested(MAX_DEPTH + 1)), Err(ErrorKind::Limit));
    assert_eq!(kind(&format!("{}a", "a+".repeat(MAX_DEPTH + 1))), Err(ErrorKind::Limit));
    assert_eq!(kind(&format!("[{}a]", "a,".repeat(2 * MAX_DEPTH))), Ok(()));
    assert_eq!(kind(&"a".repeat(MAX_TERM_BYTES + 1)), Err(ErrorKind::Limit));
    assert_eq!(kind(&format!("f( {})", "a".repeat(2 << 20))), Err(ErrorKind::Limit));
    assert_eq!(kind(&format!("1r{}", "7".repeat(100_000))), Err(ErrorKind::Limit));
    for text in ["", "f(", "a b", "a. b.", "'open", "f(a))"] {
        assert_eq!(kind(text), Err(ErrorKind::Syntax), "{text}");
    }
}

#[test]
fn urls_are_read_and_shown_without_their_secret() {
    let address = Address::parse("redis://ann:p%40ss@one,two:7000,[::1]:7001/3?timeout=0.5").unwrap();
    assert_eq!((address.user.as_deref(), address.token.as_deref()), (Some("ann"), Some("p@ss")));
    assert_eq!(address.timeout, Duration::from_millis(500));
    assert_eq!(format!("{address:?}"), "redis://one:6379,two:7000,[::1]:7001/3");
    assert_eq!(Address::parse("unix:///a/b@c").unwrap().endpoints, [Endpoint::Unix("/a/b@c".into())]);
    assert_eq!(Address::parse("tcp://:secret@host:1").unwrap().to_string(), "tcp://host:1");
    for url in [
        "",
        "/path",
        "unix:",
        "tcp://:secret@host",
        "tcp://:1",
        "tcp://::1:2",
        "rediss://host",
        "redis://h/x",
    ] {
        let error = Address::parse(url).unwrap_err();
        assert!(error.kind == ErrorKind::Address && !error.message.contains("secret"), "{url}: {error}");
    }
}
