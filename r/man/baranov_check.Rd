\name{baranov_check}
\alias{baranov_check}
\title{Check a Model}
\description{Reads a model without fitting it, and lists what was filled in or has no effect.}
\usage{baranov_check(model, ...)}
\arguments{
\item{model}{The path of a model, as for \code{\link{baranov_fit}}.}
\item{\dots}{Named options of \command{baranov check}, such as \code{set}: see \link{baranov-package}.}
}
\value{
A data frame with the columns \code{kind}, which is \code{"warning"} or \code{"note"}, and \code{text}. Its attribute
\code{json} has the model's years, fleets and count of parameters.
}
\examples{
baranov_check(baranov_init(tempfile()), set = list(management.sst = 16))
}
