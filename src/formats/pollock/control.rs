//! The control file: switches, priors, phases and the weights of the objective's terms.

use super::data::AGES;
use crate::formats::admb::{Cell, NOT_NEGATIVE, Read, Reader, Row};
use crate::stock::{InputError, MAX_PROJECTED_YEARS, MAX_YEARS, Origin};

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
    /// The two shapes of a beta distribution.
    pub steepness_prior: Option<[f64; 2]>,
    /// So many years before the last are averaged. If it is not positive, it counts to one year from the last.
    pub selectivity_years: i32,
    pub acoustic_in_weight: bool,
    pub projected_years: usize,
    pub next_catch: Cell,
    /// The phase from which the age compositions have the robust likelihood.
    pub robust_from: i32,
    /// The acoustic survey's compositions also wait for this phase.
    pub acoustic_robust_from: i32,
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
    FDeviations = 4,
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

/// The flags that multiply a term of the objective.
const WEIGHTS: [Flag; 16] = [
    Flag::Catch,
    Flag::Surveys,
    Flag::Recruitment,
    Flag::FDeviations,
    Flag::Vessels,
    Flag::FisheryAges,
    Flag::TrawlAges,
    Flag::AcousticAges,
    Flag::FisheryChanges,
    Flag::FisheryCurvature,
    Flag::CatchRate,
    Flag::FisheryFall,
    Flag::AcousticRise,
    Flag::AcousticCurvature,
    Flag::TrawlChanges,
    Flag::Curve,
];

/// `what` ends in its verb.
pub(super) fn unsupported(origin: &Origin, what: &str) -> InputError {
    origin.error(format!("{what} not supported")).help("docs/pollock.md lists what is supported")
}

/// Refuses the last value, once for each kind, and reads on.
pub(super) fn refuse_if(reader: &mut Reader, refused: bool, what: &str) {
    if refused {
        reader.refuse(unsupported(&reader.here(), what));
    }
}

/// A whole-numbered option that is supported only where `is_supported` holds.
fn only(reader: &mut Reader, name: &str, is_supported: fn(i32) -> bool, what: &str) -> Read<i32> {
    let option = reader.integer(name)?;
    refuse_if(reader, !is_supported(option), what);
    Ok(option)
}

/// How the program tests a switch that it reads as a whole number.
fn is_on(value: f64) -> bool {
    value.trunc() != 0.0
}

fn idle_phase(reader: &mut Reader, name: &str) -> Read<()> {
    let has_phase = reader.phase(name)?.is_some();
    reader.note_if(has_phase, &format!("{name} is for a parameter that enters no likelihood, which is left out"));
    Ok(())
}

