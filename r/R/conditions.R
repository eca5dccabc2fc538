exit_bad_input <- 2L
exit_not_converged <- 3L

stop_baranov <- function(message, class = NULL, status = NA_integer_) {
  stop(errorCondition(message, status = status, class = c(class, "baranov_error")))
}

stop_input <- function(...) {
  stop_baranov(paste0(...), "baranov_input_error")
}

warn_baranov <- function(message, class = NULL) {
  warning(warningCondition(message, class = c(class, "baranov_warning")))
}

warn_not_converged <- function(json) {
  lines <- c(paste("the run in", json[["run"]], "has not converged"), unlist(json[["failures"]]))
  warn_baranov(paste(lines, collapse = "\n  "), "baranov_not_converged")
}

# A message runs from its label to the next one. Text before any label has the kind "".
split_messages <- function(lines) {
  label <- "^(note|warning|error): "
  texts <- vapply(split(lines, cumsum(grepl(label, lines))), paste, "", collapse = "\n", USE.NAMES = FALSE)
  kinds <- ifelse(grepl(label, texts), sub(":.*", "", texts), "")
  list(kind = kinds, text = trimws(sub(label, "", texts)))
}

signal_stderr <- function(lines, status) {
  said <- split_messages(lines)
  failed <- !status %in% c(0L, exit_not_converged)
  # A crash has no label of its own, so all that was said is kept.
  is_cause <- failed & (said$kind == "error" | !"error" %in% said$kind)
  for (text in said$text[!is_cause & said$kind %in% c("note", "")]) {
    message(text)
  }
  for (text in said$text[!is_cause & said$kind %in% c("warning", "error")]) {
    # Under options(warn = 2), a warning would take the place of the error.
    if (failed && getOption("warn") >= 2) message(text) else warn_baranov(text)
  }
  if (failed) {
    cause <- c(if (!"error" %in% said$kind) paste("the program ended with status", status), said$text[is_cause])
    stop_baranov(paste(cause, collapse = "\n"), if (status %in% exit_bad_input) "baranov_input_error", status)
  }
}
