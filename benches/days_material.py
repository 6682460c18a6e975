"""Generated days whose demand moves between districts."""

import numpy as np

import lrp_rs


class Region:
    """Districts on a square of side 100, with possible depots among them.

    Each day one district is busy, with some more often than others. Its customers are then five times as
    likely to order as the rest, and each order varies in size.
    """

    def __init__(self, seed, customers, sites, districts=5, **rules):
        random = np.random.default_rng([seed, 7])
        centres = random.uniform(12, 88, (districts, 2))
        self.customers, self.rules = customers, rules
        self.district = np.arange(3 * customers) % districts
        self.places = centres[self.district] + random.normal(0, 8, (3 * customers, 2))
        self.sites = centres[np.arange(sites) % districts] + random.normal(0, 15, (sites, 2))
        self.demand = random.uniform(5, 25, 3 * customers)
        self.opening_cost = random.uniform(0.7, 1.3, sites) * 12 * customers**0.5
        self.busy_chances = random.dirichlet(np.full(districts, 4))

    def _problem(self, present, demand):
        keywords = {"vehicle_capacity": 150, "vehicle_cost": 20, "service_time": 5} | self.rules
        coordinates = np.vstack([self.sites, self.places[present]])
        return lrp_rs.Problem(
            demand=demand, opening_cost=self.opening_cost, coordinates=coordinates, **keywords
        )

    def _orders(self, count, seed):
        random = np.random.default_rng([seed, 8])
        for _ in range(count):
            chances = np.where(
                self.district == random.choice(len(self.busy_chances), p=self.busy_chances), 5, 1
            )
            present = np.sort(random.choice(len(chances), self.customers, False, chances / chances.sum()))
            yield present, self.demand[present] * random.uniform(0.6, 1.4, self.customers)

    def days(self, count, seed=0):
        return [self._problem(present, demand) for present, demand in self._orders(count, seed)]

    def mean_day(self, count, seed=0):
        """Every customer that ordered on those days, with its mean demand over all of them."""
        total = np.zeros(len(self.demand))
        for present, demand in self._orders(count, seed):
            total[present] += demand
        return self._problem(total > 0, total[total > 0] / count)
