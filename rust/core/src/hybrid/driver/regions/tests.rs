//! Cuts, islands, relief, and the moving of whole routes between depots.

use std::time::Instant;

use rand::RngExt;

use super::Layout;
use super::cut::{Seams, cut};
use super::islands::Islands;
use super::relief::relieve;
use crate::eval::evaluate;
use crate::hybrid::location::reroot;
use crate::hybrid::pace::Pace;
use crate::model::{Geometry, Problem, Rounding, Route, Travel, VehicleType};
use crate::run::{Budget, Control};
use crate::testing::{SEEDS, Setting, assert_close, random, random_plan, random_problem};

fn mainland(problem: &Problem) -> Layout<'_> {
    Layout {
        problem,
        islands: Islands::one(problem),
        largest: 40,
        is_whole_for_cost: false,
        is_whole_for_balance: false,
    }
}

#[test]
fn regions_share_out_the_customers_and_every_limit() {
    for seed in 0..8 {
        let problem = random_problem(seed, Setting::Everything, 150);
        let plan = random_plan(&problem, seed).split_off(2);
        let layout = mainland(&problem);
        let regions = cut(&layout, plan, false, Seams::Anywhere, 40, &mut random(seed));
        let routed = regions.iter().flat_map(|region| &region.routes).flat_map(Route::customers);
        let mut all: Vec<_> = routed.chain(regions.iter().flat_map(|region| region.loose.clone())).collect();
        all.sort_unstable();
        assert!(regions.len() > 2 && all.into_iter().eq(problem.customers()));
        for (vehicle, kind) in problem.fleet.iter().enumerate().filter(|(_, kind)| kind.count < usize::MAX) {
            assert_eq!(regions.iter().map(|region| region.counts[vehicle]).sum::<usize>(), kind.count);
        }
        for (index, measure) in problem.measures().enumerate() {
            assert_close(
                regions.iter().map(|region| region.room[index][1][1]).sum(),
                measure.depot_intake[1],
            );
        }
    }
}

/// Towns in a row, each a square of side 10 with two sites and so many customers.
fn towns(count: usize, customers: usize, spacing: f64, opening_cost: f64) -> Problem {
    let mut random = random(0);
    let mut place = |town: usize| {
        [spacing * town as f64 + random.random_range(0.0..10.0), random.random_range(0.0..10.0)]
    };
    let in_towns =
        (0..2 * count).map(|site| site / 2).chain((0..count * customers).map(|nth| nth / customers));
    let places: Vec<[f64; 2]> = in_towns.map(&mut place).collect();
    let travel = Travel::from_geometry(Geometry::new(&places, false, 1.0, Rounding::Exact), None, 1.0);
    Problem::new(
        travel,
        vec![opening_cost; 2 * count],
        &vec![1.0; count * customers],
        VehicleType::carrying(10.0),
    )
}

#[test]
fn towns_are_islands_only_where_each_can_and_should_stand_alone() {
    let apart = towns(5, 60, 100.0, 50.0);
    let islands = Islands::of(&apart);
    assert_eq!((islands.count, islands.largest(&apart)), (5, 60));
    assert!(apart.customers().all(|node| islands.island_of[node] == islands.island_of[(node - 10) / 60 * 2]));
    let mut short_of_room = apart.clone();
    short_of_room.load.depot_capacity[..2].fill(10.0);
    let joined = Islands::of(&short_of_room).island_of;
    assert_eq!(joined[0], joined[2]);
    for linked in [towns(5, 60, 11.0, 50.0), towns(5, 60, 100.0, 1e5), Problem { max_depots: 4, ..apart }] {
        assert_eq!(Islands::of(&linked).count, 1);
    }
}

fn in_tens(problem: &Problem, depot_of: impl Fn(usize) -> usize) -> Vec<Route> {
    let customers: Vec<usize> = problem.customers().collect();
    customers.chunks(10).enumerate().map(|(nth, stops)| Route::new(depot_of(nth), stops.to_vec())).collect()
}

