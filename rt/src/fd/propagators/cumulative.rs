//! At no time do the running tasks use more than a limit. The fields are the limit, then the start,
//! duration, end and use of each task, all finite. `start + duration = end` is posted beside it.
//!
//! A task runs for certain from its latest start to its earliest end. Those parts make a profile,
//! and each task is moved off the stretches where it would not fit (time-tabling).

use smallvec::SmallVec;

use super::is_ground;
use crate::fd::store::{Class, Priority, Propagator, Var};
use crate::fd::wide::Wide;
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

pub static CUMULATIVE: Class = Class { priority: Priority::Global, run, goal, is_arithmetic: false };

/// A stretch of time, without its end, and what is used during it.
#[derive(Clone, Copy)]
struct Stretch {
    from: i64,
    to: i64,
    height: Wide,
}

fn tasks(p: Propagator) -> impl Iterator<Item = [Var; 4]> {
    (1..p.fields()).step_by(4).map(move |field| p.vars(field))
}

fn certain_part([start, duration, end, usage]: [Var; 4]) -> Stretch {
    Stretch { from: start.max(), to: end.min().max(start.min() + duration.min()), height: usage.min().into() }
}

fn profile(parts: &[Stretch]) -> SmallVec<[Stretch; 32]> {
    let real = parts.iter().filter(|part| part.from < part.to && part.height > 0);
    let mut changes: SmallVec<[(i64, i64); 64]> =
        real.flat_map(|part| [(part.from, part.height as i64), (part.to, -part.height as i64)]).collect();
    changes.sort_unstable();
    let mut height = 0;
    let stretches = changes.array_windows().map(|&[(from, change), (to, _)]| {
        height += Wide::from(change);
        Stretch { from, to, height }
    });
    stretches.filter(|stretch| stretch.from < stretch.to && stretch.height > 0).collect()
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (limit, parts): (Wide, SmallVec<[Stretch; 32]>) =
        (p.integer(0).into(), tasks(p).map(certain_part).collect());
    let profile = profile(&parts);
    let peak = profile.iter().map(|stretch| stretch.height).max().unwrap_or(0);
    require(peak <= limit)?;
    for ([start, duration, end, usage], own) in tasks(p).zip(parts) {
        if start.is_fixed() && duration.is_fixed() && usage.is_fixed()
            || peak + Wide::from(usage.max()) <= limit
        {
            continue;
        }
        for stretch in &profile {
            if own.from <= stretch.from && stretch.to <= own.to {
                usage.set_max(m, (limit - stretch.height + own.height) as i64)?;
            } else if stretch.height + own.height > limit {
                start.remove_between(m, stretch.from - duration.min() + 1, stretch.to - 1)?;
                if start.max() < stretch.to {
                    end.set_max(m, stretch.from)?;
                }
            }
        }
    }
    Ok(())
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    (!is_ground(p)).then(|| {
        let mut all = Vec::new();
        for task in tasks(p) {
            let ([start, duration, end, usage], name) = (task.map(|var| var.term(m)), m.variable());
            all.push(m.structure("task", &[start, duration, end, usage, name]));
        }
        let limit = m.structure("limit", &[p.field(0)]);
        let lists = [m.list(&all), m.list(&[limit])];
        m.structure("cumulative", &lists)
    })
}
