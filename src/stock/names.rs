//! Gives each parameter its name, which is also its key in a model file.

use super::{
    Biology, Catches, Compositions, Definition, Fleet, InitialNumbers, MortalityByAge, ObservationKind, ParameterId,
    Predation, Related, SelectivityDeviations, Varying, WeightModel,
};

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

    /// The name of each quantity that has yearly deviations, with the parameter that holds them.
    pub fn deviating(&self) -> Vec<(String, ParameterId)> {
        self.named().into_iter().filter_map(|(name, varying)| Some((name, varying.deviations?.values))).collect()
    }

    /// Every quantity that has parameters, with its name, in the standard order.
    pub(super) fn named(&self) -> Vec<(String, Varying)> {
        let mut names = Names::default();
        names.biology(self);
        names.recruitment(self);
        if let Some(initial) = &self.initial_numbers {
            names.initial_numbers(initial);
        }
        for block in &self.selectivity_blocks {
            for (key, part) in block.form.parts() {
                names.varying(part, format!("selectivity_blocks.{}.{key}", block.name));
            }
        }
        for fleet in &self.fleets {
            names.fleet(fleet);
        }
        for error in &self.ageing.errors {
            for (key, part) in error.curves.iter().flat_map(|curves| curves.parts()) {
                names.varying(part, format!("ageing_error.{}.{key}", error.name));
            }
        }
        for (name, id) in self.tags.iter().flat_map(|tags| tags.named_parameters(&self.fleets)) {
            names.add(id, name);
        }
        for (key, id) in self.weight_model.iter().flat_map(WeightModel::parameters) {
            names.add(id, format!("weight_model.{key}"));
        }
        names.add(self.projection.catch_error.map(|error| error.values), "projection.catch_error");
        for unused in &self.unused {
            names.varying(unused, self.parameters[unused.base].name.clone());
        }
        names.0
    }
}

#[derive(Default)]
struct Names(Vec<(String, Varying)>);

impl Names {
    fn add(&mut self, id: impl Into<Option<ParameterId>>, name: impl Into<String>) {
        if let Some(id) = id.into() {
            self.0.push((name.into(), id.into()));
        }
    }

