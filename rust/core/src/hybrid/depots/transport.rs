//! Sends clients to their cheapest outlets, with a charge on each limit that would else be passed.
//! It is a Lagrangian bound on a transportation problem, raised one limit at a time.

use crate::hybrid::params::estimate::{OVERSHOOT, SWEEPS};

/// Stands for no limit.
pub const FREE: usize = usize::MAX;

pub struct Outlet<'a> {
    /// By client.
    pub prices: &'a [f32],
    /// For each of the two resources, the limit that it draws on.
    pub limits: [usize; 2],
}

pub struct Transport<'a> {
    /// For each resource: what each client takes, what each limit has, and the most that a unit may be charged.
    pub amounts: [&'a [f32]; 2],
    pub rooms: [&'a [f32]; 2],
    pub ceilings: [f32; 2],
    charges: [Vec<f32>; 2],
    best: Vec<f32>,
    chosen: Vec<u32>,
}

impl<'a> Transport<'a> {
    pub fn new(amounts: [&'a [f32]; 2], rooms: [&'a [f32]; 2], ceilings: [f32; 2]) -> Self {
        let (charges, clients) = (rooms.map(|rooms| vec![0.0; rooms.len()]), amounts[0].len());
        Self { amounts, rooms, ceilings, charges, best: vec![0.0; clients], chosen: vec![0; clients] }
    }

    fn rates(&self, outlet: &Outlet) -> [f32; 2] {
        [0, 1].map(|resource| self.charges[resource].get(outlet.limits[resource]).copied().unwrap_or(0.0))
    }

    /// With the charges that `solve` has found.
    pub fn price(&self, outlet: &Outlet, client: usize) -> f32 {
        let rates = self.rates(outlet);
        outlet.prices[client] + rates[0] * self.amounts[0][client] + rates[1] * self.amounts[1][client]
    }

    /// The least cost, or some lower bound on it that is over `bar`.
    pub fn solve(&mut self, outlets: &[Outlet], bar: f64) -> f64 {
        self.charges.iter_mut().for_each(|charges| charges.fill(0.0));
        let mut bound = f64::NEG_INFINITY;
        for sweep in 0..SWEEPS {
            let charged = (0..2).flat_map(|resource| self.charges[resource].iter().zip(self.rooms[resource]));
            let refund: f64 = charged
                .filter(|(charge, _)| **charge > 0.0)
                .map(|(charge, room)| f64::from(charge * room))
                .sum();
            bound = bound.max(self.choose(outlets) - refund);
            if bound > bar || !(0..2).any(|resource| self.raise_charges(outlets, resource, sweep % 2 == 1)) {
                break;
            }
        }
        bound
    }

    fn choose(&mut self, outlets: &[Outlet]) -> f64 {
        self.best.fill(f32::INFINITY);
        for (outlet, index) in outlets.iter().zip(0..) {
            let (rates, offers) =
                (self.rates(outlet), outlet.prices.iter().zip(self.amounts[0]).zip(self.amounts[1]));
            for (((price, first), second), (best, chosen)) in
                offers.zip(self.best.iter_mut().zip(&mut self.chosen))
            {
                let price = price + rates[0] * first + rates[1] * second;
                (*best, *chosen) =
                    (if price < *best { price } else { *best }, if price < *best { index } else { *chosen });
            }
        }
        self.best.iter().map(|&price| f64::from(price)).sum()
    }

    /// Raises the charge on each limit that is passed until enough clients would go elsewhere. Says whether any rose.
    /// Full limits would only pass clients to and fro, so they are sometimes raised `together`.
    fn raise_charges(&mut self, outlets: &[Outlet], resource: usize, together: bool) -> bool {
        let (amounts, rooms) = (self.amounts[resource], self.rooms[resource]);
        let mut excess: Vec<(usize, f32)> = outlets
            .iter()
            .filter_map(|outlet| Some((outlet.limits[resource], -rooms.get(outlet.limits[resource])?)))
            .collect();
        excess.retain(|&(limit, lack)| {
            lack.is_finite() && self.charges[resource][limit] < self.ceilings[resource]
        });
        if excess.is_empty() {
            return false;
        }
        excess.sort_unstable_by_key(|limit| limit.0);
        excess.dedup_by_key(|limit| limit.0);
        let mut taken = vec![0.0; outlets.len()];
        self.chosen.iter().zip(amounts).for_each(|(&outlet, amount)| taken[outlet as usize] += amount);
        for (outlet, taken) in outlets.iter().zip(taken) {
            if let Ok(place) = excess.binary_search_by_key(&outlet.limits[resource], |limit| limit.0) {
                excess[place].1 += taken;
            }
        }
        let is_passed = |group: &[(usize, f32)]| {
            group.iter().map(|&(limit, over)| over - 1e-5 * rooms[limit]).sum::<f32>() > 0.0
        };
        excess.retain(|&(limit, over)| over > 0.0 || self.charges[resource][limit] > 0.0);
        let size = if together && is_passed(&excess) { excess.len() } else { 1 };
        let passed = excess.chunks(size).filter(|group| is_passed(group));
        passed.map(|group| self.raise(outlets, resource, group)).count() > 0
    }

    /// `group` has limits in rising order, each with its excess.
    fn raise(&mut self, outlets: &[Outlet], resource: usize, group: &[(usize, f32)]) {
        let (amounts, mut over) = (self.amounts[resource], group.iter().map(|limit| limit.1).sum::<f32>());
        let is_inside =
            |outlet: &Outlet| group.binary_search_by_key(&outlet.limits[resource], |limit| limit.0).is_ok();
        let inside: Vec<bool> = outlets.iter().map(is_inside).collect();
        let is_own = |client: &usize| inside[self.chosen[*client] as usize] && amounts[*client] > 0.0;
        let mut regrets: Vec<(f32, usize)> =
            (0..amounts.len()).filter(is_own).map(|client| (f32::INFINITY, client)).collect();
        for (outlet, _) in outlets.iter().zip(&inside).filter(|(_, inside)| !**inside) {
            for (regret, client) in &mut regrets {
                *regret = regret.min(self.price(outlet, *client));
            }
        }
        for (regret, client) in &mut regrets {
            *regret = (*regret - self.best[*client]).max(0.0) / amounts[*client];
        }
        regrets.sort_unstable_by_key(|regret| regret.0.to_bits());
        let last = regrets.iter().find(|&&(_, client)| {
            over -= amounts[client];
            over <= 0.0
        });
        for &(limit, _) in group {
            let charge = &mut self.charges[resource][limit];
            *charge = ((*charge + last.map_or(f32::INFINITY, |last| last.0)) * OVERSHOOT)
                .min(self.ceilings[resource]);
        }
    }
}
