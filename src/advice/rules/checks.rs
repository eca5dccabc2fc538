//! Refuses a harvest rule whose inputs are missing, or do not fit one another or the model.

use super::harvest_control_rule::HarvestControlRule;
use crate::stock::{Constant, InputError, Origin, OtherCatch, Stock};

fn locate(stock: &Stock, key: &str) -> Origin {
    stock.locate(&format!("management.{key}"))
}

impl HarvestControlRule {
    pub(super) fn check(&self, stock: &Stock) -> Result<(), InputError> {
        if self.rule.uses_emsy() && stock.calendar.has_short_years() {
            let name = self.name();
            let problem =
                format!("the rule \"{name}\" takes a yearly share of biomass, but this model's years are shorter");
            return Err(locate(stock, "rule").error(problem).help("choose a rule that follows a fishing rate"));
        }
        self.check_required_inputs()?;
        if self.other_catch == Some(OtherCatch::Proportional) && self.settings.get(Constant::DISTRIBUTION) == 0.0 {
            let problem = locate(stock, "other_catch").error("with a distribution of 0, no catch can be proportional");
            return Err(problem.help("give other_catch as a mass"));
        }
        self.check_order(stock, Constant::LOWER, Constant::UPPER, |low, high| low >= high)?;
        self.check_order(stock, Constant::MIN_FRACTION, Constant::MAX_FRACTION, |low, high| low > high)?;
        self.check_order(stock, Constant::LIMIT_SPR, Constant::TARGET_SPR, |low, high| low > high)?;
        self.check_years(stock)
    }

    fn check_required_inputs(&self) -> Result<(), InputError> {
        let name = self.name();
        if self.rule.uses_emsy() && self.emsy.is_none() {
            let problem =
                InputError::new(format!("the rule \"{name}\" needs EMSY or the temperature that it comes from"));
            return Err(problem.help("give --emsy E, --emsy own or --sst T, or set emsy or sst under [management]"));
        }
        if self.has_ramp() && !(self.has(Constant::UPPER) && self.has(Constant::LOWER)) {
            let problem =
                InputError::new(format!("the rule \"{name}\" needs the levels between which it cuts fishing"));
            let help = "give shares of its anchor, as in --set management.upper=0.4 --set management.lower=0.1";
            return Err(problem.help(help));
        }
        Ok(())
    }

    fn check_order(
        &self,
        stock: &Stock,
        low: Constant,
        high: Constant,
        is_out_of_order: fn(f64, f64) -> bool,
    ) -> Result<(), InputError> {
        match self.settings.given(low).zip(self.settings.given(high)) {
            Some((low_value, high_value)) if is_out_of_order(low_value, high_value) => {
                let message = format!("{} is {low_value}, and {} is {high_value}", low.key(), high.key());
                Err(locate(stock, low.key()).error(message).help("make the first the smaller"))
            }
            _ => Ok(()),
        }
    }

    fn check_years(&self, stock: &Stock) -> Result<(), InputError> {
        let history_years = stock.calendar.years().count();
        if stock.management.gives(Constant::MEAN_YEARS)
            && let Some(mean_years) = self.settings.given(Constant::MEAN_YEARS)
            && mean_years > history_years as f64
        {
            let message = format!("mean_years is {mean_years}, and the model has only {history_years} years");
            return Err(locate(stock, "mean_years").error(message).help(format!("give {history_years} or fewer")));
        }
        let last_year = f64::from(stock.calendar.last_year);
        if self.settings.given(Constant::FIRST_RECRUIT_YEAR).is_some_and(|first| first > last_year) {
            let problem =
                locate(stock, "first_recruit_year").error("mean recruitment would start after the model's last year");
            return Err(problem.help("give one of the model's years: --set management.first_recruit_year=YEAR"));
        }
        if self.settings.given(Constant::ASSESSMENT_YEAR).is_some_and(|assessed| assessed > f64::from(self.year)) {
            let problem = locate(stock, "assessment_year").error("the assessment would come after the management year");
            return Err(problem.help(format!("give {} or earlier", self.year)));
        }
        Ok(())
    }
}
