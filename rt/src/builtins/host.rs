//! The way from Prolog into a program that embeds it.

builtins! {
    /// Calls the predicate of Goal that the host program has registered.
    extra nondet "$host"/1 "+Goal" => crate::host::predicates::call;
}
