//! The models of programs with negation.

use crate::negation::{ordered, stable};
use crate::term::Term;

builtins! {
    /// Model is the sorted list of the atoms of a stable model, and backtracking gives the others. Program is
    /// a list of rules, or in clingo's syntax file(Names) or text(Text).
    extra nondet "stable_model"/2 "+Program, ?Model" => |m, [program, model]| {
        stable::stable_model(m, [program, model, Term::NIL])
    };
    /// As stable_model/2, with the options semantics(supported), const(Name=Value), show(Indicators) and
    /// ground_limit(Count).
    extra nondet "stable_model"/3 "+Program, ?Model, +Options" => stable::stable_model;
    /// True and Undefined are the sorted atoms that are so in the well-founded model of Program, which is as
    /// for stable_model/2. Fails if that model violates a constraint.
    extra det "well_founded_model"/3 "+Program, ?True, ?Undefined" => stable::well_founded_model;
    /// Raises an error unless Rule can stand in an object.
    extra det "$ol_check"/1 "+Rule" => ordered::check_rule;
    /// Literals is the sorted model of a hierarchy of objects.
    extra det "$ol_model"/2 "+Objects, -Literals" => ordered::model;
    /// Pairs has Literal-Reason for each rule of a hierarchy of objects that applies.
    extra det "$ol_reasons"/2 "+Objects, -Pairs" => ordered::reasons;
}
