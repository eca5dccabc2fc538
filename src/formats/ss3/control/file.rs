//! The order of the control file, and what its parts share.

use std::collections::BTreeMap;

use priors::Form;

use super::DepletionPhase;
use super::catchability::name_observed_deviations;
use super::lines::Line;
use super::slots::Slots;
use super::variation::Patterns;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::data::Data;
use crate::formats::ss3::forecast::Forecast;
use crate::formats::ss3::forecast_catches;
use crate::formats::ss3::starter::Starter;
use crate::stock::{
    CatchError, Compatibility, Definition, Management, ParameterId, Parameters, PlusGroup, Projection,
    RecruitDistribution, SigmaRTerm, Varying, Year, check_extent,
};

/// SS3 adds this to spawning biomass in the stock-recruit curve.
const SPAWNER_OFFSET: f64 = 0.1;
/// SS3 adds this to abundance before an index takes its logarithm.
const INDEX_OFFSET: f64 = 1e-6;

pub(super) struct Control<'a> {
    pub tokens: Tokens<'a>,
    pub starter: &'a Starter,
    pub forecast: &'a Forecast,
    pub data: Data,
    /// The last of SS3's years, which has no forecast year if it is asked for none.
    pub last_projected_year: Year,
    pub depletion: DepletionPhase,
    /// Whether anything depends on the lengths of the fish.
    pub has_lengths: bool,
    pub parameters: Parameters,
    pub unused: Vec<Varying>,
    pub covariates: BTreeMap<String, BTreeMap<Year, f64>>,
    pub slots: Slots,
    pub patterns: Patterns,
    /// Deviations that are estimated one phase after everything else.
    pub estimated_last: Vec<ParameterId>,
    pub catch_error: Option<CatchError>,
    /// The lines of standard deviations that ask to be estimated.
    pub estimated_sds: Vec<Line>,
    /// The parameters of the Dirichlet-multinomial, until the compositions take them.
    pub thetas: Vec<Varying>,
    /// The bins of the length compositions, if the model keeps any.
    pub data_length_bins: Vec<f64>,
    pub compatibility: Compatibility,
    /// Until the recruitment takes it.
    pub distribution: RecruitDistribution,
}

/// Joins the control file to those before it. The result lacks only its name, its weights at age and its origins.
/// `depletion` is assumed until the file gives it. Unless it is told that it `has_lengths`, a model that reads
/// `wtatage.ss` gets none.
pub(in crate::formats::ss3) fn read<'a>(
    tokens: Tokens<'a>,
    starter: &'a Starter,
    mut data: Data,
    forecast: &'a Forecast,
    depletion: &mut DepletionPhase,
    has_lengths: bool,
) -> Read<Definition> {
    let end_year = tokens.findings.origins.get("calendar.last_year").cloned().unwrap_or_else(|| tokens.here());
    check_extent(&data.calendar, &data.dimensions, forecast.projection.years, data.fleets.len(), &end_year)?;
    data.dimensions.length_bins = data.length_bins.population.clone();
    let mut control = Control {
        last_projected_year: data.calendar.last_year
            + forecast.projection.years as Year * Year::from(forecast.projects),
        tokens,
        starter,
        forecast,
        data,
        depletion: *depletion,
        has_lengths,
        parameters: Parameters::default(),
        unused: Vec::new(),
        covariates: BTreeMap::new(),
        slots: Slots::default(),
        patterns: Patterns::default(),
        estimated_last: Vec::new(),
        catch_error: None,
        estimated_sds: Vec::new(),
        thetas: Vec::new(),
        data_length_bins: Vec::new(),
        compatibility: habits(starter, forecast),
        distribution: RecruitDistribution::default(),
    };
    let biology = control.biology()?;
    let (recruitment, late_weight) = control.recruitment()?;
    if recruitment.ln_r0.iter().chain(&recruitment.shape).any(Varying::varies) {
        control.compatibility.renewal_keeps_virgin_stock = false;
    }
    let mut fishing = control.fishing()?;
    control.catchability()?;
    control.selectivity(!biology.weights_from_growth())?;
    let tag_lines = control.tag_parameters()?;
    control.set_last_phase();
    let objective = control.weighting(late_weight, &mut fishing)?;
    let tags = control.complete_tags(&tag_lines)?;
    control.refuse_unfinished_predation(&fishing);
    control.complete_sizes(&biology);
    control.complete_compositions()?;
    control.extra_reports()?;
    control.tokens.end()?;
    control.note_idle_variables();
    *depletion = control.depletion;
    if !control.has_lengths {
        control.data.dimensions.length_bins.clear();
    }
    control.tokens.sources.ss3.parameters = control.slots.in_order();
    let projection = Projection { catch_error: control.catch_error, ..forecast.projection.clone() };
    let mut projection = forecast_catches::for_fleets(projection, &control.data.fleets);
    let mut reference = forecast.reference.clone();
    if !recruitment.distribution.varies() && !biology.female_fraction_varies() {
        // The reference points average movement over the same years.
        reference.distribution_years.take_if(|_| !biology.migration.varies());
        projection.distribution_years = None;
    }
    projection.movement_years.take_if(|_| !biology.migration.varies());
    let mut definition = Definition {
        weight_model: None,
        initial_numbers: None,
        selectivity_blocks: Vec::new(),
        name: String::new(),
        units: Default::default(),
        calendar: control.data.calendar,
        dimensions: control.data.dimensions,
        parameters: control.parameters,
        biology,
        recruitment,
        fleets: control.data.fleets,
        ageing: control.data.ageing,
        data_length_bins: control.data_length_bins,
        tags,
        morph_compositions: control.data.morphs,
        covariates: control.covariates,
        fishing,
        objective,
        compatibility: control.compatibility,
        reference,
        projection,
        management: Management::default(),
        unused: control.unused,
        origins: BTreeMap::new(),
    };
    name_observed_deviations(&mut definition, &control.data.pending)?;
    Ok(definition)
}

