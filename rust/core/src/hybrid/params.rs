//! Every tuned number of the hybrid search.
//!
//! Units: a *share* lies between 0 and 1, a *chance* is drawn afresh each time, and a *step* is one proposal
//! judged. Temperatures and penalties are in *cost units*, the typical cost of moving one stop.
//! A pair of temperatures is a run's first and last.

/// Sizes of a problem or a route at which one way of working overtakes another.
pub mod size {
    /// The most customers of a single region, unless it has few routes; and the most nodes whose matrix is stored.
    pub const WHOLE_CUSTOMERS: usize = 1500;
    pub const WHOLE_NODES: usize = 3000;
    /// Customers up to which enumeration always ends soon, and up to which it mostly does.
    pub const ALWAYS_ENUMERATED: usize = 7;
    pub const OFTEN_ENUMERATED: usize = 12;
    /// Each depot multiplies the enumerator's tables.
    pub const ENUMERATED_DEPOTS: usize = 5;
    /// Seconds, and the share of a time limit, for a try at enumeration. It does not see Ctrl-C.
    pub const ENUMERATION_SECONDS: f64 = 0.22;
    pub const ENUMERATION_SHARE: f64 = 1.0 / 3.0;
    /// Customers numbered together: the distances in one line of the processor's cache.
    pub const CACHE_LINE: usize = 8;
    /// Stops beyond which a route is long: a look at neighbours is then quicker than one at all its legs.
    pub const LONG_ROUTE: usize = 60;
    /// Stops left in a ruined route up to which a walk along them is quicker than taking the others out of its sums.
    pub const WALKED_STOPS: usize = 10;
    /// The places by which a step seldom shifts a stop toward the head of its route.
    pub const DRIFT: usize = 8;
    /// Stops up to which a route's detours are gone too soon to be worth a look at the clock.
    pub const QUICK_STOPS: usize = 200;
    /// Routes beyond which a change is first judged by its own routes alone.
    pub const MANY_ROUTES: usize = 24;
    /// The routes without a detour that a chain remembers.
    pub const REMEMBERED_ROUTES: usize = 512;
    /// The pairs of a longest and a shortest route that are picked before all are sorted.
    pub const PICKED_PAIRS: usize = 3;
}

/// How the budget is measured and divided.
pub mod budget {
    /// Tasks a round where the front must not depend on the threads.
    pub const FIXED_LANES: usize = 8;
    /// The rate assumed until one is measured, and the seconds of evidence that it counts for.
    pub const STEPS_PER_SECOND: f64 = 200_000.0;
    pub const PRIOR_SECONDS: f64 = 1e-3;
    /// The rate by which regions are sized, so that they do not depend on the machine.
    pub const NOMINAL_STEPS_PER_SECOND: f64 = 400_000.0;
    /// With no limit: seconds for each customer within bounds, and further seconds that large problems need.
    pub const SECONDS_PER_CUSTOMER: f64 = 0.05;
    pub const SECONDS: (f64, f64) = (0.5, 60.0);
    pub const FURTHER_SECONDS_PER_CUSTOMER: f64 = 0.0005;
    /// Kept back for the final check of one plan, and of a long run's many: seconds a customer, and at most a share.
    pub const RESERVE_FOR_ONE: (f64, f64) = (2.5e-6, 0.25);
    pub const RESERVE_FOR_MANY: (f64, f64) = (2e-5, 0.03);
    /// The share for cost alone where balance is wanted too. The larger the problem, the more of the
    /// cheapest plan survives in the fairer ones.
    pub const COST_SHARE: f64 = 0.1;
    pub const COST_SHARE_PER_CUSTOMER: f64 = 0.00035;
    /// Its least where distances are irregular, since a fair plan is then no step toward a cheap one.
    pub const IRREGULAR_COST_SHARE: f64 = 0.4;
    /// Its most; and its most where the longest route counts, whose fair plans owe little to the cheapest.
    pub const MAX_COST_SHARE: f64 = 0.35;
    pub const MAX_COST_SHARE_FOR_LONGEST: f64 = 0.15;
    /// Steps a lane after which a long run pauses, so that the caller sees the front grow.
    pub const STEPS_BETWEEN_REPORTS: f64 = 40_000.0;
    /// Steps between looks at the clock, unless routes average over so many stops that a step is slow.
    pub const BURST: u64 = 32;
    pub const SLOW_BURST: u64 = 8;
    pub const SLOW_STOPS: usize = 100;
}

/// How a problem's own scales are measured.
pub mod scale {
    /// The length of a neighbour list. Ruin seldom reaches its end.
    pub const NEIGHBOURS: usize = 80;
    /// The orders at one address that a list takes before it goes on to the next address.
    pub const TWINS: usize = 5;
    /// Distances are irregular where over this share of short ways break the triangle inequality by a whole hop.
    pub const IRREGULAR_SHARE: f64 = 0.04;
    /// A typical hop is the mean distance from so many customers to so many neighbours each.
    pub const SAMPLE: usize = 60;
    pub const HOPS_EACH: usize = 8;
    /// The share of hops kept, since a huge number often stands for a road that should not be used.
    pub const HOPS_KEPT: f64 = 0.9;
    /// Hops in a cost unit under windows, which often rule the nearest customers out as the next stop.
    pub const WINDOWED_HOPS: f64 = 4.5;
    /// Their least where distances are irregular and differ by direction, since few changes are then small.
    pub const IRREGULAR_HOPS: f64 = 2.0;
    /// Where distance is free, a hop is charged this share of a vehicle's other costs, to keep routes compact.
    pub const FREE_HOP: f64 = 0.02;
    /// A stop's typical time is the median over so many customers of the drive to their nth neighbour.
    pub const TIME_SAMPLE: usize = 30;
    pub const TIME_NEIGHBOUR: usize = 3;
}

