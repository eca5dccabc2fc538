# Compares a run's cross-validation with the loo package's, on the same draws.
# Usage: Rscript loo.R RUN

run <- commandArgs(trailingOnly = TRUE)[1]
file <- ncdf4::nc_open(file.path(run, "posterior.nc"))
stored <- ncdf4::ncvar_get(file, "log_likelihood/observations")
pointwise <- aperm(stored, c(2, 3, 1))
efficiency <- apply(exp(pointwise), 3, posterior::ess_mean) /
  prod(dim(pointwise)[1:2])
theirs <- suppressWarnings(loo::loo(pointwise, r_eff = efficiency))

read <- function(name) read.csv(file.path(run, "diagnostics", name))
total <- utils::tail(read("leave-one-out-cross-validation.csv"), 1)
each <- read("cross-validation-by-observation.csv")
stopifnot(
  abs(total$elpd - theirs$estimates["elpd_loo", "Estimate"]) < 1e-6,
  abs(total$SE - theirs$estimates["elpd_loo", "SE"]) < 1e-6,
  abs(total$Effective.parameters - theirs$estimates["p_loo", 1]) < 1e-6,
  nrow(each) == dim(pointwise)[3],
  abs(each$elpd - theirs$pointwise[, "elpd_loo"]) < 1e-6,
  abs(each$Pareto.k - theirs$diagnostics$pareto_k) < 1e-6
)
