//! The algorithm of `escape_time.pl`.

include!("driver.rs");

fn answer() -> i64 {
    let size: i64 = black_box(300);
    let point = |index: i64| {
        let re = 3.0 * (index % size) as f64 / size as f64 - 2.0;
        let im = 2.0 * (index / size) as f64 / size as f64 - 1.0;
        escape(0.0, 0.0, re, im, 0)
    };
    (0..size * size).map(point).sum()
}

fn escape(x: f64, y: f64, re: f64, im: f64, steps: i64) -> i64 {
    if steps < 200 && x * x + y * y <= 4.0 {
        escape(x * x - y * y + re, 2.0 * x * y + im, re, im, steps + 1)
    } else {
        steps
    }
}