/// The prices of broken rules.
pub mod penalty {
    /// Cost units for one stop's worth of excess, at first.
    pub const PER_STOP: f64 = 4.0;
    /// Cost units, on top of a vehicle's fixed cost, for a fault that has no degrees.
    pub const PER_FAULT: f64 = 20.0;
    /// Cost units for one stop's worth of workload outside the band, at first.
    pub const BALANCE_PER_STOP: f64 = 0.5;
    /// The first and least price of overloading, in multiples of a route's cost for each unit that it holds.
    /// Below one, overloading pays: whole routes are saved by it.
    pub const OVERLOAD_FIRST: f64 = 2.0;
    pub const OVERLOAD_FLOOR: f64 = 1.2;
    /// Bounds on a price, and on that for balance, in multiples of the first.
    pub const RANGE: (f64, f64) = (0.02, 1e6);
    pub const BALANCE_RANGE: (f64, f64) = (0.1, 1000.0);
    /// Multiples of the first price at which chains are compared, and of any price where rules must hold if they can.
    pub const STIFF: f64 = 4.0;
    pub const STRICT: f64 = 1e6;
    /// The multiple of the first price of overloading from which room is sought in far routes too.
    pub const NO_ROOM: f64 = 5.0;
    /// Steps between adjustments.
    pub const PERIOD: u32 = 50;
    /// The share by which a price moves in a period, for each share of steps off the aim.
    pub const ADAPTATION: f64 = 0.15;
    /// The share of steps in which a rule should be broken: the best plans lie at the edge.
    pub const BROKEN_SHARE: f64 = 0.35;
    /// How many times faster the price for balance falls than it rises, since a high one freezes a chain.
    pub const BALANCE_DROP: f64 = 6.0;
    /// Its rise in a period: at first; over the root of a run's steps; over a run's periods at least; at most.
    pub const BALANCE_RISE: f64 = 0.02;
    pub const BALANCE_RISE_BY_ROOT: f64 = 3.5;
    pub const BALANCE_RISE_IN_RUN: f64 = 4.0;
    pub const MAX_BALANCE_RISE: f64 = 0.3;
    /// The weight of the latest period in the price that is taken to meet a band.
    pub const SUFFICIENT_BLEND: f64 = 0.2;
    /// The multiple of the price reached that is expected to meet a band that was missed.
    pub const MISSED_BAND: f64 = 2.0;
    /// The most that a hot run begins with, in multiples of the first. From a higher price it would freeze,
    /// miss its band, and so ask a higher price still of the next run.
    pub const HIGHEST_OPENING: f64 = 40.0;
    /// Runs remembered for their price of balance, and the power of the ratio of targets that weighs them.
    pub const REMEMBERED_RUNS: usize = 100;
    pub const NEARNESS_POWER: i32 = 8;
}

/// The mix of moves. Each is a chance unless it says otherwise.
pub mod mix {
    pub const CROSS_EXCHANGE: f64 = 0.18;
    /// The same in a band, where few changes fit, and where feasibility alone counts.
    pub const CROSS_EXCHANGE_IN_BAND: f64 = 0.25;
    pub const ROAMING_EXCHANGE: f64 = 0.7;
    /// Of the other steps.
    pub const SWAP_TAILS: f64 = 0.13;
    /// Whole tails seldom leave both routes in a band.
    pub const SWAP_TAILS_FOR_RANGE: f64 = 0.06;
    pub const WINDOWED_SWAP_TAILS: f64 = 0.3;
    pub const CHANGE_DEPOT: f64 = 0.03;
    pub const REVERSE: f64 = 0.02;
    /// That such a change is judged as it is, with no ruin to mend it.
    pub const UNMENDED: f64 = 0.5;
    /// That a step from a plan that breaks a rule or the band begins at a route at fault.
    pub const REPAIR: f64 = 0.35;
    pub const ROAMING_REPAIR: f64 = 0.7;
    /// The weight of a broken rule in that choice, where all workload outside the band weighs one.
    pub const FAULT_WEIGHT: f64 = 0.3;
    /// Steps in a band that gamble, in as many steps as there are customers. Luck is no help on a large problem.
    pub const GAMBLE: f64 = 0.6;
    /// That a step tries one more route, which greedy insertion seldom does.
    pub const EXTRA_ROUTE: f64 = 0.02;
    /// That an emptied route is started again: usually, and in a band, whose low edge it may be needed for.
    pub const RESTART: f64 = 0.3;
    pub const RESTART_IN_BAND: f64 = 0.9;
}

/// String removal (Christiaens & Vanden Berghe 2020).
pub mod ruin {
    /// Stops removed on average: usually, after another move, and often in a band, where large changes seldom fit.
    pub const STOPS: f64 = 8.5;
    pub const STOPS_AFTER_MOVE: f64 = 6.5;
    pub const FEW_STOPS: f64 = 3.0;
    pub const FEW_STOPS_CHANCE: f64 = 0.8;
    /// Under windows, that number grows with the root of a route's stops from so many on, up to a multiple.
    pub const SHORT_ROUTE: f64 = 10.0;
    pub const MOST_GROWTH: f64 = 1.5;
    /// The longest string, as a share of those stops.
    pub const LONGEST_STRING: f64 = 1.2;
    /// The chance that a string keeps a stretch inside it, and that this is all the rest of the route.
    pub const SPLIT_STRING: f64 = 0.5;
    pub const SPLIT_AT_ENDS: f64 = 0.6;
    /// In a band: the chance of a further string from a route at fault, and its most stops.
    pub const FAULTY_STRING: f64 = 0.25;
    pub const FAULTY_STRING_STOPS: f64 = 3.0;
}

/// Greedy insertion with blinks.
pub mod recreate {
    /// The routes tried are those of so many near customers, and so many of those below the band.
    pub const NEAR_CUSTOMERS: usize = 14;
    pub const SHORT_ROUTES: usize = 3;
    /// The chance that a step tries every route. With more than so many routes it falls, as such a step gets slower.
    pub const EVERYWHERE: f64 = 0.08;
    pub const EVERYWHERE_ROUTES: f64 = 25.0;
    /// Of so many near customers, the legs beside so many are tried on a long route; and the chance that all are.
    pub const NEAR_ON_LONG_ROUTE: (usize, usize) = (32, 6);
    pub const EVERY_LEG: f64 = 0.02;
    /// That chance falls where routes average over so many stops.
    pub const EVERY_LEG_STOPS: f64 = 150.0;
    /// The chance of overlooking a place; a higher one; and the chance of a step with the higher.
    pub const BLINK: f64 = 0.015;
    pub const HEAVY_BLINK: f64 = 0.3;
    pub const HEAVY_BLINK_CHANCE: f64 = 0.02;
    /// Where detours may pad a route, the chance that a step weighs balance at every place.
    pub const PADDING: f64 = 0.15;
    /// The share of the waiting customers' workload that a route below the band may hope for.
    pub const WORK_TO_COME: f64 = 0.7;
    /// Weights of the orders of insertion: by demand, far first, near first, at random; and under windows
    /// also narrow first, early first, late first.
    pub const ORDERS: [u32; 7] = [4, 2, 1, 4, 2, 2, 2];
    /// Up to so many customers are put in order by counting, which needs no branch. It is at most 32.
    pub const RANKED: usize = 24;
}

