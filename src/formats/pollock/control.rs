//! The control file: switches, priors, phases and the weights of the objective's terms.

use super::data::AGES;
use crate::formats::admb::{Cell, Row, Values};
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{MAX_PROJECTED_YEARS, Origin, Problem};

const FLAGS: usize = 30;

#[derive(Default)]
pub(super) struct Control {
    pub is_ricker: bool,
    pub has_ageing_error: bool,
    /// The SD of the log of the acoustic survey's age-1 index, if that age is apart from its compositions.
    pub age_one_sd: Option<f64>,
    pub has_population_weights: bool,
    pub natural_mortality: Row,
    pub sigma_r: Cell,
    pub steepness: Cell,
    /// The two shapes.
    pub steepness_prior: Option<[f64; 2]>,
    /// So many years before the last are averaged. If it is not positive, it counts to one year from the last.
    pub selectivity_years: i32,
    pub acoustic_in_weight: bool,
    pub projected_years: usize,
    pub next_catch: Cell,
    /// Of the fishery and the bottom trawl survey, and of the acoustic survey.
    pub robust_from: [i32; 2],
    pub phases: Phases,
    /// The last ages with a selectivity of their own.
    pub fishery_last_age: usize,
    pub acoustic_last_age: usize,
    flags: Vec<Cell>,
}

#[derive(Default)]
pub(super) struct Phases {
    pub sigma_r: Option<u32>,
    pub steepness: Option<u32>,
    pub future_recruits: Option<u32>,
    pub trawl: Option<u32>,
    pub fishery_changes: Option<u32>,
    pub trawl_changes: Option<u32>,
    pub trawl_age_one_changes: Option<u32>,
    pub acoustic: Option<u32>,
    pub acoustic_changes: Option<u32>,
    pub acoustic_catchability: Option<u32>,
    pub recruits: Option<u32>,
    pub cohort_effects: Option<u32>,
    pub year_effects: Option<u32>,
}

/// The control flags that have an effect, by their numbers.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    Catch = 1,
    Surveys = 2,
    Recruitment = 3,
    RateDeviations = 4,
    Vessels = 6,
    FisheryAges = 7,
    TrawlAges = 8,
    AcousticAges = 9,
    FisheryChanges = 10,
    FisheryCurvature = 11,
    CatchRate = 12,
    FisheryFall = 13,
    AcousticRise = 15,
    FisheryChangeDivisor = 16,
    TrawlChangesAtAge = 19,
    AcousticCurvature = 22,
    CurveFrom1978 = 24,
    CurveOmits1979 = 25,
    TrawlChanges = 26,
    Retrospective = 28,
    CurveOmitsLast = 29,
    Curve = 30,
}

/// `what` ends in its verb.
pub(super) fn unsupported(origin: &Origin, what: &str) -> Problem {
    origin.problem(format!("{what} not supported")).help("docs/pollock.md lists what is supported")
}

/// Refuses the last value, once for each kind, and reads on.
pub(super) fn refuse_if(tokens: &mut Tokens, refused: bool, what: &str) {
    let problem = unsupported(&tokens.here(), what);
    if refused && tokens.findings.refusals.iter().all(|earlier| earlier.message != problem.message) {
        tokens.findings.refusals.push(problem);
    }
}

/// An option that is supported only where `is_supported` holds.
fn only(tokens: &mut Tokens, name: &str, is_supported: fn(f64) -> bool, what: &str) -> Read<f64> {
    let value = tokens.number(name)?;
    refuse_if(tokens, !is_supported(value), what);
    Ok(value)
}

fn idle_phase(tokens: &mut Tokens, name: &str) -> Read<()> {
    let is_on = tokens.phase(name)?.is_some();
    tokens.note_if(is_on, &format!("{name} is for a parameter that enters no likelihood, which is left out"));
    Ok(())
}

