//! The first plan: customers go to depots, and compact groups of them are routed greedily.

use rayon::prelude::*;

use super::anneal::{Band, Chain, Fleet, Weights};
use super::pace::Pace;
use super::space::{Space, restricted};
use super::split::into_groups;
use crate::model::{Node, Problem, Route, unflatten};

const GROUP_SIZE: usize = 250;

/// `depot_of` is by node. The plan may break rules on the whole fleet. It is finished even if time is up,
/// since any plan is better than none, but not if the caller asks to stop.
pub fn first_plan(problem: &Problem, depot_of: &[Node], pace: &mut Pace) -> Option<Vec<Route>> {
    let mut served = vec![Vec::new(); problem.num_depots()];
    problem.customers().for_each(|customer| served[depot_of[customer]].push(customer));
    let mut tasks = Vec::new();
    for (depot, customers) in served.into_iter().enumerate().filter(|(_, customers)| !customers.is_empty()) {
        for mut nodes in into_groups(problem, customers, &|&customer| customer, &|_| 1, GROUP_SIZE, &mut pace.random()) {
            nodes.push(depot);
            nodes.sort_unstable();
            tasks.push((nodes, pace.random()));
        }
    }
    let control = pace.control;
    let parts = tasks.into_par_iter().map(|(nodes, random)| {
        (!control.stop_requested()).then(|| {
            let space = Space::new(restricted(problem, &nodes));
            let fleet = Fleet::at(&space.problem, vec![0]);
            let chain = Chain::new(&space, &[], fleet, Band::Open, Weights::new(&space), random);
            chain.current().iter().map(|&local| nodes[local]).collect::<Vec<Node>>()
        })
    });
    Some(unflatten(problem, &parts.collect::<Option<Vec<_>>>()?.concat()))
}
