//! A durable server that is killed under load loses nothing that it has acknowledged.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use hornlift_board::{Action, Client, Commit, Entry, ErrorKind, Request, Result, Term, Uninterrupted, Wait};

use crate::site::{Site, eventually};

const KILLS: usize = 20;

/// What one client knows when its connection ends.
#[derive(Default)]
struct Knowledge {
    told: Vec<u64>,
    taken: Vec<u64>,
    /// It has asked to take a term, and had no answer.
    may_have_taken: usize,
}

fn number(entry: &Entry) -> u64 {
    entry.term.text().trim_matches(|c: char| !c.is_ascii_digit()).parse().expect("a number")
}

fn produce(client: &mut dyn Client, next: &AtomicU64, knowledge: &mut Knowledge) -> Result<()> {
    let n = next.fetch_add(1, Ordering::Relaxed);
    client.tell("main", &Term::parse(&format!("item({n})"))?)?;
    knowledge.told.push(n);
    Ok(())
}

/// On a lease, it turns an item into a result in one commit.
fn consume(client: &mut dyn Client, action: Action, knowledge: &mut Knowledge) -> Result<()> {
    knowledge.may_have_taken = usize::from(action == Action::Take);
    let pattern = Term::parse("item(_)")?;
    let request = Request { wait: Wait::Forever, ..Request::new("main", &pattern, action) };
    let entry = client.fetch(&request, &mut Uninterrupted)?.expect("there is no time-out").entry;
    if action == Action::Take {
        knowledge.taken.push(number(&entry));
        return Ok(());
    }
    let tell = &[Term::parse(&format!("result({})", number(&entry)))?];
    client.commit("main", &Commit { finish: &[entry.id], tell, ..Commit::default() }).map(drop)
}

fn contents(client: &mut dyn Client) -> Vec<u64> {
    let (mut numbers, mut after) = (Vec::new(), 0);
    while let page @ [.., last] = &client.list("main", &Term::any(), after, 1000).expect("a list")[..] {
        after = last.id;
        numbers.extend(page.iter().map(number));
    }
    numbers
}

#[test]
fn twenty_kills_lose_nothing_acknowledged() {
    let (site, next, mut random) = (Site::new(), AtomicU64::new(0), fastrand::Rng::with_seed(9));
    let (mut owed, mut taken, mut doubts) = (BTreeSet::new(), BTreeSet::new(), 0);
    for round in 0..=KILLS {
        // This one dies while it makes, checks or repairs its file.
        let starting = site.launch(&["--data", "data"]);
        thread::sleep(Duration::from_micros(random.u64(..20_000)));
        drop(starting);

        let server = site.serve(&["--data", "data"]);
        let numbers = contents(&mut *site.client());
        let present: BTreeSet<u64> = numbers.iter().copied().collect();
        assert_eq!(present.len(), numbers.len(), "a term is there twice");
        assert!(present.is_disjoint(&taken), "a term that was taken is back");
        let missing: Vec<&u64> = owed.difference(&present).collect();
        assert!(missing.len() <= doubts, "after kill {round}, these are lost: {missing:?}");
        if round == KILLS {
            break;
        }

        let roles =
            [None, None, None, None, None, Some(Action::Take), Some(Action::Lease), Some(Action::Lease)];
        let knowledge = thread::scope(|scope| {
            let goal = next.load(Ordering::Relaxed) + random.u64(20..400);
            let clients = roles.map(|role| {
                let (mut client, mut knowledge, next) = (site.client(), Knowledge::default(), &next);
                scope.spawn(move || {
                    let mut step = || match role {
                        None => produce(&mut *client, next, &mut knowledge),
                        Some(action) => consume(&mut *client, action, &mut knowledge),
                    };
                    let error = std::iter::repeat_with(&mut step).find_map(Result::err);
                    assert_eq!(error.map(|error| error.kind), Some(ErrorKind::Lost));
                    knowledge
                })
            });
            eventually(|| next.load(Ordering::Relaxed) >= goal);
            drop(server);
            clients.map(|client| client.join().unwrap())
        });
        for &n in knowledge.iter().flat_map(|each| &each.taken) {
            assert!(taken.insert(n), "{n} was taken twice");
        }
        let told = knowledge.iter().flat_map(|each| &each.told);
        owed = present.iter().chain(told).copied().filter(|n| !taken.contains(n)).collect();
        doubts = knowledge.iter().map(|each| each.may_have_taken).sum();
    }
    assert!(owed.len() > 100 && taken.len() > 20, "{} {}", owed.len(), taken.len());
}
