# Evaluates and times the TMB model for tmb.rs.
# Usage: Rscript serve.R SOURCES BUILD MODEL
#
# The first line read has the name of each coordinate. The first line written
# has the name of each route to the gradient. Then each line gets one in reply:
#   evaluate ROUTE POSITION         the objective and its gradient
#   time ROUTE COUNT POSITION x 2   seconds for each gradient, taking turns

arguments <- commandArgs(trailingOnly = TRUE)
source(file.path(arguments[1], "data.R"))
input <- file("stdin", open = "r")
receive <- function() unlist(strsplit(readLines(input, n = 1), "\t"))
reply <- function(fields) {
  writeLines(paste(fields, collapse = "\t"))
  flush(stdout())
}

# The places of each TMB parameter among Baranov's coordinates.
keys <- receive()
places <- lapply(
  c(
    natural_mortality = "^natural_mortality$",
    ln_r0 = "^ln_r0$",
    steepness = "^steepness$",
    recruitment_deviations = "^recruitment_deviations",
    extra_sd = "extra_sd$",
    fishery_steps = "Fishery.steps.[0-9]+$",
    step_deviations = "Fishery.steps.[0-9]+.deviations$",
    survey_steps = "Survey.steps.[0-9]+$",
    ln_theta = "ln_theta$"
  ),
  grep, keys
)
places$step_deviations <- matrix(
  places$step_deviations, nrow = length(places$fishery_steps), byrow = TRUE
)
layout <- unlist(places, use.names = FALSE)
stopifnot(identical(sort(layout), seq_along(keys)))
data <- hake_data(arguments[3], length(places$recruitment_deviations))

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
    data, lapply(places, function(place) 0 * place + 0.5),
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
