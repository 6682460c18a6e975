//! Cuts, islands and whole searches by regions.

use super::Layout;
use super::cut::{Seams, cut};
use super::islands::Islands;
use crate::model::Route;
use crate::testing::{Setting, assert_close, random, random_plan, random_problem};

#[test]
fn regions_share_out_the_customers_and_every_limit() {
    for seed in 0..8 {
        let problem = random_problem(seed, Setting::Everything, 150);
        let plan = random_plan(&problem, seed).split_off(2);
        let layout = Layout {
            problem: &problem,
            islands: Islands::one(&problem),
            largest: 40,
            is_whole_for_cost: false,
            is_whole_for_balance: false,
        };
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