/// Ruin and recreate among neighbours alone.
pub mod granular {
    /// Its share of the steps that only ruin and recreate. The others try whole routes, and new ones.
    pub const SHARE: f64 = 0.9;
    /// Stops removed on average. Larger changes are left to the other steps.
    pub const STOPS: f64 = 7.0;
    /// The stops beside which a customer is tried, and how many of them are its neighbours at least.
    pub const CANDIDATES: usize = 16;
    pub const NEIGHBOURS: usize = 9;
}

/// Moves that keep stretches of routes whole.
pub mod exchange {
    /// The most stops that a route gives in a CROSS-exchange, and the near customers tried.
    pub const STOPS: usize = 3;
    pub const PARTNERS: usize = 6;
    /// The chance that a partner's stretch begins after it, and of noticing a better exchange.
    pub const AFTER_PARTNER: f64 = 0.3;
    pub const NOTICE: f64 = 0.8;
    /// The chance of taking each next neighbour: on another route to swap tails with, and on the same to reverse to.
    pub const TAKE_OTHER: f64 = 0.25;
    pub const TAKE_OWN: f64 = 0.3;
    /// The shares of an overload and of lateness that a swap of tails is charged, since the strings removed next
    /// may mend them.
    pub const OVERLOAD_CHARGED: f64 = 0.3;
    pub const LATENESS_CHARGED: f64 = 0.5;
    /// Distances to depots are blurred by up to this factor, and the choice of a route by so many hops.
    pub const DEPOT_BLUR: f64 = 2.0;
    pub const NEW_ROUTE_DEPOT_BLUR: f64 = 8.0;
    pub const ROUTE_BLUR: f64 = 2.0;
}

/// Chains of 2-opt, Or-opt and 2-opt* from neighbour lists.
pub mod relink {
    /// Their share of the steps. It rises from none at so many stops on a route, over so many more.
    pub const SHARE: f64 = 0.4;
    pub const STOPS: (usize, usize) = (20, 80);
    /// Their share where distances are irregular.
    pub const IRREGULAR_SHARE: f64 = 0.5;
    /// Neighbours tried for the first new leg, and for the place of a stretch.
    pub const NEIGHBOURS: usize = 8;
    pub const PLACES: usize = 6;
    /// The chance of noticing a better link.
    pub const NOTICE: f64 = 0.85;
    /// The chance that a step may go on after a link that is too dear, its most links, and the cost units
    /// that it may be in debt meanwhile.
    pub const CHAIN: f64 = 0.03;
    pub const LONGEST_CHAIN: usize = 4;
    pub const CREDIT: f64 = 0.5;
    /// That chance where distances are irregular, and one short leg seldom comes without a long one.
    pub const IRREGULAR_CHAIN: f64 = 0.4;
}

/// Chains of legs that reverse nothing, where distances are irregular and differ by direction.
pub mod rotate {
    /// Their share of the steps. Runs that heed no cost make none, since they then find fewer plans.
    pub const SHARE: f64 = 0.4;
    /// A chain ends once its choices multiply to more than this: after five legs, unless few arcs are open.
    pub const WAYS: f64 = 1000.0;
    /// The legs that a step tries in all.
    pub const TRIES: usize = 400;
    /// The nearest customers that a stop may be led to, and the chance of noticing each.
    pub const SUCCESSORS: usize = 8;
    pub const NOTICE: f64 = 0.95;
}

/// Choosing vehicle types. Each is a chance unless it says otherwise.
pub mod fleet {
    /// Of the steps that make no CROSS-exchange.
    pub const CHANGE_TYPE: f64 = 0.08;
    pub const MERGE: f64 = 0.02;
    pub const SPLIT: f64 = 0.02;
    pub const DISSOLVE: f64 = 0.01;
    /// That insertion tries larger vehicles, and that ruined routes then first get smaller ones.
    pub const UPGRADES: f64 = 0.5;
    pub const DOWNSIZE: f64 = 0.5;
    /// That a step goes on however dear it gets, since other types may make up for it.
    pub const UNBOUNDED: f64 = 0.3;
    /// A new type is one of so many of the nearest in size. The power favours the nearer.
    pub const SIMILAR_TYPES: usize = 32;
    pub const SIMILAR_TYPE_POWER: f64 = 2.0;
    /// Cost units of noise in the choice of a route to swap types with.
    pub const SWAP_BLUR: f64 = 10.0;
}

/// Days of several trips. Each is a chance unless it says otherwise.
pub mod trips {
    /// Of the steps that make no CROSS-exchange.
    pub const MOVE_RELOAD: f64 = 0.05;
    pub const HAND_OVER: f64 = 0.1;
    /// That a reload is dropped before one is added.
    pub const DROP_RELOAD: f64 = 0.7;
    /// Drivers drawn for a trip. Every trip begins at a depot, so near routes are no better.
    pub const DRIVERS_TRIED: usize = 4;
    /// That a better handover is noticed.
    pub const NOTICE: f64 = 0.8;
}

/// Customers that may be skipped.
pub mod skip {
    /// A step takes up at most so many skipped customers, among so many near ones, each with this chance.
    pub const RECALLED: usize = 10;
    pub const NEAR_CUSTOMERS: usize = 30;
    pub const RECALL: f64 = 0.6;
    /// The chance that a step overrates the cost of skipping, the most share by which it does at first,
    /// and the share of that which is left after each customer.
    pub const EAGER: f64 = 0.3;
    pub const EAGERNESS: f64 = 5.0;
    pub const EAGERNESS_KEPT: f64 = 0.6;
    /// Heat lengthens routes until they no longer pay, and a lost route is hard to win back. So the cost of
    /// skipping is overrated by this share for each cost unit of temperature above a cool one.
    pub const MARKUP: f64 = 2.0;
    pub const UNMARKED_HEAT: f64 = 0.04;
    /// A route of the first plan is kept if it costs at most this multiple of skipping its customers.
    pub const FIRST_ROUTES: f64 = 2.0;
}

