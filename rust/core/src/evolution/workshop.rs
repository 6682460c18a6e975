//! Makes and scores batches of individuals, on as many threads as the batch is worth.

use std::sync::{Mutex, PoisonError};

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::chromosome::nodes;
use super::memetic::Memetic;
use super::stop_poll::Stopped;
use super::{Decoder, Gene, Individual, Split};
use crate::model::{Node, Problem};
use crate::pareto::Score;
use crate::run::{Random, StopCheck};

/// A thread is worth waking for about this many customers to decode.
const STOPS_PER_THREAD: usize = 15_000;
/// About how many times as long a customer takes to decode when detours are removed.
const DETOUR_EFFORT: usize = 12;
/// Threads take work in pieces of about this many customers, so that they finish together.
const STOPS_PER_PIECE: usize = 4_000;

/// The variation of a memetic run, and the individuals that its first generation descends from.
pub type Heritage<'a> = (&'a Memetic<'a>, &'a [Individual]);

/// One thread's tools. The alignment keeps two threads out of one cache line.
#[repr(align(128))]
pub struct Worker<'a> {
    pub decoder: Decoder<'a>,
    memetic: Option<Heritage<'a>>,
    marks: Vec<bool>,
    spare: Individual,
}

impl Worker<'_> {
    pub fn spawn(&mut self, child: &mut Individual, random: &mut Random) -> Result<(), Stopped> {
        if let Some((_, founders)) = self.memetic {
            let founder = founders.choose(random).ok_or(Stopped)?;
            return self.breed(child, founder, None, true, random);
        }
        child.chromosome.randomise(self.decoder.problem, random);
        self.decoder.decode(child)
    }

    /// Where single-point crossover cuts: after the depot gene and this many customers.
    pub fn draw_cut(&self, random: &mut Random) -> usize {
        random.random_range(0..self.decoder.problem.num_customers())
    }

    /// Makes a child of `head`, crossed with another parent at a cut if one is given, and mutated if asked.
    pub fn breed(
        &mut self,
        child: &mut Individual,
        head: &Individual,
        crossing: Option<(&Individual, usize)>,
        mutates: bool,
        random: &mut Random,
    ) -> Result<(), Stopped> {
        if let Some((memetic, _)) = self.memetic {
            *child = memetic.child(head, crossing, mutates, &mut self.decoder, random)?;
            return Ok(());
        }
        let (problem, genes) = (self.decoder.problem, &mut child.chromosome);
        match crossing {
            Some((rest, cut)) => genes.cross(&head.chromosome, &rest.chromosome, cut, &mut self.marks),
            None => genes.copy(&head.chromosome),
        }
        if mutates {
            genes.mutate(problem, random);
        }
        if *genes == head.chromosome {
            child.inherit(head);
            return self.decoder.poll.spend(problem.num_customers());
        }
        self.decoder.detours.remember(problem);
        self.decoder.decode_child(child, Some(head))
    }
}

pub struct Workshop<'a> {
    pub problem: &'a Problem,
    /// The most individuals that the next batch may make.
    pub allowance: usize,
    pub memetic: Option<Heritage<'a>>,
    should_stop: StopCheck<'a>,
    workers: Vec<Worker<'a>>,
}

impl<'a> Workshop<'a> {
    pub fn new(problem: &'a Problem, should_stop: StopCheck<'a>) -> Self {
        Self { problem, allowance: usize::MAX, memetic: None, should_stop, workers: Vec::new() }
    }

    fn hire(&mut self, count: usize) -> &mut [Worker<'a>] {
        while self.workers.len() < count {
            let decoder = Decoder::new(self.problem, self.should_stop);
            let marks = vec![false; self.problem.num_nodes()];
            self.workers.push(Worker { decoder, memetic: self.memetic, marks, spare: Individual::default() });
        }
        &mut self.workers[..count]
    }

    pub fn worker(&mut self) -> &mut Worker<'a> {
        &mut self.hire(1)[0]
    }

    /// Runs `task` on each group of `group` items with the group's number, and returns how many items are
    /// finished. They are the leading ones: all, unless the run is to end. Call it inside a pool.
    pub fn run<T: Send>(
        &mut self,
        items: &mut [T],
        group: usize,
        task: impl Fn(&mut Worker<'a>, usize, &mut [T]) -> Result<(), Stopped> + Sync,
    ) -> usize {
        let decoding =
            self.problem.num_customers() * if self.problem.allow_detours { 1 } else { DETOUR_EFFORT };
        let effort = if self.memetic.is_some() { STOPS_PER_THREAD } else { decoding };
        let total = items.len().min(self.allowance);
        let most_threads = rayon::current_num_threads().min(total.div_ceil(group)).max(1);
        let threads = (total * effort / STOPS_PER_THREAD).clamp(1, most_threads);
        let groups_per_piece = STOPS_PER_PIECE.div_ceil(effort * group);
        let pieces = Mutex::new(items[..total].chunks_mut(groups_per_piece * group).enumerate());
        let next_piece = || pieces.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |worker: &mut Worker<'a>| {
            while let Some((piece, items)) = next_piece() {
                for (number, items) in (piece * groups_per_piece..).zip(items.chunks_mut(group)) {
                    if task(worker, number, items).is_err() {
                        return number * group;
                    }
                }
            }
            total
        };
        self.hire(threads).par_iter_mut().map(work).min().unwrap_or(0)
    }
}

/// The objectives and breach of chromosomes given as rows of `width` depots and rows of customers.
/// A row may repeat a depot. One that repeats a customer gets `None`, as do those left when `should_stop`
/// says so. Call it inside a pool.
pub fn evaluate_population(
    problem: &Problem,
    depots: &[Node],
    width: usize,
    tours: &[Gene],
    split: Split,
    should_stop: StopCheck,
) -> Vec<Option<Score>> {
    let customers = problem.num_customers();
    let mut scores = vec![None; tours.len() / customers];
    Workshop::new(problem, should_stop).run(&mut scores, 1, |worker, row, score| {
        let tour = &tours[row * customers..][..customers];
        if !is_permutation(problem, tour, &mut worker.marks) {
            return Ok(());
        }
        worker.spare.chromosome.set(&depots[row * width..][..width], tour);
        worker.decoder.decode_by(split, &mut worker.spare)?;
        score[0] = Some(Score { point: worker.spare.point, ..worker.spare.score });
        Ok(())
    });
    scores
}

/// `seen` is all false before and after.
fn is_permutation(problem: &Problem, tour: &[Gene], seen: &mut [bool]) -> bool {
    nodes(tour).for_each(|customer| seen[customer] = true);
    let is_complete = !seen[problem.customers()].contains(&false);
    seen.fill(false);
    is_complete
}
