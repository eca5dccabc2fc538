//! Running totals of a chain's transitions. Under thinning they cover those whose draws are dropped, too.

use chains::Draw;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transitions {
    pub count: usize,
    pub divergences: usize,
    /// The transitions whose trajectory was doubled as often as it may be.
    pub at_max_depth: usize,
    mean_energy: f64,
    /// The sum of the squared deviations of the energies from their mean.
    squared_deviations: f64,
    /// The sum of the squared changes from each energy to the next.
    squared_changes: f64,
    last_energy: f64,
}

impl Transitions {
    /// How many numbers [`Self::numbers`] gives.
    pub const LEN: usize = 7;

    /// The mean and the squared deviations follow Welford (1962).
    pub fn add(&mut self, draw: &Draw, max_depth: u32) {
        if self.count > 0 {
            self.squared_changes += (draw.energy - self.last_energy).powi(2);
        }
        self.count += 1;
        self.divergences += usize::from(draw.diverging);
        self.at_max_depth += usize::from(draw.tree_depth >= max_depth);
        let deviation = draw.energy - self.mean_energy;
        self.mean_energy += deviation / self.count as f64;
        self.squared_deviations += deviation * (draw.energy - self.mean_energy);
        self.last_energy = draw.energy;
    }

    /// `E-BFMI = sum (E[n] - E[n - 1])^2 / sum (E[n] - mean E)^2` (Betancourt 2016).
    pub fn ebfmi(&self) -> f64 {
        self.squared_changes / self.squared_deviations
    }

    /// The fields in their order, as a log stores them.
    pub fn numbers(&self) -> Vec<f64> {
        let counts = [self.count, self.divergences, self.at_max_depth].map(|count| count as f64);
        let energies = [self.mean_energy, self.squared_deviations, self.squared_changes, self.last_energy];
        [&counts[..], &energies].concat()
    }

    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        let &[count, divergences, at_max_depth, mean_energy, squared_deviations, squared_changes, last_energy] =
            numbers
        else {
            return None;
        };
        Some(Self {
            count: count as usize,
            divergences: divergences as usize,
            at_max_depth: at_max_depth as usize,
            mean_energy,
            squared_deviations,
            squared_changes,
            last_energy,
        })
    }
}

/// A chain's totals as they stood at each kept draw, and as they stand now.
#[derive(Default)]
pub(super) struct TransitionHistory {
    at_draws: Vec<Transitions>,
    now: Transitions,
}

impl TransitionHistory {
    /// After a chain's `kept` draws. `logged` holds the totals at each of them; where it stops short, or is of other
    /// draws, the kept draws are all that is known.
    pub fn resumed(kept: &[Draw], logged: &[Draw], max_depth: u32) -> Self {
        let matching = logged.iter().zip(kept).take_while(|(entry, draw)| entry.energy == draw.energy);
        let at_draws: Vec<Transitions> =
            matching.map_while(|(entry, _)| Transitions::from_numbers(&entry.position)).collect();
        let mut history = Self { now: at_draws.last().copied().unwrap_or_default(), at_draws };
        for draw in &kept[history.at_draws.len()..] {
            history.add(draw, max_depth);
            history.keep();
        }
        history
    }

    pub fn add(&mut self, draw: &Draw, max_depth: u32) {
        self.now.add(draw, max_depth);
    }

    /// Marks the latest transition as a kept draw.
    pub fn keep(&mut self) {
        self.at_draws.push(self.now);
    }

    /// The totals of the transitions that made the first so many draws.
    pub fn after(&self, draws: usize) -> Transitions {
        draws.checked_sub(1).and_then(|last| self.at_draws.get(last)).copied().unwrap_or_default()
    }

    /// What the log holds for the draw in this place: its statistics, with the totals for its position.
    pub fn entry(&self, place: usize, draw: &Draw) -> Draw {
        Draw { position: self.after(place + 1).numbers(), divergence_start: None, ..*draw }
    }

    pub fn draws(&self) -> usize {
        self.at_draws.len()
    }
}