/// The first plan.
pub mod savings {
    /// Each customer's partners are found by a look at its whole group, so a larger problem has smaller groups.
    pub const PAIRS: usize = 20_000_000;
    pub const GROUP_SIZES: (usize, usize) = (200, 1500);
    /// Near customers to which a link is considered.
    pub const PARTNERS: usize = 24;
    /// Routes up to which the ends of all are then paired too: a list of near customers may not leave its cluster.
    pub const PAIRED_ROUTES: usize = 100;
}

/// Rating depot sets without routing.
pub mod estimate {
    /// Large problems are rated on about this many pairs of depot and customer, and at least so many customers.
    pub const PAIRS: usize = 100_000;
    pub const MIN_SAMPLE: usize = 200;
    /// Rounds of raising the multipliers of full depots: for a rating, and for an assignment.
    pub const QUICK_ROUNDS: usize = 6;
    pub const FULL_ROUNDS: usize = 40;
    /// The share of a round trip that is shared out by demand, and not by head.
    pub const BY_DEMAND: f64 = 0.9;
    /// A customer out of reach costs this multiple of the dearest depot and the longest trip.
    pub const OUT_OF_REACH: f64 = 4.0;
    /// Multiples of that: where other stops may lead there, for a whole round trip; and where none can.
    pub const NO_DIRECT_ARC: f64 = 0.25;
    pub const NO_ARC: f64 = 2.0;
    /// The price of free distance, which still tells depots apart.
    pub const LEAST_RATE: f64 = 1e-9;
    /// How much of a round trip a customer really pays depends on the routes, so several rates are tried.
    pub const TRIP_RATES: [f64; 4] = [1.0, 0.85, 1.15, 0.7];
    /// Weights of the cost of levelling all routes, in the rankings for balance.
    pub const LEVELLING_WEIGHTS: [f64; 3] = [0.15, 0.0, 0.5];
    /// Work, in prices looked at: that of one step, of a proposed set, and of a round as further depots.
    pub const PRICES_PER_STEP: f64 = 1000.0;
    pub const PRICES_PER_PROPOSAL: f64 = 100.0;
    pub const ROUND_OVERHEAD: usize = 8;
    /// Sets proposed for each pair of depots, and at most.
    pub const PROPOSALS_PER_PAIR: usize = 30;
    pub const MAX_PROPOSALS: usize = 50_000;
    /// Temperatures, as shares of the cost for each open depot.
    pub const COOLING: (f64, f64) = (0.08, 0.004);
    /// The chance of each further change in a proposal, and that it is fitted to the demand.
    pub const FURTHER_CHANGE: f64 = 0.4;
    pub const REFIT: f64 = 0.25;
    /// A swap takes the nearest of up to one in this many depots.
    pub const SWAP_SAMPLE: usize = 4;
    /// Neighbouring sets rated at once.
    pub const NEIGHBOURS: usize = 400;
    /// A large depot is tried against so many near sites, and shares its routes with so many open depots.
    pub const REROOT_SITES: usize = 8;
    pub const REROOT_DEPOTS: usize = 4;
    /// Customers worth a parallel task: to assign them, and to measure the spread of their routes.
    pub const ASSIGNED_PER_TASK: usize = 2000;
    pub const MEASURED_PER_TASK: usize = 200;
}

/// Racing depot sets.
pub mod race {
    /// Shares of the budget for cost: for the estimate, and at most for all choosing of depots.
    pub const ESTIMATE_SHARE: f64 = 0.02;
    pub const SHARE: f64 = 0.35;
    /// The share of that for the first plans of so many sets at most. One costs as much as a step for each
    /// customer, and twice that at so many customers.
    pub const SCREENING_SHARE: f64 = 0.04;
    pub const MOST_SCREENED: usize = 120;
    pub const SCREENING_CUSTOMERS: f64 = 600.0;
    /// The best of them are raced for this share: as many as get so many steps a customer, within bounds.
    pub const SCREENED_WAVE: f64 = 0.15;
    pub const SCREENED_STEPS: f64 = 15.0;
    pub const SCREENED_ENTRANTS: (usize, usize) = (4, 20);
    /// The share of that for the first wave, and for a later one that affects every customer.
    pub const FIRST_WAVE: f64 = 0.4;
    pub const LATER_WAVE: f64 = 0.3;
    /// Steps for an entrant: for each customer that it affects, at least, and at most as a multiple.
    pub const STEPS_PER_CUSTOMER: f64 = 80.0;
    pub const MIN_STEPS: f64 = 500.0;
    pub const MAX_STEPS_MULTIPLE: f64 = 3.0;
    /// Customers that a swap of depots affects, and the neighbours of each moved one that are worked on.
    pub const AFFECTED_BY_A_SWAP: f64 = 150.0;
    pub const SURROUNDINGS: usize = 10;
    pub const ENTRANTS: (usize, usize) = (4, 64);
    /// Of those that run in a stage, one in this many goes on, for this many times the steps.
    pub const NARROWING: f64 = 2.5;
    /// How far behind the leader a set may be by the estimate: a share of its routing cost, and so many customers'.
    pub const MARGIN: f64 = 0.04;
    pub const MARGIN_CUSTOMERS: f64 = 2.0;
    /// A budget with room for this many long runs for each pair of routes can afford to doubt the estimate and the leader.
    /// The fewer the routes, the more reason there is to.
    pub const AMPLE_RUNS: f64 = 0.25;
    /// This share of such a budget is enough to let in the sets that the estimate puts far behind.
    pub const DOUBTING: f64 = 0.3;
    /// A rematch has what is left beyond so many long runs a route, up to a share, in runs of this share of a long one.
    pub const RUNS_KEPT_PER_ROUTE: f64 = 2.5;
    pub const REMATCH_SHARE: f64 = 0.7;
    pub const REMATCH_RUN: f64 = 0.2;
    /// The chance that such a run must do with a route less. Where vehicles are nearly full, few get there by themselves.
    pub const ROUTE_LESS: f64 = 0.4;
    /// How far behind its sets may be at first and at last, as shares of the routing cost.
    pub const REMATCH_MARGIN: (f64, f64) = (0.06, 0.02);
    /// For a plan carried over from other depots, for one built anew, and in a rematch.
    pub const COOLING: (f64, f64) = (0.5, 0.03);
    pub const COOLING_AFRESH: (f64, f64) = (0.3, 0.03);
    pub const COOLING_IN_REMATCH: (f64, f64) = (1.0, 0.04);
}

