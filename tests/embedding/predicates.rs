//! Predicates written in Rust. `predicates.pl` tries them in every mode.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hornlift::{Builder, Error, Term, Var};

use crate::answers;

crate::tests! {
    some_names_are_refused,
    an_iterator_is_lazy_and_is_dropped,
    a_predicate_may_use_another_engine,
}

/// Unwinds without a message on standard error.
fn panic_quietly<T>() -> T {
    std::panic::resume_unwind(Box::new("out of tea"))
}

struct Explosive;

impl Drop for Explosive {
    fn drop(&mut self) {
        panic_quietly()
    }
}

pub fn builder() -> Result<Builder, Error> {
    Builder::new()
        .predicate("add", 3, |call| {
            call.unify(2, call.get::<i64>(0)? + call.get::<i64>(1)?);
            Ok(true)
        })?
        .predicate("even", 1, |call| Ok(call.get::<i64>(0)? % 2 == 0))?
        .predicate("sum_list", 2, |call| {
            call.unify(1, "from_rust");
            Ok(true)
        })?
        .predicate("replaced", 0, |_| Ok(false))?
        .predicate("panics", 0, |_| panic_quietly())?
        .predicate("strays", 1, |call| {
            call.unify(call.get(0)?, 0);
            Ok(true)
        })?
        .relation("count", 2, |call| Ok((1..=call.get::<i64>(0)?).map(|number| Ok([number]))))?
        .relation("wrapped", 2, |call| {
            let (item, fresh) = (call.args()[0].clone(), Term::variable(Var::new(99)));
            Ok(["a", "b"]
                .map(|name| Ok([Term::compound(name, [item.clone(), fresh.clone(), fresh.clone()])])))
        })?
        .relation("falters", 1, |_| Ok([Ok([1]), Err(Error::domain_error("tea", &"coffee".into()))]))?
        .relation("collapses", 1, |_| {
            Ok((1..).map(|number| if number < 2 { Ok([number]) } else { panic_quietly() }))
        })?
        .relation("explodes", 1, |_| {
            let explosive = Explosive;
            Ok((1..).map(move |number| Ok([(number, &explosive).0])))
        })?
        .relation("overflows", 1, |_| Ok([Ok([1, 2])]))
}

fn some_names_are_refused() -> Result<(), Error> {
    for (name, arity, why) in [
        ("add", 3, "`add/3` has been added already"),
        ("atom_length", 2, "`atom_length/2` is built in, and cannot be replaced"),
        (",", 2, "`,/2` is built in, and cannot be replaced"),
        ("wide", 1024, "`wide` has too many arguments"),
    ] {
        assert_eq!(builder()?.predicate(name, arity, |_| Ok(true)).expect_err(name).message(), Some(why));
    }
    let mut engine = builder()?.predicate("add", 1023, |_| Ok(true))?.engine()?;
    assert_eq!(answers(&mut engine, "functor(_Goal, add, 1023), _Goal, add(1, 2, X)"), "X = 3");
    Ok(())
}

fn an_iterator_is_lazy_and_is_dropped() -> Result<(), Error> {
    let taken = Arc::new(AtomicUsize::new(0));
    let counter = Arc::downgrade(&taken);
    let builder = Builder::new().relation("ticket", 1, move |_| {
        let counter = counter.upgrade().expect("the test holds it");
        Ok(std::iter::repeat_with(move || Ok([counter.fetch_add(1, Ordering::Relaxed)])))
    })?;
    let mut engine = builder.engine()?;
    assert_eq!(answers(&mut engine, "ticket(X), X >= 2, !"), "X = 2");
    assert_eq!(engine.query("ticket(_)").take(2).count(), 2);
    assert!(engine.query("ticket(_), throw(up)").once().is_err());
    assert_eq!((taken.load(Ordering::Relaxed), Arc::strong_count(&taken)), (6, 1));
    Ok(())
}

fn a_predicate_may_use_another_engine() -> Result<(), Error> {
    let builder = Builder::new().predicate("apart", 1, |call| {
        Ok(hornlift::Engine::new()?.query("Goal").bind("Goal", &call.args()[0]).once()?.is_some())
    })?;
    let mut engine = builder.engine()?;
    assert_eq!(answers(&mut engine, "apart(assertz(a)), \\+ current_predicate(a/0)"), "true");
    assert_eq!(answers(&mut engine, "catch(apart(throw(up)), Ball, true)"), "Ball = up");
    assert_eq!(answers(&mut engine, "apart(halt(3))"), "error: halted with status 3");
    Ok(())
}
