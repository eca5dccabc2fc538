//! SS3's discard options: retention and discard mortality, by length or by age.

use super::Control;
use super::lines::Line;
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::versions::RETENTION_SHARE;
use crate::stock::{DiscardMortality, Origin, Parts, Retention, RetentionBasis, RetentionForm, Varying};

/// The title of each line, and its key in a model file.
type Lines = &'static [(&'static str, &'static str)];

const RETENTION: Lines = &[
    ("infl", "inflection"),
    ("width", "width"),
    ("asymptote_logit", "asymptote_logit"),
    ("maleoffset", "male_offset"),
];
const DOME: Lines =
    &[("dome_infl", "fall_inflection"), ("dome_width", "fall_width"), ("dome_maleoffset", "fall_male_offset")];
const MORTALITY: Lines =
    &[("infl", "inflection"), ("width", "width"), ("level_old", "asymptote"), ("male_offset", "male_offset")];
/// The place of the asymptote among the lines of retention.
pub(super) const ASYMPTOTE_LINE: usize = 2;
/// The bounds that SS3 gives an asymptote when it turns a share into a logit.
const LOGIT_BOUND: f64 = 10.0;
/// The logit that stands for a share of exactly 1.
const ALL_KEPT: f64 = 999.0;

/// A fleet's discard option: 1 for retention, 2 with discard mortality, 3 to discard everything, 4 for a dome with
/// discard mortality, or minus the number of a fleet to mirror.
#[derive(Clone)]
pub(super) struct DiscardOption {
    pub number: i32,
    pub by: RetentionBasis,
    pub origin: Origin,
}

impl DiscardOption {
    fn lines(&self) -> [Lines; 3] {
        match self.number {
            1 => [RETENTION, &[], &[]],
            2 => [RETENTION, &[], MORTALITY],
            4 => [RETENTION, DOME, MORTALITY],
            _ => [&[]; 3],
        }
    }

    /// Without their fleet.
    pub fn titles(&self) -> Vec<String> {
        let letter = if self.by == RetentionBasis::Length { "L" } else { "A" };
        let mut titles = Vec::new();
        for (prefix, lines) in ["Retain", "Retain", "DiscMort"].into_iter().zip(self.lines()) {
            titles.extend(lines.iter().map(|(word, _)| format!("{prefix}_{letter}_{word}")));
        }
        titles
    }

    fn mirrored_fleet(&self) -> Option<usize> {
        (self.number < 0).then(|| self.number.unsigned_abs() as usize - 1)
    }
}

