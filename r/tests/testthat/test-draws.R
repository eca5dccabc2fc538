expect_medians_match <- function(result) {
  medians <- apply(baranov_draws(result), 3, median)
  labels <- ifelse(is.na(result$year), result$quantity, paste0(result$quantity, "[", result$year, "]"))
  labels <- sub("^catchability\\.(.*)", "catchability[\\1]", labels)
  expect_setequal(names(medians), labels)
  expect_equal(unname(medians[labels]), result$q50)
}

test_that("every variable's median is that of summary.csv", {
  expect_s3_class(baranov_draws(run), "draws_array")
  expect_medians_match(run)
})

test_that("one chain and several surveys keep their shape and names", {
  sardine <- short_run(quietly(baranov_init(tempfile(), example = "sardine-1998")), chains = 1, draws = 15)
  expect_equal(dim(baranov_draws(sardine, "catchability")), c(15, 1, 4))
  expect_equal(dim(baranov_draws(sardine, "ofl")), c(15, 1, 1))
  expect_medians_match(sardine)
})

test_that("each draw is in the chain and place that the program gives it", {
  listed <- baranov_tables(baranov_advise(run))$draws
  expect_equal(unclass(baranov_draws(run, "ofl"))[cbind(listed$draw + 1, listed$chain + 1, 1)], listed$ofl)
})

test_that("variables are chosen whole or by element, in the order given", {
  draws <- baranov_draws(attr(run, "run"), c("steepness", "spawning_biomass[2020]", "abc", "abc[2025]"))
  expect_equal(posterior::variables(draws), c("steepness", "spawning_biomass[2020]", "abc[2025]"))
  expect_error(baranov_draws(run, c("ofl", "biomas")), "no \"biomas\"", class = "baranov_input_error")
})

test_that("a variable of two axes is labelled cell by cell", {
  path <- withr::local_tempdir()
  axes <- list(age = 1:3, year = 2001:2002, draw = 0:4, chain = 0:1)
  dimensions <- Map(ncdf4::ncdim_def, names(axes), "", axes)
  variable <- ncdf4::ncvar_def("posterior/a%2Fb", "", unname(dimensions), prec = "double")
  file <- ncdf4::nc_create(file.path(path, "posterior.nc"), variable, force_v4 = TRUE)
  ncdf4::ncvar_put(file, variable, with(expand.grid(axes), year * 1000 + age * 100 + chain * 10 + draw))
  ncdf4::nc_close(file)
  expect_equal(as.vector(baranov_draws(path, "a/b[2001,3]")), 2001300 + c(0:4, 10:14))
})

test_that("missing or damaged draws are an error that says what to do", {
  expect_error(baranov_draws(fit), "baranov_sample", class = "baranov_input_error")
  path <- withr::local_tempdir()
  writeLines("damaged", file.path(path, "posterior.nc"))
  expect_error(capture.output(baranov_draws(path)), "baranov_resume", class = "baranov_input_error")
})
