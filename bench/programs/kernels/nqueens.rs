//! The algorithm of `nqueens.pl`.

include!("driver.rs");

struct Cell<'a>(i64, List<'a>);
type List<'a> = Option<&'a Cell<'a>>;

fn answer() -> i64 {
    place(black_box(10), black_box(10), None)
}

fn place(left: i64, size: i64, placed: List) -> i64 {
    if left == 0 {
        return 1;
    }
    let mut count = 0;
    for column in 1..size + 1 {
        if safe(placed, column, 1) {
            count += place(left - 1, size, Some(&Cell(column, placed)));
        }
    }
    count
}

fn safe(placed: List, column: i64, distance: i64) -> bool {
    let Some(&Cell(queen, queens)) = placed else { return true };
    queen != column
        && queen != column + distance
        && queen != column - distance
        && safe(queens, column, distance + 1)
}
