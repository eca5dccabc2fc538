\name{baranov_diagnose}
\alias{baranov_diagnose}
\title{Run a Model's Diagnostics}
\description{Runs one step of the diagnostics, or all, and adds the results to the run and its report.}
\usage{baranov_diagnose(model, step, ...)}
\arguments{
\item{model}{A result, the path of a run, or the path of a model, which is then fitted first.}
\item{step}{One of the steps below.}
\item{\dots}{Named options of the step, such as \code{peels}, \code{over} or \code{values}: see \link{baranov-package}.}
}
\value{
The step's main table as a data frame, with the report's headings in snake case. It is empty if the step has none for
this model.
\tabular{ll}{
\code{"jitter"} \tab The fit from each start\cr
\code{"profile"} \tab The fit at each value of each quantity\cr
\code{"retro"} \tab Each peel's relative differences. Mohn's rho is in the attribute \code{json}\cr
\code{"aspm"} \tab The production model beside the base\cr
\code{"hindcast"} \tab Prediction skill by fleet\cr
\code{"residuals"} \tab Runs tests\cr
\code{"reweight"} \tab Weights by method and fleet\cr
\code{"sensitivity"}, \code{"all"} \tab The advice under each change to the model\cr
\code{"checks"} \tab Posterior predictive checks
}
\code{\link{baranov_tables}} gives every table of the run's diagnostics, those of earlier steps included.
}
\examples{
fit <- baranov_fit(baranov_init(tempfile()), out = tempfile())
retro <- baranov_diagnose(fit, "retro", peels = 2)
attr(retro, "json")$mohns_rho
baranov_diagnose(fit, "profile", over = "natural_mortality", values = c(0.25, 0.3, 0.35))
}
