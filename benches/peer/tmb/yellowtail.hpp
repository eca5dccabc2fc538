// The objective of the 2025 yellowtail rockfish assessment, in TMB. yellowtail.R has the inputs, and the equations are
// in docs/model.md, growth.md, length-selectivity.md and length-data.md.
//
// Each age-length key and each selectivity curve is worked out once, and no sample forms a table of length by age.
// All samples go through a key, or through ageing error, in one atomic matrix product, which stays off the tape.

namespace yellowtail {

enum Sex { FEMALE, MALE, SEXES };

// Formula 26.2.17 of Abramowitz and Stegun (1964), which the assessment has in place of `pnorm`.
template <class Type>
Type normal_cdf(Type score) {
  Type t = Type(1) / (Type(1) + Type(0.2316419) * fabs(score));
  const double density_at_zero = 0.3989422804;
  Type series = 0;
  for (double term : {1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530}) {
    series = (series + Type(density_at_zero * term)) * t;
  }
  Type tail = series * exp(Type(-0.5) * score * score);
  return CppAD::CondExpGt(score, Type(0), Type(1) - tail, tail);
}

// What both sexes' growth has in common.
template <class Type>
struct GrowthSettings {
  int ages;
  double young_age, old_age, settlement_length;
  // The plus group's distance from the asymptote, as a share of the plus age's.
  double plus_group_share;
  // Between the population's length bins.
  vector<Type> inner_edges;

  GrowthSettings(SEXP list) {
    ages = Rf_asInteger(getListElement(list, "ages"));
    young_age = Rf_asReal(getListElement(list, "young_age"));
    old_age = Rf_asReal(getListElement(list, "old_age"));
    settlement_length = Rf_asReal(getListElement(list, "settlement_length"));
    plus_group_share = Rf_asReal(getListElement(list, "plus_group_share"));
    inner_edges = asVector<Type>(getListElement(list, "inner_edges"));
  }
};

// Von Bertalanffy growth of one sex, with a CV that is linear in length.
template <class Type>
struct Growth {
  Type young_length, old_length, rate, young_cv, old_cv;

  // By length and age, `elapsed` years into the year. Fish of age 0 neither spawn nor are selected, so they have zeros.
  matrix<Type> key(const GrowthSettings<Type>& settings, double elapsed) const {
    int bins = settings.inner_edges.size() + 1;
    Type span = old_length - young_length;
    Type reach = span / (Type(1) - exp(rate * Type(settings.young_age - settings.old_age)));
    matrix<Type> shares(bins, settings.ages);
    shares.setZero();
    for (int a = 1; a < settings.ages; a++) {
      double age = a + elapsed;
      Type mean, cv;
      if (age < settings.young_age) {
        Type settled = settings.settlement_length;
        mean = settled + (young_length - settled) * Type(age / settings.young_age);
        cv = young_cv;
      } else {
        Type remaining = exp(rate * Type(settings.young_age - age));
        if (a == settings.ages - 1) remaining *= Type(settings.plus_group_share);
        mean = young_length + reach * (Type(1) - remaining);
        cv = age < settings.old_age ? young_cv + (old_cv - young_cv) * (mean - young_length) / span : old_cv;
      }
      Type precision = Type(1) / (cv * mean), below = 0;
      for (int l = 0; l < bins; l++) {
        Type through = l == bins - 1 ? Type(1) : normal_cdf((settings.inner_edges(l) - mean) * precision);
        shares(l, a) = through - below;
        below = through;
      }
    }
    return shares;
  }
};

template <class Type>
Type logistic(Type x) {
  return Type(1) / (Type(1) + exp(-x));
}

// A double normal with free ends, from the bin `first` on. Below it, selectivity goes with the square of length.
template <class Type>
vector<Type> double_normal(const vector<Type>& lengths, int first, Type peak, Type top_logit, Type ln_rise,
                           Type ln_fall) {
  int bins = lengths.size();
  Type top_end = peak + Type(1) + (Type(0.99) * lengths(bins - 1) - peak - Type(1)) * logistic(top_logit);
  Type rise_rate = -exp(-ln_rise), fall_rate = -exp(-ln_fall);
  auto join = [](Type distance) { return logistic(Type(20) * distance / (Type(1) + fabs(distance))); };
  vector<Type> selectivity(bins);
  for (int l = first; l < bins; l++) {
    Type past_peak = lengths(l) - peak, past_top = lengths(l) - top_end;
    Type rise = exp(rise_rate * past_peak * past_peak);
    Type fall = Type(1) + (exp(fall_rate * past_top * past_top) - Type(1)) * join(past_top);
    selectivity(l) = rise + (fall - rise) * join(past_peak);
  }
  selectivity.head(first) = selectivity(first) * (lengths.head(first) / lengths(first)).square();
  return selectivity;
}

// ADMB's `posfun` on the room under a ceiling. The square of what passes is added to `squares`.
template <class Type>
Type held_under(Type share, Type ceiling, Type& squares) {
  const Type margin = 1e-6;
  Type past = share - (ceiling - margin);
  Type excess = CppAD::CondExpGt(past, Type(0), past, Type(0));
  Type square = excess * excess;
  squares += square;
  return share - square / (margin + excess);
}

// The compositions of ages or of lengths. The bins of all samples lie end to end.
template <class Type>
struct Compositions {
  // What one sex adds to the samples that count it. `length_bin` is that of a sample of age at length, or else -1.
  struct Rows {
    vector<int> year, curve, length_bin, first_bin;
  } rows[SEXES];
  vector<int> sample_bins;
  vector<Type> counts;
  Type added_constant;

