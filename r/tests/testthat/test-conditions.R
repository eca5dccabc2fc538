test_that("bad input keeps its file, line and help", {
  broken <- quietly(baranov_init(tempfile()))
  file <- file.path(broken, "model.toml")
  writeLines(c("natural_mortalty = 1", readLines(file)), file)
  error <- expect_error(baranov_fit(broken, out = tempfile()), class = "baranov_input_error")
  expect_s3_class(error, "baranov_error")
  expect_identical(error$status, 2L)
  expect_match(conditionMessage(error), "^unknown key.*\n.*model.toml, line 1.*\n  help: .*natural_mortality")
})

test_that("an unknown option is an input error", {
  expect_error(baranov_fit(model, sede = 1), "--sede", class = "baranov_input_error")
})

test_that("a run that has not converged is returned, and warns", {
  expect_warning(
    short <- suppressMessages(baranov_sample(model, out = tempfile(), warmup = 60, draws = 10, no_report = TRUE)),
    "ESS", class = "baranov_not_converged"
  )
  expect_false(attr(short, "converged"))
  expect_warning(baranov_advise(short), "^the run did not converge", class = "baranov_warning")
})

test_that("notes are messages, and a message keeps its later lines", {
  expect_message(signal_stderr(c("note: one: a", "  two"), 0L), "^one: a\n  two\n$")
  expect_warning(signal_stderr(c("warning: one", "  two"), 0L), "^one\n  two$", class = "baranov_warning")
})

test_that("any other failure is an error, but not one of input", {
  error <- expect_error(signal_stderr("error: the disk is full", 1L), "^the disk is full$", class = "baranov_error")
  expect_false(inherits(error, "baranov_input_error"))
  expect_error(signal_stderr(character(), -9L), "status -9", class = "baranov_error")
  expect_error(quietly(signal_stderr(c("note: a", "", "thread panicked"), 101L)), "panicked")
})
