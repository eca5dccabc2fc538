copy_of <- function(result) {
  folder <- tempfile()
  dir.create(folder)
  file.copy(list.files(attr(result, "run"), full.names = TRUE), folder, recursive = TRUE)
  folder
}

# As release 0.1.0 wrote it.
without_checksums <- function(folder) {
  path <- file.path(folder, "run.json")
  record <- jsonlite::read_json(path)
  record$checksums <- NULL
  jsonlite::write_json(record, path, auto_unbox = TRUE, digits = NA, null = "null")
  folder
}

first <- short_run(model, chains = 2, draws = 20)
second <- short_run(model, chains = 2, draws = 20, seed = 2)

test_that("an edited model or another run's file is an error that names the file", {
  for (prepare in c(identity, without_checksums)) {
    folder <- prepare(copy_of(first))
    expect_equal(baranov_draws(folder, "ofl"), baranov_draws(first, "ofl"))
    cat("2025,1,trawl,1\n", file = file.path(folder, "model", "catches.csv"), append = TRUE)
    expect_error(baranov_draws(folder), "catches.csv", class = "baranov_input_error")
    for (name in c("posterior.nc", "chains/chain-2.log", "chains/sampler.json")) {
      folder <- prepare(copy_of(first))
      file.copy(file.path(attr(second, "run"), name), file.path(folder, name), overwrite = TRUE)
      expect_error(baranov_draws(folder), basename(name), class = "baranov_input_error")
    }
  }
})
