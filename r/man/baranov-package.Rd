\name{baranov-package}
\alias{baranov-package}
\alias{baranov}
\docType{package}
\title{Bayesian Fish Stock Assessment}
\description{
Runs the \command{baranov} program, and reads what it writes. Start with \code{\link{baranov_init}} and
\code{\link{baranov_sample}}.
}
\section{The program}{
The program is installed apart from this package, with \command{pip install} of its wheel. It is taken from
\code{getOption("baranov.program")}, or else the environment variable \env{BARANOV_PROGRAM}, or else the \env{PATH}.
}
\section{Options}{
Named arguments become the flags that \command{baranov COMMAND --help} lists, with \code{_} for \code{-}. No shell is
involved. An unnamed, empty or \code{NA} argument is an error.
\itemize{
\item \code{TRUE} is a bare flag. \code{FALSE} and \code{NULL} leave the flag out.
\item A vector repeats the flag. Names in \code{stream} label the streams.
\item \code{selectivity_years} is a span, as in \code{2015:2019} or \code{c(2015, 2019)}, or a list of spans.
\item \code{set} is a named list of the model's keys, as in \code{list(natural_mortality.fixed = 0.6)}. Within it, a
  vector or an unnamed list is an array, and a named list is a table. Text such as \code{"sigma_r=0.9"} also works.
\item \code{case} is a named list of such lists.
\item \code{out}, \code{from} and \code{with} take a path or a result.
}
}
\section{Results}{
A result is a data frame, which can stand wherever a run's path can. Its attributes are \code{run}, the run's absolute
path; \code{converged}; \code{json}, what \code{--json} prints, as a list; and \code{tables}, which
\code{\link{baranov_tables}} gives. Choosing columns drops them.
}
\section{Conditions}{
\describe{
\item{\code{baranov_error}}{Any error, with the program's whole message. Its \code{status} is the exit code, or
  \code{NA} if the error arose in R.}
\item{\code{baranov_input_error}}{A \code{baranov_error} for bad input or usage.}
\item{\code{baranov_warning}}{Any warning.}
\item{\code{baranov_not_converged}}{A \code{baranov_warning} that the result, which is still returned, has not
  converged.}
}
Notes are messages. All are signalled when the program ends.

An interrupt asks the program to stop, waits while it writes its draws so far, and then stops the R code as usual. A
second one ends the program at once, as the first may on Windows. \code{\link{baranov_resume}} goes on from either.
}
\keyword{package}
