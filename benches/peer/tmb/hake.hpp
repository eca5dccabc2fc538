// The objective of the 2025 Pacific hake assessment, in TMB. docs/model.md has the equations, and hake.R the inputs.
//
// Selectivity is level from age 6, so mortality is worked out for the classes of ages 0 to 5 and 6+, and not by age.

namespace hake {

// Selectivity by class, from the steps in its logarithm after the first selected age.
template <class Type>
vector<Type> random_walk(const vector<Type>& steps, int classes) {
  int first = classes - 1 - steps.size();
  vector<Type> level(classes), selectivity(classes);
  Type peak = level(first) = 0;
  for (int c = first + 1; c < classes; c++) {
    level(c) = level(c - 1) + steps(c - first - 1);
    peak = CppAD::CondExpGt(level(c), peak, level(c), peak);
  }
  for (int c = 0; c < classes; c++) selectivity(c) = c < first ? Type(0) : exp(level(c) - peak);
  return selectivity;
}

template <class Type>
vector<Type> sum_by_class(const vector<Type>& by_age, int classes) {
  vector<Type> sums = by_age.head(classes);
  sums(classes - 1) = by_age.tail(by_age.size() - classes + 1).sum();
  return sums;
}

template <class Type>
vector<Type> spread_to_ages(const vector<Type>& by_class, int ages) {
  vector<Type> by_age(ages);
  by_age.fill(by_class(by_class.size() - 1));
  by_age.head(by_class.size()) = by_class;
  return by_age;
}

template <class Type>
Type cap(Type x, Type knee, Type ceiling) {
  return ceiling + (x - ceiling) / (Type(1) + exp(Type(30) * (x - knee)));
}

// Mean numbers over the year, as a share of those at its start.
template <class Type>
vector<Type> exposure(const vector<Type>& mortality) {
  return (Type(1) - exp(-mortality)) / mortality;
}

// The hybrid method. `vulnerable` is the selected biomass of each class.
template <class Type>
Type fishing_mortality(Type landed, const vector<Type>& vulnerable, const vector<Type>& selectivity, Type natural,
                       Type max_rate, int refinements) {
  auto catch_per_unit = [&](Type rate) { return (vulnerable * exposure<Type>(natural + rate * selectivity)).sum(); };
  Type share = landed / (vulnerable.sum() * exp(Type(-0.5) * natural) + Type(0.1) * landed);
  Type rate = -log(Type(1) - cap(share, Type(0.95), Type(0.95)));
  for (int pass = 0; pass < refinements; pass++) {
    Type ratio = landed / (rate * catch_per_unit(rate) + Type(0.0001));
    rate = cap(landed / (catch_per_unit(ratio * rate) + Type(0.0001)), Type(0.95) * max_rate, max_rate);
  }
  return rate;
}

// One fleet's age compositions.
template <class Type>
struct Compositions {
  vector<int> year;
  vector<Type> size;
  vector<vector<Type>> counts;
  // From true ages to the bins that remain once the tails are merged.
  vector<matrix<Type>> ageing;
  Type added_constant;

  Compositions(SEXP list) {
    SEXP samples = getListElement(list, "samples");
    int count = LENGTH(samples);
    year.resize(count), size.resize(count), counts.resize(count), ageing.resize(count);
    for (int i = 0; i < count; i++) {
      SEXP sample = VECTOR_ELT(samples, i);
      year(i) = Rf_asInteger(getListElement(sample, "year"));
      size(i) = Rf_asReal(getListElement(sample, "size"));
      counts(i) = asVector<Type>(getListElement(sample, "counts"));
      ageing(i) = asMatrix<Type>(getListElement(sample, "ageing"));
    }
    added_constant = Rf_asReal(getListElement(list, "added_constant"));
  }

