//! The multiplier of one term of the objective.

/// A weight that may differ in the early phases of a fit. The posterior has the last one.
#[derive(Clone, Debug, PartialEq)]
pub struct LikelihoodWeight {
    /// For phases 1, 2 and so on.
    pub earlier: Vec<f64>,
    pub last: f64,
}

impl LikelihoodWeight {
    pub const fn of(last: f64) -> Self {
        Self { earlier: Vec::new(), last }
    }

    /// From a value for each phase, the last of which holds on.
    pub fn by_phase(mut earlier: Vec<f64>) -> Option<Self> {
        let last = earlier.pop()?;
        while earlier.last() == Some(&last) {
            earlier.pop();
        }
        Some(Self { earlier, last })
    }

    pub fn in_phase(&self, phase: u32) -> f64 {
        self.earlier.get(phase.saturating_sub(1) as usize).copied().unwrap_or(self.last)
    }

    pub fn all(&self) -> Vec<f64> {
        [&self.earlier[..], &[self.last]].concat()
    }
}
