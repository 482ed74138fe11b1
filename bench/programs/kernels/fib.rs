//! The algorithm of `fib.pl`.

include!("driver.rs");

fn answer() -> i64 {
    fib(black_box(32))
}

fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}
