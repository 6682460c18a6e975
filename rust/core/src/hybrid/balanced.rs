//! Traces the front from the cheapest plan toward the fairest, by annealing toward many target imbalances.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::anneal::{Fleet, Heat};
use super::depots::{depots_of, neighbouring_sets};
use super::memory::{FlatPlan, Structure};
use super::race::{Entrant, race};
use super::search::{Search, Task};
use crate::model::unflatten;
use crate::run::Random;

/// Most work goes to plans that cost at most this many times the cheapest.
const USEFUL_COST: f64 = 1.25;
/// And to imbalances of at least this share of the cheapest plan's.
const USEFUL_IMBALANCE: f64 = 0.015;
const GOLDEN: f64 = 0.618_033_988_749_895;

pub fn trace_front(search: &mut Search) {
    if search.memory.front.is_empty() {
        return;
    }
    let began = search.pace.progress();
    let at = |share: f64| began + share * (1.0 - began);
    sweep(search, at(knob!("S1", 0.1)));
    race_structures(search, at(knob!("S2", 0.25)));
    deepen(search, at(knob!("S3", 0.92)));
    polish(search);
}

/// The imbalances worth most work, from the largest to the smallest.
fn useful_range(search: &Search) -> (f64, f64) {
    let points = search.memory.front.points();
    let affordable = points.partition_point(|point| point.cost <= USEFUL_COST * points[0].cost);
    let reached = points[affordable - 1].imbalance;
    let push = if affordable == points.len() { 0.5 } else { 0.97 };
    (points[0].imbalance, (push * reached).max(USEFUL_IMBALANCE * points[0].imbalance))
}

/// The target at a position from 0 to 1 along the useful range, on a logarithmic scale.
fn target_at(search: &Search, position: f64) -> f64 {
    let (top, bottom) = useful_range(search);
    if top > 0.0 { top * (bottom / top).powf(position) } else { 0.0 }
}

fn anneal_toward(search: &mut Search, orders: Vec<(FlatPlan, f64, Heat)>, steps: f64) {
    let mut tasks = search.tasks(orders, |search, (plan, target, heat), random| {
        let fleet = Fleet::at(search.problem, Structure::of(search.problem, &plan).depots);
        Task { chain: search.chain(&unflatten(search.problem, &plan), fleet, target, random), heat }
    });
    search.run(&mut tasks, steps);
}

/// A first pass from cheap to fair, each target starting from the plan of the last.
fn sweep(search: &mut Search, until: f64) {
    let rounds = 12;
    let lanes = search.pace.lanes();
    let mut target = useful_range(search).0;
    for round in 0..rounds {
        if !search.pace.is_before(1.0) {
            return;
        }
        let steps = (search.pace.steps_until(until) / ((rounds - round) * lanes) as f64)
            .min(1000.0 * search.customers());
        let stride: f64 = 0.7;
        let reached = search
            .memory
            .front
            .points()
            .iter()
            .map(|point| point.imbalance)
            .rfind(|&imbalance| imbalance >= target)
            .unwrap_or(target);
        let orders = (1..=lanes).filter_map(|lane| {
            let target = reached.min(target / stride) * stride.powf(lane as f64 / lanes as f64);
            let (_, plan) = search.memory.nearest(&search.memory.front, target)?;
            Some((plan.clone(), target, Heat(knob!("ST0", 0.3), knob!("BT1", 0.02))))
        });
        anneal_toward(search, orders.collect(), steps);
        target = (target * stride).max(useful_range(search).1);
    }
}

