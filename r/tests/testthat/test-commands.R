test_that("a fit recovers the simulated natural mortality of 0.3", {
  expect_s3_class(fit, "data.frame")
  expect_true(attr(fit, "converged"))
  expect_equal(fit$q50[fit$quantity == "natural_mortality"], 0.3, tolerance = 0.1)
  expect_type(fit$rhat, "double")
  expect_equal(baranov_tables(fit)$indices$year, 2000:2024)
})

test_that("settings reach the model unrounded, whatever the options", {
  withr::local_options(OutDec = ",", digits = 3, scipen = -10)
  set <- list(natural_mortality.fixed = 1 / 3, steepness.prior = list(beta = list(mean = 0.6, sd = 0.001)))
  changed <- quietly(baranov_fit(model, out = tempfile(), no_report = TRUE, set = set))
  expect_equal(changed$q50[changed$quantity == "natural_mortality"], 1 / 3, tolerance = 1e-15)
  expect_equal(changed$q50[changed$quantity == "steepness"], 0.6, tolerance = 0.01)
})

test_that("resuming extends a run and keeps its draws", {
  short <- short_run(model, chains = 2, draws = 20, seed = 1e5)
  before <- baranov_draws(short, "ofl")
  after <- baranov_draws(quietly(baranov_resume(short, draws = 30, no_report = TRUE)), "ofl")
  expect_equal(dim(after), c(30, 2, 1))
  expect_equal(as.vector(after[1:20, , ]), as.vector(before))
})

test_that("the ABC is the OFL at the P* quantile of a lognormal", {
  advice <- baranov_advise(run, pstar = 0.4, years = 2, stream = c(low = 1000, 5000))
  expect_equal(advice$year, 2025:2026)
  expect_equal(advice$abc, advice$ofl * exp(advice$sigma * qnorm(0.4)))
  expect_equal(advice$ofl[1], run$q50[run$quantity == "ofl"])
  expect_identical(unique(baranov_tables(advice)$decision_table$stream), c("low", "5000"))
  expect_identical(attr(advice, "run"), attr(run, "run"))
})

test_that("a profile holds only the values that were asked for", {
  quietly(baranov_diagnose(fit, "profile", over = "steepness", values = 0.6, no_report = TRUE))
  profile <- quietly(baranov_diagnose(fit, "profile", over = "ln_r0", values = c(10.8, 11), no_report = TRUE))
  expect_equal(profile$quantity, c("ln_r0", "ln_r0"))
  expect_equal(profile$value, c(10.8, 11))
  expect_equal(profile$objective, attr(profile, "json")$objectives)
  expect_true("fits_along_steepness" %in% names(baranov_tables(profile)))
})

test_that("every step has its main table", {
  case <- list("low h" = list(steepness.fixed = 0.4))
  all <- quietly(baranov_diagnose(
    run, "all", runs = 1, peels = 1, over = "steepness", values = 0.7, method = "francis", case = case, no_report = TRUE
  ))
  expect_true("low h" %in% all$model)
  expect_equal(setdiff(main_tables, names(baranov_tables(all))), character())
  retro <- quietly(baranov_diagnose(run, "retro", peels = 1, no_report = TRUE))
  expect_identical(retro$data_up_to, 2023)
  expect_equal(retro$spawning_biomass, attr(retro, "json")$mohns_rho$spawning_biomass)
})

test_that("paths may hold spaces, accents and a shell's characters, and outlive a change of folder", {
  name <- "-a\u00f1o 1; $HOME 'x'"
  folder <- withr::local_tempdir()
  odd <- withr::with_dir(folder, {
    quietly(baranov_init(name))
    quietly(baranov_sample(name, out = paste(name, "run"), chains = 1, warmup = 60, draws = 10, no_report = TRUE))
  })
  expect_identical(charToRaw(basename(attr(odd, "run"))), charToRaw(paste(name, "run")))
  expect_equal(posterior::ndraws(baranov_draws(odd)), 10)
  expect_equal(suppressWarnings(baranov_advise(odd))$year, 2025)
})

test_that("a check lists what has no effect", {
  checked <- suppressWarnings(baranov_check(model, set = list(management.sst = 16)))
  expect_named(checked, c("kind", "text"))
  expect_match(checked$text, "management.sst has no effect", all = FALSE)
})
