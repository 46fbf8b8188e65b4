//! Sorts things that depend on each other, such as definitions, into groups of mutual recursion.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// The strongly connected components that `roots` reach, each after those that it depends on. This is Gabow's
/// path-based algorithm, without recursion.
pub fn components<T: Copy + Eq + Hash>(roots: Vec<T>, mut needs: impl FnMut(T) -> Vec<T>) -> Vec<Vec<T>> {
    const PLACED: usize = usize::MAX;
    // The things that are in no group yet, the position of each among them, and where each possible group starts.
    let mut path = Vec::new();
    let mut positions = FxHashMap::default();
    let mut boundaries = Vec::new();
    let mut groups = Vec::new();
    // The things still to be looked at, of which the last is next. Each visit owns those above its own height.
    let mut successors = roots;
    successors.reverse();
    let mut visits = vec![(PLACED, 0)];
    while let Some(&(position, height)) = visits.last() {
        let next = if successors.len() > height { successors.pop() } else { None };
        let Some(next) = next else {
            if boundaries.last() == Some(&position) {
                boundaries.pop();
                let group = path.split_off(position);
                for &member in &group {
                    positions.insert(member, PLACED);
                }
                groups.push(group);
            }
            visits.pop();
            continue;
        };
        if let Some(&earlier) = positions.get(&next) {
            // A way back makes one group of everything since.
            while boundaries.last().is_some_and(|&boundary| boundary > earlier) {
                boundaries.pop();
            }
        } else {
            positions.insert(next, path.len());
            boundaries.push(path.len());
            visits.push((path.len(), successors.len()));
            successors.extend(needs(next).into_iter().rev());
            path.push(next);
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    #[test]
    fn groups_come_after_what_they_need() {
        let needs = [vec![1], vec![2, 3], vec![1], vec![3, 4], vec![], vec![0]];
        assert_eq!(super::components(vec![0], |n: usize| needs[n].clone()), [vec![4], vec![3], vec![1, 2], vec![0]]);
    }
}
