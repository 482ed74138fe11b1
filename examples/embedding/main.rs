//! A Rust program that keeps a railway's timetable, and leaves the planning of journeys to Prolog.
//!
//! ```sh
//! cargo run --example embedding
//! ```

use hornlift::{Builder, Error, Term};

/// From, to, and the minutes after midnight at which it leaves and arrives.
const TRAINS: [(&str, &str, u32, u32); 5] = [
    ("Leeds", "York", 480, 505),
    ("Leeds", "King's Cross", 495, 630),
    ("York", "King's Cross", 515, 625),
    ("York", "Durham", 500, 545),
    ("York", "Durham", 530, 575),
];

const PLANNER: &str = "
    journey(To, To, Time, Time, []).
    journey(From, To, Earliest, Arrival, [Leg|Legs]) :-
        train(From, Stop, Leaves, Arrives),
        Leaves >= Earliest,
        clock(Leaves, Shown),
        Leg = Shown-Stop,
        journey(Stop, To, Arrives, Arrival, Legs).
";

fn clock(minutes: u32) -> String {
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

pub fn main() -> Result<(), Error> {
    let mut engine = Builder::new()
        .relation("train", 4, |_| {
            let row = |(from, to, leaves, arrives)| {
                Ok([Term::atom(from), Term::atom(to), Term::from(leaves), Term::from(arrives)])
            };
            Ok(TRAINS.map(row))
        })?
        .predicate("clock", 2, |call| {
            call.unify(1, clock(call.get(0)?));
            Ok(true)
        })?
        .engine()?;
    engine.load_text("planner", PLANNER)?;

    for goal in ["King's Cross", "Durham"] {
        for answer in engine.query("journey('Leeds', To, 450, Arrival, Legs)").bind("To", goal) {
            let answer = answer?;
            let legs: Vec<(String, String)> = answer.get("Legs")?;
            let legs: Vec<String> = legs.iter().map(|(time, stop)| format!("{time} to {stop}")).collect();
            println!("{}; there at {}", legs.join(", "), clock(answer.get("Arrival")?));
        }
    }

    if let Err(error) = engine.query("clock(noon, _)").once() {
        println!("{error}");
    }
    Ok(())
}
