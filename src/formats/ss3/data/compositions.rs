//! What the compositions of lengths and of ages have in common: a row of settings, and most fields of a sample.

use super::Data;
use super::timing::{Heading, SuperPeriods};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::components::{AGES, LENGTHS};
use crate::formats::ss3::layouts::{self, NO_MINIMUM_SAMPLE_SIZE};
use crate::stock::{CatchPart, Composition, Compositions, ObservationKind, Origin, Sexes, ThetaSource};

/// SS3 raises a smaller minimum sample size to this.
const SMALLEST_SAMPLE: f64 = 0.001;
/// In the order of SS3's partitions.
pub(super) const PARTS: [CatchPart; 3] = [CatchPart::All, CatchPart::Discarded, CatchPart::Retained];
/// In the order of SS3's sex codes.
const SEXES: [Sexes; 4] = [Sexes::Combined, Sexes::Female, Sexes::Male, Sexes::Joint];

const MULTINOMIAL: usize = 0;
const SATURATING_DIRICHLET: usize = 2;
const TWEEDIE: usize = 3;

/// A row of settings as it is given.
#[derive(Clone)]
pub(super) struct SettingsRow {
    kind: ObservationKind,
    tail_compression: f64,
    added_constant: f64,
    combined_bins: i32,
    merged_bins: i32,
    likelihood: usize,
    /// The number of the Dirichlet-multinomial's parameter, counted from 1. It is 0 if there is none.
    theta: usize,
    minimum_sample_size: f64,
    /// Where each of these values was read.
    origins: SettingOrigins,
}

#[derive(Clone)]
struct SettingOrigins {
    tail_compression: Origin,
    added_constant: Origin,
    combined_bins: Origin,
    theta: Origin,
}

/// As in the names of fields.
fn noun(kind: ObservationKind) -> &'static str {
    match kind {
        ObservationKind::Lengths => "length",
        ObservationKind::SizeFrequencies => "size",
        _ => "age",
    }
}

impl SettingsRow {
    pub fn read(tokens: &mut Tokens, kind: ObservationKind) -> Read<Self> {
        let noun = noun(kind);
        let lacks_minimum = NO_MINIMUM_SAMPLE_SIZE.applies_at_width(tokens, 6);
        let tail_compression = tokens.number(&format!("{noun} tail compression"))?;
        let tail_origin = tokens.here();
        let added_constant = tokens.number(&format!("constant added to {noun}s"))?;
        let constant_origin = tokens.here();
        let combined_bins = tokens.integer(&format!("{noun} bins with sexes combined"))?;
        let combined_origin = tokens.here();
        let merged_bins = tokens.integer(&format!("{noun} bins to compress"))?;
        let likelihood = tokens.count_or_none(&format!("{noun} composition likelihood"), TWEEDIE)?;
        // SS3 3.30.24.2 reads the Tweedie's parameters, but never computes its density.
        tokens.stop_if(likelihood == TWEEDIE, "the multivariate Tweedie likelihood is")?;
        let theta = tokens.length_or_none(&format!("{noun} Dirichlet parameter"))?;
        let origins = SettingOrigins {
            tail_compression: tail_origin,
            added_constant: constant_origin,
            combined_bins: combined_origin,
            theta: tokens.here(),
        };
        let minimum_sample_size = if lacks_minimum {
            layouts::minimum_sample_size(tokens)
        } else {
            tokens.number(&format!("minimum {noun} sample size"))?
        };
        Ok(Self {
            kind,
            tail_compression,
            added_constant,
            combined_bins,
            merged_bins,
            likelihood,
            theta,
            minimum_sample_size: minimum_sample_size.max(SMALLEST_SAMPLE),
            origins,
        })
    }

    /// What applies to a fleet and part for which the file has no row.
    pub fn absent(kind: ObservationKind, origin: &Origin) -> Self {
        Self {
            kind,
            tail_compression: 0.0,
            added_constant: 0.0,
            combined_bins: 0,
            merged_bins: 0,
            likelihood: MULTINOMIAL,
            theta: 0,
            minimum_sample_size: SMALLEST_SAMPLE,
            origins: SettingOrigins {
                tail_compression: origin.clone(),
                added_constant: origin.clone(),
                combined_bins: origin.clone(),
                theta: origin.clone(),
            },
        }
    }

    /// Parameters are numbered as they first appear, whether or not a likelihood uses them.
    pub fn declare_theta(&self, data: &mut Data) -> Read<()> {
        let next = data.thetas.len() + 1;
        if self.theta > next {
            let message = format!("Dirichlet parameter {} comes before parameter {next}", self.theta);
            return Err(self.origins.theta.error(message).help("number the parameters in order, from 1"));
        }
        if self.theta == next {
            let symbol = if self.likelihood == SATURATING_DIRICHLET { "beta" } else { "theta" };
            let data_type = if self.kind == ObservationKind::Lengths { "Len" } else { "Age" };
            data.thetas.push(format!("ln(DM_{symbol})_{data_type}_P{next}"));
        }
        Ok(())
    }

    pub fn is_multinomial(&self) -> bool {
        self.likelihood == MULTINOMIAL
    }

    /// The place of the parameter that the likelihood uses, among [`Data::thetas`].
    pub fn theta(&self) -> Option<usize> {
        self.theta.checked_sub(1).filter(|_| !self.is_multinomial())
    }

    /// The settings for data with so many sexes and bins, still without their theta.
    pub fn settings(&self, sexes: usize, bins: usize) -> Compositions {
        let last_bin = bins as i32 - 1;
        Compositions {
            saturating: self.likelihood == SATURATING_DIRICHLET,
            combined_bins: if sexes == 2 { self.combined_bins.clamp(0, last_bin) as usize } else { 0 },
            merged_bins: self.merged_bins.clamp(0, last_bin) as usize,
            tail_compression: (self.tail_compression >= 0.0).then_some(self.tail_compression),
            added_constant: self.added_constant,
            minimum_sample_size: self.minimum_sample_size,
            ..Compositions::PLAIN
        }
    }

