//! The atoms among which no clause applies, in doubly linked lists, oldest first.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::item::Item;
use super::shape::{self, ListName, Shapes};
use crate::machine::Machine;
use crate::term::Term;

/// Stands for no link.
const END: u32 = u32::MAX;

/// One atom's place in one list.
#[derive(Clone, Copy)]
struct Link {
    list: ListName,
    previous: u32,
    next: u32,
    /// The same atom's place in another list.
    sibling: u32,
    slot: u32,
}

struct List {
    first: u32,
    last: u32,
    length: usize,
}

struct Slot {
    item: Item,
    link: u32,
    serial: u64,
}

/// The links that a search goes on from, in two lists.
#[derive(Clone, Copy)]
pub(super) struct Cursor(pub [u32; 2]);

impl Cursor {
    #[inline]
    pub fn is_at_end(self) -> bool {
        self.0[0] == END && self.0[1] == END
    }
}

#[derive(Default)]
pub(super) struct Waiting {
    slots: Vec<Option<Slot>>,
    free_slots: Vec<u32>,
    links: Vec<Link>,
    free_links: Vec<u32>,
    lists: FxHashMap<ListName, List>,
    added: u64,
}

#[inline]
fn put<T>(all: &mut Vec<T>, position: u32, value: T) {
    match all.get_mut(position as usize) {
        Some(place) => *place = value,
        None => all.push(value),
    }
}

impl Waiting {
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    /// `term` is the item's atom.
    #[inline]
    pub fn add(&mut self, m: &Machine, shapes: &Shapes, item: Item, term: Term) {
        let slot = self.free_slots.pop().unwrap_or(self.slots.len() as u32);
        let mut sibling = END;
        shapes.lists_of(m, term, |name| {
            let link = self.free_links.pop().unwrap_or(self.links.len() as u32);
            let list = self.lists.entry(name).or_insert(List { first: link, last: END, length: 0 });
            let previous = std::mem::replace(&mut list.last, link);
            list.length += 1;
            put(&mut self.links, link, Link { list: name, previous, next: END, sibling, slot });
            if previous != END {
                self.links[previous as usize].next = link;
            }
            sibling = link;
        });
        self.added += 1;
        put(&mut self.slots, slot, Some(Slot { item, link: sibling, serial: self.added }));
    }

    #[inline]
    pub fn get(&mut self, slot: u32) -> Option<&mut Item> {
        self.slots.get_mut(slot as usize)?.as_mut().map(|slot| &mut slot.item)
    }

    #[inline]
    pub fn remove(&mut self, slot: u32) -> Option<Item> {
        let Slot { item, mut link, .. } = self.slots.get_mut(slot as usize)?.take()?;
        self.free_slots.push(slot);
        while link != END {
            let Link { list, previous, next, sibling, .. } = self.links[link as usize];
            if let Entry::Occupied(mut entry) = self.lists.entry(list) {
                let list = entry.get_mut();
                list.length -= 1;
                *self.links.get_mut(previous as usize).map_or(&mut list.first, |link| &mut link.next) = next;
                *self.links.get_mut(next as usize).map_or(&mut list.last, |link| &mut link.previous) =
                    previous;
                if list.length == 0 {
                    entry.remove();
                }
            }
            self.free_links.push(link);
            link = sibling;
        }
        Some(item)
    }

    /// Starts the shortest search that meets every atom of a shape that may have these keys.
    #[inline]
    pub fn search(&self, m: &Machine, shape: usize, keys: Term) -> Cursor {
        let start = |name| self.lists.get(&name).map_or((END, 0), |list| (list.first, list.length));
        let (first, mut shortest) = start(shape::whole_list(shape));
        let mut cursor = Cursor([first, END]);
        if shortest > 1 {
            shape::lists_for(m, shape, keys, |names| {
                let [(exact, exact_length), (open, open_length)] = [start(names[0]), start(names[1])];
                if exact_length + open_length < shortest {
                    (cursor, shortest) = (Cursor([exact, open]), exact_length + open_length);
                }
            });
        }
        cursor
    }

    /// The next atom of a search, with its slot.
    #[inline(always)]
    pub fn advance(&self, cursor: &mut Cursor) -> Option<(u32, &Item)> {
        if cursor.0[0] == END {
            cursor.0 = [cursor.0[1], END];
        }
        let link = self.links.get(cursor.0[0] as usize)?;
        cursor.0[0] = link.next;
        Some((link.slot, &self.slots[link.slot as usize].as_ref()?.item))
    }

    pub fn oldest_first(&self) -> impl Iterator<Item = &Item> {
        let mut slots: Vec<&Slot> = self.slots.iter().flatten().collect();
        slots.sort_unstable_by_key(|slot| slot.serial);
        slots.into_iter().map(|slot| &slot.item)
    }
}
