//! Generalised size frequencies.

use super::Data;
use super::compositions::SampleReader;
use super::timing::Clock;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{
    CatchPart, Composition, Compositions, ObservationKind, Origin, SizeFrequencies, SizeMeasure, SizeMethod, SizeUnit,
    ThetaSource,
};

/// In the order of SS3's scales.
const UNITS: [SizeUnit; 4] = [SizeUnit::Kilograms, SizeUnit::Pounds, SizeUnit::Centimetres, SizeUnit::Inches];
/// A count of methods of -1 announces the count itself, and a likelihood for each.
const WITH_LIKELIHOODS: i32 = -1;
const SATURATING_DIRICHLET: usize = 2;
const TWEEDIE: usize = 3;

/// A method as the rows of settings give it.
struct Setup {
    method: SizeMethod,
    settings: Compositions,
    bins: usize,
    rows: usize,
    /// The place of its Dirichlet-multinomial's parameter among [`Data::thetas`].
    theta: Option<usize>,
    constant_origin: Origin,
}

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let given = tokens.integer("number of size frequency methods")?;
    let count = if given < 0 { tokens.length("number of size frequency methods")? } else { given as usize };
    let mut setups = setups(tokens, count)?;
    if given == WITH_LIKELIHOODS {
        likelihoods(tokens, data, &mut setups)?;
    }
    for setup in &mut setups {
        let method = &mut setup.method;
        method.bins = tokens.numbers(setup.bins, "size bin")?;
        tokens.mark(format!("size_methods.{}", method.name));
        // A negative first edge asks for the smaller fish to be counted in the first bin.
        method.includes_smaller = method.bins[0] < 0.0;
        method.bins[0] = method.bins[0].abs();
    }
    for setup in &setups {
        samples(tokens, data, clock, setup)?;
    }
    Ok(())
}

/// Each row of settings has a value for each method.
fn setups(tokens: &mut Tokens, count: usize) -> Read<Vec<Setup>> {
    let mut setups = Vec::new();
    for number in 1..=count {
        let bins = tokens.length("number of size bins")?;
        tokens.require(bins > 1, "2 or more")?;
        let name = number.to_string();
        let unit = SizeUnit::Kilograms;
        let method = SizeMethod { name, unit, bins: Vec::new(), includes_smaller: false, in_biomass: false };
        let constant_origin = tokens.here();
        setups.push(Setup { method, settings: Compositions::PLAIN, bins, rows: 0, theta: None, constant_origin });
    }
    for setup in &mut setups {
        setup.method.in_biomass = tokens.within("size frequency units", 1..=2)? == 1;
    }
    for Setup { method, .. } in &mut setups {
        method.unit = UNITS[tokens.count("size frequency scale", 1..=UNITS.len())? - 1];
        let is_of_weight = method.unit.measure() == SizeMeasure::Weight;
        tokens.require(
            is_of_weight || !method.in_biomass,
            "1 for kilograms or 2 for pounds, since the units are biomass",
        )?;
    }
    for setup in &mut setups {
        setup.settings.added_constant = tokens.number("constant added to size frequencies")?;
        setup.constant_origin = tokens.here();
    }
    for setup in &mut setups {
        setup.rows = tokens.length("number of size frequencies")?;
    }
    Ok(setups)
}

fn likelihoods(tokens: &mut Tokens, data: &mut Data, setups: &mut [Setup]) -> Read<()> {
    let mut codes = Vec::new();
    for _ in 0..setups.len() {
        let code = tokens.count("size frequency likelihood", 0..=TWEEDIE)?;
        tokens.stop_if(code == TWEEDIE, "the multivariate Tweedie likelihood is")?;
        codes.push(code);
    }
    for (setup, code) in setups.iter_mut().zip(codes) {
        // Parameters are numbered as they first appear.
        let next = data.thetas.len() + 1;
        let number = tokens.count_or_none("size frequency Dirichlet parameter", next)?;
        tokens.require(code == 0 || number > 0, "the number of a parameter")?;
        setup.settings.saturating = code == SATURATING_DIRICHLET;
        if number == next {
            let symbol = if setup.settings.saturating { "Beta" } else { "theta" };
            data.thetas.push(format!("ln(DM_{symbol})_Sz_P{number}"));
        }
        setup.theta = number.checked_sub(1).filter(|_| code > 0);
    }
    Ok(())
}

fn samples(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock, setup: &Setup) -> Read<()> {
    let name = &setup.method.name;
    let width = 6 + data.dimensions.sexes * setup.bins;
    let mut reader = SampleReader::new(ObservationKind::SizeFrequencies, setup.bins);
    for _ in 0..setup.rows {
        if tokens.integer("size frequency method")?.to_string() != *name {
            tokens.read_as(name, "SS3 takes the rows of size frequencies in the order of the methods");
        }
        let year = tokens.integer("size frequency year")?;
        let Some(heading) = clock.after_year(tokens, year, "size frequency", width)? else { continue };
        data.observed_years.insert(heading.year);
        let sample = SampleReader::open(tokens, &heading)?;
        if let Some(sample) = reader.close(tokens, data, &heading, sample, setup.theta.is_none())? {
            add_sample(tokens, data, heading.fleet, setup, sample);
        }
    }
    reader.finish(tokens)
}

/// A fleet's first sample by a method brings the method's settings with it.
fn add_sample(tokens: &mut Tokens, data: &mut Data, place: usize, setup: &Setup, sample: Composition) {
    let fleet = &mut data.fleets[place];
    if fleet.size_frequencies().all(|sizes| sizes.method.name != setup.method.name) {
        let method = fleet.size_frequencies().count();
        let user = ThetaSource { fleet: place, kind: ObservationKind::SizeFrequencies, part: CatchPart::All, method };
        data.theta_users.extend(setup.theta.map(|theta| (theta, user)));
        let sizes = SizeFrequencies { method: setup.method.clone(), compositions: setup.settings.clone() };
        let section = sizes.section(&fleet.name);
        tokens.findings.origins.insert(format!("{section}.added_constant"), setup.constant_origin.clone());
        tokens.findings.origins.insert(section, sample.origin.clone());
        fleet.observed.set(sizes);
    }
    if let Some(sizes) = fleet.size_frequencies_mut().last() {
        sizes.compositions.observations.push(sample);
    }
}