impl Control {
    pub fn read(tokens: &mut Tokens) -> Read<Self> {
        let mut control = Self::default();
        control.structure(tokens)?;
        control.priors(tokens)?;
        control.phases(tokens)?;
        control.flags(tokens)?;
        control.extensions(tokens)?;
        Ok(control)
    }

    pub fn flag(&self, flag: Flag) -> f64 {
        self.flag_cell(flag).value
    }

    pub fn flag_cell(&self, flag: Flag) -> &Cell {
        &self.flags[flag as usize - 1]
    }

    pub fn has_weight_model(&self) -> bool {
        self.phases.cohort_effects.or(self.phases.year_effects).is_some()
    }

    fn structure(&mut self, tokens: &mut Tokens) -> Read<()> {
        only(tokens, "DoCovBTS", |own| own == 1.0, "a bottom trawl index without its covariance is")?;
        let is_known = |own| own == 1.0 || own == 2.0;
        self.is_ricker = only(tokens, "SrType", is_known, "a stock-recruit curve other than 1 or 2 is")? == 1.0;
        only(tokens, "Do_Combined", |own| own == 0.0, "the combined survey index is")?;
        self.has_ageing_error = tokens.flag("use_age_err")?;
        let (is_apart, sd) = (tokens.flag("use_age1_ats")?, tokens.number("age1_sigma_ats")?);
        tokens.require(!is_apart || sd > 0.0, "a value above 0")?;
        self.age_one_sd = is_apart.then_some(sd);
        only(tokens, "use_endyr_len", |own| own <= 0.0, "the last year's length composition is")?;
        self.has_population_weights = tokens.flag("use_popwts_ssb")?;
        tokens.skip(2, "prior on natural mortality")?;
        self.natural_mortality = tokens.values(AGES, "natmort_in", 0.0..=f64::MAX)?;
        Ok(())
    }

    fn priors(&mut self, tokens: &mut Tokens) -> Read<()> {
        tokens.skip(1, "q_all_prior")?;
        only(tokens, "q_all_sigma", |own| own >= 1.0, "a prior on the surveys' joint catchability is")?;
        tokens.skip(1, "q_bts_prior")?;
        let asks = tokens.number("q_bts_sigma")? < 1.0;
        tokens.note_if(asks, "the prior on the bottom trawl survey's catchability has no effect, since that floats");
        self.sigma_r = tokens.cell("sigrprior")?;
        tokens.skip(1, "cvsigrprior")?;
        self.phases.sigma_r = tokens.phase("phase_sigr")?;
        self.steepness = tokens.cell("steepnessprior")?;
        let has_prior = tokens.number("cvsteepnessprior")? < 1.0;
        self.phases.steepness = tokens.phase("phase_steepness")?;
        only(tokens, "use_spr_msy_pen", |own| own == 0.0, "a penalty on SPR at MSY is")?;
        tokens.skip(1, "sigma_spr_msy")?;
        only(tokens, "use_last_ats_ac", |own| own > 0.0, "leaving out the last acoustic age composition is")?;
        self.selectivity_years = tokens.integer("nyrs_sel_avg")?;
        tokens.mark("reference_points.selectivity_years");
        only(tokens, "do_bts_bio", |own| own != 0.0, "a bottom trawl index in numbers is")?;
        self.acoustic_in_weight = tokens.number("do_ats_bio")? != 0.0;
        let (mut shapes, counts) = ([0.0; 2], has_prior && self.phases.steepness.is_some());
        for (shape, name) in shapes.iter_mut().zip(["srprior_a", "srprior_b"]) {
            *shape = tokens.number(name)?;
            tokens.require(!counts || *shape > 0.0, "a value above 0")?;
        }
        self.steepness_prior = counts.then_some(shapes);
        self.projected_years = tokens.count("nyrs_future", 1..=MAX_PROJECTED_YEARS)?;
        self.next_catch = tokens.cell("next_yrs_catch")?;
        tokens.skip(3, "catch scenarios")?;
        tokens.note_if(true, "the catch scenarios are not run: `advise` makes decision tables");
        Ok(())
    }

