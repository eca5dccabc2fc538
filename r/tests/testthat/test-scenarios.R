test_that("a scenario gives its own draws, and the run's where it changes nothing", {
  advice <- baranov_advise(run, pstar = 0.25, category = 2, set = list(reference_points.spr_target = 0.6))
  draws <- baranov_draws(advice, c("ofl", "sigma", "abc", "spawning_biomass_spr", "steepness"))
  of <- function(name) as.vector(draws[, , name])
  expect_equal(of("abc[2025]"), of("ofl[2025]") * exp(of("sigma[2025]") * qnorm(0.25)))
  expect_equal(median(of("ofl[2025]")), advice$ofl[1])
  expect_true(all(of("spawning_biomass_spr") > as.vector(baranov_draws(run, "spawning_biomass_spr"))))
  expect_equal(of("steepness"), as.vector(baranov_draws(run, "steepness")))
  expect_equal(baranov_draws(attr(advice, "scenario"), "abc"), baranov_draws(advice, "abc"))
})

test_that("a scenario that has been replaced, or is of a fit, has no draws", {
  earlier <- baranov_advise(run, pstar = 0.25, name = "replaced")
  baranov_advise(run, pstar = 0.3, name = "replaced", force = TRUE)
  expect_error(baranov_draws(earlier), "replaced this one", class = "baranov_input_error")
  expect_error(baranov_draws(baranov_advise(fit)), "of a fit", class = "baranov_input_error")
})

test_that("the annual catch target is the one that the program prints", {
  advice <- suppressWarnings(baranov_advise(run, rule = "mackerel", catch_sd = 0.2))
  expect_equal(advice$act[1], baranov_tables(advice)$catch_target$act)
})

test_that("a scenario stands for its run only with a warning", {
  advice <- baranov_advise(fit, pstar = 0.25)
  expect_warning(baranov_advise(advice), "not carried over", class = "baranov_warning")
})
