\name{baranov_draws}
\alias{baranov_draws}
\title{Read a Run's Draws}
\description{
Reads the group \code{posterior} of a run's \file{posterior.nc}, after checking that the run's files belong together.
That does not need the program. For a scenario, the program works each draw through the scenario's settings.
}
\usage{baranov_draws(run, variables = NULL)}
\arguments{
\item{run}{A result of \code{\link{baranov_sample}} or \code{\link{baranov_advise}}, or the path of its folder.}
\item{variables}{Names of whole variables, such as \code{"spawning_biomass"}, or of elements, such as
  \code{"spawning_biomass[2020]"}. The default is all.}
}
\value{
A \code{\link[posterior]{draws_array}} of iterations by chains by variables. Elements are labelled by their years, ages
or survey names, not by position. Where \code{spawning_biomass} and the variables like it are spawning output in eggs,
the attribute \code{units} names them and their units.
}
\examples{
run <- baranov_sample(baranov_init(tempfile()), out = tempfile(), no_report = TRUE)
draws <- baranov_draws(run, c("natural_mortality", "spawning_biomass[2020]", "ofl"))
posterior::summarise_draws(draws)
posterior::summarise_draws(baranov_draws(baranov_advise(run, pstar = 0.25), "abc"))
}