#[test]
fn regions_along_depots_own_them_and_share_out_the_closed_sites() {
    let problem = Problem { max_depots: 8, ..towns(6, 60, 11.0, 50.0) };
    let layout = mainland(&problem);
    let regions =
        cut(&layout, in_tens(&problem, |nth| nth / 6 * 2), true, Seams::AlongDepots, 130, &mut random(0));
    let mut sites: Vec<usize> = regions.iter().flat_map(|region| region.scope.depots.clone()).collect();
    sites.sort_unstable();
    assert!(regions.len() > 1 && sites.into_iter().eq(problem.depots()));
    assert!(regions.iter().all(|region| region.shared.is_empty()));
    assert_eq!(regions.iter().map(|region| region.max_depots).sum::<usize>(), 8);
}

#[test]
fn a_large_depot_hands_far_routes_to_a_new_one_as_far_as_it_has_room() {
    let mut problem = towns(2, 500, 100.0, 50.0);
    problem.load.depot_capacity[2..].fill(300.0);
    let mut plan = in_tens(&problem, |_| 0);
    let before = evaluate(&problem, &plan, false).point.cost;
    assert!(reroot(&problem, &mut plan, &mut random(0), || false));
    let after = evaluate(&problem, &plan, false);
    assert!(after.violations.is_empty() && after.point.cost < before);
    assert_eq!(plan.iter().filter(|route| route.depot >= 2).count(), 30);
    assert!(!reroot(
        &Problem { max_depots: 1, required_depots: vec![0], ..problem.clone() },
        &mut in_tens(&problem, |_| 0),
        &mut random(0),
        || false
    ));
}

fn relieved(problem: &Problem, mut plan: Vec<Route>, may_open: bool) -> Vec<Route> {
    let control =
        Control::new(Budget { started: Instant::now(), seconds: None, iterations: Some(1) }, 0, None);
    relieve(problem, &mut plan, may_open, &mut Pace::new(problem, &control, None));
    plan
}

#[test]
fn relief_mends_any_route_where_vehicles_are_free() {
    for seed in SEEDS {
        let mut problem = random_problem(seed, Setting::Everything, 60);
        for measure in problem.measures_mut() {
            measure.depot_capacity.fill(f64::INFINITY);
            measure.depot_intake.fill(f64::INFINITY);
        }
        let plan = random_plan(&problem, seed);
        assert!(!evaluate(&problem, &plan, false).violations.is_empty());
        assert!(evaluate(&problem, &relieved(&problem, plan, true), false).violations.is_empty());
    }
}

#[test]
fn relief_opens_a_depot_for_its_vehicles_only_when_it_may() {
    let mut problem = towns(2, 30, 100.0, 50.0);
    let based = |depot, count| VehicleType { depot: Some(depot), count, ..problem.fleet[0].clone() };
    problem.fleet = vec![based(0, 4), based(2, 2)];
    let plan = in_tens(&problem, |_| 0);
    assert_eq!(relieved(&problem, plan.clone(), false), plan);
    let after = relieved(&problem, plan, true);
    assert!(evaluate(&problem, &after, false).violations.is_empty());
    assert!(after.iter().filter(|route| route.depot == 2).flat_map(Route::customers).all(|stop| stop >= 34));
}

#[test]
fn relief_gathers_the_customers_that_need_a_scarce_type() {
    let mut problem = towns(1, 60, 0.0, 0.0);
    let van = problem.fleet[0].clone();
    let barred = (0..problem.num_nodes()).map(|node| node % 10 == 5).collect();
    problem.fleet = vec![VehicleType { count: 1, ..van.clone() }, VehicleType { barred, ..van }];
    let after = relieved(&problem, in_tens(&problem, |_| 0), false);
    assert!(evaluate(&problem, &after, false).violations.is_empty());
}
