//! Cuts a tour into the cheapest routes that keep its order (Prins 2004), as a shortest path with resources.

use super::chromosome::{Chromosome, Gene, nodes};
use super::layout::Layout;
use super::split::is_lost;
use super::stop_poll::{StopPoll, Stopped};
use crate::eval::{Totals, Walk, assess_stops};
use crate::model::{Node, Problem, fits};

/// One way to serve a tour's leading customers.
#[derive(Clone, Copy, Default)]
struct Label {
    cost: f64,
    /// By the last route's depot, where its room is counted.
    shipped: f64,
    routes: usize,
    /// The last route, as its place in `OptimalSplit::trail`.
    last: usize,
}

/// A route that serves the tour up to `end`, after the route `previous`.
#[derive(Clone, Copy, Default)]
struct Link {
    previous: usize,
    depot: Node,
    end: usize,
}

#[derive(Default)]
pub struct OptimalSplit {
    /// Its first link stands for no route.
    trail: Vec<Link>,
    /// By the number of customers served: the labels from earlier passes, and those that this one made.
    entering: Vec<Vec<Label>>,
    made: Vec<Vec<Label>>,
}

impl OptimalSplit {
    /// Says whether some cut keeps every rule. Each route may leave from any of the chromosome's depots.
    /// Where the best such plan overfills a depot or leaves a required one idle, the depots take turns
    /// instead: in rising order, each serves one stretch of the tour.
    pub fn split(
        &mut self,
        problem: &Problem,
        Chromosome { depots, tour }: &Chromosome,
        layout: &mut Layout,
        poll: &mut StopPoll,
    ) -> Result<bool, Stopped> {
        self.begin(tour.len());
        self.pass(problem, depots, tour, false, poll)?;
        if !self.lay_out(problem, tour, layout) {
            return Ok(false);
        }
        if suits_depots(problem, layout) {
            return Ok(true);
        }
        self.begin(tour.len());
        for &depot in depots {
            self.pass(problem, &[depot], tour, true, poll)?;
        }
        Ok(self.lay_out(problem, tour, layout))
    }

    fn begin(&mut self, customers: usize) {
        self.trail.clear();
        self.trail.push(Link::default());
        for labels in [&mut self.entering, &mut self.made] {
            labels.resize_with(customers + 1, Vec::new);
            labels.iter_mut().for_each(Vec::clear);
        }
        self.entering[0].push(Label::default());
    }

    /// Extends the entering labels by any number of routes from `depots`. A pass that is one depot's
    /// `turn` pays for that depot and keeps its rules.
    fn pass(
        &mut self,
        problem: &Problem,
        depots: &[Node],
        tour: &[Gene],
        turn: bool,
        poll: &mut StopPoll,
    ) -> Result<(), Stopped> {
        let Self { trail, entering, made } = self;
        let (opening, room) = if turn {
            (problem.opening_cost[depots[0]], problem.load.depot_capacity[depots[0]])
        } else {
            (0.0, f64::INFINITY)
        };
        let (counts, mut sources) = (Counts::of(problem), Vec::new());
        for start in 0..tour.len() {
            sources.clone_from(&made[start]);
            for label in &entering[start] {
                counts.offer(&mut sources, Label { cost: label.cost + opening, ..*label });
            }
            for &depot in depots.iter().filter(|_| !sources.is_empty()) {
                let mut work = 1;
                for (end, route) in routes_from(problem, depot, tour, start) {
                    work += sources.len() * (4 + made[end].len());
                    for source in &sources {
                        let shipped = if room.is_finite() { source.shipped + route.load } else { 0.0 };
                        let (cost, routes) = (source.cost + route.cost, source.routes + 1);
                        if fits(shipped, room)
                            && routes <= counts.most
                            && counts
                                .offer(&mut made[end], Label { cost, shipped, routes, last: trail.len() })
                        {
                            trail.push(Link { previous: source.last, depot, end });
                        }
                    }
                }
                poll.spend(work)?;
            }
        }
        let is_required = turn && problem.required_depots.contains(&depots[0]);
        for (entering, made) in entering.iter_mut().zip(made) {
            entering.retain(|_| !is_required);
            for label in made.drain(..) {
                counts.offer(entering, Label { shipped: 0.0, ..label });
            }
        }
        Ok(())
    }

    /// Lays out the cheapest label that serves the whole tour, if there is one.
    fn lay_out(&self, problem: &Problem, tour: &[Gene], layout: &mut Layout) -> bool {
        let whole = self.entering[tour.len()].iter().filter(|label| label.routes >= problem.min_routes);
        let Some(best) = whole.min_by(|a, b| a.cost.total_cmp(&b.cost)) else { return false };
        let backward =
            std::iter::successors(Some(self.trail[best.last]), |link| Some(self.trail[link.previous]));
        layout.clear();
        for link in backward.take(best.routes).collect::<Vec<_>>().iter().rev() {
            let stops: Vec<Node> = nodes(&tour[self.trail[link.previous].end..link.end]).collect();
            let totals = assess_stops(problem, &problem.fleet[0], link.depot, &stops).totals();
            layout.push(link.depot, stops, totals);
        }
        true
    }
}

/// The bounds on the number of routes. A count matters only where one of them could bind.
struct Counts {
    fewest: usize,
    most: usize,
    is_limited: bool,
}

impl Counts {
    fn of(problem: &Problem) -> Self {
        let most = problem.route_limit();
        Self { fewest: problem.min_routes, most, is_limited: most < problem.num_customers() }
    }

    #[inline]
    fn covers(&self, a: &Label, b: &Label) -> bool {
        a.cost <= b.cost
            && a.shipped <= b.shipped
            && a.routes >= b.routes.min(self.fewest)
            && (a.routes <= b.routes || !self.is_limited)
    }

    /// Says whether the label is kept, which it is unless another is as good in every way.
    #[inline]
    fn offer(&self, labels: &mut Vec<Label>, new: Label) -> bool {
        let is_kept = !labels.iter().any(|held| self.covers(held, &new));
        if is_kept {
            labels.retain(|held| !self.covers(&new, held));
            labels.push(new);
        }
        is_kept
    }
}

/// Each feasible route that serves the tour from `start` on, with where it ends.
#[inline]
fn routes_from(
    problem: &Problem,
    depot: Node,
    tour: &[Gene],
    start: usize,
) -> impl Iterator<Item = (usize, Totals)> {
    let vehicle = &problem.fleet[0];
    let walks = nodes(&tour[start..]).scan(Walk::leave(problem, vehicle, depot), |walk, customer| {
        *walk = walk.visit(customer);
        (fits(walk.segment.load, vehicle.capacity[0]) && !is_lost(problem, walk))
            .then(|| walk.assess().totals())
    });
    (start + 1..).zip(walks).filter(|(_, route)| route.breach <= 0.0)
}

fn suits_depots(problem: &Problem, layout: &Layout) -> bool {
    let mut shipped = vec![None; problem.num_depots()];
    for span in &layout.spans {
        *shipped[span.depot].get_or_insert(0.0) += span.totals.load;
    }
    problem.required_depots.iter().all(|&depot| shipped[depot].is_some())
        && shipped
            .iter()
            .zip(&problem.load.depot_capacity)
            .all(|(load, &room)| fits(load.unwrap_or(0.0), room))
}
