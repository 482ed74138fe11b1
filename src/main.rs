//! The `hornlift` command.

fn main() {
    hornlift::Builder::new().main()
}