/// Runs for cost alone.
pub mod cheapest {
    /// Customers above which a run from a good plan is cooled: a hot one would seldom end better than it began.
    pub const UNTEMPERED_CUSTOMERS: f64 = 150.0;
    /// The warm-up's share of the budget for cost, its most steps a customer, and its temperatures.
    pub const WARM_UP_SHARE: f64 = 0.05;
    pub const WARM_UP_STEPS: f64 = 100.0;
    pub const WARM_UP_COOLING: (f64, f64) = (0.3, 0.03);
    /// Past this length, two runs do better than one. Small problems count as so many customers.
    pub const STEPS_PER_CUSTOMER_SQUARED: f64 = 10.0;
    pub const SMALLEST_SIZE: f64 = 50.0;
    /// A long run's temperatures, given so many steps a customer. A shorter one cannot undo the damage of
    /// heat, so it starts cooler by this power of its shortfall, down to the least.
    pub const COOLING: (f64, f64) = (0.8, 0.02);
    pub const STEPS_FOR_FULL_HEAT: f64 = 2000.0;
    pub const HEAT_POWER: f64 = 0.4;
    pub const LEAST_HEAT: f64 = 0.05;
    /// The share of the long runs after which only the leader is worked on, give or take a margin,
    /// from this temperature at most.
    pub const COOL_FROM: f64 = 0.85;
    pub const COOL_MARGIN: f64 = 0.05;
    pub const COOL_HEAT: f64 = 0.15;
    /// As shares of a long run: one whose plan is then crossed with others; and a cool run or a trial.
    pub const PARENT_RUN: f64 = 0.45;
    pub const SHORT_RUN: f64 = 0.25;
    /// How far behind the leader, as a share of its routing cost, a structure may be and still get a long run.
    pub const CONTENDER_MARGIN: f64 = 0.009;
    /// The same with up to `COUNTED_ROUTES`. Few vehicles that are nearly full look far worse after short runs than they are.
    pub const MARGIN_IF_COUNTED: f64 = 0.02;
    pub const CONTENDERS: usize = 6;
    /// With so few routes, a hot run adds one easily and seldom gets rid of it, so their number is chosen apart,
    /// in trials of this share of the budget.
    pub const FEW_ROUTES: usize = 18;
    pub const TRIAL_SHARE: f64 = 0.06;
    /// With up to so many, the same trials are held, but runs may change the number too.
    pub const COUNTED_ROUTES: usize = 30;
    pub const TRIAL_COOLING: (f64, f64) = (0.7, 0.04);
    /// The share of a long run that goes to set partitioning.
    pub const PARTITIONING: f64 = 0.12;
}

/// Crossing the plans of long runs.
pub mod breed {
    /// Shares of the budget after the races: at which it begins, given room for so many runs, and by which it ends.
    pub const FROM: f64 = 0.72;
    pub const FEWEST_RUNS: f64 = 5.0;
    pub const UNTIL: f64 = 0.95;
    pub const POPULATION: usize = 12;
    /// Children in a row, for each plan, that may fail before it ends early.
    pub const PATIENCE: usize = 12;
    /// The most routes that a child takes from its father, and about the most customers that this affects.
    pub const MOST_ROUTES: usize = 8;
    pub const AFFECTED: f64 = 200.0;
    /// A child's run: its steps for each of those, and its temperatures.
    pub const STEPS_PER_CUSTOMER: f64 = 15.0;
    pub const COOLING: (f64, f64) = (0.12, 0.02);
}

/// While no plan is feasible.
pub mod feasibility {
    /// Shares of the budget, in turn: for ordinary runs, for runs that heed no cost, and for races.
    pub const ORDINARY_SHARE: f64 = 0.03;
    pub const SHARE: f64 = 0.12;
    pub const RACE_SHARE: f64 = 0.04;
    /// The length of a run that heeds no cost, and its temperatures: for faults that must be fitted finely,
    /// and for those that have no degrees.
    pub const STEPS_PER_CUSTOMER: f64 = 500.0;
    pub const FINE_COOLING: (f64, f64) = (0.15, 0.008);
    pub const COARSE_COOLING: (f64, f64) = (10.0, 3.0);
    /// The share of the runs that are of the kind that suits the problem less.
    pub const OTHER_KIND: f64 = 0.2;
    /// The least that then goes to cost, as a multiple of its usual share of what is left.
    pub const THEN_FOR_COST: f64 = 0.5;
}

/// Runs for balance.
pub mod front {
    /// Most work goes to plans that cost at most this share more than the cheapest, and have this share of its imbalance.
    pub const USEFUL_EXTRA_COST: f64 = 0.25;
    pub const USEFUL_IMBALANCE: f64 = 0.015;
    /// The share of the cheapest plan's workload that every plan is taken to have.
    pub const LEAST_WORK: f64 = 0.97;
    /// The share of the imbalance reached that is aimed at: usually, and once cost has become the limit.
    pub const BEYOND: f64 = 0.7;
    pub const BEYOND_DEAR: f64 = 0.9;
    /// The most plans returned, unless the caller says otherwise.
    pub const SIZE: usize = 200;
    /// The share of its cost that a plan is taken to keep, at least, once its detours are gone.
    pub const FINISHED_COST: f64 = 0.998;
    /// Plans kept during the search: at least so many overall, and so many for each structure.
    pub const MIN_SIZE: usize = 400;
    pub const STRUCTURE_SIZE: usize = 100;
    /// A plan short of its target is expected to rise in cost this many times as fast as the front does.
    pub const CAUTION: f64 = 1.5;
    /// Past the fair end, the front is expected to rise by at least this share of the cheapest cost.
    pub const LEAST_RISE: f64 = 0.01;
}