    fn phases(&mut self, tokens: &mut Tokens) -> Read<()> {
        let (phases, is_off) = (&mut self.phases, |own| own <= 0.0);
        phases.future_recruits = tokens.phase("phase_F40")?;
        self.robust_from = [tokens.integer("robust_phase")?, tokens.integer("ats_robust_phase")?];
        tokens.skip(1, "ats_like_type")?;
        only(tokens, "phase_logist_fsh", is_off, "a parametric fishery selectivity is")?;
        phases.trawl = tokens.phase("phase_logist_bts")?;
        refuse_if(tokens, phases.trawl.is_none(), "a bottom trawl selectivity that is not logistic is");
        phases.fishery_changes = tokens.phase("phase_seldevs_fsh")?;
        phases.trawl_changes = tokens.phase("phase_seldevs_bts")?;
        phases.trawl_age_one_changes = tokens.phase("phase_age1devs_bts")?;
        phases.acoustic = tokens.phase("phase_selcoffs_ats")?;
        phases.acoustic_changes = tokens.phase("phase_sel_ats_dev")?;
        only(tokens, "phase_natmort", is_off, "estimating natural mortality from age 3 alone is")?;
        tokens.skip(1, "phase_q_bts")?;
        idle_phase(tokens, "phase_q_std_area")?;
        phases.acoustic_catchability = tokens.phase("phase_q_ats")?;
        idle_phase(tokens, "phase_bt")?;
        phases.recruits = tokens.phase("phase_rec_devs")?;
        only(tokens, "phase_larv", is_off, "larval drift is")?;
        only(tokens, "phase_sr", |own| own > 0.0, "recruitment without a fitted curve is").map(drop)
    }

    fn flags(&mut self, tokens: &mut Tokens) -> Read<()> {
        let unused = tokens.phase("wt_fut_phase")?.is_none().then(|| tokens.here());
        self.fishery_last_age = AGES + 1 - tokens.count("last_age_sel_fsh", 2..=AGES - 1)?;
        tokens.skip(1, "last_age_sel_bts")?;
        self.acoustic_last_age = AGES + 1 - tokens.count("last_age_sel_ats", 2..=AGES - 1)?;
        for number in 1..=FLAGS {
            self.flags.push(tokens.cell_within(&format!("ctrl_flag {number}"), 0.0..=f64::MAX)?);
            let (value, is) = (self.flags[number - 1].value, |flag: Flag| flag as usize == number);
            tokens.require(value > 0.0 || !(is(Flag::Catch) || is(Flag::RateDeviations)), "a weight above 0")?;
            tokens.require(value >= 1.0 || !is(Flag::FisheryChangeDivisor), "1 or more")?;
            refuse_if(tokens, value > 0.0 && is(Flag::Retrospective), "a retrospective year (use `diagnose retro`) is");
            if is(Flag::CurveOmitsLast) {
                tokens.require(value <= crate::stock::MAX_YEARS as f64, "a number of the model's years")?;
                tokens.mark("mean_recruitment.curve_years");
            }
        }
        tokens.skip(1, "sel_dev_shift")?;
        self.phases.cohort_effects = tokens.phase("phase_coheff")?;
        self.phases.year_effects = tokens.phase("phase_yreff")?;
        let refusal = |origin: Origin| unsupported(&origin, "a weight model that is fitted and then not used is");
        tokens.findings.refusals.extend(unused.filter(|_| self.has_weight_model()).map(refusal));
        Ok(())
    }

    fn extensions(&self, tokens: &mut Tokens) -> Read<()> {
        only(tokens, "switch_temp_rec", |own| own != 1.0, "a temperature effect on recruitment is")?;
        tokens.skip(1, "phase_temp_rec")?;
        only(tokens, "switch_pred_mort", |own| own == 0.0, "predation mortality is")?;
        tokens.skip(2, "settings of predation")
    }
}