impl Control<'_> {
    pub fn discard_option(&mut self, kind: &str, fleet: usize, by: RetentionBasis) -> Read<DiscardOption> {
        let fleets = self.data.fleets.len() as i32;
        let number = self.tokens.within(&format!("{kind} selectivity discard option"), -fleets..=4)?;
        if number != 0 {
            for section in ["retention", "discard_mortality"] {
                self.tokens.mark(format!("{section}.{}", self.data.fleets[fleet].name));
            }
        }
        Ok(DiscardOption { number, by, origin: self.tokens.here() })
    }

    /// SS3 takes an asymptote whose lower bound is not negative for a share, and turns its value and its prior mean
    /// into logits.
    pub fn asymptote_as_logit(&mut self, line: &mut Line) {
        let [lower, upper, value, prior_mean, prior_sd, prior_type, phase] = line.numbers();
        if lower < 0.0 {
            return;
        }
        let logit = |share: f64| match share {
            _ if share <= lower => -LOGIT_BOUND,
            _ if share >= upper => LOGIT_BOUND,
            1.0.. => ALL_KEPT,
            _ => (share / (1.0 - share)).ln(),
        };
        let message = format!(
            "the lower bound of {} is not negative, so SS3 takes it for the asymptote of retention as a share, and \
             replaces {value} by the logit {:.4}; so does Baranov",
            line.name,
            logit(value)
        );
        self.tokens.warn(&line.origin, message);
        RETENTION_SHARE.warn(&mut self.tokens, &line.origin);
        self.rewrite(line, [-LOGIT_BOUND, LOGIT_BOUND, logit(value), logit(prior_mean), prior_sd, prior_type, phase]);
    }

    /// Gives a fleet the retention that has these parameters, unless it mirrors another's.
    pub fn own_retention(&mut self, fleet: usize, option: &DiscardOption, given: &[Varying]) {
        if option.number <= 0 {
            return;
        }
        let [retention, dome, mortality] = option.lines();
        let (of_retention, of_mortality) = given.split_at(retention.len() + dome.len());
        let form = match option.number {
            3 => RetentionForm::Nothing,
            _ => RetentionForm::Logistic(self.keyed_parts(&[retention, dome].concat(), of_retention)),
        };
        let mortality = match mortality {
            [] => DiscardMortality::All,
            lines => DiscardMortality::Logistic(self.keyed_parts(lines, of_mortality)),
        };
        self.data.fleets[fleet].retention = Some(Retention { by: option.by, form, mortality });
    }

    /// With one sex, the males' offsets are set aside.
    fn keyed_parts(&mut self, lines: &[(&str, &'static str)], given: &[Varying]) -> Parts {
        let mut parts = Parts::new();
        for (&(_, key), part) in lines.iter().zip(given) {
            if key.ends_with("male_offset") && self.data.dimensions.sexes == 1 {
                self.set_aside(part.clone());
            } else {
                parts.insert(key, part.clone());
            }
        }
        parts
    }

    /// `options` are those of every fleet, all by length or all by age. In a mirror by length, SS3 kills all discards.
    pub fn mirror_retention(&mut self, options: &[&DiscardOption]) -> Read<()> {
        for (fleet, option) in options.iter().enumerate().filter(|(_, option)| option.number < 0) {
            let sources = std::iter::successors(Some(fleet), |&fleet| options[fleet].mirrored_fleet());
            let source = sources.take(options.len()).find(|&source| options[source].number >= 0);
            let source = source.ok_or_else(|| option.origin.error("the mirrors of retention form a circle"))?;
            if options[source].number == 0 {
                self.tokens.note(&option.origin, "the mirrored fleet has no retention, so this one keeps all fish");
                continue;
            }
            let has_mortality = matches!(options[source].number, 2 | 4);
            let mut mortality = DiscardMortality::All;
            if has_mortality && option.by == RetentionBasis::Age {
                mortality = DiscardMortality::Mirror(source);
            } else if has_mortality && self.data.fleets[fleet].catches.is_some() {
                let message =
                    "SS3 mirrors the retention but not the discard mortality, so all this fleet's discards die";
                self.tokens.warn(&option.origin, message);
            }
            self.data.fleets[fleet].retention =
                Some(Retention { by: option.by, form: RetentionForm::Mirror(source), mortality });
        }
        Ok(())
    }

    /// Notes where SS3 finds a fishery's catch without a curve that its observations have.
    pub fn catch_habits(&mut self, fleet: usize, by_age: &DiscardOption, reads_weights: bool) {
        let fleet = &self.data.fleets[fleet];
        if !fleet.kills_fish() {
            return;
        }
        if reads_weights && fleet.depends_on_length() {
            self.compatibility.catch_by_age_only = true;
            let message = format!(
                "with wtatage.ss, SS3 finds the catch of {} without its selectivity and retention by length, which act \
                 only on its observations; so does Baranov",
                fleet.name
            );
            self.tokens.warn(&by_age.origin, message);
        }
        // A predator eats all that it selects.
        if fleet.predation.is_some() {
            return;
        }
        if by_age.number != 0 && fleet.length_selectivity.is_some() && !reads_weights {
            self.compatibility.catch_without_age_retention = true;
            let message = "under selectivity by length, SS3 finds the catch without retention by age, which acts only on \
                           the observations; so does Baranov";
            self.tokens.warn(&by_age.origin, message);
        } else if by_age.number == 4 {
            let what = "domed retention by age in a fishery, for which SS3 finds no catch and no mortality, is";
            self.tokens.findings.refuse(&by_age.origin, what);
        } else if (reads_weights || self.compatibility.last_year_catch_weights) && !matches!(by_age.number, 0 | 3) {
            let weights = if reads_weights { "wtatage.ss" } else { "weights that vary in time" };
            let message = format!(
                "with {weights} and retention by age, SS3 fits as if the fleet killed fish only in years in which its \
                 curves by age change; Baranov has it kill in every year, as SS3's report does"
            );
            self.tokens.warn(&by_age.origin, message);
        }
    }
}
