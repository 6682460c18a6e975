//! Adds up a complete solution: its objectives, and by how much it breaks each rule.

use super::band::{Band, Fit, extremes};
use super::evaluator::guided_cost;
use super::penalties::{BALANCE, DEPOT_LOAD, KINDS};
use crate::eval::{DepotLoad, Rules};
use crate::hybrid::state::{SearchSpace, Solution};
use crate::model::Node;
use crate::pareto::Point;

#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub point: Point,
    /// The search's cost of routes and skipped customers. A chain's depots are paid for whatever it does.
    pub(super) routing: f64,
    pub(super) skip_cost: f64,
    /// The least and the most workload.
    pub extremes: (f64, f64),
    /// By kind of penalty.
    pub(super) excess: [f64; KINDS],
    pub is_feasible: bool,
    pub fit: Fit,
    pub mean_workload: f64,
}

impl Score {
    /// See `Band::fit` for `unavoidable`. `workloads` is scratch space.
    pub fn of<R: Rules>(
        space: &SearchSpace,
        solution: &Solution<R>,
        depots: &[Node],
        band: Band,
        unavoidable: f64,
        workloads: &mut Vec<f64>,
    ) -> Self {
        let problem = &space.problem;
        let mut excess = [0.0; KINDS];
        let (mut cost, mut routing, mut total) = (solution.skip_cost, solution.skip_cost, 0.0);
        workloads.clone_from(&problem.committed.workloads);
        for (_, route) in solution.used_routes() {
            let own = &route.assessment;
            workloads.push(own.workload);
            (cost, total) = (cost + own.cost, total + own.workload);
            routing += guided_cost(space, route.vehicle, own);
            excess[..R::RULES].iter_mut().zip(own.excess.0).for_each(|(sum, own)| *sum += own);
        }
        let fit = band.fit(workloads, unavoidable);
        let (least, most) = extremes(workloads);
        excess[BALANCE] = fit.outside;
        excess[DEPOT_LOAD] = depot_excess(space, solution, depots);
        let open = depots.iter().filter(|&&depot| solution.routes_at[depot] > 0);
        let opening: f64 = open.map(|&depot| problem.opening_cost[depot]).sum();
        Self {
            point: Point {
                cost: opening + cost + problem.committed.cost,
                imbalance: problem.imbalance(least, most),
            },
            routing,
            skip_cost: solution.skip_cost,
            extremes: (least, most),
            excess,
            is_feasible: excess[DEPOT_LOAD] <= 0.0 && excess[..R::RULES].iter().all(|&excess| excess <= 0.0),
            fit,
            mean_workload: total / problem.num_customers() as f64,
        }
    }

    /// How much more the depots of `solution` are overfull than those of this score.
    #[inline]
    pub(super) fn rise_in_depot_excess<R: Rules>(
        &self,
        space: &SearchSpace,
        solution: &Solution<R>,
        depots: &[Node],
    ) -> f64 {
        depot_excess(space, solution, depots) - self.excess[DEPOT_LOAD]
    }
}

#[inline]
fn depot_excess<R: Rules>(space: &SearchSpace, solution: &Solution<R>, depots: &[Node]) -> f64 {
    if !space.limits_depots {
        return 0.0;
    }
    let used = depots.iter().filter(|&&depot| solution.routes_at[depot] > 0);
    used.map(|&depot| solution.shipped[depot].excess(&space.problem, depot)).sum()
}
