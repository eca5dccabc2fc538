\name{baranov_advise}
\alias{baranov_advise}
\title{Give Catch Advice from a Run}
\description{Gives a stored run's catch limits and decision tables under any harvest rule, with no new sampling.}
\usage{baranov_advise(run, ...)}
\arguments{
\item{run}{A result of \code{\link{baranov_fit}} or \code{\link{baranov_sample}}, or the path of its folder.}
\item{\dots}{Named options of \command{baranov advise}, such as \code{rule}, \code{pstar}, \code{years} or
  \code{stream}: see \link{baranov-package}.}
}
\value{
A data frame of biomass, the overfishing limit, sigma, the acceptable biological catch and the rule's other limits, by
year. \code{\link{baranov_tables}} gives the scenario's other tables, such as \code{abc} and \code{decision_table}.
}
\examples{
fit <- baranov_fit(baranov_init(tempfile()), out = tempfile())
advice <- baranov_advise(fit, pstar = 0.4, category = 2)
advice
baranov_tables(advice)$abc
}
