//! The clients that are blocked on one board.

use std::collections::BTreeMap;

use super::index::Index;
use super::shelf::{Search, Stored};
use super::{ClientId, Delivery};
use crate::term::Unifier;
use crate::{Action, Entry, Found, Id};

/// A request for one entry.
pub(crate) struct Fetch {
    pub client: ClientId,
    pub search: Search,
    pub action: Action,
    pub judge: bool,
}

/// Says which request has waited longer.
pub(crate) type Ticket = u64;

#[derive(Default)]
pub(super) struct Waiters {
    requests: BTreeMap<Ticket, Fetch>,
    readers: Index,
    takers: Index,
}

impl Waiters {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Fetch> {
        self.requests.values()
    }

    pub fn insert(&mut self, ticket: Ticket, fetch: Fetch) {
        self.index(fetch.action == Action::Read).insert(fetch.search.keys, ticket);
        self.requests.insert(ticket, fetch);
    }

    pub fn remove(&mut self, ticket: Ticket) -> Option<Fetch> {
        let fetch = self.requests.remove(&ticket)?;
        self.index(fetch.action == Action::Read).remove(fetch.search.keys, ticket);
        Some(fetch)
    }

    /// Shows a new entry to every reader that it fits, and then to takers in turn until one takes it.
    pub fn offer(
        &mut self,
        id: Id,
        stored: &Stored,
        unifier: &mut Unifier,
        deliveries: &mut Vec<Delivery>,
    ) -> Option<(ClientId, Action)> {
        if self.requests.is_empty() {
            return None;
        }
        unifier.load(&stored.term);
        for are_readers in [true, false] {
            let mut after = 0;
            while let Some(ticket) = self.index(are_readers).next(stored.keys, after) {
                after = ticket;
                let Fetch { client, ref search, action, judge } = self.requests[&ticket];
                let fit = unifier.fit_loaded(&search.pattern, &search.cells, &stored.term);
                let Some(may_take) = fit.outcome(judge).filter(|_| id > search.after) else { continue };
                self.remove(ticket);
                let taken = may_take && !are_readers;
                let found = Found { entry: Entry { id, term: stored.term.clone() }, taken };
                deliveries.push(Delivery { client, found });
                if taken {
                    return Some((client, action));
                }
            }
        }
        None
    }

    fn index(&mut self, of_readers: bool) -> &mut Index {
        if of_readers { &mut self.readers } else { &mut self.takers }
    }
}
