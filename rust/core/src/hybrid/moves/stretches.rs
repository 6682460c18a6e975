//! The short stretches that a CROSS-exchange may take from a route, and the distances of putting others there.

use crate::eval::Rules;
use crate::hybrid::params::exchange;
use crate::hybrid::state::CachedRoute;
use crate::model::{Node, Problem, min};

/// A stretch has from no customer up to `exchange::STOPS`.
pub const LENGTHS: usize = exchange::STOPS + 1;

/// By the length of one route's stretch, and then by that of the other's.
pub type Table = [[f64; LENGTHS]; LENGTHS];

/// The stretches of a route that begin at one position, by length. Those from `count` on have the ends of
/// the longest, so that tables of them can be filled without a branch.
pub struct Stretches {
    pub begin: usize,
    pub count: usize,
    /// The last node inside, and the next one. The empty stretch has the node before it for its last.
    last: [Node; LENGTHS],
    after: [Node; LENGTHS],
    pub load: [f64; LENGTHS],
    /// The distance inside, forward and backward.
    inside: [[f64; LENGTHS]; 2],
    /// The distance that the route loses with the stretch and its two joints.
    freed: [f64; LENGTHS],
}

impl Stretches {
    #[inline(always)]
    pub fn of<R: Rules>(
        problem: &Problem,
        route: &CachedRoute<R>,
        begin: usize,
        distance: impl Fn(Node, Node) -> f64,
    ) -> Self {
        let (before, first) = route.ends(begin);
        let mut all = Self {
            begin,
            count: 1,
            last: [before; LENGTHS],
            after: [first; LENGTHS],
            load: [0.0; LENGTHS],
            inside: [[0.0; LENGTHS]; 2],
            freed: [route.legs[begin]; LENGTHS],
        };
        for length in 1..LENGTHS {
            let (shorter, position) = (length - 1, begin + length - 1);
            let stop = route.stops.get(position).filter(|&&stop| !R::GENERAL || stop != route.depot);
            let Some(&stop) = stop.filter(|_| all.count == length) else {
                (all.last[length], all.after[length]) = (all.last[shorter], all.after[shorter]);
                continue;
            };
            if length > 1 {
                all.inside[0][length] = all.inside[0][shorter] + route.legs[position];
                all.inside[1][length] = all.inside[1][shorter] + distance(stop, all.last[shorter]);
            }
            (all.count, all.last[length], all.after[length]) = (length + 1, stop, route.ends(position + 1).1);
            all.load[length] = all.load[shorter] + problem.load.demand[stop];
            all.freed[length] = all.freed[shorter] + route.legs[position + 1];
        }
        all
    }

    /// Whether the stretch of this length is all of a trip.
    #[inline(always)]
    pub fn is_whole(&self, problem: &Problem, length: usize) -> bool {
        !problem.customers().contains(&self.last[0]) && !problem.customers().contains(&self.after[length])
    }

    /// What becomes of this route's distance with each of `guests` in the place of each of these.
    #[inline(always)]
    pub fn hosting(&self, guests: &Self, may_turn: bool, distance: impl Fn(Node, Node) -> f64) -> Hosting {
        let (mut forward, mut backward) = (Table::default(), [[f64::INFINITY; LENGTHS]; LENGTHS]);
        let mut entries = [0.0; LENGTHS];
        for (entry, &last) in entries.iter_mut().zip(&guests.last).skip(1) {
            *entry = distance(self.last[0], last);
        }
        for (own, &after) in self.after.iter().enumerate() {
            let from_first = distance(guests.last[1], after);
            forward[own][0] = distance(self.last[0], after);
            forward[own][1] = entries[1] + from_first;
            for guest in 2..LENGTHS {
                forward[own][guest] =
                    entries[1] + guests.inside[0][guest] + distance(guests.last[guest], after);
                if may_turn {
                    backward[own][guest] = entries[guest] + guests.inside[1][guest] + from_first;
                }
            }
        }
        Hosting { forward, backward, freed: self.freed }
    }
}

/// The distance of each guest with its two joints, by the lengths of the stretch that it replaces and its own.
pub struct Hosting {
    forward: Table,
    backward: Table,
    freed: [f64; LENGTHS],
}

impl Hosting {
    #[inline(always)]
    pub fn extra_distance(&self, own: usize, guest: usize) -> f64 {
        min(self.backward[own][guest], self.forward[own][guest]) - self.freed[own]
    }

    /// Whether the guest is better turned round.
    #[inline(always)]
    pub fn turns(&self, own: usize, guest: usize) -> bool {
        self.backward[own][guest] < self.forward[own][guest]
    }
}
