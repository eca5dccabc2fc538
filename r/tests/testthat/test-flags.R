test_that("arguments become flags", {
  expect_identical(
    as_flags(list(target_accept = 0.9, force = TRUE, no_report = FALSE, ess = NULL, draws = 1e5, values = c(-1, 0.1))),
    c("--target-accept=0.9", "--force", "--draws=100000", "--values=-1", "--values=0.1")
  )
  expect_identical(as_flags(list(sigma = 0.1 + 0.2)), "--sigma=0.30000000000000004")
})

test_that("settings become TOML", {
  set <- list(a = c(2010, 2020), b = TRUE, c = "C:\\my \"data\"", d = list(e = list(1)))
  expect_identical(
    as_flags(list(set = set)),
    c("--set=a=[2010,2020]", "--set=b=true", "--set=c=\"C:\\\\my \\\"data\\\"\"", "--set=d={e=[1]}")
  )
  expect_identical(as_flags(list(set = c("a=1", "b=2"))), c("--set=a=1", "--set=b=2"))
})

test_that("a path may start with a tilde, or be a result", {
  expect_identical(as_flags(list(out = "~/run")), paste0("--out=", path.expand("~"), "/run"))
  expect_identical(as_flags(list(from = run)), paste0("--from=", attr(run, "run")))
})

test_that("unnamed, NA and empty arguments are refused", {
  refused <- list(
    list(4), list(seed = 1, 4), list(seed = NA), list(values = c(1, NaN)), list(seed = numeric()), list(out = NA),
    list(set = list(0.6)), list(set = list(a = NA)), list(set = list(a = NULL)), list(seed = mean)
  )
  for (arguments in refused) {
    expect_error(as_flags(arguments), class = "baranov_input_error")
  }
  expect_error(baranov_fit(NA), "`model`", class = "baranov_input_error")
  expect_error(baranov_diagnose(fit), "`step`", class = "baranov_input_error")
  expect_error(baranov_advise(fit[1:2]), "`run`", class = "baranov_input_error")
})

test_that("years become one span, and a list of them several", {
  for (years in list(2015:2019, c(2015, 2019), "2015-2019")) {
    expect_identical(as_flags(list(selectivity_years = years)), "--selectivity-years=2015-2019")
  }
  expect_identical(as_spans(list(2020, 2015:2017), "years"), c("2020-2020", "2015-2017"))
  expect_error(as_flags(list(selectivity_years = c(2010, 2015, 2019))), class = "baranov_input_error")
})
