# Compares a run's summary.csv with the posterior package's diagnostics.
# Usage: Rscript posterior_summary.R RUN

run <- commandArgs(trailingOnly = TRUE)[1]
file <- ncdf4::nc_open(file.path(run, "posterior.nc"))
ours <- read.csv(file.path(run, "summary.csv"))

for (name in c("natural_mortality", "ln_r0", "ofl", "abc")) {
  draws <- ncdf4::ncvar_get(file, paste0("posterior/", name))
  theirs <- c(
    mcse_q50 = posterior::mcse_median(draws),
    ess_bulk = posterior::ess_bulk(draws),
    ess_tail = posterior::ess_tail(draws),
    rhat = posterior::rhat(draws)
  )
  found <- unlist(ours[ours$quantity == name, names(theirs)])
  stopifnot(length(found) == 4, abs(found / theirs - 1) < 1e-8)
}
