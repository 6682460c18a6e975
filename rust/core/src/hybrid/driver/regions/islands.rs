//! Finds the parts of a problem that lie too far apart for any route to link them, by single linkage of the sites.

use rayon::prelude::*;

use crate::hybrid::location::trips_expected;
use crate::hybrid::params::{estimate, region};
use crate::model::{Node, Problem, Proximity, fits};

pub struct Islands {
    pub count: usize,
    /// By node.
    pub island_of: Vec<usize>,
    /// By node, the nearest site. Empty where the islands were not looked for.
    pub nearest_site: Vec<Node>,
}

/// Some sites, with the customers that are nearest to them.
#[derive(Default)]
struct Cluster {
    /// The radius is measured from the first.
    sites: Vec<Node>,
    radius: f64,
    customers: usize,
    demand: f64,
    room: f64,
    opening_cost: f64,
}

impl Islands {
    pub fn one(problem: &Problem) -> Self {
        Self { count: 1, island_of: vec![0; problem.num_nodes()], nearest_site: Vec::new() }
    }

    /// The customers of the largest.
    pub fn largest(&self, problem: &Problem) -> usize {
        let mut sizes = vec![0; self.count];
        problem.customers().for_each(|customer| sizes[self.island_of[customer]] += 1);
        sizes.into_iter().max().unwrap_or(0)
    }

    pub fn of(problem: &Problem) -> Self {
        let (travel, sites) =
            (&problem.travel, Proximity::among(&problem.travel, problem.depots().collect()));
        let nearest =
            |node| if node < problem.num_depots() { node } else { sites.nearest(travel, node, 1)[0] };
        let nodes = (0..problem.num_nodes()).into_par_iter().with_min_len(estimate::ASSIGNED_PER_TASK);
        let nearest_site: Vec<Node> = nodes.map(nearest).collect();
        let cluster = |site: Node| Cluster {
            sites: vec![site],
            room: problem.load.depot_capacity[site],
            opening_cost: problem.opening_cost[site],
            ..Cluster::default()
        };
        let mut clusters: Vec<Cluster> = problem.depots().map(cluster).collect();
        for customer in problem.customers() {
            let own = &mut clusters[nearest_site[customer]];
            own.radius = own.radius.max(travel.apart(nearest_site[customer], customer));
            (own.customers, own.demand) = (own.customers + 1, own.demand + problem.load.demand[customer]);
        }
        let cluster_of = link(problem, &mut clusters);
        let roots: Vec<Node> = problem.depots().filter(|&site| cluster_of[site] == site).collect();
        if roots.len() > problem.max_depots {
            return Self { nearest_site, ..Self::one(problem) };
        }
        let island = |&site: &Node| roots.partition_point(|&root| root < cluster_of[site]);
        Self { count: roots.len(), island_of: nearest_site.iter().map(island).collect(), nearest_site }
    }
}

/// Merges clusters along the spanning tree, shortest edge first, unless both can stand alone. Gives each site's.
fn link(problem: &Problem, clusters: &mut [Cluster]) -> Vec<usize> {
    let reach: Vec<f64> = clusters.iter().map(|cluster| cluster.radius).collect();
    let rate = problem.fleet.iter().map(|vehicle| vehicle.distance_cost).fold(f64::INFINITY, f64::min);
    let trips_each = trips_expected(problem) / problem.num_customers() as f64;
    let stands_alone = |cluster: &Cluster, gap: f64| {
        let trips = (trips_each * cluster.customers as f64).min(region::FERRIED_TRIPS);
        cluster.customers >= region::SMALLEST_ISLAND
            && gap > region::ISLAND_GAP * cluster.radius
            && fits(cluster.demand, cluster.room)
            && 2.0 * gap * rate * trips >= cluster.opening_cost / cluster.sites.len() as f64
    };
    let (mut cluster_of, mut edges): (Vec<usize>, _) = (problem.depots().collect(), spanning_tree(problem));
    // A merge widens a cluster, so a gap that was spared may have to be closed after all.
    let mut before = usize::MAX;
    while edges.len() < std::mem::replace(&mut before, edges.len()) {
        edges.retain(|&(gap, a, b)| {
            let mut pair = [cluster_of[a], cluster_of[b]];
            if pair.iter().all(|&index| stands_alone(&clusters[index], gap)) {
                return true;
            }
            pair.sort_by_key(|&index| clusters[index].sites.len());
            let (guest, host) = (std::mem::take(&mut clusters[pair[0]]), &mut clusters[pair[1]]);
            for &site in &guest.sites {
                cluster_of[site] = pair[1];
                host.radius = host.radius.max(problem.travel.apart(host.sites[0], site) + reach[site]);
            }
            host.sites.extend(guest.sites);
            (host.customers, host.demand) = (host.customers + guest.customers, host.demand + guest.demand);
            (host.room, host.opening_cost) = (host.room + guest.room, host.opening_cost + guest.opening_cost);
            false
        });
    }
    cluster_of
}

/// The edges of the sites' least spanning tree (Prim 1957), shortest first.
fn spanning_tree(problem: &Problem) -> Vec<(f64, Node, Node)> {
    let mut outside: Vec<(f64, Node, Node)> =
        problem.depots().skip(1).map(|site| (f64::INFINITY, site, 0)).collect();
    let (mut latest, mut edges) = (0, Vec::new());
    while !outside.is_empty() {
        let mut nearest = (f64::INFINITY, 0);
        for (place, edge) in outside.iter_mut().enumerate() {
            let length = problem.travel.apart(latest, edge.1);
            if length < edge.0 {
                (edge.0, edge.2) = (length, latest);
            }
            if edge.0 < nearest.0 {
                nearest = (edge.0, place);
            }
        }
        edges.push(outside.swap_remove(nearest.1));
        latest = edges[edges.len() - 1].1;
    }
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    edges
}
