//! Tells when the goals before a comma have ended.
//!
//! An atom has ended when the body that replaced it has. So every item holds a scope, a body holds
//! those of all the atoms that its clause took, and what waits behind the comma goes on when its
//! scope has no holder left.

use std::collections::VecDeque;

use smallvec::{SmallVec, smallvec};

use super::board::Transaction;
use super::item::Item;
use crate::term::Record;

/// A union of up to this many scopes is copied into the next, so that a loop does not build a chain.
const FLAT_UNION: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Scope(pub u32);

impl Scope {
    /// That of the whole computation. Its holders are not counted.
    pub const TOP: Scope = Scope(0);
}

enum Meaning {
    Free,
    /// What waits, and the bindings that have been made for it.
    Join(Option<Item>, Vec<Record>),
    /// It holds each of these.
    Union(SmallVec<[Scope; 4]>),
    Transaction(Transaction),
}

pub(super) struct Scopes {
    all: Vec<(usize, Meaning)>,
    free: Vec<Scope>,
    /// Bodies that have ended, and that the board has yet to hear of.
    pub finished: Vec<Transaction>,
}

impl Scopes {
    pub fn new() -> Scopes {
        Scopes { all: vec![(1, Meaning::Join(None, Vec::new()))], free: Vec::new(), finished: Vec::new() }
    }

    /// The caller is its one holder.
    fn open(&mut self, meaning: Meaning) -> Scope {
        let scope = self.free.pop().unwrap_or_else(|| {
            self.all.push((0, Meaning::Free));
            Scope(self.all.len() as u32 - 1)
        });
        self.all[scope.0 as usize] = (1, meaning);
        scope
    }

    pub fn open_join(&mut self) -> Scope {
        self.open(Meaning::Join(None, Vec::new()))
    }

    pub fn open_transaction(&mut self, transaction: Transaction) -> Scope {
        self.open(Meaning::Transaction(transaction))
    }

    fn meaning(&mut self, scope: Scope) -> Option<&mut Meaning> {
        self.all.get_mut(scope.0 as usize).map(|(_, meaning)| meaning)
    }

    pub fn set_sequel(&mut self, scope: Scope, item: Item) {
        if let Some(Meaning::Join(sequel, _)) = self.meaning(scope) {
            *sequel = Some(item);
        }
    }

    pub fn log(&mut self, scope: Scope, bindings: Record) {
        if let Some(Meaning::Join(_, log)) = self.meaning(scope) {
            log.push(bindings);
        }
    }

    pub fn transaction(&mut self, scope: Scope) -> Option<&mut Transaction> {
        if let Meaning::Transaction(transaction) = self.meaning(scope)? { Some(transaction) } else { None }
    }

    /// What still waits behind a comma, and the bindings for it or for the caller.
    pub fn joins(&self) -> impl Iterator<Item = (Option<&Item>, &[Record])> {
        self.all.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Join(sequel, log) => Some((sequel.as_ref(), log.as_slice())),
            _ => None,
        })
    }

    #[inline]
    pub fn hold(&mut self, scope: Scope) -> Scope {
        if scope != Scope::TOP {
            self.all[scope.0 as usize].0 += 1;
        }
        scope
    }

    /// Lets go of a scope. Goals that need wait no more go on the agenda.
    #[inline]
    pub fn release(&mut self, scope: Scope, agenda: &mut VecDeque<Item>) {
        if scope != Scope::TOP {
            self.release_inner(scope, agenda);
        }
    }

    fn release_inner(&mut self, scope: Scope, agenda: &mut VecDeque<Item>) {
        let mut pending: SmallVec<[Scope; 4]> = smallvec![scope];
        while let Some(scope) = pending.pop() {
            let (holders, meaning) = &mut self.all[scope.0 as usize];
            *holders -= 1;
            if *holders > 0 {
                continue;
            }
            self.free.push(scope);
            match std::mem::replace(meaning, Meaning::Free) {
                Meaning::Join(Some(mut sequel), log) => {
                    sequel.log = Some(log.into());
                    agenda.push_back(sequel);
                }
                Meaning::Union(parts) => pending.extend(parts),
                Meaning::Transaction(transaction) => self.finished.push(transaction),
                Meaning::Join(None, _) | Meaning::Free => {}
            }
        }
    }

    /// Exchanges a hold on `held` for one on both it and `other`.
    #[inline]
    pub fn unite(&mut self, held: Scope, other: Scope, agenda: &mut VecDeque<Item>) -> Scope {
        if other == held || other == Scope::TOP {
            return held;
        }
        if held == Scope::TOP {
            return self.hold(other);
        }
        let mut parts = SmallVec::<[Scope; 4]>::new();
        for scope in [held, other] {
            let inner = match &self.all[scope.0 as usize].1 {
                Meaning::Union(inner) if inner.len() <= FLAT_UNION => inner.as_slice(),
                _ => std::slice::from_ref(&scope),
            };
            for part in inner {
                if !parts.contains(part) {
                    parts.push(*part);
                }
            }
        }
        parts.iter().for_each(|&part| _ = self.hold(part));
        self.release(held, agenda);
        self.open(Meaning::Union(parts))
    }
}
