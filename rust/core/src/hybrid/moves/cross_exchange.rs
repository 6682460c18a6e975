//! CROSS-exchange (Taillard et al. 1997): two routes exchange short stretches, of which one may be empty.
//! Many are priced exactly: in a narrow band few changes fit, and greedy insertion seldom hits on them.

use std::ops::Range;

use rand::RngExt;

use super::chance;
use super::stretches::{LENGTHS, Stretches, Table};
use crate::eval::{Rules, leg_distance};
use crate::hybrid::params::exchange;
use crate::hybrid::pricing::CostEvaluator;
use crate::hybrid::state::{CachedRoute, NOWHERE, Solution};
use crate::model::{Node, Problem};
use crate::run::Random;

// Each pair of lengths has a bit in one word.
const _: () = assert!(LENGTHS * LENGTHS <= u32::BITS as usize);

struct Side {
    route: usize,
    gives: Range<usize>,
    /// What it gets goes in backward.
    turned: bool,
}

/// Makes the best exchange, as seen through noise, of a stretch from `seed` for one at a customer near `centre`,
/// unless it costs more than `slack`. Gives the change in price that it expects.
pub fn cross_exchange<R: Rules>(
    evaluator: &CostEvaluator,
    solution: &mut Solution<R>,
    (seed, centre): (Node, Node),
    slack: f64,
    buffers: &mut [Vec<Node>; 2],
    random: &mut Random,
) -> Option<f64> {
    let problem = evaluator.problem();
    // Choosing the source of distances here keeps that choice out of the tables.
    let (sides, price) = match problem.travel.distance_matrix().filter(|_| !R::GENERAL) {
        Some(matrix) => {
            let nodes = problem.num_nodes();
            best_exchange(
                evaluator,
                solution,
                (seed, centre),
                slack,
                |from, to| matrix[from * nodes + to],
                random,
            )
        }
        None => best_exchange(
            evaluator,
            solution,
            (seed, centre),
            slack,
            |from, to| leg_distance::<R>(problem, from, to),
            random,
        ),
    }?;
    carry_out(problem, solution, &sides, buffers);
    Some(price)
}

#[inline(never)]
fn best_exchange<R: Rules>(
    evaluator: &CostEvaluator,
    solution: &Solution<R>,
    (seed, centre): (Node, Node),
    slack: f64,
    distance: impl Fn(Node, Node) -> f64 + Copy,
    random: &mut Random,
) -> Option<([Side; 2], f64)> {
    let (space, problem, index) = (evaluator.space, evaluator.problem(), solution.route_of[seed]);
    // A route's price, and the part of it that an exchange could win back by more than its distance.
    let prices = |route: &CachedRoute<R>| {
        let now = evaluator.baseline(route);
        let price = evaluator.full_price::<R>(route.vehicle, &now);
        (price, price - now.cost)
    };
    let (own, may_turn) = (&solution.routes[index], !R::ORDERED || problem.time_windows.is_none());
    let (offers, own_prices) = (Stretches::of(problem, own, solution.position(seed), distance), prices(own));

    let (mut best, mut bar) = (None, slack);
    let near = space.near(centre).filter(|&other| ![index, NOWHERE].contains(&solution.route_of[other]));
    for partner in near.step_by(random.random_range(1..=2)).take(exchange::PARTNERS) {
        let other = &solution.routes[solution.route_of[partner]];
        let (other_prices, weights) =
            (prices(other), [own.vehicle, other.vehicle].map(|v| space.distance_weight[v]));
        let begin = solution.position(partner) + usize::from(chance(random, exchange::AFTER_PARTNER));
        let asks = Stretches::of(problem, other, begin, distance);
        let (at_own, at_other) =
            (offers.hosting(&asks, may_turn, distance), asks.hosting(&offers, may_turn, distance));
        // Lower bounds on the prices, and a bit for each that is under the bar.
        let (mut least, mut hopeful) = (Table::default(), 0_u32);
        for (offer, row) in least.iter_mut().enumerate().skip(1) {
            for (ask, least) in row.iter_mut().enumerate() {
                let gain = asks.load[ask] - offers.load[offer];
                *least = evaluator.least_penalty_with(own, gain)
                    + evaluator.least_penalty_with(other, -gain)
                    + (weights[0] * at_own.extra_distance(offer, ask)
                        + weights[1] * at_other.extra_distance(ask, offer))
                    - (own_prices.1 + other_prices.1);
                let exists = offer < offers.count && ask < asks.count;
                hopeful |= (u32::from(exists) & u32::from(*least < bar)) << (offer * LENGTHS + ask);
            }
        }
        while hopeful != 0 {
            let place = hopeful.trailing_zeros() as usize;
            let (offer, ask) = (place / LENGTHS, place % LENGTHS);
            hopeful &= hopeful - 1;
            if least[offer][ask] >= bar || ask == 0 && offers.is_whole(problem, offer) {
                continue;
            }
            let sides = [
                Side {
                    route: index,
                    gives: offers.begin..offers.begin + offer,
                    turned: at_own.turns(offer, ask),
                },
                Side {
                    route: solution.route_of[partner],
                    gives: begin..begin + ask,
                    turned: at_other.turns(ask, offer),
                },
            ];
            let price = price_after(evaluator, solution, &sides) - own_prices.0 - other_prices.0;
            if price < bar && chance(random, exchange::NOTICE) {
                (best, bar) = (Some(sides), price);
            }
        }
    }
    Some((best?, bar))
}

/// The price of both routes after an exchange, with the change at their depots.
#[inline(always)]
fn price_after<R: Rules>(evaluator: &CostEvaluator, solution: &Solution<R>, sides: &[Side; 2]) -> f64 {
    let mut price = 0.0;
    for (side, giver) in sides.iter().zip(sides.iter().rev()) {
        let (route, from) = (&solution.routes[side.route], &solution.routes[giver.route]);
        let given = &from.stops[giver.gives.clone()];
        let received =
            (0..given.len()).map(|nth| given[if side.turned { given.len() - 1 - nth } else { nth }]);
        let changed = route.with_replaced(evaluator.problem(), side.gives.clone(), received);
        price += evaluator.full_price::<R>(route.vehicle, &evaluator.assess(route.vehicle, &changed));
        if route.depot != from.depot {
            price += evaluator.depot_change(solution, route.depot, &route.segment.load, &changed.load);
        }
    }
    price
}

fn carry_out<R: Rules>(
    problem: &Problem,
    solution: &mut Solution<R>,
    sides: &[Side; 2],
    buffers: &mut [Vec<Node>; 2],
) {
    for (side, buffer) in sides.iter().zip(buffers.iter_mut()) {
        buffer.clear();
        buffer.extend_from_slice(&solution.routes[side.route].stops[side.gives.clone()]);
    }
    for (side, received) in sides.iter().zip(buffers.iter_mut().rev()) {
        if side.turned {
            received.reverse();
        }
        solution.edit(problem, side.route, |route| {
            _ = route.stops.splice(side.gives.clone(), received.iter().copied());
        });
    }
}
