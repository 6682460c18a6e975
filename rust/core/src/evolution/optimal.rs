//! Cuts a tour into the cheapest routes that keep its order (Prins 2004), as a shortest path with resources.

use super::chromosome::{Chromosome, Gene, nodes};
use super::layout::Layout;
use super::split::is_lost;
use super::stop_poll::{StopPoll, Stopped};
use crate::eval::{RuleSet, Rules, Totals, Walk, Windowed, with_rules};
use crate::model::{Node, Problem, Route, fits};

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
    vehicle: usize,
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    /// No other cut of the tour is cheaper.
    Cheapest,
    /// The cheapest would overfill a depot or leave a required one idle. So the depots take turns instead:
    /// in rising order, each serves one stretch of the tour.
    InTurns,
    Impossible,
}

impl OptimalSplit {
    /// Lays out a cut that keeps every rule, in a problem of one plain vehicle type.
    pub fn split(
        &mut self,
        problem: &Problem,
        Chromosome { depots, tour }: &Chromosome,
        layout: &mut Layout,
        poll: &mut StopPoll,
    ) -> Result<Cut, Stopped> {
        let counts = Counts::of(problem);
        let from = |depot, start| plain_routes(problem, depot, tour, start);
        self.begin(tour.len());
        self.pass(
            counts,
            Turn::FREE,
            |start| depots.iter().flat_map(move |&depot| from(depot, start)),
            poll,
        )?;
        if !self.lay_out(problem, tour, layout) {
            return Ok(Cut::Impossible);
        }
        if suits_depots(problem, layout) {
            return Ok(Cut::Cheapest);
        }
        self.begin(tour.len());
        for &depot in depots {
            self.pass(counts, Turn::of(problem, depot), |start| from(depot, start), poll)?;
        }
        Ok(if self.lay_out(problem, tour, layout) { Cut::InTurns } else { Cut::Impossible })
    }

