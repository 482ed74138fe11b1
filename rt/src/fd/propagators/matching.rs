//! Gives each variable a value, where a value has room for only so many, and finds the pairs of a
//! variable and a value that no such assignment has (Régin's filtering).
//!
//! A variable `x` can take a value `v` of its domain if `v` leads to a value with room to spare or
//! back to the value that `x` has, where one value leads to another if a variable that has the one
//! could move to the other.

const NONE: u32 = u32::MAX;

/// Kept between runs for its memory. Variables and values are numbered from 0.
#[derive(Default)]
pub struct Matching {
    /// The values of each variable, one run after another.
    edges: Vec<u32>,
    ends: Vec<u32>,
    /// For each value, how many more variables it has room for.
    pub room: Vec<u32>,
    /// What the caller's values stand for.
    pub values: Vec<i64>,
    assigned: Vec<u32>,
    /// The variables that have each value, as linked lists.
    first_holder: Vec<u32>,
    next_holder: Vec<u32>,
    /// For each value: in the search for room, the variable that would move to it; in the search
    /// for components, the lowest rank that it reaches.
    link: Vec<u32>,
    rank: Vec<u32>,
    component: Vec<u32>,
    leads_to_room: Vec<bool>,
    pending: Vec<u32>,
    /// The values being visited, each with its holder and the edge to look at next.
    path: Vec<(u32, u32, u32)>,
}

fn refill<T: Clone>(vector: &mut Vec<T>, length: usize, value: T) {
    vector.clear();
    vector.resize(length, value);
}

impl Matching {
    pub fn clear(&mut self) {
        self.edges.clear();
        self.ends.clear();
        self.room.clear();
        self.values.clear();
    }

    pub fn add_variable(&mut self, values: impl Iterator<Item = u32>) {
        self.edges.extend(values);
        self.ends.push(self.edges.len() as u32);
    }

    fn span(&self, variable: u32) -> std::ops::Range<u32> {
        variable.checked_sub(1).map_or(0, |before| self.ends[before as usize])..self.ends[variable as usize]
    }

    /// Whether there is an assignment. The other questions may be asked only if there is.
    pub fn solve(&mut self) -> bool {
        let (variables, values) = (self.ends.len(), self.room.len());
        refill(&mut self.assigned, variables, NONE);
        refill(&mut self.next_holder, variables, NONE);
        refill(&mut self.first_holder, values, NONE);
        refill(&mut self.link, values, NONE);
        let solved = (0..variables as u32).all(|variable| self.place(variable));
        if solved {
            self.find_components();
        }
        solved
    }

    fn move_to(&mut self, variable: u32, value: u32) {
        let old = std::mem::replace(&mut self.assigned[variable as usize], value);
        if old != NONE {
            let after = self.next_holder[variable as usize];
            let mut holder = self.first_holder[old as usize];
            if holder == variable {
                self.first_holder[old as usize] = after;
            } else {
                while self.next_holder[holder as usize] != variable {
                    holder = self.next_holder[holder as usize];
                }
                self.next_holder[holder as usize] = after;
            }
        }
        self.next_holder[variable as usize] =
            std::mem::replace(&mut self.first_holder[value as usize], variable);
    }

    /// Searches breadth first for a value with room, and moves the variables on the way there.
    fn place(&mut self, variable: u32) -> bool {
        self.pending.clear();
        let (mut mover, mut next) = (variable, 0);
        let mut value = 'search: loop {
            for edge in self.span(mover) {
                let value = self.edges[edge as usize];
                if self.link[value as usize] == NONE {
                    self.link[value as usize] = mover;
                    self.pending.push(value);
                    if self.room[value as usize] > 0 {
                        break 'search value;
                    }
                }
            }
            mover = self.next_holder[mover as usize];
            while mover == NONE {
                let Some(&full) = self.pending.get(next) else { return false };
                (mover, next) = (self.first_holder[full as usize], next + 1);
            }
        };
        self.room[value as usize] -= 1;
        while value != NONE {
            let mover = self.link[value as usize];
            let left = self.assigned[mover as usize];
            self.move_to(mover, value);
            value = left;
        }
        self.pending.drain(..).for_each(|value| self.link[value as usize] = NONE);
        true
    }

    /// Tarjan's algorithm, which also notes what leads to room.
    fn find_components(&mut self) {
        let values = self.room.len();
        refill(&mut self.rank, values, NONE);
        refill(&mut self.component, values, NONE);
        self.leads_to_room.clear();
        self.leads_to_room.extend(self.room.iter().map(|&room| room > 0));
        let mut visited = 0;
        for root in 0..values as u32 {
            if self.rank[root as usize] != NONE {
                continue;
            }
            self.visit(root, &mut visited);
            while let Some(&(value, holder, edge)) = self.path.last() {
                let (here, top) = (value as usize, self.path.len() - 1);
                if holder == NONE {
                    self.path.pop();
                    self.finish(value);
                } else if edge == self.ends[holder as usize] {
                    self.path[top] = self.at_holder(value, self.next_holder[holder as usize]);
                } else {
                    let target = self.edges[edge as usize] as usize;
                    if self.rank[target] == NONE {
                        self.visit(target as u32, &mut visited);
                        continue;
                    } else if self.component[target] == NONE {
                        self.link[here] = self.link[here].min(self.link[target]);
                    }
                    self.leads_to_room[here] |= self.leads_to_room[target];
                    self.path[top].2 += 1;
                }
            }
        }
    }

    fn at_holder(&self, value: u32, holder: u32) -> (u32, u32, u32) {
        (value, holder, if holder == NONE { 0 } else { self.span(holder).start })
    }

    fn visit(&mut self, value: u32, visited: &mut u32) {
        (self.rank[value as usize], self.link[value as usize]) = (*visited, *visited);
        *visited += 1;
        self.pending.push(value);
        self.path.push(self.at_holder(value, self.first_holder[value as usize]));
    }

    fn finish(&mut self, root: u32) {
        if self.link[root as usize] != self.rank[root as usize] {
            return;
        }
        while let Some(member) = self.pending.pop() {
            self.component[member as usize] = root;
            self.leads_to_room[member as usize] = self.leads_to_room[root as usize];
            if member == root {
                break;
            }
        }
    }

    /// Whether every assignment fills the value.
    pub fn is_always_full(&self, value: usize) -> bool {
        !self.leads_to_room[value]
    }

    /// The values of a variable that it has in no assignment.
    pub fn impossible(&self, variable: usize) -> impl Iterator<Item = usize> {
        let own = self.component[self.assigned[variable] as usize];
        let values = self.span(variable as u32).map(|edge| self.edges[edge as usize] as usize);
        values.filter(move |&value| self.is_always_full(value) && self.component[value] != own)
    }
}
