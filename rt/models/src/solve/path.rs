//! How far an enumeration has come.
//!
//! The decisions that led to a model are a *path*. To go on, the last that has not been tried both ways is
//! reversed.

use batsat::Lit;

/// The part of the search space that comes next. All before it has been searched.
#[derive(Default)]
pub struct Path {
    /// Each literal, and whether its opposite has been searched.
    pub steps: Vec<(Lit, bool)>,
    pub is_exhausted: bool,
}

impl Path {
    /// Goes on from a path below which all has been searched.
    pub fn turn(&mut self) {
        while let Some((last, is_reversed)) = self.steps.pop() {
            if !is_reversed {
                return self.steps.push((!last, true));
            }
        }
        self.is_exhausted = true;
    }
}
