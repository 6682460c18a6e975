//! What passes through a depot, for changes that move whole routes.

use crate::model::{Node, Problem, Route, fits};

/// By measure, what a depot sends out and takes in.
#[derive(Clone)]
pub struct Shipments(Vec<[f64; 2]>);

impl Shipments {
    pub fn none(problem: &Problem) -> Self {
        Self(vec![[0.0; 2]; problem.measures().count()])
    }

    pub fn add(&mut self, problem: &Problem, route: &Route) {
        self.change(problem, route, 1.0);
    }

    pub fn remove(&mut self, problem: &Problem, route: &Route) {
        self.change(problem, route, -1.0);
    }

    /// Whether the depot could take a route besides these.
    pub fn leave_room(&self, problem: &Problem, depot: Node, route: &Route) -> bool {
        let mut all = self.clone();
        all.add(problem, route);
        problem.measures().zip(all.0).all(|(measure, [out, back])| {
            fits(out, measure.depot_capacity[depot]) && fits(back, measure.depot_intake[depot])
        })
    }

    fn change(&mut self, problem: &Problem, route: &Route, sign: f64) {
        for (load, measure) in self.0.iter_mut().zip(problem.measures()) {
            for &stop in &route.stops {
                *load = [load[0] + sign * measure.demand[stop], load[1] + sign * measure.pickup(stop)];
            }
        }
    }
}