impl Control {
    pub fn read(reader: &mut Reader) -> Read<Self> {
        let mut control = Self::default();
        control.structure(reader)?;
        control.priors(reader)?;
        control.phases(reader)?;
        control.flags(reader)?;
        extensions(reader)?;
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

    fn structure(&mut self, reader: &mut Reader) -> Read<()> {
        only(reader, "DoCovBTS", |option| option == 1, "a bottom trawl index without its covariance is")?;
        let is_known = |option| option == 1 || option == 2;
        self.is_ricker = only(reader, "SrType", is_known, "a stock-recruit curve other than 1 or 2 is")? == 1;
        only(reader, "Do_Combined", |option| option == 0, "the combined survey index is")?;
        self.has_ageing_error = reader.switch("use_age_err", is_on)?;
        let is_apart = reader.switch("use_age1_ats", is_on)?;
        let sd = reader.number("age1_sigma_ats")?;
        reader.require(!is_apart || sd > 0.0, "a value above 0")?;
        self.age_one_sd = is_apart.then_some(sd);
        only(reader, "use_endyr_len", |option| option <= 0, "the last year's length composition is")?;
        self.has_population_weights = reader.switch("use_popwts_ssb", is_on)?;
        reader.skip(2, "prior on natural mortality")?;
        self.natural_mortality = reader.values(AGES, "natmort_in", NOT_NEGATIVE)?;
        Ok(())
    }

    fn priors(&mut self, reader: &mut Reader) -> Read<()> {
        reader.skip(1, "q_all_prior")?;
        let has_joint_prior = reader.number("q_all_sigma")? < 1.0;
        refuse_if(reader, has_joint_prior, "a prior on the surveys' joint catchability is");
        reader.skip(1, "q_bts_prior")?;
        let asks = reader.number("q_bts_sigma")? < 1.0;
        reader.note_if(asks, "the prior on the bottom trawl survey's catchability has no effect, since that floats");
        self.sigma_r = reader.cell("sigrprior")?;
        reader.skip(1, "cvsigrprior")?;
        self.phases.sigma_r = reader.phase("phase_sigr")?;
        self.steepness = reader.cell("steepnessprior")?;
        let has_prior = reader.number("cvsteepnessprior")? < 1.0;
        self.phases.steepness = reader.phase("phase_steepness")?;
        only(reader, "use_spr_msy_pen", |option| option == 0, "a penalty on SPR at MSY is")?;
        reader.skip(1, "sigma_spr_msy")?;
        only(reader, "use_last_ats_ac", |option| option > 0, "leaving out the last acoustic age composition is")?;
        self.selectivity_years = reader.integer("nyrs_sel_avg")?;
        reader.mark("reference_points.selectivity_years");
        let trawl_in_weight = reader.switch("do_bts_bio", |value| value != 0.0)?;
        refuse_if(reader, !trawl_in_weight, "a bottom trawl index in numbers is");
        self.acoustic_in_weight = reader.switch("do_ats_bio", |value| value != 0.0)?;
        let mut shapes = [0.0; 2];
        let counts = has_prior && self.phases.steepness.is_some();
        for (shape, name) in shapes.iter_mut().zip(["srprior_a", "srprior_b"]) {
            *shape = reader.number(name)?;
            reader.require(!counts || *shape > 0.0, "a value above 0")?;
        }
        self.steepness_prior = counts.then_some(shapes);
        self.projected_years = reader.count("nyrs_future", 1..=MAX_PROJECTED_YEARS)?;
        self.next_catch = reader.cell("next_yrs_catch")?;
        reader.skip(3, "catch scenarios")?;
        reader.note_if(true, "the catch scenarios are not run: `advise` makes decision tables");
        Ok(())
    }

    fn phases(&mut self, reader: &mut Reader) -> Read<()> {
        let phases = &mut self.phases;
        let is_off = |phase| phase <= 0;
        phases.future_recruits = reader.phase("phase_F40")?;
        self.robust_from = reader.integer("robust_phase")?;
        self.acoustic_robust_from = reader.integer("ats_robust_phase")?;
        reader.skip(1, "ats_like_type")?;
        only(reader, "phase_logist_fsh", is_off, "a parametric fishery selectivity is")?;
        phases.trawl = reader.phase("phase_logist_bts")?;
        refuse_if(reader, phases.trawl.is_none(), "a bottom trawl selectivity that is not logistic is");
        phases.fishery_changes = reader.phase("phase_seldevs_fsh")?;
        phases.trawl_changes = reader.phase("phase_seldevs_bts")?;
        phases.trawl_age_one_changes = reader.phase("phase_age1devs_bts")?;
        phases.acoustic = reader.phase("phase_selcoffs_ats")?;
        phases.acoustic_changes = reader.phase("phase_sel_ats_dev")?;
        only(reader, "phase_natmort", is_off, "estimating natural mortality from age 3 alone is")?;
        reader.skip(1, "phase_q_bts")?;
        idle_phase(reader, "phase_q_std_area")?;
        phases.acoustic_catchability = reader.phase("phase_q_ats")?;
        idle_phase(reader, "phase_bt")?;
        phases.recruits = reader.phase("phase_rec_devs")?;
        only(reader, "phase_larv", is_off, "larval drift is")?;
        only(reader, "phase_sr", |phase| phase > 0, "recruitment without a fitted curve is").map(drop)
    }

    fn flags(&mut self, reader: &mut Reader) -> Read<()> {
        let unused_weights = reader.phase("wt_fut_phase")?.is_none().then(|| reader.here());
        // Each is the number of ages that share the last coefficient. At least one age must have a coefficient.
        self.fishery_last_age = AGES + 1 - reader.count("last_age_sel_fsh", 2..=AGES)?;
        reader.skip(1, "last_age_sel_bts")?;
        let acoustic_ages = AGES - usize::from(self.age_one_sd.is_some());
        self.acoustic_last_age = AGES + 1 - reader.count("last_age_sel_ats", 2..=acoustic_ages)?;
        for number in 1..=FLAGS {
            self.flags.push(reader.cell(&format!("ctrl_flag {number}"))?);
            if number == Flag::CurveOmitsLast as usize {
                reader.mark("mean_recruitment.curve_years");
            }
        }
        self.check_flags(reader)?;
        reader.skip(1, "sel_dev_shift")?;
        self.phases.cohort_effects = reader.phase("phase_coheff")?;
        self.phases.year_effects = reader.phase("phase_yreff")?;
        if let Some(origin) = unused_weights.filter(|_| self.has_weight_model()) {
            reader.refuse(unsupported(&origin, "a weight model that is fitted and then not used is"));
        }
        Ok(())
    }

    /// The flags that are not named here are switches, or have no effect, and may hold any value.
    fn check_flags(&self, reader: &mut Reader) -> Read<()> {
        for flag in WEIGHTS {
            self.flag_cell(flag).require_within(&NOT_NEGATIVE)?;
        }
        for (flag, term) in [(Flag::Catch, "the catch"), (Flag::FDeviations, "the deviations of F")] {
            if self.flag(flag) == 0.0 {
                let message = format!("the weight on {term} is 0, so that term is left out of the objective");
                reader.warn(&self.flag_cell(flag).origin, message);
            }
        }
        self.flag_cell(Flag::FisheryChangeDivisor).require_within(&(1.0..=f64::MAX))?;
        reader.whole_count(self.flag_cell(Flag::CurveOmitsLast), 0..=MAX_YEARS)?;
        let peel = self.flag_cell(Flag::Retrospective);
        peel.require_within(&NOT_NEGATIVE)?;
        if peel.value > 0.0 {
            reader.refuse(unsupported(&peel.origin, "a retrospective year (use `diagnose retro`) is"));
        }
        Ok(())
    }
}

/// Temperature and predation. The program finds them switched off in a control file that ends before them.
fn extensions(reader: &mut Reader) -> Read<()> {
    if !reader.has_more() {
        reader
            .warn(&reader.here(), "the control file ends before temperature and predation, which are taken to be off");
        return Ok(());
    }
    let has_temperature = reader.integer("switch_temp_rec")? == 1;
    let switch = reader.here();
    if reader.phase("phase_temp_rec")?.is_some() && has_temperature {
        reader.refuse(unsupported(&switch, "a temperature effect on recruitment is"));
    } else if has_temperature {
        reader.note(&switch, "the temperature effect on recruitment has no phase, and so no effect");
    }
    let predation = only(reader, "switch_pred_mort", |option| !(1..=2).contains(&option), "predation mortality is")?;
    reader.note_if(!(0..=2).contains(&predation), "the switch is neither 1 nor 2, so predation is off");
    Ok(())
}
