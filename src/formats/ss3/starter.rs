//! `starter.ss`: the names of the other files, and the settings of a run.

use super::BiomassRatio;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{Anchor, CurveBiology, FishingMeasure, MAX_AGE, Origin, ReferenceRate, Year};

/// The last value of the file. The settings that later versions added come just before it.
const VERSION: f64 = 3.3;
/// The last value of a file for SS3 3.24.
const OLD_VERSION: f64 = 999.0;
/// The key under which the place of the retrospective year is kept.
pub(super) const RETROSPECTIVE_YEAR: &str = "retrospective_year";
/// The key under which the place of the ages of the F report is kept.
pub(super) const MEASURED_AGES: &str = "fishing.ages";

pub(super) struct Starter {
    pub data_file: (String, Origin),
    pub control_file: (String, Origin),
    /// Where it asks to start from the par file, if it does.
    pub from_par: Option<Origin>,
    pub priors_on_fixed: bool,
    pub soft_bounds: bool,
    pub last_phase: i32,
    /// Data are fitted up to so many years before the last, or after it if this is negative.
    pub years_left_out: Year,
    pub summary_age: usize,
    pub measure: FishingMeasure,
    /// The first and last age of a measure that is a mean, as given.
    pub measured_ages: Option<[i32; 2]>,
    pub relative_to: Option<ReferenceRate>,
    pub curve_biology: CurveBiology,
    /// The share below which releases up to 3.30.20 dropped the tails of the age-length key.
    pub key_tolerance: f64,
    /// Where the file ends as one for SS3 3.24 does, if it does.
    pub old_ending: Option<Origin>,
    /// The unfished spawning biomass that the depletion basis gives the benchmarks.
    pub depletion_anchor: Anchor,
}

pub(super) fn read(tokens: &mut Tokens) -> Read<Starter> {
    let data_file = (tokens.word("data file")?.to_owned(), tokens.here());
    let control_file = (tokens.word("control file")?.to_owned(), tokens.here());
    let from_par = tokens.switch("start from the par file")?.then(|| tokens.here());
    output_settings(tokens)?;
    let priors_on_fixed = tokens.integer("priors of fixed parameters")? > 0;
    let soft_bounds = tokens.integer("soft bounds")? > 0;
    let data_files = tokens.integer("number of data files to write")?;
    tokens.note_if(data_files > 2, "no bootstrap data files are written");
    let last_phase = tokens.integer("last estimation phase")?;
    run_settings(tokens)?;
    let years_left_out = -tokens.year("retrospective year")?;
    tokens.mark(RETROSPECTIVE_YEAR);
    if years_left_out < 0 {
        tokens.read_as(0, "only a negative value leaves years out");
    }
    let summary_age = tokens.count("summary age", 0..=MAX_AGE)?;
    tokens.mark("calendar.summary_age");
    let depletion_anchor = depletion_basis(tokens)?;
    tokens.sources.ss3.spr_basis = Some(tokens.integer("SPR report basis")?).filter(|&basis| basis != 0);
    let (measure, measured_ages) = fishing_measure(tokens)?;
    let relative_to = fishing_basis(tokens)?;
    let detail = tokens.number("MCMC output detail")?;
    let old_ending = (detail == OLD_VERSION).then(|| tokens.here());
    let has_ended = detail == VERSION || detail == OLD_VERSION;
    tokens.note_if(!has_ended && detail.fract() != 0.0, "the MCMC bump to ln R0 has no effect");
    let key_tolerance = if has_ended { 0.0 } else { tokens.number("ALK tolerance")? };
    let curve_biology = closing_settings(tokens, detail)?;
    Ok(Starter {
        data_file,
        control_file,
        from_par,
        priors_on_fixed,
        soft_bounds,
        last_phase,
        years_left_out,
        summary_age,
        measure,
        measured_ages,
        relative_to,
        curve_biology,
        key_tolerance,
        old_ending,
        depletion_anchor,
    })
}

fn output_settings(tokens: &mut Tokens) -> Read<()> {
    tokens.skip(1, "display detail")?;
    if tokens.integer("report detail")? == 3 {
        while tokens.integer("custom report")? != -999 {}
    }
    tokens.skip(1, "checkup output")?;
    tokens.skip(1, "parameter trace")?;
    tokens.skip(1, "cumulative report")
}

