\name{baranov_tables}
\alias{baranov_tables}
\title{Get a Result's Other Tables}
\description{
Gives the tables that came with a result, as they were when it was made: a run's \file{tables}, a scenario of advice, or
a run's \file{diagnostics}.
}
\usage{baranov_tables(x)}
\arguments{
\item{x}{A result of \code{\link{baranov_fit}}, \code{\link{baranov_sample}}, \code{\link{baranov_resume}},
  \code{\link{baranov_advise}} or \code{\link{baranov_diagnose}}.}
}
\value{A list of data frames, named after their CSV files, with \code{_} for \code{-}.}
\examples{
fit <- baranov_fit(baranov_init(tempfile()), out = tempfile())
names(baranov_tables(fit))
head(baranov_tables(fit)$indices)
}
