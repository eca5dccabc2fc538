# Whether `x` is a result of baranov_advise(), or the folder of a scenario.
is_scenario <- function(x) {
  if (is.data.frame(x)) {
    return(!is.null(attr(x, "scenario", exact = TRUE)))
  }
  is_string(x) && file.exists(file.path(as_path(x, "run"), "advice.json"))
}

# Has the program work each of the run's draws through the scenario, and write them to `path`.
write_scenario_draws <- function(scenario, path) {
  folder <- if (is.data.frame(scenario)) attr(scenario, "scenario", exact = TRUE) else scenario
  if (is.na(folder)) {
    stop_input("the scenario was not kept, so it has no draws\n  help: advise on a run that can be written to")
  }
  json <- run_program("draws", as_path(folder, "run"), list(out = path))
  limits <- c("ofl", "abc")
  if (is.data.frame(scenario) && !isTRUE(all.equal(json[["advice"]][limits], attr(scenario, "json")[limits]))) {
    stop_at(folder, "another scenario has since replaced this one", "run baranov_advise() again")
  }
}

# A scenario stands for its run, but its settings do not come with it.
as_run_path <- function(x, name) {
  if (is.data.frame(x) && is_scenario(x)) {
    warn_baranov(paste0(
      "`", name, "` is a scenario, whose settings are not carried over: its run is used, with the run's own settings"
    ))
  }
  as_path(x, name)
}
