# Evaluates and times one of the TMB models for tmb.rs.
# Usage: Rscript serve.R SOURCES BUILD NAME TABLES
#
# The first line read has the name of each coordinate. The first line written
# has the name of each route to the gradient. Then each line gets one in reply:
#   evaluate ROUTE POSITION         the objective and its gradient
#   time ROUTE COUNT POSITION x 2   seconds for each gradient, taking turns

arguments <- commandArgs(trailingOnly = TRUE)
source(file.path(arguments[1], paste0(arguments[3], ".R")))
input <- file("stdin", open = "r")
receive <- function() unlist(strsplit(readLines(input, n = 1), "\t"))
reply <- function(fields) {
  writeLines(paste(fields, collapse = "\t"))
  flush(stdout())
}

read <- function(name) {
  rows <- read.csv(file.path(arguments[4], name), check.names = FALSE)
  if (is.null(rows$used)) rows else rows[as.logical(rows$used), ]
}
keys <- receive()
inputs <- model_inputs(read, keys)
# The place of each of TMB's parameters among Baranov's coordinates.
layout <- inputs$layout
stopifnot(identical(sort(layout), seq_along(keys)))

# A call into a tape with none of the R code that `gr` puts around it.
direct <- function(tape, order, weight = NULL) {
  symbol <- getNativeSymbolInfo("EvalADFunObject", tape$DLL)$address
  pointer <- tape$ptr
  control <- list(
    order = order, hessiancols = integer(), hessianrows = integer(),
    sparsitypattern = 0L, rangecomponent = 1L, rangeweight = weight,
    dumpstack = 0L, doforward = 1L, set_tail = 0L, data_changed = 0L
  )
  function(x) .Call(symbol, pointer, x, control)
}

# The gradient's own tape gives no value, which is in TMB's favour.
routes_of <- function(framework) {
  dyn.load(TMB::dynlib(file.path(arguments[2], framework)))
  TMB::config(optimize.instantly = 1, DLL = framework)
  model <- TMB::MakeADFun(
    c(inputs$data, name = arguments[3]), inputs$parameters, inputs$map,
    type = c("ADFun", "ADGrad"), DLL = framework, silent = TRUE
  )
  gradients <- list(
    "obj$gr" = model$gr,
    "direct call" = direct(model$env$ADFun, 1L, weight = 1),
    "taped gradient" = direct(model$env$ADGrad, 0L)
  )
  names(gradients) <- paste0(framework, ", ", names(gradients))
  lapply(gradients, function(gradient) list(fn = model$fn, gr = gradient))
}
routes <- c(routes_of("TMBad"), routes_of("CppAD"))
reply(names(routes))

evaluate <- function(route, numbers) {
  position <- numbers[layout]
  c(route$fn(position), route$gr(position)[order(layout)])
}

time <- function(route, numbers) {
  positions <- matrix(numbers[-1], ncol = 2)[layout, ]
  first <- positions[, 1]
  second <- positions[, 2]
  gradient <- route$gr
  start <- Sys.time()
  for (turn in seq_len(numbers[1] / 2)) {
    gradient(first)
    gradient(second)
  }
  as.numeric(Sys.time() - start, units = "secs") / numbers[1]
}

while (length(fields <- receive()) > 0) {
  action <- switch(fields[1], evaluate = evaluate, time = time)
  numbers <- action(routes[[fields[2]]], as.numeric(fields[-(1:2)]))
  reply(sprintf("%.17g", numbers))
}
