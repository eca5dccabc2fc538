\name{baranov_fit}
\alias{baranov_fit}
\alias{baranov_sample}
\alias{baranov_resume}
\title{Fit or Sample a Model}
\description{
\code{baranov_fit} finds the mode, with asymptotic errors. \code{baranov_sample} samples the posterior until it has
converged. \code{baranov_resume} goes on with a run that was stopped, or extends one.
}
\usage{
baranov_fit(model, ...)
baranov_sample(model, ...)
baranov_resume(run, ...)
}
\arguments{
\item{model}{The path of a Stock Synthesis folder, an ASAP \file{.dat} file, a pollock run folder, or a
  \file{model.toml} or its folder.}
\item{run}{A result of \code{baranov_sample}, or the path of its folder.}
\item{\dots}{Named options of the command, such as \code{out}, \code{set}, \code{pstar} or \code{draws}: see
  \link{baranov-package}. With no \code{out}, a new run goes under \file{runs} in the working folder.}
}
\value{
The run's \file{summary.csv} as a data frame, with the columns \code{quantity}, \code{year}, \code{mean}, \code{sd},
\code{q2.5}, \code{q50}, \code{q97.5}, \code{mcse_q50}, \code{ess_bulk}, \code{ess_tail} and \code{rhat}, and the
attributes that \link{baranov-package} describes. Where \code{spawning_biomass} and the quantities like it are spawning
output in eggs, the table \code{units} of \code{\link{baranov_tables}} says so.
}
\seealso{\code{\link{baranov_draws}}, \code{\link{baranov_advise}}, \code{\link{baranov_diagnose}}}
\examples{
model <- baranov_init(tempfile())
fit <- baranov_fit(model, out = tempfile(), set = list(natural_mortality.fixed = 0.3))
fit[fit$quantity == "ofl", ]

run <- baranov_sample(model, out = tempfile(), chains = 2, draws = 50, no_report = TRUE)
attr(run, "converged")
run <- baranov_resume(run, no_report = TRUE)
attr(run, "converged")
}
