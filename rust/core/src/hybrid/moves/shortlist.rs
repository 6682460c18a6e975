//! Distinct routes, gathered without branches, which a processor could not predict here.

#[derive(Default)]
pub struct Shortlist {
    routes: Vec<usize>,
    count: usize,
    /// The last list that each route was on. Slot 0 stands for `NOWHERE`.
    listed_in: Vec<u64>,
    list: u64,
}

impl Shortlist {
    #[inline(always)]
    pub fn begin(&mut self, routes: usize) {
        if self.routes.len() <= routes {
            self.routes.resize(routes + 1, 0);
            self.listed_in.resize(routes + 1, 0);
        }
        self.list += 1;
        (self.listed_in[0], self.count) = (self.list, 0);
    }

    #[inline(always)]
    pub fn extend(&mut self, indices: impl Iterator<Item = usize>) {
        // Locals stay in registers, where fields would be stored and loaded for each route.
        let (routes, listed_in) = (&mut self.routes[..], &mut self.listed_in[..]);
        let (list, mut count) = (self.list, self.count);
        for index in indices {
            routes[count] = index;
            count += usize::from(std::mem::replace(&mut listed_in[index.wrapping_add(1)], list) != list);
        }
        self.count = count;
    }

    pub fn routes(&self) -> &[usize] {
        &self.routes[..self.count]
    }
}
