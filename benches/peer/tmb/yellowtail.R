# The inputs of yellowtail.hpp, from the tables that `baranov convert` writes
# for the 2025 yellowtail rockfish model. All work that needs no parameter is
# done here. Years, bins and curves count from 0, as in C++.

years <- 1889:2024
ages <- 0:40
length_edges <- 1:65
added_constant <- 0.001
surveys <- c("H&L_survey", "Triennial", "WCGBTS", "SMURF")

# A row for each fleet and period. A shape is a number, which is fixed, or the
# end of the key of one of the fleet's parameters.
curves <- read.table(header = TRUE, text = "
  fleet        from  top_logit  peak               ln_rise               ln_fall
  Commercial   1889  70         peak               ln_rise               70
  At-Sea-Hake  1889  70         55                 ln_rise               70
  At-Sea-Hake  2015  70         peak.periods.2015  ln_rise.periods.2015  70
  Recreational 1889  -20        peak               ln_rise               ln_fall
  Recreational 2004  -20        peak.periods.2004  ln_rise               ln_fall.periods.2004
  Recreational 2017  -20        peak.periods.2017  ln_rise               ln_fall.periods.2017
  H&L_survey   1889  -20        peak               ln_rise               ln_fall
  Triennial    1889  70         55                 ln_rise               70
  WCGBTS       1889  70         peak               ln_rise               70
")

# What multiplies each fleet's sample sizes.
length_multipliers <- c(
  Commercial = 0.056408, "At-Sea-Hake" = 0.166351, Recreational = 0.020013,
  "H&L_survey" = 0.051835, Triennial = 0.075715, WCGBTS = 0.095639
)
age_multipliers <- c(
  Commercial = 0.238724, "At-Sea-Hake" = 0.129856, Recreational = 0.018235,
  Triennial = 0.1366, WCGBTS = 0.140055
)

# The curve that is in force, or -1 for a fleet that has none.
curve_of <- function(fleets, in_years) {
  latest <- function(fleet, year) max(0, which(curves$fleet == fleet & curves$from <= year))
  mapply(latest, fleets, in_years, USE.NAMES = FALSE) - 1
}

# Formula 26.2.17 of Abramowitz and Stegun (1964).
normal_cdf <- function(scores) {
  t <- 1 / (1 + 0.2316419 * abs(scores))
  terms <- c(1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530)
  tail <- Reduce(function(series, term) (series + term) * t, terms, 0) * 0.3989422804 * exp(-scores^2 / 2)
  ifelse(scores > 0, 1 - tail, tail)
}

bins_of <- function(rows) grep("^[0-9]+$", names(rows), value = TRUE)

# The chance of each bin (rows) at each true age. The end bins take the tails.
ageing_matrix <- function(rows, bins) {
  read <- function(quantity) unlist(rows[rows$quantity == quantity, as.character(ages)])
  scores <- t(outer(-read("mean"), as.numeric(bins[-1]), "+") / read("sd"))
  unname(diff(rbind(0, normal_cdf(scores), 1)))
}

# Each row is a sample, except that a joint sample has a row for each sex.
compositions <- function(rows, multipliers) {
  amounts <- as.matrix(rows[bins_of(rows)])
  sample <- cumsum(rows$sex != "joint_male")
  sample_bins <- ncol(amounts) * tabulate(sample)
  size <- pmax(rows$sample_size * multipliers[rows$fleet], 0.01)
  shares <- amounts / rowsum(rowSums(amounts), sample)[sample] + added_constant
  counts <- size * shares / (1 + added_constant * sample_bins[sample])
  places <- data.frame(
    year = rows$year - years[1],
    curve = curve_of(rows$fleet, rows$year),
    length_bin = if (is.null(rows$min_length)) -1 else match(rows$min_length, length_edges, nomatch = 0) - 1,
    first_bin = ncol(amounts) * (seq_along(sample) - 1)
  )
  list(
    rows = list(
      female = places[!rows$sex %in% c("male", "joint_male"), ],
      male = places[!rows$sex %in% c("female", "joint_female"), ]
    ),
    sample_bins = as.numeric(sample_bins),
    counts = c(t(counts)),
    added_constant = added_constant,
    constant = sum(counts * log(shares))
  )
}

growth_settings <- function() {
  numbers <- exp(-0.2 * ages)
  list(
    ages = length(ages),
    young_age = 2,
    old_age = 25,
    settlement_length = 1,
    plus_group_share = weighted.mean(1 - ages / max(ages), numbers),
    inner_edges = as.numeric(length_edges[-1])
  )
}

yellowtail_data <- function(read) {
  catches <- read("catches.csv")
  index <- read("indices.csv")
  measured <- read("length_compositions.csv")
  aged <- read("compositions.csv")
  stopifnot(identical(aged$min_length, aged$max_length))
  catch_table <- tapply(catches$catch, catches[c("year", "fleet")], sum)
  lengths <- length_edges + 0.5
  data_edges <- as.numeric(bins_of(measured))

  data <- list(
    growth_settings = growth_settings(),
    lengths = lengths,
    data_bin = pmax(findInterval(length_edges, data_edges), 1) - 1,
    weight = cbind(1.38743e-5 * lengths^3.02201, 1.18399e-5 * lengths^3.06734),
    eggs = 1.1185e-11 * lengths^4.59,
    maturity = plogis(0.67 * (ages - 10)) * (ages >= 1),
    catches = catch_table,
    catch_curve = sapply(colnames(catch_table), curve_of, years),
    max_share = 0.95,
    is_survey = as.integer(curves$fleet %in% surveys),
    differs_by_sex = as.integer(curves$fleet == "Recreational"),
    top_logit = curves$top_logit,
    first_selected_bin = match(data_edges[1], length_edges) - 1,
    index_year = index$year - years[1],
    index_survey = match(index$fleet, surveys) - 1,
    index_curve = curve_of(index$fleet, index$year),
    index_in_weight = as.integer(index$fleet %in% c("Triennial", "WCGBTS")),
    ln_index = log(index$value),
    index_log_se = index$log_se,
    length_samples = compositions(measured, length_multipliers),
    age_samples = compositions(aged, age_multipliers),
    ageing = ageing_matrix(read("ageing_error.csv"), bins_of(aged)),
    steepness = 0.718,
    sigma_r = 0.5,
    spawner_offset = 0.1,
    first_deviation_year = 1932 - years[1],
    bias_adjustment = approx(c(1950.62, 1975.09, 2015.12, 2024.92), c(0, 0.8053, 0.8053, 0), years, rule = 2)$y,
    mortality_prior = c(log_median = -2.07, log_sd = 0.31)
  )
  data$constant <- data$length_samples$constant + data$age_samples$constant +
    sum(log(index$log_se)) + sum(data$bias_adjustment) * log(data$sigma_r)
  data
}

# `read` gives a table's rows, and `keys` names each of Baranov's coordinates.
model_inputs <- function(read, keys) {
  by_sex <- function(key) c(key, paste0(key, ".male"))
  places <- lapply(
    list(
      natural_mortality = by_sex("natural_mortality"),
      old_length = by_sex("growth.old_length"),
      growth_rate = by_sex("growth.rate"),
      old_cv = by_sex("growth.old_spread"),
      young_length = "growth.young_length",
      young_cv = "growth.young_spread",
      ln_r0 = "ln_r0",
      early_deviations = "recruitment_deviations.early",
      main_coordinates = "recruitment_deviations.main",
      late_deviations = "recruitment_deviations.late",
      ln_catchability = paste0("catchability.", surveys),
      male_ln_fall = "length_selectivity.Recreational.male.ln_fall",
      male_scale = "length_selectivity.Recreational.male.scale"
    ),
    function(wanted) unlist(lapply(wanted, function(key) which(keys == key)))
  )
  shapes <- curves[c("peak", "ln_rise", "ln_fall")]
  # Curves that share a parameter share a level, and a fixed shape has none.
  prefixes <- paste0("length_selectivity.", curves$fleet, ".")
  map <- lapply(shapes, function(shape) factor(match(paste0(prefixes, shape), keys)))
  values <- lapply(shapes, function(shape) as.numeric(sub("^[a-z].*", "5", shape)))
  # The tape must be recorded where the objective is finite.
  start <- modifyList(lapply(places, function(place) 0 * place + 0.5), list(old_length = c(50, 0), ln_r0 = 10))
  list(
    data = yellowtail_data(read),
    parameters = c(start, values),
    map = map,
    layout = as.integer(unlist(c(places, lapply(map, levels))))
  )
}
