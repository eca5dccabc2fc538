baranov_init <- function(dir, ...) {
  dir <- as_path(dir, "dir")
  run_program("init", dir, list(...))
  invisible(absolute_path(dir))
}

baranov_check <- function(model, ...) {
  json <- run_program("check", as_path(model, "model"), list(...))
  said <- list(warning = as.character(json[["warnings"]]), note = as.character(json[["notes"]]))
  structure(data.frame(kind = rep(names(said), lengths(said)), text = unlist(said, use.names = FALSE)), json = json)
}

baranov_fit <- function(model, ...) {
  run_result(run_program("fit", as_path(model, "model"), list(...)))
}

baranov_sample <- function(model, ...) {
  run_result(run_program("sample", as_path(model, "model"), list(...)))
}

baranov_resume <- function(run, ...) {
  run_result(run_program("resume", as_run_path(run, "run"), list(...)))
}

baranov_advise <- function(run, ...) {
  run <- as_run_path(run, "run")
  json <- run_program("advise", run, list(...))
  # A run that cannot be written to gives its advice, but keeps no tables.
  is_kept <- !is.null(json[["scenario"]])
  scenario <- if (is_kept) absolute_path(json[["scenario"]]) else NA_character_
  tables <- if (is_kept) read_tables(scenario) else list(specification = json[["years"]], abc = json[["abc_table"]])
  structure(new_result(tables[["specification"]], run, json, tables), scenario = scenario)
}

baranov_diagnose <- function(model, step, ...) {
  if (missing(step) || !is_string(step) || startsWith(step, "-") || step == "help") {
    stop_input("`step` must name one step, such as \"retro\", or be \"all\"")
  }
  json <- run_program(c("diagnose", step), as_run_path(model, "model"), list(...))
  tables <- read_tables(file.path(absolute_path(json[["run"]]), "diagnostics"))
  new_result(step_table(step, tables, json), json[["run"]], json, tables)
}