fn run_settings(tokens: &mut Tokens) -> Read<()> {
    let burn_in = tokens.number("MCMC burn-in")?;
    let thinning = tokens.number("MCMC thinning")?;
    tokens.note_if(burn_in > 0.0 || thinning > 1.0, "the MCMC burn-in and thinning have no effect");
    let jitter = tokens.number("jitter")?;
    tokens.note_if(jitter != 0.0, "jitter has no effect: a fit starts from the values as given");
    tokens.skip(2, "years with standard errors")?;
    let extra_years = tokens.length_or_none("number of extra years with standard errors")?;
    tokens.skip(extra_years, "extra year with standard errors")?;
    tokens.skip(1, "convergence criterion")
}

/// The unfished spawning biomass that the benchmarks take from the basis.
fn depletion_basis(tokens: &mut Tokens) -> Read<Anchor> {
    let basis = tokens.number("depletion basis")?;
    // The tens ask for a running mean, and the decimals for a logarithm.
    let anchor = if basis.trunc() % 10.0 == 1.0 { Anchor::Virgin } else { Anchor::Unfished };
    let message = "the depletion basis applies only to --ss3-output: depletion is a share of unfished spawning biomass";
    tokens.note_if(basis != 1.0, message);
    let fraction = tokens.number("depletion fraction")?;
    tokens.sources.ss3.biomass_ratio = Some(BiomassRatio::new(basis, fraction));
    tokens.note_if(basis == 1.0 && fraction != 1.0, message);
    Ok(anchor)
}

fn fishing_measure(tokens: &mut Tokens) -> Read<(FishingMeasure, Option<[i32; 2]>)> {
    let mut units = tokens.integer("F report units")?;
    if !(0..=5).contains(&units) {
        tokens.read_as(0, "the F report has units 0 to 5");
        units = 0;
    }
    tokens.note_if(units == 0, "no F report is asked for, so fishing is reported as catch over summary biomass");
    let measure = match units {
        0 | 1 => FishingMeasure::BiomassExploitation,
        2 => FishingMeasure::NumbersExploitation,
        3 => FishingMeasure::ApicalSum,
        4 => FishingMeasure::WeightedMean,
        _ => FishingMeasure::Mean,
    };
    let ages = if units > 3 {
        let ages = [tokens.integer("first F report age")?, tokens.integer("last F report age")?];
        tokens.mark(MEASURED_AGES);
        Some(ages)
    } else {
        None
    };
    Ok((measure, ages))
}

fn fishing_basis(tokens: &mut Tokens) -> Read<Option<ReferenceRate>> {
    let basis = tokens.number("F report basis")?;
    // The tens ask for a running mean, and the decimals for a logarithm.
    tokens.note_if(basis.fract() != 0.0 || basis > 10.0, "fishing is reported by single years, and not as a logarithm");
    let basis = basis.trunc() % 10.0;
    if !(0.0..=3.0).contains(&basis) {
        tokens.read_as(0, "the F report has bases 0 to 3, and F is not scaled under any other");
        return Ok(None);
    }
    Ok([None, Some(ReferenceRate::Spr), Some(ReferenceRate::Msy), Some(ReferenceRate::BiomassTarget)][basis as usize])
}

fn closing_settings(tokens: &mut Tokens, detail: f64) -> Read<CurveBiology> {
    if detail == OLD_VERSION {
        tokens.read_as("3.30", "it closes a starter file for SS3 3.24, but the other files are read as 3.30's");
    }
    if detail == VERSION || detail == OLD_VERSION {
        return Ok(CurveBiology::Reference);
    }
    let seed = tokens.number("random seed, or the closing 3.30")?;
    if seed == VERSION {
        return Ok(CurveBiology::Reference);
    }
    tokens.note_if(seed > 0.0, "the random seed has no effect");
    let compatibility = tokens.number("compatibility flag, or the closing 3.30")?;
    if compatibility == VERSION {
        return Ok(CurveBiology::Reference);
    }
    let improved = compatibility.trunc() != 0.0;
    if compatibility != f64::from(improved) {
        tokens.read_as(i32::from(improved), "SS3 asks only whether its whole part is 0");
    }
    let version = tokens.number("end of file")?;
    tokens.require(version == VERSION, "the closing 3.30")?;
    Ok(if improved { CurveBiology::FirstYear } else { CurveBiology::Reference })
}