    fn varying<'a>(&mut self, varying: impl Into<Option<&'a Varying>>, name: impl Into<String>) {
        if let Some(varying) = varying.into() {
            self.0.push((name.into(), varying.clone()));
        }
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
            MortalityByAge::Maturity(linked) => {
                for (key, value) in linked.parts() {
                    self.sexed(&value.female.parameter, &value.male, &format!("natural_mortality.{key}"));
                }
            }
            MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => {}
        }
        self.growth(biology);
        self.varying(&biology.female_fraction, "female_fraction");
        self.other_patterns(biology);
        self.add(biology.platoons.as_ref().map(|platoons| platoons.sd_ratio), "platoons.sd_ratio");
        self.varying(&biology.movement.outside_recruitment, "outside_recruitment");
        for route in &biology.migration.routes {
            self.varying(route.young.own(), format!("movement.{}.young", route.name));
            self.varying(route.old.own(), format!("movement.{}.old", route.name));
        }
        for (key, part) in biology.hermaphroditism.iter().flat_map(|settings| settings.parts()) {
            self.varying(part, format!("hermaphroditism.{key}"));
        }
    }

    fn other_patterns(&mut self, biology: &Biology) {
        for (pattern, number) in biology.other_patterns.iter().zip(2..) {
            for part in biology.pattern_parts() {
                if let Some(own) = pattern.in_place_of(&part.first.female.parameter) {
                    self.sexed(&own.female.parameter, &own.male, &format!("growth_patterns.{number}.{}", part.key));
                }
            }
        }
    }

    /// Growth, and the weight, maturity and fecundity that go with length.
    fn growth(&mut self, biology: &Biology) {
        if let Some(growth) = &biology.growth {
            for (key, value) in growth.parts() {
                self.sexed(&value.female.parameter, &value.male, &format!("growth.{key}"));
            }
            self.seasonal(&growth.seasonal_rate, "growth.seasonal_rate");
            self.varying(&growth.cohort_multiplier, "growth.cohort_multiplier");
        }
        if let Some(weight) = &biology.weight_at_length {
            for (key, value) in weight.parts() {
                self.sexed(&value.female.parameter, &value.male, &format!("weight_at_length.{key}"));
            }
            for (key, effects) in weight.seasonal_parts() {
                self.seasonal(effects, &format!("weight_at_length.{key}"));
            }
        }
        if let Some(reproduction) = &biology.reproduction {
            for (key, value) in reproduction.maturity.parts() {
                self.varying(value, format!("maturity.{key}"));
            }
            for (key, value) in reproduction.fecundity.parts() {
                self.varying(value, format!("fecundity.{key}"));
            }
        }
    }

    fn seasonal(&mut self, effects: &[ParameterId], name: &str) {
        for (&effect, season) in effects.iter().zip(1..) {
            self.add(effect, format!("{name}.{season}"));
        }
    }

    fn recruitment(&mut self, Definition { recruitment, .. }: &Definition) {
        self.varying(&recruitment.ln_r0, "ln_r0");
        for (declared, parameter) in recruitment.curve_parameters() {
            self.varying(parameter, declared.key);
        }
        self.add(recruitment.about_mean.as_ref().map(|mean| mean.ln_mean), "mean_recruitment.ln_mean");
        self.add(recruitment.sigma_r, "sigma_r");
        self.add(recruitment.autocorrelation, "autocorrelation");
        self.varying(&recruitment.regime, "regime");
        for (&shift, number) in recruitment.cycle.iter().flat_map(|cycle| &cycle.shifts).zip(1..) {
            self.add(shift, format!("recruitment_cycle.shifts.{number}"));
        }
        self.add(recruitment.implied_ln_r0, "implied_ln_r0");
        self.add(recruitment.implied_steepness, "implied_steepness");
        self.add(recruitment.deviations.early, "recruitment_deviations.early");
        self.add(recruitment.deviations.main, "recruitment_deviations.main");
        self.add(recruitment.deviations.late, "recruitment_deviations.late");
        for (key, effect) in recruitment.distribution.parts() {
            self.varying(effect, format!("recruit_distribution.{key}"));
        }
    }

    fn initial_numbers(&mut self, initial: &InitialNumbers) {
        for (&id, age) in initial.numbers.iter().zip(InitialNumbers::FIRST_AGE..) {
            self.add(id, format!("initial_numbers.ages.{age}"));
        }
        let common_median = initial.penalty.as_ref().and_then(|penalty| penalty.common_median);
        self.add(common_median, "initial_numbers.penalty.common_median");
    }

    fn fishing_mortality(&mut self, name: &str, catches: &Catches) {
        for initial in &catches.initial {
            self.add(initial.apical_f, format!("initial_f.{name}.{}", initial.season + 1));
        }
        for (&(season, year), &id) in &catches.apical_f {
            self.add(id, format!("f.{name}.{}.{year}", season + 1));
        }
        if let Some(process) = catches.f_process {
            let [section, level, series] = process.keys();
            self.add(process.first, format!("{section}.{name}.{level}"));
            self.add(process.steps, format!("{section}.{name}.{series}"));
        }
        self.varying(&catches.multiplier, format!("catch_multiplier.{name}"));
    }

    /// They run over years and `across` age or length.
    fn selectivity_deviations(&mut self, name: &str, deviations: &SelectivityDeviations, across: &str) {
        self.add(deviations.sd, format!("{name}.sd"));
        for (&sd, number) in deviations.older_sd.iter().zip(2..) {
            self.add(sd, format!("{name}.older_sd.{number}"));
        }
        if let Some([by_year, by_age]) = deviations.correlations {
            self.add(by_year, format!("{name}.year_correlation"));
            self.add(by_age, format!("{name}.{across}_correlation"));
        }
        self.add(deviations.values, name);
    }

    fn fleet(&mut self, fleet: &Fleet) {
        let name = &fleet.name;
        if let Some(catches) = &fleet.catches {
            self.fishing_mortality(name, catches);
        }
        for (ending, part) in fleet.predation.iter().flat_map(Predation::parts) {
            self.varying(part, format!("predation.{name}{ending}"));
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
            self.selectivity_deviations(&format!("selectivity.{name}.deviations"), deviations, "age");
        }
        if let Some(selectivity) = &fleet.length_selectivity {
            for (key, part) in selectivity.parts() {
                self.varying(part, format!("length_selectivity.{name}.{key}"));
            }
            if let Some(deviations) = &selectivity.deviations {
                self.selectivity_deviations(&format!("length_selectivity.{name}.deviations"), deviations, "length");
            }
        }
        for (section, key, part) in fleet.retention.iter().flat_map(|retention| retention.parts()) {
            self.varying(part, format!("{section}.{name}.{key}"));
        }
        for kind in [ObservationKind::Ages, ObservationKind::Lengths] {
            for (part, settings) in fleet.compositions_of(kind).into_iter().flat_map(Compositions::each_part) {
                self.add(settings.ln_theta, format!("{}.ln_theta", Compositions::section(kind, name, part)));
            }
        }
        for sizes in fleet.size_frequencies() {
            self.add(sizes.compositions.ln_theta, format!("{}.ln_theta", sizes.section(name)));
        }
    }
}