/// The first pass from cheap to fair.
pub mod tighten {
    /// Its share of the budget for balance, and where the longest route counts.
    pub const SHARE: f64 = 0.36;
    pub const SHARE_FOR_LONGEST: f64 = 0.1;
    /// The part of that which it takes where there are no depots to choose.
    pub const PART_FOR_ONE_SET: f64 = 0.55;
    /// It takes so many steps a customer where there are, up to this share.
    pub const NEEDED_STEPS: f64 = 1600.0;
    pub const MOST_SHARE: f64 = 0.6;
    /// A resumed search whose start has so many plans has made this pass before.
    pub const DONE_FROM: usize = 10;
    pub const STAGES: usize = 8;
    /// Room is made for further depot sets only while a run keeps this multiple of its usual steps.
    pub const LEAST_STEPS_MULTIPLE: f64 = 0.4;
    /// Each stage asks for this share of the last one's imbalance, and no less than that of what is reached.
    pub const STRIDE: f64 = 0.6;
    pub const LONGEST_STRIDE: f64 = 0.48;
    /// Steps for a structure in the first stage: a customer, and at least. Later stages have fewer structures
    /// and runs longer by a factor each, up to a multiple where the budget is ample.
    pub const STEPS_PER_CUSTOMER: f64 = 25.0;
    pub const MIN_STEPS: f64 = 500.0;
    pub const GROWTH: f64 = 1.15;
    pub const MAX_STEPS_MULTIPLE: f64 = 8.0;
    pub const STRUCTURES: (usize, usize) = (4, 24);
    /// The share of the places that go to the last stage's best.
    pub const SURVIVORS: f64 = 2.0 / 3.0;
    /// Depot sets ranked at first; and in every other stage, those still waiting and the leader's neighbours.
    pub const SETS: usize = 150;
    pub const WAITING_SETS: usize = 20;
    pub const NEIGHBOURING_SETS: usize = 30;
    pub const COOLING: (f64, f64) = (0.45, 0.04);
    /// The share of the price that met nearby targets at which a run begins.
    pub const OPENING_PRICE: f64 = 0.7;
}

/// Runs for the fairest plan, in a band that stays just narrower than the plan.
pub mod fairest {
    /// Their share of the budget that is left; and where the longest route counts, whose least is the main question.
    pub const SHARE: f64 = 0.04;
    pub const SHARE_FOR_LONGEST: f64 = 0.75;
    /// The length of a run, as a multiple of a long one for cost, and the share after which runs are cool.
    pub const RUN: f64 = 0.5;
    pub const COOL_FROM: f64 = 0.88;
    /// The price for balance in multiples of the first: usually, and in the cool runs.
    pub const PRICES: (f64, f64) = (20.0, 100.0);
    /// The same for a range, which is narrowed by padding as well as by handing work over.
    pub const PRICES_FOR_RANGE: (f64, f64) = (20.0, 60.0);
    /// The first temperature as a multiple of that for cost, that of a cool run, and the last. Most routes pay
    /// the price for balance, so each multiple of it raises all three by a share.
    pub const HEAT: f64 = 4.0;
    pub const COOL_HEAT: f64 = 0.05;
    pub const COLD: f64 = 0.04;
    pub const HEAT_PER_PRICE: f64 = 0.3;
    /// Further runs than so many seldom find a fairer plan, so they get only this part of their share.
    pub const MOST_RUNS: f64 = 7.0;
    pub const LEAST_PART: f64 = 0.25;
    /// Where there is room for them, some multiply the price by up to this: the last unit of balance can be very dear.
    pub const MOST_BOLDNESS: f64 = 30.0;
    /// How much narrower the band is, as the temperatures that this workload would cost.
    pub const MARGIN: f64 = 2.0;
    /// It is narrower at least by this share of the way from the longest route to the mean.
    pub const PULL: f64 = 0.9;
    /// A run for the longest route has, as far as it may, this multiple of the routes that the floor asks for.
    pub const MORE_ROUTES: f64 = 1.5;
}

/// Runs toward targets all over the front.
pub mod deepen {
    /// The share of the runs that aim at the fair end, and its rise with the share of restarts.
    pub const FAR: f64 = 0.04;
    pub const FAR_PER_RESTART: f64 = 0.3;
    /// The share of the others that would aim at plans past the useful range, if all of the front lay there.
    pub const AT_DEAR_PLANS: f64 = 0.8;
    /// A run that aims just past a plan favours the near side of the gap to the next by this power. At the end
    /// of the front, this share of its imbalance stands in for the next.
    pub const NEAR_SIDE: f64 = 1.5;
    pub const PAST_THE_END: f64 = 0.97;
    /// The first runs take one in this many of the steps, and the last this share of that.
    pub const FEWEST_RUNS: f64 = 18.0;
    pub const LAST_RUN_LENGTH: f64 = 0.2;
    /// On a small problem, many short runs do better than a few long ones.
    pub const STEPS_PER_CUSTOMER_SQUARED: f64 = 8.0;
    pub const MIN_STEPS: f64 = 200.0;
    /// Steps in a batch, to repay starting the threads.
    pub const BATCH_STEPS: f64 = 10_000.0;
    /// Temperatures at which the first and last runs begin, and at which all end.
    pub const HEAT: (f64, f64) = (0.65, 0.28);
    pub const COLD: f64 = 0.04;
    pub const OPENING_PRICE: f64 = 0.3;
    /// Positions on the front are stretched by a factor and a power, to favour the fair end.
    pub const STRETCH: (f64, f64) = (1.1, 0.9);
    /// About how far behind, as a share of the routing cost, one of so many structures may be and still get runs.
    pub const RIVAL_MARGIN: f64 = 0.018;
    pub const RIVALS: usize = 8;
    /// A rise in cost by this share, within this ratio of imbalances, counts as a cliff in the front.
    pub const CLIFF_HEIGHT: f64 = 0.05;
    pub const CLIFF_WIDTH: f64 = 2.0;
    /// A cliff may be real, so no more than this share of the runs at it set out from below.
    pub const MOST_DOUBT: f64 = 0.7;
    /// The chance that such a run may add no route.
    pub const NO_MORE_ROUTES: f64 = 0.8;
    /// Set partitioning: its work for each step, its tries a target, and how far each further try strays, as a logarithm.
    pub const PARTITIONING: f64 = 0.15;
    pub const PARTITIONINGS_A_TARGET: u32 = 6;
    pub const PARTITIONING_SPREAD: f64 = 0.2;
    /// The chance that it starts from a plan that already meets the target.
    pub const PARTITION_WITHIN: f64 = 0.7;
    /// With a budget for so many runs, all could be restarts from another structure; at most this share are.
    pub const RUNS_FOR_RESTARTS: f64 = 1000.0;
    pub const MAX_RESTARTS: f64 = 0.5;
    /// A restart: the depot sets to draw from, the chance that its routes change by at most so many,
    /// the range of its first temperature, and its last.
    pub const RESTART_SETS: usize = 8;
    pub const RESTART_NEAR: (f64, usize) = (0.8, 2);
    pub const RESTART_HEAT: (f64, f64) = (0.5, 3.0);
    pub const RESTART_COLD: f64 = 0.1;
}

