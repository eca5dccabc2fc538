# The inputs of hake.hpp, from the tables that `baranov convert` writes for the
# 2025 hake model. All work that needs no parameter is done here.

# A smaller chance of misreading an age is lost in rounding. As an exact zero,
# it stays off the tape.
negligible <- .Machine$double.eps

# A matrix by age and year. A year without a row takes the latest before it.
by_year <- function(rows, years, ages) {
  unname(t(rows[findInterval(years, rows$year), ages]))
}

# The chance of each bin (rows) at each true age. The end bins take the tails.
ageing_matrix <- function(rows, bins, ages) {
  read <- function(quantity) unlist(rows[rows$quantity == quantity, ages])
  scores <- t(outer(-read("mean"), as.numeric(bins[-1]), "+") / read("sd"))
  chances <- unname(diff(rbind(0, pnorm(scores), 1)))
  chances * (chances > negligible)
}

# Each bin's group, once the empty bins at either end are merged inwards.
merge_tails <- function(observed) {
  filled <- range(which(observed > 0))
  pmin(pmax(seq_along(observed), filled[1]), filled[2])
}

compositions <- function(rows, ageing, years, ages, group) {
  added_constant <- 0.001
  bins <- grep("^[0-9]+$", names(rows), value = TRUE)
  samples <- lapply(split(rows, rows$year), function(row) {
    observed <- unlist(row[bins])
    groups <- group(observed)
    shares <- c(rowsum(observed, groups)) / sum(observed) + added_constant
    error <- ageing[ageing$name == row$ageing_error, ]
    list(
      year = row$year - years[1],
      size = row$sample_size,
      counts = row$sample_size * shares / sum(shares),
      ageing = rowsum(ageing_matrix(error, bins, ages), groups)
    )
  })
  list(samples = samples, added_constant = added_constant)
}

multinomial_constant <- function(sample) {
  sum(lgamma(sample$counts + 1)) - lgamma(sample$size + 1)
}

# What makes the kernel of the beta prior on steepness 0 at its mean.
beta_constant <- function(shapes) {
  sum((shapes - 1) * log(0.8 * shapes / sum(shapes) + 0.0001))
}

hake_data <- function(read, deviation_count) {
  catches <- read("catches.csv")
  index <- read("indices.csv")
  weights <- read("weights.csv")
  ageing <- read("ageing_error.csv")
  samples <- read("compositions.csv")
  years <- catches$year
  ages <- as.character(0:20)
  weight <- function(rows) by_year(weights[rows, ], years, ages)
  sampled <- function(fleet, group) {
    compositions(samples[samples$fleet == fleet, ], ageing, years, ages, group)
  }
  stopifnot(index$year == samples$year[samples$fleet == "Acoustic_Survey"])

  data <- list(
    catches = catches$catch,
    catch_log_se = catches$log_se,
    fecundity = 0.5 * weight(weights$quantity == "fecundity"),
    fishery_weight = weight(weights$fleet == "Fishery"),
    survey_weight = weight(weights$fleet == "Acoustic_Survey"),
    ln_index = log(index$value),
    index_log_se = index$log_se,
    fishery = sampled("Fishery", seq_along),
    survey = sampled("Acoustic_Survey", merge_tails),
    sigma_r = 1.4,
    spawner_offset = 0.1,
    selectivity_sd = 1.4,
    max_rate = 1.5,
    refinements = 4,
    mortality_prior = c(log_median = -1.60944, log_sd = 0.1),
    steepness_prior = c(alpha = 6.546661249902105, beta = 2.5301654397368614),
    ln_theta_sd = 1.813
  )
  both <- c(data$fishery$samples, data$survey$samples)
  data$constant <- sum(vapply(both, multinomial_constant, 0)) +
    deviation_count * log(data$sigma_r) + beta_constant(data$steepness_prior)
  data
}

# `read` gives a table's rows, and `keys` names each of Baranov's coordinates.
model_inputs <- function(read, keys) {
  places <- lapply(
    c(
      natural_mortality = "^natural_mortality$",
      ln_r0 = "^ln_r0$",
      steepness = "^steepness$",
      recruitment_deviations = "^recruitment_deviations",
      extra_sd = "extra_sd$",
      fishery_steps = "Fishery.steps.[0-9]+$",
      step_deviations = "Fishery.steps.[0-9]+.deviations$",
      survey_steps = "Survey.steps.[0-9]+$",
      ln_theta = "ln_theta$"
    ),
    grep, keys
  )
  places$step_deviations <- matrix(
    places$step_deviations, nrow = length(places$fishery_steps), byrow = TRUE
  )
  list(
    data = hake_data(read, length(places$recruitment_deviations)),
    parameters = lapply(places, function(place) 0 * place + 0.5),
    map = list(),
    layout = unlist(places, use.names = FALSE)
  )
}
