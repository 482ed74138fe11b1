//! Lists of numbers by key, and the strongly connected components of the graphs that they make.

/// For each key below a count, a list of numbers.
#[derive(Default)]
pub struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// Each list keeps the order of `pairs`, which is gone through twice.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Lists {
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![0; starts[keys + 1] as usize];
        pairs.for_each(|(key, item)| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Lists { starts, items }
    }

    pub fn keys(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// The component of each node of the graph whose successors these are, by Tarjan's method.
    /// No edge leads to a component with a higher number.
    pub fn components(&self) -> Vec<u32> {
        const NONE: u32 = u32::MAX;
        let (mut component, mut low) = (vec![NONE; self.keys()], vec![NONE; self.keys()]);
        let (mut open, mut path, mut count) = (Vec::new(), Vec::new(), 0);
        for root in 0..self.keys() as u32 {
            let mut entering = Some(root).filter(|&root| low[root as usize] == NONE);
            loop {
                if let Some(node) = entering.take() {
                    low[node as usize] = open.len() as u32;
                    path.push((node, open.len(), 0));
                    open.push(node);
                }
                let Some(&mut (node, position, ref mut edge)) = path.last_mut() else { break };
                match self.of(node).get(*edge) {
                    Some(&next) if low[next as usize] == NONE => entering = Some(next),
                    Some(&next) => {
                        *edge += 1;
                        if component[next as usize] == NONE {
                            low[node as usize] = low[node as usize].min(low[next as usize]);
                        }
                    }
                    None => {
                        path.pop();
                        if low[node as usize] as usize == position {
                            open.drain(position..).for_each(|member| component[member as usize] = count);
                            count += 1;
                        }
                    }
                }
            }
        }
        component
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_those_that_they_lead_to() {
        let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (4, 0), (0, 4)];
        assert_eq!(Lists::new(6, edges.into_iter()).components(), [2, 1, 1, 0, 2, 3]);
    }
}
