//! Gives each parameter its name, which is also its key in a model file, and checks that a run can store the names.

use std::collections::BTreeSet;

use super::{
    Definition, Fleet, InitialNumbers, InputError, MortalityByAge, Origin, ParameterId, ParameterShape, Related,
    Varying, WeightModel,
};

/// `NC_MAX_NAME` in the netCDF library.
const MAX_NAME_BYTES: usize = 256;
/// A message shows no more of a name than this.
const SHOWN_CHARACTERS: usize = 60;

/// Names the parameters, and returns them in their standard order.
pub(super) fn assign(definition: &mut Definition) -> Vec<ParameterId> {
    let mut order = Vec::new();
    for (name, varying) in definition.named() {
        for (ending, id) in varying.parameters() {
            definition.parameters[id].name = format!("{name}{ending}");
            order.push(id);
        }
    }
    order
}

impl Definition {
    /// Everything that varies in time.
    pub fn varying(&self) -> Vec<Varying> {
        self.named().into_iter().map(|(_, varying)| varying).filter(Varying::varies).collect()
    }

    /// A fleet's name may hold a slash, which netCDF keeps for its paths.
    pub fn stored_name(name: &str) -> String {
        name.replace('%', "%25").replace('/', "%2F")
    }

    /// Refuses a name that `posterior.nc` could not hold, which would otherwise show only after the sampling.
    pub fn check_names(&self) -> Result<(), InputError> {
        let mut stored = StoredNames::default();
        for fleet in &self.fleets {
            let name = &fleet.name;
            let origin = self.locate(&format!("fleets.{name}"));
            let mut add = |stored_as: String| stored.add(name, stored_as, &origin);
            add(format!("projected_catch.{name}.{}", self.calendar.seasons()))?;
            for (kind, is_observed) in
                [("index", fleet.index().is_some()), ("mean_age", fleet.compositions().is_some())]
            {
                if is_observed {
                    add(format!("{kind}.{name}"))?;
                    add(format!("{kind}.{name}_observation"))?;
                }
            }
        }
        let mut stored = StoredNames::default();
        for (name, varying) in self.named() {
            for (ending, id) in varying.parameters() {
                let parameter = &self.parameters[id];
                let name = format!("{name}{ending}");
                let dimensions: &[&str] = match parameter.shape {
                    _ if !parameter.is_estimated() && parameter.prior.is_none() => continue,
                    ParameterShape::Scalar => &[""],
                    ParameterShape::Years(_) => &["", "_year"],
                    ParameterShape::YearsByAges(..) => &["", "_year", "_age"],
                };
                dimensions
                    .iter()
                    .try_for_each(|ending| stored.add(&name, format!("{name}{ending}"), &parameter.origin))?;
            }
        }
        Ok(())
    }

    fn named(&self) -> Vec<(String, Varying)> {
        let mut names = Names::default();
        names.biology(self);
        names.recruitment(self);
        for (&id, age) in
            self.initial_numbers.iter().flat_map(|initial| &initial.numbers).zip(InitialNumbers::FIRST_AGE..)
        {
            names.add(id, format!("initial_numbers.ages.{age}"));
        }
        let penalty = self.initial_numbers.as_ref().and_then(|initial| initial.penalty.as_ref());
        names.add(penalty.and_then(|own| own.common_median), "initial_numbers.penalty.common_median");
        for block in &self.selectivity_blocks {
            for (key, part) in block.form.parts() {
                names.varying(part, format!("selectivity_blocks.{}.{key}", block.name));
            }
        }
        self.fleets.iter().for_each(|fleet| names.fleet(fleet));
        for (key, id) in self.weight_model.iter().flat_map(WeightModel::parameters) {
            names.add(id, format!("weight_model.{key}"));
        }
        names.add(self.projection.catch_error.map(|error| error.values), "projection.catch_error");
        self.unused.iter().for_each(|idle| names.varying(idle, self.parameters[idle.base].name.clone()));
        names.0
    }
}

/// The names of the variables and dimensions in one group of `posterior.nc`.
#[derive(Default)]
struct StoredNames(BTreeSet<String>);

impl StoredNames {
    /// `stored_as` is made from the user's `name`.
    fn add(&mut self, name: &str, stored_as: String, origin: &Origin) -> Result<(), InputError> {
        let excess = Definition::stored_name(&stored_as).len().saturating_sub(MAX_NAME_BYTES);
        let (fault, help) = if name.contains(char::is_control) {
            ("holds a line break, a tab or another control character".to_owned(), "remove that character")
        } else if excess > 0 {
            (format!("is too long for a netCDF file, by {excess} bytes or more"), "shorten it")
        } else if !self.0.insert(stored_as) {
            ("clashes with another name in a run's results".to_owned(), "rename one of the two")
        } else {
            return Ok(());
        };
        let mut shown: String = name.chars().take(SHOWN_CHARACTERS).collect();
        if shown.len() < name.len() {
            shown += "...";
        }
        // The key holds the name too.
        let origin = Origin { field: origin.field.as_deref().map(printable), ..origin.clone() };
        Err(origin.error(format!("the name \"{}\" {fault}", printable(&shown))).help(help))
    }
}

