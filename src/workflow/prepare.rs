//! Turns raw samples and surveys into a table that a model reads, and writes it if asked.

use std::path::{Path, PathBuf};

use super::{Observer, folded};
use crate::error::Error;
use crate::formats::{self, Sources, unknown};
use crate::prepare::numbers_at_age::Written;
use crate::prepare::{
    Prepared, age_at_length, age_composition, catchability, catches, egg_production, key, length_composition,
    numbers_at_age, presence, survey, weights,
};
use crate::run::write_bytes;
use crate::stock::{InputError, Origin, PeriodEffect, Years};

pub struct Request {
    pub step: Step,
    /// The file for the table, if it is to be written.
    pub out: Option<PathBuf>,
    /// Whether to replace that file.
    pub force: bool,
}

/// A step, with the raw tables that it reads and its settings.
pub enum Step {
    AgeComposition { samples: PathBuf, landings: PathBuf, settings: age_composition::Settings },
    LengthComposition { samples: PathBuf, settings: length_composition::Settings },
    AgeAtLength { samples: PathBuf, settings: age_at_length::Settings },
    AgeLengthKey { samples: PathBuf, settings: key::Settings },
    NumbersAtAge { lengths: PathBuf, key: PathBuf, settings: numbers_at_age::Settings },
    WeightAtAge { samples: PathBuf, settings: weights::Settings },
    Catches { catches: PathBuf, settings: catches::Settings },
    Survey { biomass: PathBuf, settings: survey::Settings },
    Catchability(CatchabilityPriors),
    EggProduction { surveys: PathBuf, densities: Option<PathBuf>, settings: egg_production::Settings },
    PresenceAbsence { tows: PathBuf, settings: presence::Settings },
}

pub struct CatchabilityPriors {
    /// A table of pairs of biomasses.
    pub ratios: PathBuf,
    /// The survey's name in the model.
    pub fleet: String,
    /// A model to write an overlay of, in place of lines to paste.
    pub base: Option<PathBuf>,
    /// The size of the bootstrap.
    pub replicates: usize,
    pub seed: u64,
}

/// Returns the table, with the notes and warnings of making it.
pub fn run(request: &Request, observer: &dyn Observer) -> Result<(Prepared, Sources), Error> {
    let mut sources = Sources::default();
    let prepared = prepare(request, &mut sources)?;
    if let Some(out) = &request.out {
        check_may_write(out, request.force, &sources)?;
        write_bytes(out, &prepared.text)?;
    }
    if !prepared.converged {
        sources.warnings.push("NOT CONVERGED: the fit did not reach a minimum".into());
    }
    for note in folded(&sources.notes) {
        observer.note(&note);
    }
    observer.warn(&sources.warnings);
    Ok((prepared, sources))
}

fn prepare(request: &Request, sources: &mut Sources) -> Result<Prepared, InputError> {
    match &request.step {
        Step::AgeComposition { samples, landings, settings } => {
            age_composition::prepare(samples, landings, settings, sources)
        }
        Step::LengthComposition { samples, settings } => length_composition::prepare(samples, settings, sources),
        Step::AgeAtLength { samples, settings } => age_at_length::prepare(samples, settings, sources),
        Step::AgeLengthKey { samples, settings } => {
            check_no_repeats(&settings.years)?;
            key::prepare(samples, settings, sources)
        }
        Step::NumbersAtAge { lengths, key, settings } => {
            if settings.first_year.is_some() && settings.written != Written::Weights {
                return Err(Origin::file("--first-year").error("the first year is for --table weights"));
            }
            numbers_at_age::prepare(lengths, key, settings, sources)
        }
        Step::WeightAtAge { samples, settings } => weights::prepare(samples, settings, sources),
        Step::Catches { catches: path, settings } => catches::prepare(path, settings, sources),
        Step::Survey { biomass, settings } => survey::prepare(biomass, settings, sources),
        Step::Catchability(priors) => priors.prepare(request.out.as_deref(), sources),
        Step::EggProduction { surveys, densities, settings } => {
            egg_production::prepare(surveys, densities.as_deref(), settings, sources)
        }
        Step::PresenceAbsence { tows, settings } => presence::prepare(tows, settings, sources),
    }
}

fn check_no_repeats(ranges: &[Years]) -> Result<(), InputError> {
    for (place, years) in ranges.iter().enumerate() {
        if ranges[..place].contains(years) {
            return Err(Origin::file("--years").error(format!("the years from {} are given twice", years.start())));
        }
    }
    Ok(())
}

fn check_may_write(out: &Path, force: bool, sources: &Sources) -> Result<(), InputError> {
    if !out.exists() {
        return Ok(());
    }
    if sources.inputs.iter().any(|input| input.path.canonicalize().ok() == out.canonicalize().ok()) {
        return Err(Origin::file(out).error("--out names one of the inputs").help("choose another file"));
    }
    if !force {
        return Err(Origin::file(out).error("the file exists").help("choose another, or give --force"));
    }
    Ok(())
}

impl CatchabilityPriors {
    fn prepare(&self, out: Option<&Path>, sources: &mut Sources) -> Result<Prepared, InputError> {
        if let Some(model) = &self.base {
            self.check_base(model, sources)?;
        }
        let settings = catchability::Settings {
            fleet: self.fleet.clone(),
            replicates: self.replicates,
            seed: self.seed,
            base: self.base.as_deref().map(|model| as_seen_from(out, model)),
        };
        catchability::prepare(&self.ratios, &settings, sources)
    }

    /// The model must have the survey, with periods that are catchabilities themselves.
    fn check_base(&self, model: &Path, sources: &mut Sources) -> Result<(), InputError> {
        let mut model_sources = Sources::default();
        let stock = formats::load(model, &[], &mut model_sources)?;
        sources.inputs.extend(model_sources.inputs);
        let surveys: Vec<_> = stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, fleet.index()?))).collect();
        let Some((_, index)) = surveys.iter().find(|(name, _)| **name == self.fleet) else {
            let names: Vec<_> = surveys.iter().map(|(name, _)| *name).collect();
            return Err(unknown(&Origin::file("--fleet"), "survey", &self.fleet, &names));
        };
        if index.catchability.period_effect == PeriodEffect::Replace && index.mirror.is_none() {
            return Ok(());
        }
        let message = format!("the catchability of \"{}\" is stated relative to another", self.fleet);
        Err(Origin::file(model).error(message).help("leave out --base, and adapt the lines by hand"))
    }
}

/// A path as the file `out` must name it, which is relative to that file's folder.
fn as_seen_from(out: Option<&Path>, path: &Path) -> String {
    let absolute = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let folder = out.and_then(Path::parent).filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    match absolute(path).zip(absolute(folder)).and_then(|(path, folder)| pathdiff::diff_paths(path, folder)) {
        Some(relative) if relative.as_os_str().is_empty() => ".".into(),
        Some(relative) => relative.to_string_lossy().into_owned(),
        None => path.to_string_lossy().into_owned(),
    }
}
