//! The small runtime image: no code generator and no commands. `hornlift build --runtime` links a
//! program into a copy of it. What that program loads or asserts while it runs is interpreted.

use hornlift_rt::embedded::RUNTIME_VERSION;
use hornlift_rt::image::start;

fn main() {
    start::main(|| start::run_embedded(|_| {}).unwrap_or_else(explain))
}

/// What the image does by itself. Gives the exit status.
fn explain() -> i32 {
    if std::env::args_os().skip(1).eq(["--version"]) {
        println!("hornlift-runtime {RUNTIME_VERSION}");
        return 0;
    }
    eprintln!(
        "This is the small runtime of Hornlift {RUNTIME_VERSION}, and holds no program. To give it one:\n\n    \
         hornlift build --runtime hornlift-runtime FILE"
    );
    2
}
