//! Making terms. A fault gives null, and so does a null part, so that calls can be nested.

use std::ffi::c_char;

use hornlift::{Term, Var};

use super::boundary::{contained, text};

fn built(build: impl FnOnce() -> Option<Term>) -> Option<Box<Term>> {
    contained(build)?.map(Box::new)
}

/// Takes over all the terms of an array, and gives them unless one is null.
unsafe fn parts(count: usize, terms: *const *mut Term) -> Option<Vec<Term>> {
    if terms.is_null() {
        return (count == 0).then(Vec::new);
    }
    // SAFETY: the caller gives that many pointers, each null or to a term that it owns.
    let take = |position| unsafe { terms.add(position).cast::<Option<Box<Term>>>().read() };
    let taken: Vec<Option<Box<Term>>> = (0..count).map(take).collect();
    taken.into_iter().map(|term| term.map(|term| *term)).collect()
}

/// An atom. Each function that makes a term gives null if a text or a part is null or malformed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_atom(name: *const c_char) -> Option<Box<Term>> {
    // SAFETY: the caller gives a string.
    built(|| unsafe { text(name, "name") }.ok().map(Term::atom))
}

/// A Prolog string. Unlike an atom, it takes no memory in the engine once the query is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_string(content: *const c_char) -> Option<Box<Term>> {
    // SAFETY: the caller gives a string.
    built(|| unsafe { text(content, "text") }.ok().map(Term::string))
}

#[unsafe(no_mangle)]
pub extern "C" fn hornlift_integer(value: i64) -> Box<Term> {
    Box::new(Term::integer(value))
}

#[unsafe(no_mangle)]
pub extern "C" fn hornlift_float(value: f64) -> Box<Term> {
    Box::new(Term::float(value))
}

/// The exact quotient of two decimal integers of any size. With a denominator of "1", an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_rational(
    numerator: *const c_char,
    denominator: *const c_char,
) -> Option<Box<Term>> {
    // SAFETY: the caller gives two strings.
    built(|| unsafe { Term::rational(text(numerator, "number").ok()?, text(denominator, "number").ok()?) })
}

/// An unbound variable. Those of one number are one variable.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_variable(number: usize) -> Box<Term> {
    Box::new(Term::variable(Var::new(number)))
}

/// name(args...), or the atom if arity is 0. It takes over the terms, and not the array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_compound(
    name: *const c_char,
    arity: usize,
    args: *const *mut Term,
) -> Option<Box<Term>> {
    // SAFETY: the caller gives a string and an array of terms.
    built(|| unsafe {
        let args = parts(arity, args)?;
        Some(Term::compound(text(name, "name").ok()?, args))
    })
}

/// A proper list. It takes over the terms, and not the array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_list(count: usize, items: *const *mut Term) -> Option<Box<Term>> {
    // SAFETY: the caller gives an array of terms.
    built(|| unsafe { parts(count, items) }.map(Term::list))
}

/// A term of the caller's own, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_copy(term: Option<&Term>) -> Option<Box<Term>> {
    term.cloned().map(Box::new)
}

#[unsafe(no_mangle)]
pub extern "C" fn hornlift_term_free(term: Option<Box<Term>>) {
    drop(term);
}
