//! Ranks customers by nearness, so that a list sees past the many orders of one address.

use crate::hybrid::params::scale;
use crate::model::{Node, Travel};

/// The places in `customers` of the `count` nearest to the one at `own`, given each one's distance.
/// Ties go to the places that follow `own`, or all twins would have the same few neighbours.
/// Beyond a few at each address, twins come last.
pub fn nearest_places(
    travel: &Travel,
    node_at: impl Fn(usize) -> Node,
    distances: impl ExactSizeIterator<Item = f64>,
    own: usize,
    count: usize,
) -> Vec<usize> {
    let total = distances.len();
    let unwind = |offset: usize| if offset >= total { offset - total } else { offset };
    // A distance's leading bits order it well enough, and leave room for the place in one integer.
    let key = |(place, distance): (usize, f64)| {
        u64::from((distance.abs() as f32).to_bits()) << 32 | unwind(place + total - own) as u64
    };
    let place = |key: u64| unwind(key as u32 as usize + own);
    let mut keys: Vec<u64> = distances.enumerate().map(key).collect();
    keys.swap_remove(own);
    let count = count.min(keys.len());
    if keys.len() > count {
        keys.select_nth_unstable(count);
    }
    keys[..count].sort_unstable();
    let is_tied = |a: &u64, b: &u64| a >> 32 == b >> 32;
    let are_twins = |a: u64, b: u64| travel.apart(node_at(place(a)), node_at(place(b))) <= 0.0;
    let is_crowded =
        |run: &[u64]| is_tied(&run[0], &run[scale::TWINS]) && are_twins(run[0], run[scale::TWINS]);
    if !keys[..count].windows(scale::TWINS + 1).any(is_crowded) {
        return keys[..count].iter().map(|&key| place(key)).collect();
    }
    keys[count..].sort_unstable();
    let (mut listed, mut surplus) = (Vec::new(), Vec::new());
    for tied in keys.chunk_by(is_tied) {
        let first = listed.len();
        for &key in tied {
            if listed.len() == count {
                break;
            }
            let twins = listed[first..].iter().filter(|&&other| are_twins(key, other)).count();
            if twins < scale::TWINS { listed.push(key) } else { surplus.push(key) }
        }
    }
    listed.into_iter().chain(surplus).take(count).map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Geometry, Rounding};

    #[test]
    fn a_list_reaches_other_addresses_and_differs_from_twin_to_twin() {
        let places: Vec<[f64; 2]> = (0..200).map(|order| [f64::from(order / 50), 0.0]).collect();
        let travel = Travel::from_geometry(Geometry::new(&places, false, 1.0, Rounding::Exact), None, 1.0);
        let list = |own| {
            nearest_places(&travel, |place| place, (0..200).map(|to| travel.distance(own, to)), own, 30)
        };
        let addresses: Vec<usize> = list(7).iter().take(4 * scale::TWINS).map(|order| order / 50).collect();
        assert_eq!(addresses, [0, 1, 2, 3].map(|address| [address; scale::TWINS]).concat());
        assert_eq!((list(7).len(), list(7)[0], list(20)[0]), (30, 8, 21));
    }
}
