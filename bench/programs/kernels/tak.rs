//! The algorithm of `tak.pl`.

include!("driver.rs");

fn answer() -> i64 {
    tak(black_box(27), black_box(18), black_box(9))
}

fn tak(x: i64, y: i64, z: i64) -> i64 {
    if x <= y { z } else { tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) }
}
