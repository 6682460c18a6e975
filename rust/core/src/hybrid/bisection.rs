//! Cuts items into compact groups by recursive bisection, with distances alone and no coordinates.

use rand::RngExt;

use crate::hybrid::params::near;
use crate::model::{Node, Problem};
use crate::run::Random;

/// An item lies at `site` and weighs `weight`. Groups weigh about `limit` at most, unless one item is heavier.
pub fn into_groups<T>(
    problem: &Problem,
    items: Vec<T>,
    site: &impl Fn(&T) -> Node,
    weight: &impl Fn(&T) -> usize,
    limit: usize,
    random: &mut Random,
) -> Vec<Vec<T>> {
    let total: usize = items.iter().map(weight).sum();
    let mut pending = vec![(items, total.div_ceil(limit))];
    let mut groups = Vec::new();
    while let Some((items, parts)) = pending.pop() {
        if parts < 2 || items.len() < 4 {
            groups.extend(Some(items).filter(|items| !items.is_empty()));
            continue;
        }
        let apart =
            |a: Node, b: Node| problem.travel.distance(a, b).min(problem.travel.distance(b, a)).min(f64::MAX);
        let mut any_site = || site(&items[random.random_range(0..items.len())]);
        let (north, south) = (0..near::FEW / 2)
            .map(|_| (any_site(), any_site()))
            .max_by(|a, b| apart(a.0, a.1).total_cmp(&apart(b.0, b.1)))
            .unwrap_or_default();
        let share = items.iter().map(weight).sum::<usize>() * (parts / 2) / parts;
        let mut ranked: Vec<(f64, T)> = items
            .into_iter()
            .map(|item| (apart(north, site(&item)) - apart(south, site(&item)), item))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut near: Vec<T> = ranked.into_iter().map(|(_, item)| item).collect();
        let mut sum = 0;
        let cut = near.iter().take_while(|item| {
            sum += weight(item);
            sum <= share
        });
        let far = near.split_off(cut.count().clamp(2, near.len() - 2));
        pending.extend([(near, parts / 2), (far, parts - parts / 2)]);
    }
    groups
}