    /// Records that some compositions of a fleet have these settings.
    pub fn apply(&self, tokens: &mut Tokens, data: &mut Data, fleet: usize, part: CatchPart) -> Read<()> {
        if let Some(place) = self.theta() {
            data.theta_users.push((place, ThetaSource { fleet, kind: self.kind, part, method: 0 }));
        } else if !self.is_multinomial() {
            let message = format!("the {} Dirichlet parameter is 0, but the likelihood needs one", noun(self.kind));
            return Err(self.origins.theta.error(message).help("give the number of a parameter"));
        }
        let section = Compositions::section(self.kind, &data.fleets[fleet].name, part);
        let known = &mut tokens.findings.origins;
        known.insert(format!("{section}.tail_compression"), self.origins.tail_compression.clone());
        known.insert(format!("{section}.added_constant"), self.origins.added_constant.clone());
        known.entry(section).or_insert_with(|| self.origins.theta.clone());
        Ok(())
    }

    /// SS3 reads past the end of such a sample.
    pub fn refuse_all_bins_combined(&self, tokens: &mut Tokens, sample: &Composition) {
        if sample.sexes == Sexes::Joint && self.combined_bins >= sample.bins() as i32 {
            let what = format!("combining the sexes in every {} bin is", noun(self.kind));
            tokens.findings.refuse(&self.origins.combined_bins, &what);
        }
    }
}

/// Reads the samples of one list.
pub(super) struct SampleReader {
    kind: ObservationKind,
    bins: usize,
    super_periods: SuperPeriods,
    unused: Vec<Origin>,
}

impl SampleReader {
    pub fn new(kind: ObservationKind, bins: usize) -> Self {
        Self {
            kind,
            bins,
            super_periods: SuperPeriods::new(&format!("{} composition", noun(kind))),
            unused: Vec::new(),
        }
    }

    /// Goes on with a row whose heading has been read, up to its partition. The sample has no size or amounts yet.
    pub fn open(tokens: &mut Tokens, heading: &Heading) -> Read<Composition> {
        let sexes = SEXES[tokens.count("sex", 0..=3)?];
        let part = PARTS[tokens.count("partition", 0..=2)?];
        Ok(Composition {
            year: heading.year,
            month: heading.month,
            timing: heading.timing,
            sexes,
            part,
            lengths: None,
            super_period: None,
            sample_size: 0.0,
            ageing_error: None,
            amounts: Vec::new(),
            used: heading.used,
            origin: heading.origin.clone(),
        })
    }

    /// Reads the sample size and the amounts that end a row. None if the sample cannot be predicted.
    pub fn close(
        &mut self,
        tokens: &mut Tokens,
        data: &mut Data,
        heading: &Heading,
        mut sample: Composition,
        is_multinomial: bool,
    ) -> Read<Option<Composition>> {
        let noun = noun(self.kind);
        let sexes = data.dimensions.sexes;
        sample.sample_size = tokens.number(&format!("{noun} sample size"))?;
        tokens.require(sample.sample_size > 0.0 || !sample.used, "a sample size above 0")?;
        sample.super_period = self.super_periods.row(heading, sample.sample_size);
        let columns = tokens.numbers(sexes * self.bins, &format!("{noun} composition"))?;
        if !sample.used {
            self.unused.push(sample.origin.clone());
        }
        if sexes == 1 && sample.sexes == Sexes::Male && sample.used {
            let origin = heading.origin.field("sex");
            if self.kind == ObservationKind::SizeFrequencies {
                let problem = origin.error("the size frequency is of males, but the model has one sex");
                return Err(problem.help("give it the sex code 0; SS3 stops here too"));
            }
            if is_multinomial {
                tokens.warn(&origin, "as in SS3, a composition of males is not fitted in a model with one sex");
            } else {
                let component = if self.kind == ObservationKind::Lengths { LENGTHS } else { AGES };
                let what = "Dirichlet-multinomial compositions of males in a model with one sex";
                data.add_unmodelled(component, what, heading, &origin);
            }
            sample.used = false;
        }
        if sexes == 1 {
            sample.sexes = Sexes::Combined;
        }
        sample.amounts = match sample.sexes {
            Sexes::Combined | Sexes::Female => columns[..self.bins].to_vec(),
            Sexes::Male => columns[self.bins..].to_vec(),
            Sexes::Joint => columns.clone(),
        };
        if sample.used && sample.amounts.iter().sum::<f64>() < columns.iter().sum() {
            tokens.note(&sample.origin, "the row's sex code leaves out the values in the other sex's columns");
        }
        if !sample.used && sample.amounts.iter().any(|&amount| amount < 0.0) {
            // The values of such a row are placeholders, but its time still counts.
            if sample.super_period.is_some() {
                sample.amounts.fill(0.0);
                return Ok(Some(sample));
            }
            let article = if self.kind == ObservationKind::Ages { "an" } else { "a" };
            let message =
                format!("{article} {noun} composition that is not fitted has negative values, and is dropped");
            tokens.warn(&sample.origin, message);
            return Ok(None);
        }
        Ok(Some(sample))
    }

    pub fn finish(self, tokens: &mut Tokens) -> Read<()> {
        let noun = noun(self.kind);
        let what =
            format!("{noun} compositions with a negative fleet or past the retrospective year, which are not fitted");
        tokens.note_rows(&self.unused, &what);
        self.super_periods.finish(tokens)
    }
}