/// Short, cool runs from plans all along the front.
pub mod polish {
    /// Their share of the budget after the fairest plan, and a further one on a problem of up to so many customers,
    /// where every plan of the front can be found. It falls with the square of a larger size.
    pub const SHARE: f64 = 0.06;
    pub const SHARE_IF_SMALL: f64 = 0.45;
    pub const SMALL_CUSTOMERS: f64 = 40.0;
    pub const PLANS: usize = 40;
    pub const COOLING: (f64, f64) = (0.08, 0.01);
    /// The range of the share of a plan's imbalance that is aimed at.
    pub const AIM: (f64, f64) = (0.9, 1.02);
    pub const STEPS_PER_CUSTOMER: f64 = 30.0;
    pub const MIN_STEPS: f64 = 32.0;
    pub const OPENING_PRICE: f64 = 0.7;
}

/// Offering the front all neighbours of its plans.
pub mod explore {
    /// With more customers than this, the front is too far from its best for one move to matter.
    pub const CUSTOMERS: usize = 100;
    /// The most work for each step of a run, and the routes judged in the time of a step.
    pub const SHARE: f64 = 0.2;
    pub const MOVES_PER_STEP: usize = 100;
    /// The near customers that a stop is put beside, and the most stops that move, but for a route's whole end.
    pub const NEIGHBOURS: usize = 10;
    pub const STOPS: usize = 2;
    /// The plans explored between two looks at the front.
    pub const PLANS_A_LANE: usize = 2;
}

/// Other orders of a plan's stops, where detours are allowed.
pub mod pad {
    /// With more customers than this, routes have orders enough for a chain to hit on.
    pub const CUSTOMERS: usize = 80;
    /// The work for each step of a run.
    pub const SHARE: f64 = 0.15;
    /// The orders tried for each stop, and the steps that take as long.
    pub const TRIES_PER_STOP: usize = 80;
    pub const STEPS_PER_CUSTOMER: f64 = 4.0;
    /// The share by which a route may outgrow the longest.
    pub const BEYOND: f64 = 0.1;
}

/// Set partitioning over pooled routes.
pub mod partition {
    /// Routes pooled at most, and the share kept when there are more.
    pub const POOL_SIZE: usize = 100_000;
    pub const POOL_KEPT: f64 = 2.0 / 3.0;
    /// The mean stops a route beyond which none are pooled.
    pub const MOST_STOPS: f64 = 80.0;
    /// Routes met above this temperature only clutter the pool.
    pub const POOLING_HEAT: f64 = 0.06;
    /// About so many routes of so many stops are exchanged at once, give or take a factor.
    pub const ROUTES_FREED: f64 = 14.0;
    pub const USUAL_STOPS: f64 = 10.0;
    pub const FREED_FACTOR: (f64, f64) = (0.7, 1.5);
    /// With several vehicle types, the chance that they are exchanged for one route more or one less.
    pub const OTHER_COUNT: f64 = 0.4;
    /// Their distances are blurred by up to this factor, so that each try frees others.
    pub const BLUR: f64 = 1.5;
    /// The share of its width by which a floating band may shift.
    pub const BAND_SHIFT: f64 = 0.5;
    /// The share of a route's cost that is first put on its stops by demand, and not by their legs.
    pub const BY_DEMAND: f64 = 0.65;
    /// The columns nearest to being chosen, which stay fresh in the pool.
    pub const RENEWED: usize = 1000;
    /// Work, in entries looked at: that of one step, and the most for one search.
    pub const WORK_PER_STEP: usize = 2200;
    pub const BRANCHING_WORK: usize = 3_000_000;
    /// The same for a pooled route, a row of a column, the rest of a column, a test for overlap and a node of the search.
    pub const POOL_WORK: usize = 8;
    pub const ROW_WORK: usize = 4;
    pub const COLUMN_WORK: usize = 6;
    pub const OVERLAP_WORK: usize = 3;
    pub const NODE_WORK: usize = 30;
    /// Columns searched, and the shares of the gap allowed in turn, so that the most promising come first.
    pub const COLUMNS: usize = 6000;
    pub const ALLOWANCES: [f64; 4] = [0.25, 0.45, 0.7, 1.0];
    /// Multipliers are worked out on a core of so many columns a row, with each row's best few, chosen anew
    /// so many times for so many steps each.
    pub const CORE_PER_ROW: usize = 8;
    pub const BEST_PER_ROW: usize = 3;
    pub const CORES: usize = 8;
    pub const STEPS_A_CORE: usize = 40;
    /// The weight of the latest subgradient in the running mean.
    pub const BLEND: f64 = 0.1;
    /// The step size: at first, at most, its factor after a success, and after so many failures.
    pub const STRIDE: f64 = 0.3;
    pub const MAX_STRIDE: f64 = 2.0;
    pub const STRIDE_GROWTH: f64 = 1.1;
    pub const STRIDE_DECAY: (f64, usize) = (0.7, 5);
    /// The least gap that a step is sized by, as a share of the ceiling.
    pub const LEAST_GAP: f64 = 0.002;
    /// How far a multiplier may move on one core, as a share of a row's mean cost. A core may hold no
    /// partition at all, and then its best multipliers are infinite.
    pub const LEASH: f64 = 0.15;
    /// The rows that a full route weighs as much as, in a limit on depots or vehicles.
    pub const ROWS_PER_ROUTE: f64 = 3.0;
}