/// The habits of SS3 that do not depend on the control file.
fn habits(starter: &Starter, forecast: &Forecast) -> Compatibility {
    Compatibility {
        plus_group: PlusGroup::LastSeasonTail,
        spawner_offset: SPAWNER_OFFSET,
        sigma_r_term: SigmaRTerm::ByBiasAdjustment,
        lognormal_form: Form::Kernel,
        prior_form: Form::Kernel,
        soft_bounds: starter.soft_bounds,
        series_tilt: true,
        priors_on_fixed: starter.priors_on_fixed,
        index_offset: INDEX_OFFSET,
        secant_passes: forecast.secant_passes,
        idle_deviations: forecast.idle_deviations,
        idle_catch_error: forecast.catch_error.is_some() && forecast.secant_passes < 2,
        ..Compatibility::NONE
    }
}

impl Control<'_> {
    /// Passes over the requests for more standard errors. Each gives a switch and, later, a count of bins to list.
    fn extra_reports(&mut self) -> Read<()> {
        let name = "extra standard error settings";
        let layout = self.tokens.integer("extra standard errors")?;
        if !(0..=2).contains(&layout) {
            self.tokens.read_as(0, "SS3 reads settings only under options 1 and 2");
        }
        let count = match layout {
            1 => 9,
            2 => 11,
            _ => 0,
        };
        let settings: Vec<_> = (0..count).map(|_| self.tokens.integer(name)).collect::<Read<_>>()?;
        let mut bins = 0;
        for (switch, count) in [(0, 3), (4, 5), (6, 8), (9, 10)] {
            // For numbers at age, -1 asks for the sum over areas.
            if settings.get(switch).is_some_and(|&value| value > 0 || (switch == 6 && value < 0)) {
                bins += settings[count].max(0) as usize;
            }
        }
        // SS3 3.30.16 added two switches to option 2.
        if layout == 2 && (self.tokens.ends_after(bins + 2) || !self.tokens.ends_after(bins)) {
            self.tokens.skip(2, name)?;
        }
        self.tokens.skip(bins, "bins with extra standard errors")
    }

    fn set_last_phase(&mut self) {
        let phase = self.final_phase().unwrap_or(1) + 1;
        for &id in &self.estimated_last {
            self.parameters[id].phase = Some(phase);
        }
    }

    pub fn final_phase(&self) -> Option<u32> {
        self.parameters.ids().filter_map(|id| self.parameters[id].phase).max()
    }

    /// A fleet as SS3 names it in the titles of parameters.
    pub fn fleet_title(&self, fleet: usize) -> String {
        format!("{}({})", self.data.fleets[fleet].name, fleet + 1)
    }
}