  // The Dirichlet-multinomial of sample `i`, without the terms that hold only data.
  Type penalty(int i, const vector<Type>& seen, Type theta) const {
    vector<Type> read = ageing(i) * seen;
    Type concentration = theta * size(i);
    Type scale = concentration / (Type(1) + added_constant * Type(read.size()));
    vector<Type> alpha = read * (scale / read.sum()) + scale * added_constant;
    vector<Type> updated = alpha + counts(i);
    return lgamma(size(i) + concentration) - lgamma(concentration) + (lgamma(alpha) - lgamma(updated)).sum();
  }
};

template <class Type>
Type objective(objective_function<Type>* model) {
  DATA_VECTOR(catches);
  DATA_VECTOR(catch_log_se);
  // By age and year. Fecundity includes the female fraction.
  DATA_MATRIX(fecundity);
  DATA_MATRIX(fishery_weight);
  DATA_MATRIX(survey_weight);
  // The survey has an index and a composition in the same years, at mid-year.
  DATA_VECTOR(ln_index);
  DATA_VECTOR(index_log_se);
  DATA_STRUCT(fishery, Compositions);
  DATA_STRUCT(survey, Compositions);
  DATA_SCALAR(sigma_r);
  DATA_SCALAR(spawner_offset);
  DATA_SCALAR(selectivity_sd);
  DATA_SCALAR(max_rate);
  DATA_INTEGER(refinements);
  DATA_VECTOR(mortality_prior);
  DATA_VECTOR(steepness_prior);
  DATA_SCALAR(ln_theta_sd);
  // The terms of the objective that hold only data.
  DATA_SCALAR(constant);

  PARAMETER(natural_mortality);
  PARAMETER(ln_r0);
  PARAMETER(steepness);
  // From the year in which the first year's plus group was spawned. The last years have none.
  PARAMETER_VECTOR(recruitment_deviations);
  PARAMETER(extra_sd);
  PARAMETER_VECTOR(fishery_steps);
  // By step and year, up to the last year.
  PARAMETER_MATRIX(step_deviations);
  PARAMETER_VECTOR(survey_steps);
  PARAMETER_VECTOR(ln_theta);

  int ages = fecundity.rows(), years = fecundity.cols(), plus = ages - 1;
  int classes = fishery_steps.size() + 2, first_varying = years - step_deviations.cols();
  vector<Type> theta = exp(ln_theta);
  vector<Type> strength = exp(recruitment_deviations - Type(0.5) * sigma_r * sigma_r);
  Type total = constant;

  Type r0 = exp(ln_r0), natural_survival = exp(-natural_mortality);
  vector<Type> numbers(ages);
  numbers(0) = r0;
  for (int a = 1; a < ages; a++) numbers(a) = numbers(a - 1) * natural_survival;
  numbers(plus) /= Type(1) - natural_survival;
  Type unfished = (numbers * fecundity.col(0).array()).sum();
  for (int a = 1; a < ages; a++) numbers(a) *= strength(plus - a);

  vector<Type> selectivity = random_walk(fishery_steps, classes);
  vector<Type> survey_selectivity = random_walk(survey_steps, classes);
  vector<Type> residuals(ln_index.size());
  for (int y = 0, sample = 0, cruise = 0; y < years; y++) {
    // Fish of age 0 spawn only in the first year, which starts with those of the equilibrium.
    Type depletion = ((numbers * fecundity.col(y).array()).sum() + spawner_offset) / unfished;
    numbers(0) = Type(4) * steepness * r0 * depletion / (Type(1) - steepness + (Type(5) * steepness - 1) * depletion);
    if (plus + y < strength.size()) numbers(0) *= strength(plus + y);

    if (y >= first_varying) {
      vector<Type> deviations = step_deviations.col(y - first_varying);
      selectivity = random_walk<Type>(fishery_steps + selectivity_sd * deviations, classes);
    }
    vector<Type> vulnerable = selectivity * sum_by_class<Type>(numbers * fishery_weight.col(y).array(), classes);
    Type rate = fishing_mortality(catches(y), vulnerable, selectivity, natural_mortality, max_rate, refinements);
    vector<Type> mortality = natural_mortality + rate * selectivity;
    vector<Type> survival = exp(-mortality);
    vector<Type> exposed = (Type(1) - survival) / mortality;

    Type predicted = rate * (vulnerable * exposed).sum();
    Type miss = (log(predicted + Type(0.1) * catches(y)) - log(Type(1.1) * catches(y))) / catch_log_se(y);
    total += Type(0.5) * miss * miss;

    if (sample < fishery.year.size() && fishery.year(sample) == y) {
      total += fishery.penalty(sample++, numbers * spread_to_ages<Type>(selectivity * exposed, ages), theta(0));
    }
    if (cruise < survey.year.size() && survey.year(cruise) == y) {
      vector<Type> seen = numbers * spread_to_ages<Type>(survey_selectivity * sqrt(survival), ages);
      residuals(cruise) = ln_index(cruise) - log((seen * survey_weight.col(y).array()).sum());
      total += survey.penalty(cruise++, seen, theta(1));
    }

    vector<Type> survivors = numbers * spread_to_ages(survival, ages);
    numbers(0) = 0;
    numbers.tail(plus) = survivors.head(plus);
    numbers(plus) += survivors(plus);
  }

  vector<Type> index_sd = index_log_se + extra_sd;
  vector<Type> precision = Type(1) / (index_sd * index_sd);
  residuals -= (residuals * precision).sum() / precision.sum();
  total += Type(0.5) * (residuals * residuals * precision).sum() + log(index_sd).sum();

  total += recruitment_deviations.square().sum() / (Type(2) * sigma_r * sigma_r);
  total += Type(0.5) * step_deviations.array().square().sum();

  Type mortality_score = (log(natural_mortality) - mortality_prior(0)) / mortality_prior(1);
  total += Type(0.5) * mortality_score * mortality_score;
  total += (Type(1) - steepness_prior(0)) * log(steepness - Type(0.2) + Type(0.0001));
  total += (Type(1) - steepness_prior(1)) * log(Type(1) - steepness + Type(0.0001));
  total += ln_theta.square().sum() / (Type(2) * ln_theta_sd * ln_theta_sd);
  return total;
}

}  // namespace hake