    /// The cheapest routes through some customers in their order, under any rules of a route. Each leaves from its
    /// type's own depot, or from the nearest of `depots`. There are none where no cut keeps those rules.
    pub fn routes(
        &mut self,
        problem: &Problem,
        depots: &[Node],
        tour: &[Gene],
        poll: &mut StopPoll,
    ) -> Result<Vec<Route>, Stopped> {
        let rules = RuleSet::of(problem);
        let types = problem.equal_types(|vehicle| problem.fleet[vehicle].count > 0);
        let from = |start: usize| {
            let nearest = depots
                .iter()
                .copied()
                .min_by_key(|&depot| problem.travel.apart(depot, tour[start] as Node).to_bits());
            let bases = types
                .iter()
                .filter_map(move |alike| Some((alike[0], problem.fleet[alike[0]].depot.or(nearest)?)));
            let mut routes = Vec::new();
            for (vehicle, depot) in bases.filter(|(_, depot)| depots.contains(depot)) {
                with_rules!(rules, R => {
                    let walks = walks::<R>(problem, vehicle, depot, &tour[start..]).map(|walk| walk.assess().totals());
                    let ends = (start + 1..).map(|end| Link { previous: 0, vehicle, depot, end });
                    routes.extend(ends.zip(walks.take_while(|route| route.breach <= 0.0)));
                });
            }
            routes.into_iter()
        };
        self.begin(tour.len());
        self.pass(Counts::ANY, Turn::FREE, from, poll)?;
        Ok(self.cheapest(tour, 0).unwrap_or_default())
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

    /// Extends the entering labels by any number of routes. `routes_from` lists those from a place in the tour.
    fn pass<Routes: Iterator<Item = (Link, Totals)>>(
        &mut self,
        counts: Counts,
        turn: Turn,
        routes_from: impl Fn(usize) -> Routes,
        poll: &mut StopPoll,
    ) -> Result<(), Stopped> {
        let (Self { trail, entering, made }, mut sources) = (self, Vec::new());
        for start in 0..made.len() - 1 {
            sources.clone_from(&made[start]);
            for label in &entering[start] {
                counts.offer(&mut sources, Label { cost: label.cost + turn.opening_cost, ..*label });
            }
            if sources.is_empty() {
                continue;
            }
            let mut work = 1;
            routes_from(start).for_each(|(link, route)| {
                work += sources.len() * (4 + made[link.end].len());
                for source in &sources {
                    let shipped = if turn.room.is_finite() { source.shipped + route.load } else { 0.0 };
                    let label = Label {
                        cost: source.cost + route.cost,
                        shipped,
                        routes: source.routes + 1,
                        last: trail.len(),
                    };
                    if fits(shipped, turn.room)
                        && label.routes <= counts.most
                        && counts.offer(&mut made[link.end], label)
                    {
                        trail.push(Link { previous: source.last, ..link });
                    }
                }
            });
            poll.spend(work)?;
        }
        for (entering, made) in entering.iter_mut().zip(made) {
            entering.retain(|_| !turn.is_required);
            for label in made.drain(..) {
                counts.offer(entering, Label { shipped: 0.0, ..label });
            }
        }
        Ok(())
    }

    /// The routes of the cheapest label that serves the whole tour with enough of them.
    fn cheapest(&self, tour: &[Gene], fewest: usize) -> Option<Vec<Route>> {
        let whole = self.entering[tour.len()].iter().filter(|label| label.routes >= fewest);
        let best = whole.min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let backward =
            std::iter::successors(Some(self.trail[best.last]), |link| Some(self.trail[link.previous]));
        let route = |Link { previous, vehicle, depot, end }| Route {
            depot,
            stops: nodes(&tour[self.trail[previous].end..end]).collect(),
            vehicle,
        };
        let mut routes: Vec<Route> = backward.take(best.routes).map(route).collect();
        routes.reverse();
        Some(routes)
    }

    fn lay_out(&self, problem: &Problem, tour: &[Gene], layout: &mut Layout) -> bool {
        let Some(routes) = self.cheapest(tour, problem.min_routes) else { return false };
        layout.clear();
        for route in routes {
            layout.push(route.depot, route.stops.iter().copied(), route.assess(problem).totals());
        }
        true
    }
}

/// The rules of the one depot whose routes a pass adds.
#[derive(Clone, Copy)]
struct Turn {
    opening_cost: f64,
    room: f64,
    is_required: bool,
}

impl Turn {
    const FREE: Self = Self { opening_cost: 0.0, room: f64::INFINITY, is_required: false };

    fn of(problem: &Problem, depot: Node) -> Self {
        let is_required = problem.required_depots.contains(&depot);
        Self {
            opening_cost: problem.opening_cost[depot],
            room: problem.load.depot_capacity[depot],
            is_required,
        }
    }
}

/// The bounds on the number of routes. A count matters only where one of them could bind.
#[derive(Clone, Copy)]
struct Counts {
    fewest: usize,
    most: usize,
    is_limited: bool,
}

impl Counts {
    const ANY: Self = Self { fewest: 0, most: usize::MAX, is_limited: false };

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

/// A vehicle's way to each of the customers in turn.
#[inline]
fn walks<'a, R: Rules>(
    problem: &'a Problem,
    vehicle: usize,
    depot: Node,
    customers: &'a [Gene],
) -> impl Iterator<Item = Walk<'a, R>> {
    nodes(customers).scan(Walk::leave(problem, &problem.fleet[vehicle], depot), |walk, customer| {
        *walk = walk.visit(customer);
        Some(*walk)
    })
}

/// Each feasible route that serves the tour from `start` on. One that cannot go home may be able to later.
#[inline]
fn plain_routes<'a>(
    problem: &'a Problem,
    depot: Node,
    tour: &'a [Gene],
    start: usize,
) -> impl Iterator<Item = (Link, Totals)> {
    let may_go_on = |walk: &Walk<Windowed>| {
        fits(walk.segment.load, problem.fleet[0].capacity[0]) && !is_lost(problem, walk)
    };
    let routes =
        walks(problem, 0, depot, &tour[start..]).take_while(may_go_on).map(|walk| walk.assess().totals());
    let ends = (start + 1..).map(move |end| Link { previous: 0, vehicle: 0, depot, end });
    ends.zip(routes).filter(|(_, route)| route.breach <= 0.0)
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
