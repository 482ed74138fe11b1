//! Tables, indexed by variable, that can be taken back to an earlier state.
//!
//! An entry is logged at its first change after a mark, and not at all if it is newer than the mark.

use std::ops::Index;

use smallvec::SmallVec;

use crate::Var;

#[derive(Clone, Copy, Debug)]
pub struct Position {
    items: u32,
    log: u32,
}

/// The time since the last mark or undoing.
#[derive(Clone, Copy, Default)]
struct Period {
    number: u64,
    /// The entries that are older.
    protected: u32,
}

impl Period {
    fn begin(&mut self, position: Position) -> Position {
        *self = Period { number: self.number + 1, protected: position.items };
        position
    }

    /// Whether this is the first change to an old entry.
    #[inline]
    fn claims(self, var: Var, stamp: &mut u64) -> bool {
        var.0 < self.protected && std::mem::replace(stamp, self.number) != self.number
    }
}

#[derive(Clone)]
pub struct Journal<T> {
    items: Vec<(T, u64)>,
    log: Vec<(Var, T)>,
    period: Period,
}

impl<T> Default for Journal<T> {
    fn default() -> Journal<T> {
        Journal { items: Vec::new(), log: Vec::new(), period: Period::default() }
    }
}

impl<T> Index<Var> for Journal<T> {
    type Output = T;

    #[inline]
    fn index(&self, var: Var) -> &T {
        &self.items[var.index()].0
    }
}

impl<T: PartialEq> PartialEq for Journal<T> {
    fn eq(&self, other: &Journal<T>) -> bool {
        self.items.iter().map(|item| &item.0).eq(other.items.iter().map(|item| &item.0))
    }
}

impl<T> Journal<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Var {
        self.items.push((item, 0));
        Var(self.items.len() as u32 - 1)
    }

    /// Gives the old entry, unless the log has taken it.
    #[inline]
    pub fn set(&mut self, var: Var, item: T) -> Option<T> {
        let (place, stamp) = &mut self.items[var.index()];
        let old = std::mem::replace(place, item);
        if !self.period.claims(var, stamp) {
            return Some(old);
        }
        self.log.push((var, old));
        None
    }

    #[inline]
    pub fn change(&mut self, var: Var) -> &mut T
    where
        T: Clone,
    {
        let (place, stamp) = &mut self.items[var.index()];
        if self.period.claims(var, stamp) {
            self.log.push((var, place.clone()));
        }
        place
    }

    #[inline]
    pub fn mark(&mut self) -> Position {
        self.period.begin(Position { items: self.items.len() as u32, log: self.log.len() as u32 })
    }

    #[inline]
    pub fn undo(&mut self, position: Position) {
        while self.log.len() > position.log as usize
            && let Some((var, old)) = self.log.pop()
        {
            self.items[var.index()].0 = old;
        }
        self.items.truncate(position.items as usize);
        self.period.begin(position);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        (self.items.len() + self.log.len()) * size_of::<(T, u64)>()
    }
}

type Members = SmallVec<[Var; 4]>;

#[derive(Clone, Default)]
struct List {
    members: Members,
    /// The periods in which its length, and all of it, were last logged.
    measured: u64,
    saved: u64,
}

#[derive(Clone)]
enum Change {
    Grown(Var, usize),
    Emptied(Var, Members),
}

/// A list for each variable. One may be long, so adding to it logs only its length.
#[derive(Clone, Default)]
pub struct Lists {
    lists: Vec<List>,
    log: Vec<Change>,
    period: Period,
}

impl Index<Var> for Lists {
    type Output = [Var];

    #[inline]
    fn index(&self, var: Var) -> &[Var] {
        self.lists.get(var.index()).map_or(&[], |list| &list.members)
    }
}

impl PartialEq for Lists {
    fn eq(&self, other: &Lists) -> bool {
        self.lists.iter().map(|list| &list.members).eq(other.lists.iter().map(|list| &list.members))
    }
}

impl Lists {
    #[inline]
    pub fn add(&mut self, var: Var, member: Var) {
        if var.index() >= self.lists.len() {
            self.lists.resize_with(var.index() + 1, List::default);
        }
        let list = &mut self.lists[var.index()];
        if self.period.claims(var, &mut list.measured) {
            self.log.push(Change::Grown(var, list.members.len()));
        }
        list.members.push(member);
    }

    #[inline]
    pub fn take(&mut self, var: Var) -> Members {
        let Some(list) = self.lists.get_mut(var.index()) else { return Members::new() };
        if !list.members.is_empty() && self.period.claims(var, &mut list.saved) {
            list.measured = list.saved;
            self.log.push(Change::Emptied(var, list.members.clone()));
        }
        std::mem::take(&mut list.members)
    }

    #[inline]
    pub fn mark(&mut self) -> Position {
        self.period.begin(Position { items: self.lists.len() as u32, log: self.log.len() as u32 })
    }

    #[inline]
    pub fn undo(&mut self, position: Position) {
        while self.log.len() > position.log as usize
            && let Some(change) = self.log.pop()
        {
            match change {
                Change::Grown(var, length) => self.lists[var.index()].members.truncate(length),
                Change::Emptied(var, members) => self.lists[var.index()].members = members,
            }
        }
        self.lists.truncate(position.items as usize);
        self.period.begin(position);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.lists.len() * size_of::<List>() + self.log.len() * size_of::<Change>()
    }
}
