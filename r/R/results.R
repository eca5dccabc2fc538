baranov_tables <- function(x) {
  tables <- attr(x, "tables", exact = TRUE)
  if (is.null(tables)) {
    stop_input("`x` must be a whole result of baranov_fit(), baranov_advise() or the like")
  }
  tables
}

new_result <- function(table, run, json, tables) {
  structure(
    if (is.null(table)) data.frame() else table,
    run = absolute_path(run), converged = json[["converged"]], json = json, tables = tables
  )
}

run_result <- function(json) {
  run <- absolute_path(json[["run"]])
  new_result(read_table(file.path(run, "summary.csv")), run, json, read_tables(file.path(run, "tables")))
}

main_tables <- c(
  jitter = "jitter", retro = "peels", aspm = "production_model", hindcast = "prediction_skill",
  residuals = "runs_tests", reweight = "weights", sensitivity = "sensitivities",
  checks = "posterior_predictive_checks", all = "sensitivities"
)

step_table <- function(step, tables, json) {
  table <- if (step == "profile") profile_table(tables, json[["profile"]][["over"]]) else tables[[main_tables[step]]]
  if (is.null(table)) {
    return(NULL)
  }
  names(table) <- gsub("[^[:alnum:]]+", "_", tolower(gsub("'", "", names(table))))
  if (step == "retro") {
    # The last row is the peels' mean, which the JSON has as mohns_rho.
    table <- table[grepl("^-?[0-9]+$", table$data_up_to), ]
    table$data_up_to <- as.numeric(table$data_up_to)
  }
  table
}

# The folder also holds earlier profiles. Each table's first column is named after its quantity.
profile_table <- function(tables, quantities) {
  fits <- Filter(function(table) names(table)[1] %in% quantities, tables[startsWith(names(tables), "fits_along_")])
  long <- lapply(unname(fits), function(table) cbind(Quantity = names(table)[1], Value = table[[1]], table[-1]))
  do.call(rbind, long)
}
