//! Finds the nearest of a set of nodes: by an R-tree where there are coordinates, and else by a look at all.

use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Node, Travel};

/// The length of a list in `Neighbourhoods`.
const LISTED: usize = 24;

#[derive(Debug)]
pub enum Proximity {
    Located(RTree<GeomWithData<[f64; 3], Node>>),
    Listed(Vec<Node>),
}

impl Proximity {
    pub fn among(travel: &Travel, nodes: Vec<Node>) -> Self {
        let Some(sites) = travel.sites() else { return Self::Listed(nodes) };
        Self::Located(RTree::bulk_load(
            nodes.into_iter().map(|node| GeomWithData::new(sites[node], node)).collect(),
        ))
    }

    /// The `count` nearest to `node`, nearest first, as `Travel::apart` measures. It may be one of them.
    pub fn nearest(&self, travel: &Travel, node: Node, count: usize) -> Vec<Node> {
        match self {
            Self::Located(tree) => {
                let site = travel.sites().map_or([0.0; 3], |sites| sites[node]);
                tree.nearest_neighbor_iter(&site).take(count).map(|found| found.data).collect()
            }
            Self::Listed(nodes) => {
                let mut ranked: Vec<_> =
                    nodes.iter().map(|&other| (travel.apart(node, other).abs().to_bits(), other)).collect();
                if ranked.len() > count {
                    ranked.select_nth_unstable(count);
                    ranked.truncate(count);
                }
                ranked.sort_unstable();
                ranked.into_iter().map(|(_, other)| other).collect()
            }
        }
    }
}

type Neighbourhood = Box<[(f64, Node)]>;

/// Each node's nearest nodes, worked out when first asked for.
#[derive(Debug, Default)]
pub(super) struct Neighbourhoods(OnceLock<(Proximity, Vec<OnceLock<Neighbourhood>>)>);

impl Neighbourhoods {
    #[inline]
    pub(super) fn of(&self, travel: &Travel, nodes: usize, node: Node) -> &[(f64, Node)] {
        let (all, lists) = self.0.get_or_init(|| {
            (Proximity::among(travel, (0..nodes).collect()), (0..nodes).map(|_| OnceLock::new()).collect())
        });
        lists[node].get_or_init(|| {
            let others = all.nearest(travel, node, LISTED).into_iter().filter(|&other| other != node);
            others.map(|other| (travel.apart(node, other), other)).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::{Geometry, Rounding};
    use crate::testing::random;

    #[test]
    fn the_tree_finds_what_a_look_at_all_finds() {
        for geographic in [false, true] {
            let mut random = random(1);
            let places: Vec<_> = (0..400).map(|_| [0, 1].map(|_| random.random_range(-80.0..80.0))).collect();
            let travel =
                Travel::from_geometry(Geometry::new(&places, geographic, 1.0, Rounding::Exact), None, 1.0);
            let odd: Vec<Node> = (1..400).step_by(2).collect();
            let (tree, list) = (Proximity::among(&travel, odd.clone()), Proximity::Listed(odd));
            assert!(matches!(tree, Proximity::Located(_)));
            for node in 0..400 {
                assert_eq!(tree.nearest(&travel, node, 5), list.nearest(&travel, node, 5));
            }
        }
    }
}