/// The best depots and number of routes change along the front, so they are raced at several targets.
fn race_structures(search: &mut Search, until: f64) {
    let positions = [0.45, 0.9, 0.2, 0.7];
    for (nth, position) in positions.into_iter().enumerate() {
        if !search.pace.is_before(until) {
            return;
        }
        let problem = search.problem;
        let target = target_at(search, position);
        let steps = search.pace.steps_until(until) / (positions.len() - nth) as f64;
        let size = ((steps / (knob!("BRSTEPS", 80.0) * search.customers())) as usize).clamp(4, 64) / 2 * 2;
        let base = search.best_for(target);
        let depots = depots_of(&base);
        let counts = [base.len() + 1, base.len(), base.len() - 1].into_iter();
        let allowed = problem.fewest_routes().max(depots.len())..=problem.max_routes;
        let mut entrants: Vec<Entrant> = counts
            .filter(|count| allowed.contains(count))
            .map(|count| Entrant { depots: depots.clone(), routes: Some(count) })
            .collect();
        let mut rivals: Vec<_> = Vec::new();
        for (_, structure, _) in search.memory.contenders(target) {
            if structure.depots != depots && !rivals.contains(&structure.depots) && rivals.len() < size / 2 {
                rivals.push(structure.depots.clone());
            }
        }
        let mut random = search.pace.random();
        let neighbours =
            neighbouring_sets(&search.estimate, &depots, |set| !rivals.contains(set), &mut random);
        entrants.extend(rivals.into_iter().chain(neighbours).map(|depots| Entrant { depots, routes: None }));
        entrants.truncate(size);
        let steps = steps.min(entrants.len() as f64 * 6.0 * knob!("BRSTEPS", 80.0) * search.customers());
        race(search, &base, entrants, target, steps, false);
    }
}

/// A plan to start from: mostly the best for the target, and sometimes one of a close structure.
fn pick_start(search: &Search, target: f64, margin: f64, random: &mut Random) -> FlatPlan {
    let contenders = search.memory.contenders(target);
    let (least, leader, _) = contenders[0];
    let scale = margin * (least - search.estimate.opening(&leader.depots)).abs();
    let blurred = contenders
        .iter()
        .take(8)
        .map(|&(outlook, _, plan)| (outlook + scale * (1.0 - random.random::<f64>()).ln(), plan));
    blurred.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(contenders[0].2, |(_, plan)| plan).clone()
}

/// The main work: runs at targets spread evenly over the useful range, cooler and shorter toward the end.
fn deepen(search: &mut Search, until: f64) {
    let began = search.pace.progress();
    let mut random = search.pace.random();
    let mut position = random.random::<f64>();
    let budget = search.pace.steps_until(until);
    while search.pace.is_before(until) {
        let stage = (search.pace.progress() - began) / (until - began);
        let lanes = search.pace.lanes();
        let first = (budget / knob!("RUNS", 30.0)).min(knob!("BLONG", 1000.0) * search.customers());
        let steps =
            (first * knob!("SHRINK", 0.2).powf(stage)).min(search.pace.steps_until(until) / lanes as f64);
        let heat = Heat(Heat(knob!("BT0", 0.6), knob!("BT0END", 0.2)).at(stage), knob!("BT1", 0.02));
        let orders = (0..lanes).map(|_| {
            position = (position + GOLDEN) % 1.0;
            let target = target_at(search, position);
            (pick_start(search, target, knob!("BMARGIN", 0.01) * (1.0 - stage), &mut random), target, heat)
        });
        let orders = orders.collect();
        anneal_toward(search, orders, steps);
    }
}

/// Pareto local search: short, cool runs from each plan of the front toward a slightly better balance.
fn polish(search: &mut Search) {
    let mut random = search.pace.random();
    while search.pace.is_before(1.0) {
        let mut front = search.memory.front.clone();
        front.thin(knob!("PPLANS", 40.0) as usize);
        let mut orders = Vec::new();
        for (point, plan) in front {
            orders.push((
                plan,
                point.imbalance * random.random_range(0.85..1.05),
                Heat(knob!("PBT0", 0.08), 0.01),
            ));
        }
        orders.shuffle(&mut random);
        let count = search.pace.fill_lanes(orders.len());
        let steps = (search.pace.steps_until(1.0) / count as f64)
            .min(knob!("PSTEPS", 30.0) * search.customers())
            .max(32.0);
        anneal_toward(search, orders.into_iter().cycle().take(count).collect(), steps);
    }
}