/// With its control characters written as escapes.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

#[derive(Default)]
struct Names(Vec<(String, Varying)>);

impl Names {
    fn add(&mut self, id: impl Into<Option<ParameterId>>, name: impl Into<String>) {
        self.0.extend(id.into().map(|id| (name.into(), id.into())));
    }

    fn varying<'a>(&mut self, varying: impl Into<Option<&'a Varying>>, name: impl Into<String>) {
        self.0.extend(varying.into().map(|varying| (name.into(), varying.clone())));
    }

    fn sexed(&mut self, female: &Varying, male: &Option<Related>, name: &str) {
        self.varying(female, name);
        self.varying(male.as_ref().map(|male| &male.parameter), format!("{name}.male"));
    }

    fn biology(&mut self, Definition { biology, .. }: &Definition) {
        self.sexed(&biology.natural_mortality, &biology.male_mortality, "natural_mortality");
        match &biology.mortality_by_age {
            MortalityByAge::Breaks { later, .. } => {
                for ((_, value), number) in later.iter().zip(2..) {
                    self.sexed(&value.female.parameter, &value.male, &format!("natural_mortality.breaks.{number}"));
                }
            }
            MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => {}
        }
        for (key, value) in biology.growth.iter().flat_map(|growth| growth.parts()) {
            self.sexed(&value.female.parameter, &value.male, &format!("growth.{key}"));
        }
        self.varying(&biology.female_fraction, "female_fraction");
        self.varying(&biology.movement.outside_recruitment, "outside_recruitment");
    }

    fn recruitment(&mut self, Definition { recruitment, .. }: &Definition) {
        self.varying(&recruitment.ln_r0, "ln_r0");
        for (declared, parameter) in recruitment.curve_parameters() {
            self.varying(parameter, declared.key);
        }
        self.add(recruitment.about_mean.as_ref().map(|own| own.ln_mean), "mean_recruitment.ln_mean");
        self.add(recruitment.sigma_r, "sigma_r");
        self.add(recruitment.autocorrelation, "autocorrelation");
        self.varying(&recruitment.regime, "regime");
        self.add(recruitment.deviations.early, "recruitment_deviations.early");
        self.add(recruitment.deviations.main, "recruitment_deviations.main");
        self.add(recruitment.deviations.late, "recruitment_deviations.late");
    }

    fn fleet(&mut self, fleet: &Fleet) {
        let name = &fleet.name;
        if let Some(catches) = &fleet.catches {
            for initial in &catches.initial {
                self.add(initial.apical_f, format!("initial_f.{name}.{}", initial.season + 1));
            }
            for (&(season, year), &rate) in &catches.apical_f {
                self.add(rate, format!("f.{name}.{}.{year}", season + 1));
            }
            if let Some(walk) = catches.f_process {
                let [section, level, series] = walk.keys();
                self.add(walk.first, format!("{section}.{name}.{level}"));
                self.add(walk.steps, format!("{section}.{name}.{series}"));
            }
            self.varying(&catches.multiplier, format!("catch_multiplier.{name}"));
        }
        if let Some(index) = fleet.index() {
            self.varying(&index.catchability, format!("catchability.{name}"));
            for (key, id) in index.parts() {
                self.add(id, format!("index.{name}.{key}"));
            }
        }
        for (key, part) in fleet.selectivity.parts() {
            self.varying(part, format!("selectivity.{name}.{key}"));
        }
        if let Some(deviations) = &fleet.selectivity.deviations {
            let name = format!("selectivity.{name}.deviations");
            self.add(deviations.sd, format!("{name}.sd"));
            for (&sd, number) in deviations.older_sd.iter().zip(2..) {
                self.add(sd, format!("{name}.older_sd.{number}"));
            }
            for (key, id) in
                ["year_correlation", "age_correlation"].iter().zip(deviations.correlations.iter().flatten())
            {
                self.add(*id, format!("{name}.{key}"));
            }
            self.add(deviations.values, name);
        }
        if let Some(compositions) = fleet.compositions() {
            self.add(compositions.ln_theta, format!("composition.{name}.ln_theta"));
        }
    }
}
