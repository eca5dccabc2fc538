//! Variance adjustments and lambdas.

use std::collections::BTreeMap;

use super::sizes::adjust_variance;
use super::{Control, DepletionPhase};
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::components::{
    AGES, BALLPARK, BODY_SIZE, CATCH, CRASH, DEVIATIONS, DISCARDS, EQUILIBRIUM_CATCH, INDEX, INITIAL_REGIME, LENGTHS,
    MORPHS, PRIORS, RECRUITMENT, SIZE_AT_AGE, SIZE_FREQUENCIES, TAG_FLEETS, TAG_TOTALS,
};
use crate::formats::ss3::data::Unmodelled;
use crate::stock::{
    Compositions, Fishing, FishingEquation, Fleet, IndexUnits, LikelihoodWeight, ObjectiveSettings, Observed, Origin,
    PenaltyWeights, TagWeights,
};

/// SS3 puts this in place of an index's standard error of 0 or less.
const LEAST_INDEX_SE: f64 = 0.001;
/// Far above real use.
const MAX_LAMBDA_PHASE: i32 = 1000;

struct Lambdas {
    /// By component and fleet, with a value for each phase.
    given: BTreeMap<(i32, usize), Vec<f64>>,
    /// Those of size frequencies, by fleet and by the name of the method, where the file changes them.
    of_methods: BTreeMap<(usize, String), Vec<f64>>,
    phases: usize,
}

impl Lambdas {
    fn by_phase(&mut self, component: i32, fleet: usize) -> &mut [f64] {
        self.given.entry((component, fleet)).or_insert_with(|| vec![1.0; self.phases])
    }

    fn of_method_by_phase(&mut self, fleet: usize, method: String) -> &mut [f64] {
        let unchanged = self.by_phase(SIZE_FREQUENCIES, fleet).to_vec();
        self.of_methods.entry((fleet, method)).or_insert(unchanged)
    }

    fn of_method(&self, fleet: usize, method: &str) -> LikelihoodWeight {
        let given = self.of_methods.get(&(fleet, method.to_owned())).cloned().and_then(LikelihoodWeight::by_phase);
        given.unwrap_or_else(|| self.of(SIZE_FREQUENCIES, fleet))
    }

    fn of(&self, component: i32, fleet: usize) -> LikelihoodWeight {
        self.given
            .get(&(component, fleet))
            .cloned()
            .and_then(LikelihoodWeight::by_phase)
            .unwrap_or(LikelihoodWeight::of(1.0))
    }
}

/// The compositions whose sample sizes a variance adjustment multiplies. Its type is the number of their component.
fn adjusted_compositions(fleet: &mut Fleet, component: i32) -> Option<&mut Compositions> {
    match component {
        LENGTHS => fleet.length_compositions_mut(),
        AGES => fleet.compositions_mut(),
        _ => None,
    }
}

