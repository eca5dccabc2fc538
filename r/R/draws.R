baranov_draws <- function(run, variables = NULL) {
  if (is_scenario(run)) {
    path <- tempfile("draws", fileext = ".nc")
    on.exit(unlink(path))
    write_scenario_draws(run, path)
  } else {
    path <- file.path(as_path(run, "run"), "posterior.nc")
  }
  if (!file.exists(path)) {
    stop_input(path, " does not exist\n  help: draws come from baranov_sample(), or baranov_resume() if it was stopped")
  }
  file <- reading(path, open_without_locks(path))
  on.exit(ncdf4::nc_close(file), add = TRUE, after = FALSE)
  if (!is_scenario(run)) {
    check_run(dirname(path), file)
  }
  read_draws(file, variables)
}

# HDF5's own locks fail on some network file systems. None is needed, since the file is never changed in place.
open_without_locks <- function(path) {
  if (is.na(Sys.getenv("HDF5_USE_FILE_LOCKING", NA))) {
    Sys.setenv(HDF5_USE_FILE_LOCKING = "FALSE")
    on.exit(Sys.unsetenv("HDF5_USE_FILE_LOCKING"))
  }
  ncdf4::nc_open(path)
}

read_draws <- function(file, variables) {
  stored <- unname(file$var[startsWith(names(file$var), "posterior/")])
  labels <- lapply(stored, element_names)
  owners <- rep(seq_along(stored), lengths(labels))
  wanted <- choose_elements(variables, unlist(labels), vapply(stored, variable_name, "")[owners])
  needed <- unique(owners[wanted])
  values <- reading(file$filename, lapply(stored[needed], read_variable, file))
  elements <- unlist(labels[needed])
  draws <- array(unlist(values), c(dim(values[[1]])[1:2], length(elements)), list(NULL, NULL, elements))
  draws <- posterior::as_draws_array(draws[, , unlist(labels)[wanted], drop = FALSE])
  structure(draws, units = stated_units(stored[needed]))
}

# Only spawning output in eggs has units in the file.
stated_units <- function(variables) {
  units <- vapply(variables, function(variable) as_utf8(variable$units), "")
  names(units) <- vapply(variables, variable_name, "")
  if (any(nzchar(units))) units[nzchar(units)]
}

reading <- function(path, code) {
  tryCatch(code, error = function(error) {
    stop_input("cannot read ", path, ": ", conditionMessage(error), "\n  help: ", rewrite_help)
  })
}

choose_elements <- function(variables, elements, owners) {
  if (is.null(variables)) {
    return(seq_along(elements))
  }
  if (!is.character(variables) || length(variables) == 0 || anyNA(variables)) {
    stop_input("`variables` must be names, such as \"ofl\" or \"spawning_biomass[2020]\"")
  }
  unknown <- setdiff(variables, c(elements, owners))
  if (length(unknown) > 0) {
    stop_input("the run has no ", toString(dQuote(unknown, FALSE)), "\n  help: it has ", toString(unique(owners)))
  }
  unique(unlist(lapply(variables, function(name) which(owners == name | elements == name))))
}

variable_name <- function(variable) {
  name <- as_utf8(sub("^posterior/", "", variable$name))
  gsub("%25", "%", gsub("%2F", "/", name, fixed = TRUE), fixed = TRUE)
}

# The file's order is chain, draw, and the variable's own axes. ncdf4 gives the reverse.
element_names <- function(variable) {
  axes <- lapply(rev(variable$dim)[-(1:2)], function(axis) as_utf8(as_text(as.vector(axis$vals), axis$name)))
  if (length(axes) == 0) {
    return(variable_name(variable))
  }
  paste0(variable_name(variable), "[", do.call(paste, c(expand.grid(axes), sep = ",")), "]")
}

read_variable <- function(variable, file) {
  values <- ncdf4::ncvar_get(file, variable, collapse_degen = FALSE, raw_datavals = TRUE)
  axes <- rev(seq_along(variable$dim))
  aperm(array(values, variable$varsize), c(axes[2:1], axes[-(1:2)]))
}

as_utf8 <- function(text) {
  Encoding(text) <- "UTF-8"
  text
}
