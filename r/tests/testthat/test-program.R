test_that("the option comes before the variable, and that before the PATH", {
  program <- find_program()
  withr::local_options(baranov.program = NULL)
  withr::local_envvar(BARANOV_PROGRAM = file.path(tempdir(), "absent"))
  expect_error(baranov_fit(model), "absent.*pip install", class = "baranov_error")
  withr::local_options(baranov.program = program)
  expect_identical(find_program(), program)
})

test_that("an interrupt stops R, and leaves the draws so far", {
  skip_on_os("windows")
  out <- tempfile()
  code <- "a <- commandArgs(TRUE); baranov::baranov_sample(a[1], out = a[2], draws = 1e5, chains = 1, no_report = TRUE)"
  session <- processx::process$new(
    file.path(R.home("bin"), "Rscript"), c("-e", code, model, out),
    env = c("current", BARANOV_PROGRAM = find_program(), R_TESTS = ""), stderr = "|", cleanup_tree = TRUE
  )
  withr::defer(session$kill_tree())
  logs <- file.path(out, "chains", "*.log")
  deadline <- Sys.time() + 60
  while (sum(file.size(Sys.glob(logs))) < 1e4 && Sys.time() < deadline) {
    Sys.sleep(0.05)
  }
  session$interrupt()
  session$wait(60000)
  expect_false(session$get_exit_status() == 0)
  expect_match(session$read_all_error(), "The results so far are in")
  expect_lt(posterior::ndraws(baranov_draws(out, "ofl")), 1e5)
})
