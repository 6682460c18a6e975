//! The default search: ruin and recreate under annealing, steered by races between depot sets.

macro_rules! knob {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::LazyLock<f64> =
            std::sync::LazyLock::new(|| std::env::var($name).map_or($default, |text| text.parse().unwrap()));
        *VALUE
    }};
}

mod anneal;
mod balanced;
mod cheapest;
mod construct;
mod depots;
mod large;
mod memory;
mod pace;
mod race;
mod recombine;
mod region;
mod search;
mod space;
mod split;
mod sweep;
mod targets;

use crate::Error;
use crate::model::{Balance, Problem, Route, unflatten};
use crate::run::{Algorithm, Control, Found};
use pace::Pace;
use search::Search;
use space::Space;

/// Larger problems are searched one region at a time.
const MAX_CUSTOMERS_AS_A_WHOLE: usize = 1500;
const MAX_NODES_AS_A_WHOLE: usize = 3000;

pub struct Hybrid {
    /// The most plans returned.
    pub front_size: usize,
}

impl Algorithm for Hybrid {
    fn search(&self, problem: &Problem, start: &[Vec<Route>], control: &Control) -> Result<Found, Error> {
        let pace = Pace::new(problem, control);
        let small = problem.num_customers() <= MAX_CUSTOMERS_AS_A_WHOLE && problem.num_nodes() <= MAX_NODES_AS_A_WHOLE;
        let mut front = if small {
            let space = Space::whole(problem);
            let mut search = Search::new(problem, &space, pace, self.front_size);
            if knob!("TARGET", 0.0) > 0.0 {
                let fleet = anneal::Fleet::at(problem, depots::depots_of(&start[0]));
                let random = search.pace.random();
                let mut chain = search.chain(&start[0], fleet, knob!("TARGET", 0.0), random);
                chain.run(anneal::Heat(knob!("BT0", 0.6), knob!("BT1", 0.04)), pace::Span::Seconds(control.budget.seconds.unwrap() * 0.98), &search.pace);
                search.gather(&mut [search::Task { chain, heat: anneal::Heat(1.0, 1.0) }]);
            } else if problem.balance == Balance::Ignored {
                cheapest::minimise_cost(&mut search, start, 1.0);
            } else {
                let sets = cheapest::minimise_cost(&mut search, start, knob!("COSTSHARE", 0.12));
                balanced::trace_front(&mut search, &sets);
            }
            search.memory.front
        } else {
            large::search_by_regions(problem, start, pace, self.front_size)
        };
        front.thin(self.front_size);
        Ok(Found { plans: front.items().iter().map(|plan| unflatten(problem, plan)).collect(), proven: false })
    }
}
