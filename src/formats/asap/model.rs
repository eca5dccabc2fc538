//! From a `.dat` file to a definition.

use std::collections::BTreeMap;
use std::path::Path;

use priors::Form;

use super::builder::Builder;
use super::ending::TEST_VALUE;
use super::file::File;
use super::names;
use crate::formats::Sources;
use crate::formats::admb::Reader;
use crate::formats::admb::tokens::Findings;
use crate::stock::{
    Ageing, Calendar, Compatibility, Definition, Dimensions, Fishing, FishingMeasure, InputError, LikelihoodWeight,
    Management, ObjectiveSettings, Origin, Parameters, PenaltyWeights, Projection, RatePenalty, ReferenceSettings,
};

const VERSION: u32 = 3;
/// The penalty is this times the square of each excess over the maximum F.
const MAX_F_WEIGHT: f64 = 1000.0;
/// The pull of F towards M starts at 10 and falls tenfold in each phase. By this one it no longer matters.
const PULL_PHASES: u32 = 10;
/// The model's year ends just before month 13.
const LAST_MONTH: f64 = 13.0 - 1e-9;

/// Whether a file is an ASAP model, by its extension or, under any other name and from a pipe, by its contents.
pub fn is_model(path: &Path) -> bool {
    let has_test_value = |line: &str| {
        let values = line.split('#').next().unwrap_or_default();
        values.split_whitespace().next_back().is_some_and(|word| word.parse() == Ok(TEST_VALUE))
    };
    let looks_like_one = |text: String| {
        let is_model_file = text.lines().any(|line| line.split('#').next().is_some_and(|values| values.contains('=')));
        !is_model_file && (stated_version(&text).is_some() || text.lines().any(has_test_value))
    };
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dat"))
        || Sources::peek(path).is_some_and(looks_like_one)
}

/// The major version in the heading that ASAP's editor writes, such as "# ASAP VERSION 3.0".
fn stated_version(text: &str) -> Option<u32> {
    let heading = text.lines().next()?.to_ascii_uppercase();
    heading.split_once("ASAP VERSION")?.1.trim_start().chars().next()?.to_digit(10)
}

/// The other versions of ASAP order their values in other ways, so their files fail at some early field.
fn with_version(problem: InputError, text: &str) -> InputError {
    match stated_version(text) {
        Some(VERSION) => problem,
        Some(version) => {
            let message = format!("{}: the file is for ASAP {version}, and only ASAP 3 is supported", problem.message);
            problem.origin.error(message).help(format!(
                "ASAP {version} orders its values in another way; write the model as an ASAP 3 file, or as a model file"
            ))
        }
        None => {
            let help = problem.help.as_deref().map(|help| format!("{help}. ")).unwrap_or_default();
            problem.help(format!("{help}The file must be for ASAP 3: those of ASAP 2 and ASAP 4 have other layouts"))
        }
    }
}

pub fn read(path: &Path, sources: &mut Sources) -> Result<Definition, InputError> {
    let mut findings = Findings::default();
    let text = sources.read(path, &Origin::default())?;
    let file = Reader::read(path, &Origin::default(), sources, &mut findings, File::read);
    let file = file.map_err(|problem| with_version(problem, &text))?;
    let names = names::read(&text, file.fleets.len(), file.indices.len());
    sources.par_lengths.extend(file.par_lengths().map(|(list, length)| (list.to_owned(), length)));
    let mut builder = Builder { file: &file, sources, parameters: Parameters::default(), constants: BTreeMap::new() };
    if let Some(origin) = &file.ignore_guesses {
        let message = "the guesses are ignored: a fixed parameter lies in the middle of its bounds, as in ASAP, and an \
                       estimated one still starts from its guess";
        builder.warn(origin, message);
    }
    let biology = builder.biology()?;
    let recruitment = builder.recruitment()?;
    let initial_numbers = Some(builder.initial_numbers()?);
    let (selectivity_blocks, forms) = builder.blocks()?;
    let mut fleets = Vec::new();
    for (place, form) in forms.into_iter().enumerate() {
        fleets.push(builder.fishery(place, &names[place], form)?);
    }
    fleets.extend(builder.surveys(&names[file.fleets.len()..])?);
    let last_phase = builder.parameters.ids().filter_map(|id| builder.parameters[id].phase).max().unwrap_or(1);
    let estimates_recruits = recruitment.deviations.main.is_some_and(|id| builder.parameters[id].is_estimated());
    let compatibility = Compatibility {
        ln_expected_term: file.constants && estimates_recruits,
        prior_form: Form::Kernel,
        constants: builder.constants,
        ..Compatibility::NONE
    };
    Ok(Definition {
        name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        units: Default::default(),
        calendar: Calendar::from_age_one(file.years(), (1.0 + 12.0 * file.spawning_time.value).min(LAST_MONTH)),
        dimensions: Dimensions::by_sex_and_age(1, file.ages),
        parameters: builder.parameters,
        biology,
        recruitment,
        initial_numbers,
        selectivity_blocks,
        fleets,
        ageing: Ageing { bins: (1..=file.ages).map(|age| age as f64).collect(), errors: Vec::new() },
        data_length_bins: Vec::new(),
        tags: None,
        morph_compositions: None,
        weight_model: None,
        covariates: BTreeMap::new(),
        fishing: fishing(&file, last_phase),
        objective: objective(&file),
        compatibility,
        reference: ReferenceSettings::as_in(file.last_year()),
        projection: Projection::after(file.last_year()),
        management: Management::default(),
        unused: Vec::new(),
        origins: findings.origins,
    })
}

fn fishing(file: &File, last_phase: u32) -> Fishing {
    let measure = match file.reported_weighting {
        1 => FishingMeasure::Mean,
        2 => FishingMeasure::MeanRateByNumbers,
        _ => FishingMeasure::MeanRateByBiomass,
    };
    let earlier = (1..last_phase.min(PULL_PHASES)).map(|phase| 10_f64.powi(2 - phase as i32)).collect();
    Fishing {
        // A model file needs a maximum above 0.
        penalty: Some(RatePenalty { above: file.max_f.value.max(f64::EPSILON), weight: MAX_F_WEIGHT }),
        ..Fishing::by_parameters(measure, file.reported_ages.ages(), LikelihoodWeight { earlier, last: 0.0 })
    }
}

fn objective(file: &File) -> ObjectiveSettings {
    let plain = ObjectiveSettings::PLAIN;
    let weights = PenaltyWeights {
        recruitment: LikelihoodWeight::of(file.recruitment_lambda),
        initial_regime: LikelihoodWeight::of(1.0),
        ..plain.weights
    };
    ObjectiveSettings { weights }
}
