//! The `hornlift` command with one more solver, `difference`.
//!
//! ```sh
//! cargo run --example difference -- run examples/difference/schedule.pl
//! ```

pub mod solver;

pub fn main() -> Result<(), hornlift::Error> {
    hornlift::Builder::new()
        .solver("difference", "Bounds on differences of integers", solver::Difference::default)?
        .main()
}
