quietly <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "baranov_not_converged"))
}

short_run <- function(model, ...) {
  quietly(baranov_sample(model, out = tempfile(), warmup = 60, no_report = TRUE, ...))
}

model <- quietly(baranov_init(tempfile()))
fit <- quietly(baranov_fit(model, out = tempfile(), no_report = TRUE))
run <- quietly(baranov_sample(model, out = tempfile(), no_report = TRUE))
