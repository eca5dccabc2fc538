# Refuses a run whose files do not belong together, as the program does. `file` is its open posterior.nc.
check_run <- function(run, file) {
  record_path <- file.path(run, "run.json")
  if (!file.exists(record_path)) {
    return(invisible())
  }
  record <- read_json(record_path)
  if (!is.list(record)) {
    stop_at(record_path, "the file is damaged", "restore it from a copy")
  }
  if (!isTRUE(record[["finished"]])) {
    stop_at(run, "the run has not finished, so it has no results", "baranov_resume() finishes it")
  }
  check_model(run, record)
  log_densities <- read_statistic(file, "lp")
  if (!are_recorded_draws(record, log_densities, read_statistic(file, "energy"))) {
    stop_at(file.path(run, "posterior.nc"), from_another_run, rewrite_help)
  }
  if (nrow(log_densities) > draws_after_cut_warmup || is.null(record[["settings"]][["resumed"]])) {
    check_logs(run, log_densities[1, ])
  }
}

from_another_run <- "the file has been changed, or is from another run than run.json"
rewrite_help <- "baranov_resume(run, budget = \"0s\") writes it again"
# A run that is out of time in warm-up makes so many draws, which a resumed run replaces in its logs.
draws_after_cut_warmup <- 10
log_header_bytes <- 20

stop_at <- function(path, fault, help) {
  stop_input(fault, "\n  --> ", path, "\n  help: ", help)
}

check_model <- function(run, record) {
  state_path <- file.path(run, "chains", "sampler.json")
  state <- if (file.exists(state_path)) read_json(state_path)[["sampler"]]
  recorded <- record[["checksums"]]
  if (!is.null(state) && !is_recorded_state(record, state)) {
    stop_at(state_path, from_another_run, "restore it from a copy")
  }
  # In a run of release 0.1.0, only the sampler's state has the model's checksums.
  checksums <- if (length(recorded[["model"]]) > 0) recorded[["model"]] else state[["model"]]
  for (name in names(checksums)) {
    path <- file.path(run, "model", name)
    if (!checksums[[name]] %in% text_checksums(path)) {
      stop_at(
        path, "the file has been changed or removed since the run was made",
        "restore it, or sample the changed model as a new run"
      )
    }
  }
}

is_recorded_state <- function(record, state) {
  recorded <- record[["checksums"]]
  if (!is.null(recorded[["run"]])) {
    return(identical(state[["run"]], recorded[["run"]]))
  }
  # In a run of release 0.1.0, the gradients that warm-up took tell one sampler from another.
  result <- record[["result"]]
  is_comparable <- length(recorded[["chains"]]) == 0 && !identical(result[["ended_by"]], "interrupted")
  !is_comparable || isTRUE(result[["setup_gradients"]] == state[["search_gradients"]] + state[["warmup_gradients"]])
}

# Of the file as it is, and without the line ends of Windows.
text_checksums <- function(path) {
  bytes <- if (file.exists(path)) readBin(path, "raw", file.size(path)) else raw()
  c(cli::hash_raw_sha256(bytes), cli::hash_raw_sha256(bytes[bytes != charToRaw("\r")]))
}

# A matrix of draws by chains.
read_statistic <- function(file, name) {
  reading(file$filename, ncdf4::ncvar_get(file, paste0("sample_stats/", name), collapse_degen = FALSE))
}

are_recorded_draws <- function(record, log_densities, energies) {
  checksums <- record[["checksums"]][["chains"]]
  if (length(checksums) > 0) {
    checksum <- function(chain) cli::hash_raw_sha256(writeBin(chain, raw(), endian = "little"))
    return(identical(apply(log_densities, 2, checksum), checksums))
  }
  # Release 0.1.0 recorded no checksums, but its least E-BFMI depends on the energy of every draw of a chain.
  result <- record[["result"]]
  ebfmi <- function(energy) sum(diff(energy)^2) / sum((energy - mean(energy))^2)
  is_same_ebfmi <- is.null(result[["min_ebfmi"]]) ||
    isTRUE(all.equal(min(apply(energies, 2, ebfmi)), result[["min_ebfmi"]]))
  is_same_ebfmi && isTRUE(length(energies) == result[["draws"]])
}

# After its header, each log starts with the log density of its first draw.
check_logs <- function(run, first_log_densities) {
  for (chain in seq_along(first_log_densities)) {
    path <- file.path(run, "chains", paste0("chain-", chain, ".log"))
    start <- if (file.exists(path)) readBin(path, "raw", log_header_bytes + 8) else raw()
    logged <- readBin(start[-seq_len(log_header_bytes)], "double", endian = "little")
    if (length(logged) == 1 && !identical(logged, first_log_densities[[chain]])) {
      stop_at(path, from_another_run, "restore it from a copy, or delete it if the run will not be resumed")
    }
  }
}
