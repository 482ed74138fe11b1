// The entry point of every kernel, which itself defines `answer`. The argument is the iteration count.

use std::hint::black_box;

fn main() {
    let count: u64 = std::env::args().nth(1).and_then(|text| text.parse().ok()).expect("an iteration count");
    for _ in 1..count {
        black_box(answer());
    }
    println!("{}", answer());
}