  Compositions(SEXP list) {
    for (int sex = 0; sex < SEXES; sex++) {
      SEXP table = VECTOR_ELT(getListElement(list, "rows"), sex);
      auto column = [&](const char* name) { return asVector<int>(getListElement(table, name)); };
      rows[sex] = {column("year"), column("curve"), column("length_bin"), column("first_bin")};
    }
    sample_bins = asVector<int>(getListElement(list, "sample_bins"));
    counts = asVector<Type>(getListElement(list, "counts"));
    added_constant = Rf_asReal(getListElement(list, "added_constant"));
  }

  // The multinomial of the predicted `fish`, without the terms that hold only data.
  Type penalty(const vector<Type>& fish) const {
    Type total = 0;
    for (int i = 0, first = 0; i < sample_bins.size(); first += sample_bins(i++)) {
      vector<Type> sample = fish.segment(first, sample_bins(i));
      vector<Type> observed = counts.segment(first, sample_bins(i));
      Type sum = sample.sum();
      total += observed.sum() * log(sum) - (observed * (sample + added_constant * sum).log()).sum();
    }
    return total;
  }
};

template <class Type>
Type objective(objective_function<Type>* model) {
  DATA_STRUCT(growth_settings, GrowthSettings);
  // By the population's length bin: its middle, its bin in the data, weight by sex, and eggs.
  DATA_VECTOR(lengths);
  DATA_IVECTOR(data_bin);
  DATA_MATRIX(weight);
  DATA_VECTOR(eggs);
  DATA_VECTOR(maturity);
  // By year and fishery: the catch, and the selectivity curve in force.
  DATA_MATRIX(catches);
  DATA_IMATRIX(catch_curve);
  DATA_SCALAR(max_share);
  // By selectivity curve.
  DATA_IVECTOR(is_survey);
  DATA_IVECTOR(differs_by_sex);
  DATA_VECTOR(top_logit);
  DATA_INTEGER(first_selected_bin);
  // By observation of an index. One of recruits has the curve -1.
  DATA_IVECTOR(index_year);
  DATA_IVECTOR(index_survey);
  DATA_IVECTOR(index_curve);
  DATA_IVECTOR(index_in_weight);
  DATA_VECTOR(ln_index);
  DATA_VECTOR(index_log_se);
  DATA_STRUCT(length_samples, Compositions);
  DATA_STRUCT(age_samples, Compositions);
  // From true ages to the bins of the data.
  DATA_MATRIX(ageing);
  DATA_SCALAR(steepness);
  DATA_SCALAR(sigma_r);
  DATA_SCALAR(spawner_offset);
  DATA_INTEGER(first_deviation_year);
  DATA_VECTOR(bias_adjustment);
  DATA_VECTOR(mortality_prior);
  // The terms of the objective that hold only data.
  DATA_SCALAR(constant);

  // Each of the first four has the females' value, and then the logarithm of the males' ratio to it.
  PARAMETER_VECTOR(natural_mortality);
  PARAMETER_VECTOR(old_length);
  PARAMETER_VECTOR(growth_rate);
  PARAMETER_VECTOR(old_cv);
  PARAMETER(young_length);
  PARAMETER(young_cv);
  PARAMETER(ln_r0);
  PARAMETER_VECTOR(early_deviations);
  // One fewer than the main deviations, which sum to zero.
  PARAMETER_VECTOR(main_coordinates);
  PARAMETER_VECTOR(late_deviations);
  PARAMETER_VECTOR(ln_catchability);
  PARAMETER(male_ln_fall);
  PARAMETER(male_scale);
  // By selectivity curve.
  PARAMETER_VECTOR(peak);
  PARAMETER_VECTOR(ln_rise);
  PARAMETER_VECTOR(ln_fall);

  int ages = growth_settings.ages, plus = ages - 1, bins = lengths.size();
  int years = catches.rows(), fisheries = catches.cols(), curves = peak.size();
  const Type guard = 1e-7;

  // By sex. `selected` is by age, with a column for each curve in numbers, and then one for each in weight.
  matrix<Type> key[SEXES], selectivity[SEXES], selected[SEXES];
  Type half_survival[SEXES];
  vector<Type> numbers[SEXES], fecundity;
  Type r0 = exp(ln_r0);
  for (int sex = 0; sex < SEXES; sex++) {
    auto own = [&](const vector<Type>& pair) { return sex == MALE ? pair(0) * exp(pair(1)) : pair(0); };
    Growth<Type> growth = {young_length, own(old_length), own(growth_rate), young_cv, own(old_cv)};
    key[sex] = growth.key(growth_settings, 0.5);
    if (sex == FEMALE) {
      matrix<Type> at_spawning = growth.key(growth_settings, 0).transpose();
      fecundity = maturity * (at_spawning * eggs);
    }

    selectivity[sex].resize(bins, 2 * curves);
    for (int c = 0; c < curves; c++) {
      auto curve = [&](Type fall) {
        return double_normal(lengths, first_selected_bin, peak(c), top_logit(c), ln_rise(c), fall);
      };
      if (sex == FEMALE) {
        selectivity[sex].col(c) = curve(ln_fall(c));
      } else if (differs_by_sex(c)) {
        selectivity[sex].col(c) = male_scale * curve(ln_fall(c) + male_ln_fall);
      } else {
        selectivity[sex].col(c) = selectivity[FEMALE].col(c);
      }
      selectivity[sex].col(curves + c) = selectivity[sex].col(c).cwiseProduct(weight.col(sex));
    }
    selected[sex] = atomic::matmul(matrix<Type>(key[sex].transpose()), selectivity[sex]);

    half_survival[sex] = exp(Type(-0.5) * own(natural_mortality));
    Type survival = half_survival[sex] * half_survival[sex];
    numbers[sex].resize(ages);
    numbers[sex](0) = Type(0.5) * r0;
    for (int a = 1; a < ages; a++) numbers[sex](a) = numbers[sex](a - 1) * survival;
    numbers[sex](plus) /= Type(1) - survival;
  }
  Type unfished = (numbers[FEMALE] * fecundity).sum();

  // A Householder reflection takes the coordinates to the main deviations.
  double main_years = main_coordinates.size() + 1;
  Type main_sum = main_coordinates.sum();
  vector<Type> deviations(early_deviations.size() + main_coordinates.size() + 1 + late_deviations.size());
  deviations << early_deviations, main_coordinates - main_sum / Type(main_years - std::sqrt(main_years)),
      main_sum / Type(std::sqrt(main_years)), late_deviations;

  // By sex, age and year: the fish at mid-year that the fisheries and the surveys see. The tape drops what is not used.
  matrix<Type> fished[SEXES], surveyed[SEXES];
  for (int sex = 0; sex < SEXES; sex++) fished[sex].resize(ages, years), surveyed[sex].resize(ages, years);
  vector<Type> recruits(years), harvest(fisheries);
  Type excess_squares = 0;
  for (int y = 0; y < years; y++) {
    Type depletion = ((numbers[FEMALE] * fecundity).sum() + spawner_offset) / unfished;
    recruits(y) = Type(4) * steepness * r0 * depletion / (Type(1) - steepness + (Type(5) * steepness - 1) * depletion);
    if (y >= first_deviation_year) {
      recruits(y) *= exp(deviations(y - first_deviation_year) - Type(0.5) * bias_adjustment(y) * sigma_r * sigma_r);
    }
    for (int sex = 0; sex < SEXES; sex++) {
      numbers[sex](0) = Type(0.5) * recruits(y);
      fished[sex].col(y) = numbers[sex] * half_survival[sex];
    }

    // Pope's approximation.
    for (int f = 0; f < fisheries; f++) {
      harvest(f) = 0;
      if (catches(y, f) == 0) continue;
      Type vulnerable = guard;
      for (int sex = 0; sex < SEXES; sex++) {
        vulnerable += fished[sex].col(y).cwiseProduct(selected[sex].col(curves + catch_curve(y, f))).sum();
      }
      harvest(f) = held_under(catches(y, f) / vulnerable, max_share, excess_squares);
    }
    for (int sex = 0; sex < SEXES; sex++) {
      vector<Type> survivors(ages);
      for (int a = 0; a < ages; a++) {
        Type asked = 0, at_middle = fished[sex](a, y);
        for (int f = 0; f < fisheries; f++) asked += harvest(f) * selected[sex](a, catch_curve(y, f));
        Type spared = Type(1) - held_under(asked * at_middle / (at_middle + guard), max_share, excess_squares);
        surveyed[sex](a, y) = at_middle * sqrt(spared);
        survivors(a) = at_middle * spared * half_survival[sex];
      }
      numbers[sex].tail(plus) = survivors.head(plus);
      numbers[sex](plus) += survivors(plus);
    }
  }
  auto seen = [&](int sex, int curve, int year) { return (is_survey(curve) ? surveyed : fished)[sex].col(year); };

  vector<Type> abundance(ln_index.size());
  for (int i = 0; i < abundance.size(); i++) {
    int curve = index_curve(i), year = index_year(i);
    abundance(i) = curve < 0 ? recruits(year) : Type(0);
    for (int sex = 0; sex < SEXES && curve >= 0; sex++) {
      abundance(i) += seen(sex, curve, year).cwiseProduct(selected[sex].col(curve + curves * index_in_weight(i))).sum();
    }
  }
  vector<Type> residuals = (ln_index - ln_catchability(index_survey) - (abundance + Type(1e-6)).log()) / index_log_se;

  vector<Type> measured(length_samples.counts.size()), aged(age_samples.counts.size());
  measured.setZero(), aged.setZero();
  for (int sex = 0; sex < SEXES; sex++) {
    const auto& of_lengths = length_samples.rows[sex];
    matrix<Type> at_age(ages, of_lengths.year.size());
    for (int i = 0; i < at_age.cols(); i++) at_age.col(i) = seen(sex, of_lengths.curve(i), of_lengths.year(i));
    matrix<Type> at_length = atomic::matmul(key[sex], at_age);
    for (int i = 0; i < at_length.cols(); i++) {
      for (int l = 0; l < bins; l++) {
        measured(of_lengths.first_bin(i) + data_bin(l)) += selectivity[sex](l, of_lengths.curve(i)) * at_length(l, i);
      }
    }

    // A sample of age at length has one bin and one curve, so selectivity cancels from its proportions.
    const auto& of_ages = age_samples.rows[sex];
    at_age.resize(ages, of_ages.year.size());
    for (int i = 0; i < at_age.cols(); i++) {
      int curve = of_ages.curve(i), l = of_ages.length_bin(i);
      for (int a = 0; a < ages; a++) {
        Type share = l < 0 ? selected[sex](a, curve) : key[sex](l, a);
        at_age(a, i) = seen(sex, curve, of_ages.year(i))(a) * share;
      }
    }
    matrix<Type> read = atomic::matmul(ageing, at_age);
    for (int i = 0; i < read.cols(); i++) aged.segment(of_ages.first_bin(i), read.rows()) += read.col(i).array();
  }

  Type mortality_score = (log(natural_mortality(0)) - mortality_prior(0)) / mortality_prior(1);
  Type crash = Type(0.01) * excess_squares;
  Type levelled_crash = Type(1) + Type(1000) * crash / (Type(1000) + crash);
  Type total = constant + length_samples.penalty(measured) + age_samples.penalty(aged);
  total += Type(0.5) * residuals.square().sum();
  total += deviations.square().sum() / (Type(2) * sigma_r * sigma_r);
  total += Type(0.5) * mortality_score * mortality_score;
  total += levelled_crash * levelled_crash - Type(1);
  return total;
}

}  // namespace yellowtail
