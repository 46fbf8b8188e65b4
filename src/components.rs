//! Sorts things that depend on each other, such as definitions, into groups of mutual recursion.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// The strongly connected components that `roots` reach, each after those that it depends on. This is Gabow's
/// path-based algorithm, without recursion.
pub fn components<T: Copy + Eq + Hash>(roots: Vec<T>, mut needs: impl FnMut(T) -> Vec<T>) -> Vec<Vec<T>> {
    const PLACED: usize = usize::MAX;
    let mut positions = FxHashMap::default();
    let (mut path, mut boundaries, mut groups) = (Vec::new(), Vec::new(), Vec::new());
    let mut visits = vec![(PLACED, roots.into_iter())];
    while let Some((position, successors)) = visits.last_mut() {
        match successors.next().map(|next| (next, positions.get(&next).copied())) {
            Some((next, None)) => {
                positions.insert(next, path.len());
                boundaries.push(path.len());
                visits.push((path.len(), needs(next).into_iter()));
                path.push(next);
            }
            Some((_, Some(earlier))) => while boundaries.pop_if(|boundary| *boundary > earlier).is_some() {},
            None => {
                if boundaries.pop_if(|boundary| boundary == position).is_some() {
                    let group = path.split_off(*position);
                    positions.extend(group.iter().map(|&member| (member, PLACED)));
                    groups.push(group);
                }
                visits.pop();
            }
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