/// Problems of several regions.
pub mod region {
    /// A single region does best given so many steps for each pair of customers, and up to so many customers.
    pub const WHOLE_STEPS_PER_PAIR: f64 = 20.0;
    pub const ALWAYS_WHOLE: usize = 450;
    /// It does best too with fewer routes than this, or with fewer vehicles than this multiple of those needed.
    pub const FEWEST_ROUTES: f64 = 12.0;
    pub const AMPLE_VEHICLES: f64 = 1.5;
    /// An island has so many customers at least, and lies so many times its radius from any other. Serving it
    /// from outside, with so many trips at most, costs more than one of its depots.
    pub const SMALLEST_ISLAND: usize = 40;
    pub const ISLAND_GAP: f64 = 3.0;
    pub const FERRIED_TRIPS: f64 = 3.0;
    /// The customers of an island up to which it is one region for balance.
    pub const LARGEST_ISLAND: usize = 700;
    /// The estimate rates so many sites at once, for this share of the budget. Where a district opens fewer depots
    /// than so many, it tries again with districts larger by a factor.
    pub const SITES: usize = 40;
    pub const ESTIMATE_SHARE: f64 = 0.015;
    pub const DEPOTS_A_DISTRICT: usize = 3;
    pub const COARSENING: usize = 4;
    /// The share of the budget for cost, and the most temperature, for routes that can judge depots.
    pub const WARM_UP_SHARE: f64 = 0.03;
    pub const WARM_UP_HEAT: f64 = 0.1;
    /// The rounds for depots, the share of the budget for cost by which they end, and the share of each for races.
    pub const DEPOT_ROUNDS: usize = 3;
    pub const DEPOT_SHARE: f64 = 0.48;
    pub const RACE_SHARE: f64 = 0.85;
    /// The steps a customer that the budget for cost must have for each such round.
    pub const STEPS_A_DEPOT_ROUND: f64 = 300.0;
    /// The customers of a region in such a round, and its most sites.
    pub const DEPOT_SIZE: usize = 700;
    pub const MOST_SITES: usize = 200;
    /// While no plan is feasible: the share of the budget by which the first try ends, and that for each further one.
    pub const FIRST_TRY: f64 = 0.7;
    pub const RETRY_SHARE: f64 = 0.05;
    /// The factor by which penalties rise with each such try. The many feasible regions would else hold them down.
    pub const RETRY_PENALTIES: f64 = 4.0;
    /// The customers of a region in such a try. A small one seldom has the room that a tight fleet leaves.
    pub const SIZE_WHEN_STUCK: f64 = 1000.0;
    /// The first temperature at so many steps a customer. It grows with their root: a short budget cannot undo heat.
    pub const HEAT: (f64, f64) = (0.6, 1000.0);
    /// Its least, its most, its most from a given plan, and the last temperature.
    pub const LEAST_HEAT: f64 = 0.05;
    pub const MOST_HEAT: f64 = 0.45;
    pub const MOST_HEAT_WARM: f64 = 0.1;
    pub const COLD: f64 = 0.008;
    /// Temperatures for balance, as shares of the first for cost.
    pub const BALANCE_COOLING: (f64, f64) = (0.25, 1.0 / 15.0);
    /// The number of levels of imbalance grows as the root of the steps for each customer, within bounds.
    pub const LEVELS_SQUARED_PER_STEP: f64 = 5.0;
    pub const LEVELS: (f64, f64) = (10.0, 150.0);
    /// Bounds on the share of one level's imbalance that the next asks for.
    pub const STRIDE: (f64, f64) = (0.65, 0.97);
    /// Levels are often missed by a little, so the aim is this share of the end.
    pub const OVERSHOOT: f64 = 0.7;
    /// Rounds in a cooling, and bounds on a round's steps a customer: enough to repay laying out the regions.
    pub const ROUNDS: f64 = 30.0;
    pub const ROUND_STEPS: (f64, f64) = (8.0, 60.0);
    /// The last round takes all that is left, up to this multiple of the others.
    pub const LAST_ROUND: f64 = 1.5;
    /// The customers of a region for cost. Larger ones take slower steps, and end dearer.
    pub const SIZE: f64 = 200.0;
    /// In a band, which needs more routes to choose from: its customers for each step a customer, since laying
    /// it out takes time quadratic in its size, and their bounds.
    pub const SIZE_PER_STEP: f64 = 20.0;
    pub const SIZE_IN_BAND: (f64, f64) = (400.0, 500.0);
    /// A factor on either size, so that borders fall elsewhere in each round.
    pub const SIZE_BLUR: (f64, f64) = (0.9, 1.1);
    /// The least routes of a region, however long they are.
    pub const ROUTES_A_REGION: f64 = 6.0;
    /// Pairs of poles sampled for a cut. The farthest cuts across the long side, and each call elsewhere.
    pub const POLES: usize = 4;
    /// The nearest open depots that a region may use besides its own.
    pub const NEAR_DEPOTS: usize = 3;
    /// The share of the last round's price for balance at which a region begins.
    pub const OPENING_PRICE: f64 = 0.7;
    /// The share of the budget for balance that goes past the useful range, where borders move.
    pub const FAR_SHARE: f64 = 0.1;
    /// Where they stay: its share for each region's own front, and the share of the rest for one pass from
    /// cheap to fair; the steps a customer at each width; and the first temperature of the first and last.
    pub const OWN_FRONT_SHARE: f64 = 0.65;
    pub const DESCENT: f64 = 0.3;
    pub const STEPS_A_LEVEL: f64 = 22.0;
    pub const LEVEL_HEAT: (f64, f64) = (1.0, 0.4);
    /// The depot sets that enter each stage of a region's own front. No later work tries any.
    pub const NEW_SETS: usize = 2;
    /// A choice outside a band is rated at the price that met it, or down to this share of that.
    pub const DOUBT: f64 = 0.04;
    /// The chance that a run toward a band may add no route. That is a quick way there, and often a dear one.
    pub const NO_MORE_ROUTES: f64 = 0.8;
    /// The regions that propose a band, and how many times the steps one gets that has yet to meet it.
    pub const BAND_PROPOSERS: usize = 16;
    pub const LAGGARD_WEIGHT: usize = 2;
    /// The choices that a region keeps: in all, of a run, and of its own front and each of its structures.
    pub const CHOICES: usize = 800;
    pub const CHOICES_A_RUN: usize = 10;
    pub const CHOICES_OF_A_FRONT: usize = 50;
    pub const CHOICES_A_STRUCTURE: usize = 8;
    /// The choices looked at in putting a front together.
    pub const COMBINING_WORK: usize = 3_000_000;
    /// Checking a plan takes time, so the front has one for so many steps a customer, and at least so many.
    pub const STEPS_PER_PLAN: f64 = 10.0;
    pub const FEWEST_PLANS: usize = 20;
    /// Heat explains a plan dearer than the best met by this many temperatures a node. More is damage.
    pub const THERMAL_COST: f64 = 0.5;
}

/// Finding vehicles for the routes of a large plan that breaks the rules.
pub mod relief {
    /// A route that changes depot may have to shed stops in its turn. After so many passes the regions take over.
    pub const PASSES: usize = 4;
    /// What such a route costs more, as a multiple of its breach.
    pub const BREACH_PRICE: f64 = 3.0;
    /// The types that a route is offered to, and as many again that have a free vehicle.
    pub const TAKERS: usize = 12;
    /// For each route too many of a type, those that give up the customers that need it.
    pub const ROUTES_GATHERED: usize = 4;
    /// The share of the budget after which a depot may open for its vehicles. Fuller routes often spare that cost.
    pub const PATIENCE: f64 = 0.3;
}
