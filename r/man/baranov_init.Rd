\name{baranov_init}
\alias{baranov_init}
\title{Write an Example Model}
\description{Writes a model and its tables to a folder, to run or to edit into your own.}
\usage{baranov_init(dir, ...)}
\arguments{
\item{dir}{The folder to write.}
\item{\dots}{Named options of \command{baranov init}. \code{example} names one, such as \code{"simulated"} (the default),
  \code{"sardine-1998"} or \code{"raw"}.}
}
\value{The folder's absolute path, invisibly.}
\seealso{\code{\link{baranov_fit}}}
\examples{
model <- baranov_init(tempfile(), example = "sardine-1998")
list.files(model)
}
