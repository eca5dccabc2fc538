//! Gives each parameter its name, which is also its key in a model file.

use super::{Definition, Fleet, ParameterId, SelectivityForm, Varying};

/// Names the parameters, and returns them in their standard order.
pub(super) fn assign(definition: &mut Definition) -> Vec<ParameterId> {
    let mut names = Names::default();
    names.population(definition);
    for fleet in &definition.fleets {
        names.fleet(fleet);
    }
    let mut order = Vec::new();
    for (id, name) in names.0 {
        definition.parameters[id].name = name;
        order.push(id);
    }
    order.extend(&definition.unused);
    order
}

impl Definition {
    /// Everything that may vary in time.
    pub fn varying(&self) -> Vec<&Varying> {
        let mut all = vec![&self.biology.natural_mortality];
        all.extend(&self.recruitment.regime);
        for fleet in &self.fleets {
            all.extend(fleet.index.as_ref().map(|index| &index.catchability));
            all.extend(fleet.selectivity.form.parts().into_iter().map(|(_, part)| part));
        }
        all
    }
}

impl SelectivityForm {
    /// Its parameters, with their keys.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        match self {
            Self::Fixed(_) => Vec::new(),
            Self::Logistic { age_50, width } => vec![("age_50".into(), age_50), ("width".into(), width)],
            Self::RandomWalk { steps, .. } => steps.iter().map(|(age, step)| (format!("steps.{age}"), step)).collect(),
        }
    }
}

#[derive(Default)]
struct Names(Vec<(ParameterId, String)>);

impl Names {
    fn add(&mut self, id: impl Into<Option<ParameterId>>, name: impl Into<String>) {
        self.0.extend(id.into().map(|id| (id, name.into())));
    }

    fn varying(&mut self, varying: &Varying, name: &str) {
        self.add(varying.base, name);
        for period in &varying.periods {
            self.add(period.parameter, format!("{name}.periods.{}", period.years.start()));
        }
        if let Some(deviations) = &varying.deviations {
            self.add(deviations.sd, format!("{name}.deviations.sd"));
            self.add(deviations.values, format!("{name}.deviations"));
        }
    }

    fn population(&mut self, definition: &Definition) {
        let Definition { biology, recruitment, .. } = definition;
        self.varying(&biology.natural_mortality, "natural_mortality");
        if let Some(lorenzen) = &biology.lorenzen {
            self.add(lorenzen.growth.young_length, "growth.young_length");
            self.add(lorenzen.growth.old_length, "growth.old_length");
            self.add(lorenzen.growth.rate, "growth.rate");
        }
        self.add(biology.female_fraction, "female_fraction");
        self.add(recruitment.ln_r0, "ln_r0");
        self.add(recruitment.steepness, "steepness");
        self.add(recruitment.sigma_r, "sigma_r");
        if let Some(regime) = &recruitment.regime {
            self.varying(regime, "regime");
        }
        self.add(recruitment.deviations.early, "recruitment_deviations.early");
        self.add(recruitment.deviations.main, "recruitment_deviations.main");
        self.add(recruitment.deviations.late, "recruitment_deviations.late");
    }

    fn fleet(&mut self, fleet: &Fleet) {
        let name = &fleet.name;
        for initial in fleet.catches.iter().flat_map(|catches| &catches.initial) {
            self.add(initial.rate, format!("initial_f.{name}.{}", initial.season + 1));
        }
        if let Some(index) = &fleet.index {
            self.varying(&index.catchability, &format!("catchability.{name}"));
            self.add(index.exponent, format!("index.{name}.exponent"));
            self.add(index.extra_sd, format!("index.{name}.extra_sd"));
        }
        for (key, part) in fleet.selectivity.form.parts() {
            self.varying(part, &format!("selectivity.{name}.{key}"));
        }
        if let Some(deviations) = &fleet.selectivity.deviations {
            self.add(deviations.sd, format!("selectivity.{name}.deviations.sd"));
            self.add(deviations.values, format!("selectivity.{name}.deviations"));
        }
        if let Some(compositions) = &fleet.compositions {
            self.add(compositions.ln_theta, format!("composition.{name}.ln_theta"));
        }
    }
}
