//! Routes of one stop, among depots that each have their own vans.

use rand::RngExt;

use super::redeploy;
use crate::model::{Geometry, Problem, Rounding, Route, Travel, VehicleType};
use crate::testing::{SEEDS, assert_close, random};

const DEPOTS: usize = 4;

fn with_own_vans(places: &[[f64; 2]]) -> Problem {
    let travel = Travel::from_geometry(Geometry::new(places, false, 1.0, Rounding::Exact), None, 1.0);
    let van = VehicleType::carrying(1.0);
    let fleet = (0..DEPOTS).map(|depot| VehicleType { depot: Some(depot), ..van.clone() }).collect();
    Problem { fleet, ..Problem::new(travel, vec![0.0; DEPOTS], &vec![1.0; places.len() - DEPOTS], van) }
}

fn driven_from(depots: impl IntoIterator<Item = usize>) -> Vec<Route> {
    depots
        .into_iter()
        .zip(DEPOTS..)
        .map(|(depot, stop)| Route { depot, stops: vec![stop], vehicle: depot })
        .collect()
}

fn driving(routes: &[Route]) -> [usize; DEPOTS] {
    std::array::from_fn(|vehicle| routes.iter().filter(|route| route.vehicle == vehicle).count())
}

#[test]
fn one_route_too_many_is_placed_as_cheaply_as_by_brute_force() {
    let mut chains = 0;
    for seed in SEEDS {
        let mut random = random(seed);
        let places: [[f64; 2]; DEPOTS + 6] = std::array::from_fn(|_| [random.random(), random.random()]);
        let problem = with_own_vans(&places);
        let nearest =
            |stop| problem.depots().min_by_key(|&depot| problem.travel.distance(depot, stop).to_bits());
        let before = driven_from(problem.customers().filter_map(nearest));
        let mut counts = driving(&before);
        counts[before[0].vehicle] -= 1;
        counts[(before[0].vehicle + 1) % DEPOTS] += 1;
        let cost = |routes: &[Route]| routes.iter().map(|route| route.assess(&problem).cost).sum::<f64>();
        let plans =
            (0..DEPOTS.pow(6)).map(|code| driven_from((0..6).map(|digit| code / DEPOTS.pow(digit) % DEPOTS)));
        let least = plans
            .filter(|plan| driving(plan) == counts)
            .map(|plan| cost(&plan))
            .fold(f64::INFINITY, f64::min);
        let mut after = before.clone();
        redeploy(&problem, &mut after, &counts, || false);
        assert_eq!(driving(&after), counts);
        assert_close(cost(&after), least);
        chains += usize::from(before.iter().zip(&after).filter(|(old, new)| old != new).count() > 1);
    }
    assert!(chains > 0);
}

#[test]
fn a_route_passes_over_a_depot_that_cannot_take_it() {
    let problem = with_own_vans(&[0.0, 10.0, 20.0, 30.0, 1.0, 2.0, 31.0].map(|x| [x, 0.0]));
    let taker = |change: &dyn Fn(&mut Problem)| {
        let (mut problem, mut routes) = (problem.clone(), driven_from([0, 0, 3]));
        change(&mut problem);
        redeploy(&problem, &mut routes, &[1, 1, 1, 2], || false);
        routes[0].depot.max(routes[1].depot)
    };
    assert_eq!(taker(&|_| ()), 1);
    assert_eq!(taker(&|problem| problem.load.depot_capacity[1] = 0.5), 2);
    assert_eq!(taker(&|problem| problem.opening_cost[1] = 100.0), 2);
    assert_eq!(taker(&|problem| problem.fleet[1].barred = vec![true; 7]), 2);
    assert_eq!(taker(&|problem| problem.fleet[1].max_distance = 15.0), 2);
    assert_eq!(taker(&|problem| problem.max_depots = 2), 3);
    assert_eq!(taker(&|problem| problem.fleet.iter_mut().for_each(|van| van.max_distance = 15.0)), 0);
}