impl Control<'_> {
    /// Reads the weights of the objective, and takes out a ballpark that has none.
    pub fn weighting(&mut self, late_recruitment: f64, fishing: &mut Fishing) -> Read<ObjectiveSettings> {
        self.variance_adjustments()?;
        self.raise_standard_errors();
        let least = if self.depletion == DepletionPhase::None { 1 } else { 2 };
        let phases = self.tokens.integer("last lambda phase")?.clamp(least, MAX_LAMBDA_PHASE) as usize;
        self.compatibility.log_sd_terms = self.sd_offset()?;
        let lambdas = self.lambdas(phases)?;
        self.refuse_weighted(&lambdas);
        self.weigh_tags_and_morphs(&lambdas);
        for fleet in 0..self.data.fleets.len() {
            self.weigh_fleet(fleet, &lambdas, fishing.equation);
        }
        fishing.ballpark = fishing.ballpark.filter(|_| lambdas.of(BALLPARK, 0) != LikelihoodWeight::of(0.0));
        Ok(ObjectiveSettings {
            weights: PenaltyWeights {
                recruitment: lambdas.of(RECRUITMENT, 0),
                late_recruitment: LikelihoodWeight::of(late_recruitment),
                initial_regime: lambdas.of(INITIAL_REGIME, 0),
                priors: lambdas.of(PRIORS, 0),
                deviations: lambdas.of(DEVIATIONS, 0),
                ballpark: lambdas.of(BALLPARK, 0),
                crash: lambdas.of(CRASH, 0),
            },
        })
    }

    /// Whether the logarithms of standard deviations count. Without them, nothing keeps an estimated one from growing.
    fn sd_offset(&mut self) -> Read<bool> {
        let offset = self.tokens.number("SD offset")?;
        if offset != 0.0 && offset != 1.0 {
            self.compatibility.log_sd_weight = offset;
            let message = format!("as in SS3, the logarithms of standard deviations count {offset} times");
            self.tokens.warn(&self.tokens.here(), message);
        }
        if let Some(line) = self.estimated_sds.first().filter(|_| offset == 0.0) {
            let message =
                format!("{} is estimated, but sd_offset 0 leaves its logarithm out of the likelihood", line.name);
            let help = format!("set sd_offset to 1, or fix the parameter at {}; SS3 stops here too", line.origin);
            return Err(self.tokens.error(message).help(help));
        }
        Ok(offset != 0.0)
    }

    /// SS3 gives an index value a small standard error in place of none.
    fn raise_standard_errors(&mut self) {
        for index in self.data.fleets.iter_mut().filter_map(|fleet| fleet.index_mut()) {
            let added_sd = index.added_sd;
            let given = index.observations.iter_mut().filter(|row| row.used && row.log_se >= 0.0);
            for row in given.filter(|row| row.log_se + added_sd <= 0.0) {
                let message = format!(
                    "an index's standard error is {} with any variance adjustment, and is raised to {LEAST_INDEX_SE}, as in SS3",
                    row.log_se + added_sd
                );
                self.tokens.warn(&row.origin, message);
                row.log_se = LEAST_INDEX_SE - added_sd;
            }
        }
    }

    fn variance_adjustments(&mut self) -> Read<()> {
        let tokens = &mut self.tokens;
        let mut idle = Vec::new();
        while let Some(kind) = tokens.row("variance adjustment type", 3)? {
            tokens.require((1..=7).contains(&kind), "a value from 1 to 7")?;
            let place = tokens.count("variance adjustment fleet", 1..=self.data.fleets.len())? - 1;
            let fleet = &mut self.data.fleets[place];
            let value = tokens.number("variance adjustment")?;
            if let (1, Some(index)) = (kind, fleet.index_mut()) {
                index.added_sd = value;
            } else if let Some(compositions) = adjusted_compositions(fleet, kind) {
                if value < 0.0 {
                    tokens.read_as(0, "SS3 raises each sample size to the fleet's minimum");
                }
                compositions.sample_size_multiplier = value.max(0.0);
            } else if !adjust_variance(fleet, kind, value) {
                idle.push(tokens.this_line());
            }
        }
        tokens.note_rows(&idle, "variance adjustments of data that are not fitted");
        Ok(())
    }

    fn lambdas(&mut self, phases: usize) -> Read<Lambdas> {
        let mut lambdas = Lambdas { given: BTreeMap::new(), of_methods: BTreeMap::new(), phases };
        let mut idle = Vec::new();
        if self.depletion != DepletionPhase::None {
            self.leave_first_phase_to_depletion(&mut lambdas);
        }
        // A fit ends in its last phase, and never reaches the lambdas of later ones.
        let reached = self.final_phase().map_or(phases, |last| phases.min(last as usize));
        let groups = self.tag_groups();
        let tokens = &mut self.tokens;
        while let Some(component) = tokens.row("lambda component", 5)? {
            let place = usize::try_from(tokens.integer("lambda fleet")? - 1).ok();
            let phase = tokens.integer("lambda phase")?.max(1) as usize;
            let value = tokens.number("lambda")?;
            let is_weight = tokens.require(value >= 0.0, "a lambda of 0 or more");
            let method = tokens.number("lambda size frequency method")?.max(1.0).trunc();
            let fleet = match component {
                INDEX..=EQUILIBRIUM_CATCH => place.filter(|&fleet| fleet < self.data.fleets.len()),
                TAG_FLEETS | TAG_TOTALS => place.filter(|&group| group < groups),
                MORPHS => self.data.morphs.as_ref().map(|_| 0),
                RECRUITMENT..=CRASH | BALLPARK | INITIAL_REGIME => Some(0),
                _ => None,
            };
            match fleet.filter(|_| phase <= reached) {
                Some(fleet) => {
                    is_weight?;
                    let by_phase = match component {
                        SIZE_FREQUENCIES => lambdas.of_method_by_phase(fleet, method.to_string()),
                        _ => lambdas.by_phase(component, fleet),
                    };
                    by_phase[phase - 1..].fill(value);
                }
                None => idle.push(tokens.this_line()),
            }
        }
        tokens.note_rows(&idle, "lambdas for a component, fleet or phase that the model does not have");
        for by_phase in lambdas.given.values_mut().chain(lambdas.of_methods.values_mut()) {
            by_phase.truncate(reached);
        }
        Ok(lambdas)
    }

    fn leave_first_phase_to_depletion(&self, lambdas: &mut Lambdas) {
        for (place, fleet) in self.data.fleets.iter().enumerate() {
            let depletion = fleet.index().is_some_and(|index| index.units == IndexUnits::Depletion);
            for component in (INDEX..=EQUILIBRIUM_CATCH)
                .filter(|&component| component != CATCH && !(depletion && component == INDEX))
            {
                lambdas.by_phase(component, place)[0] = 0.0;
            }
        }
        for component in [RECRUITMENT, MORPHS, BALLPARK] {
            lambdas.by_phase(component, 0)[0] = 0.0;
        }
        for group in 0..self.tag_groups() {
            lambdas.by_phase(TAG_FLEETS, group)[0] = 0.0;
            lambdas.by_phase(TAG_TOTALS, group)[0] = 0.0;
        }
    }

    fn tag_groups(&self) -> usize {
        self.data.tags.as_ref().map_or(0, |(tags, _)| tags.releases.len())
    }

    fn weigh_tags_and_morphs(&mut self, lambdas: &Lambdas) {
        for (group, release) in self.data.tags.iter_mut().flat_map(|(tags, _)| &mut tags.releases).enumerate() {
            release.weights =
                TagWeights { recaptures: lambdas.of(TAG_TOTALS, group), composition: lambdas.of(TAG_FLEETS, group) };
        }
        if let Some(morphs) = &mut self.data.morphs {
            morphs.weight = lambdas.of(MORPHS, 0);
        }
    }

    /// Refuses the data that cannot be predicted, unless they have no weight in the end.
    fn refuse_weighted(&mut self, lambdas: &Lambdas) {
        for Unmodelled { component, fleet, what, origin } in &self.data.unmodelled {
            if lambdas.of(*component, *fleet).last == 0.0 {
                self.tokens.note(
                    origin,
                    format_args!("the {what} of \"{}\" have a lambda of 0", self.data.fleets[*fleet].name),
                );
            } else {
                self.tokens.findings.refuse(origin, &format!("{what} are"));
            }
        }
    }

    fn weigh_fleet(&mut self, place: usize, lambdas: &Lambdas, equation: FishingEquation) {
        let fleet = &mut self.data.fleets[place];
        let of = |component| lambdas.of(component, place);
        let mut weights = Vec::new();
        for observed in fleet.observed.iter_mut() {
            weights.push(match observed {
                Observed::Index(index) => (&mut index.weight, of(INDEX), "index"),
                Observed::Ages(compositions) => (&mut compositions.weight, of(AGES), "age compositions"),
                Observed::Lengths(compositions) => (&mut compositions.weight, of(LENGTHS), "length compositions"),
                Observed::Discards(discards) => (&mut discards.weight, of(DISCARDS), "discard data"),
                Observed::MeanWeights(weights) => (&mut weights.weight, of(BODY_SIZE), "mean body size data"),
                Observed::SizesAtAge(sizes) => (&mut sizes.weight, of(SIZE_AT_AGE), "mean size at age data"),
                Observed::SizeFrequencies(sizes) => {
                    let lambda = lambdas.of_method(place, &sizes.method.name);
                    (&mut sizes.compositions.weight, lambda, "size frequency data")
                }
            });
        }
        if let Some(catches) = fleet.catches.as_mut().filter(|catches| catches.bycatch.is_none()) {
            // SS3 has no catch likelihood under Pope's approximation, even for the equilibrium.
            if equation == FishingEquation::MidSeason {
                catches.weight = LikelihoodWeight::of(0.0);
                catches.equilibrium_weight = LikelihoodWeight::of(0.0);
            } else {
                weights.push((&mut catches.weight, of(CATCH), "catch"));
                if !catches.initial.is_empty() {
                    weights.push((&mut catches.equilibrium_weight, of(EQUILIBRIUM_CATCH), "equilibrium catch"));
                }
            }
        }
        for (weight, lambda, what) in weights {
            *weight = lambda;
            if weight.last == 0.0 {
                let message = format!("a lambda of 0 leaves the {what} of \"{}\" out of the likelihood", fleet.name);
                self.tokens.note(&Origin { line: None, ..self.tokens.this_line() }, message);
            }
        }
    }
}
