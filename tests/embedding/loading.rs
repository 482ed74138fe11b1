//! Loading texts and files.

use std::fs;

use hornlift::{Diagnostic, Engine, Error};

use crate::answers;

crate::tests! {
    every_fault_has_its_place,
    a_missing_function_has_its_place,
    a_text_replaces_its_namesake,
    files_find_their_neighbours,
    a_load_may_halt,
}

pub const FAULTY: &str =
    "a(X).\nb(1 2).\n  :- fail.\n :- X is foo, a(X).\natom(_).\nc. :- initialization(nowhere).";

fn every_fault_has_its_place() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    let error = engine.load_text("dir/t.pl", FAULTY).expect_err("it is faulty");
    let place = |one: &Diagnostic| one.to_string().split(": ").take(2).collect::<Vec<_>>().join(" ");
    let places: Vec<String> = error.diagnostics().iter().map(place).collect();
    let expected = ["1:3 warning", "2:5 error", "3:3 error", "4:2 error", "5:1 error", "6:4 error"];
    assert_eq!(places, expected.map(|place| format!("dir/t.pl:{place}")));
    assert_eq!((error.to_string().lines().count(), error.formal()), (5, Some(&"load_error".into())));
    assert_eq!(answers(&mut engine, "a(1), c"), "true");
    assert_eq!(engine.load_text("clean", "d.")?, []);
    Ok(())
}

fn a_missing_function_has_its_place() -> Result<(), Error> {
    let warnings = Engine::new()?.load_text("host:80", "\n:- foreign(absent(+int)).\nlast.")?;
    let [warning] = &warnings[..] else { panic!("one warning") };
    assert_eq!((warning.file.as_deref(), warning.line), (Some("host:80"), Some(2)));
    assert!(warning.message.starts_with("there is no foreign function `absent`"));
    Ok(())
}

fn a_text_replaces_its_namesake() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    engine.load_text("caller", "size(N) :- findall(X, item(X), All), length(All, N).")?;
    engine.load_text("items", "item(1). item(2). old.")?;
    assert_eq!(answers(&mut engine, "size(N)"), "N = 2");
    assert_eq!(engine.load_text("items", "item(3).")?, []);
    assert_eq!(answers(&mut engine, "size(N), \\+ current_predicate(old/0)"), "N = 1");
    let warnings = engine.load_text("others", "item(4).")?;
    assert!(warnings[0].message.starts_with("this replaces the definition of `item/1` at items:1"));
    engine.load_text(
        "shapes",
        ":- module(shapes, [area/2]). area(N, A) :- square(N, A). square(N, A) :- A is N * N.",
    )?;
    assert_eq!(answers(&mut engine, "area(3, A), \\+ catch(square(3, _), _, fail)"), "A = 9");
    Ok(())
}

fn files_find_their_neighbours() -> Result<(), Error> {
    let folder = tempfile::tempdir().expect("a folder");
    let write = |name, text: &str| fs::write(folder.path().join(name), text).expect("a file");
    write(
        "main.pl",
        ":- include(part).\n:- initialization(assertz(ran)).\n:- initialization(halt(9), main).",
    );
    write("part.pl", "\npart(Lonely).");
    write("binary.pl", "\x7fELF");
    let mut engine = Engine::new()?;
    let warnings = engine.load_file(folder.path().join("main"))?;
    assert!(warnings[0].to_string().ends_with("/part.pl:2:6: warning: singleton variable `Lonely`"));
    assert_eq!(answers(&mut engine, "ran, part(1)"), "true");
    assert!(
        engine
            .load_file(folder.path().join("binary"))
            .is_err_and(|error| error.to_string().contains("not a text"))
    );
    assert!(engine.load_file(folder.path()).is_err());
    Ok(())
}

fn a_load_may_halt() -> Result<(), Error> {
    let mut engine = Engine::new()?;
    let error = engine.load_text("script", "before(X). :- halt(2). after.").expect_err("it halts");
    assert_eq!((error.halt_status(), error.diagnostics().len()), (Some(2), 1));
    assert_eq!(answers(&mut engine, "before(1), \\+ current_predicate(after/0)"), "true");
    Ok(())
}
