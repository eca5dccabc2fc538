find_program <- function() {
  program <- getOption("baranov.program", Sys.getenv("BARANOV_PROGRAM"))
  if (identical(program, "")) {
    program <- "baranov"
  }
  program <- as_path(program, "baranov.program")
  found <- if (basename(program) == program) unname(Sys.which(program)) else program
  if (!utils::file_test("-f", found)) {
    stop_baranov(paste0(
      "cannot find the program \"", program, "\"\n",
      "  help: install its wheel with `pip install`, or unpack a release's archive. If it is not on the PATH, ",
      "give its path in options(baranov.program = ) or the environment variable BARANOV_PROGRAM"
    ))
  }
  found
}

# Gives the object that the command prints, after signalling what it says on stderr.
run_program <- function(command, path, options) {
  arguments <- c(command, "--json", as_flags(options), "--", path)
  output <- tempfile("stdout")
  errors <- tempfile("stderr")
  on.exit(unlink(c(output, errors)))
  status <- wait_for(start_program(arguments, output, errors), output)
  signal_stderr(read_lines(errors), status)
  json <- read_json(output)
  if (!is.list(json)) {
    stop_baranov("the program printed no result", status = status)
  }
  if (status == exit_not_converged) {
    warn_not_converged(json)
  }
  json
}

start_program <- function(arguments, output, errors) {
  program <- find_program()
  tryCatch(
    processx::process$new(program, arguments, stdout = output, stderr = errors, windows_hide_window = TRUE),
    error = function(error) stop_baranov(paste0("cannot start \"", program, "\": ", conditionMessage(error)))
  )
}

wait_for <- function(child, output) {
  force(child)
  on.exit(if (child$is_alive()) stop_child(child, output))
  while (child$is_alive()) {
    child$wait(200)
  }
  child$get_exit_status()
}

# The child has its own process group, so an interrupt reaches it only from here.
stop_child <- function(child, output) {
  on.exit(child$kill())
  child$interrupt()
  message("Stopping baranov. Interrupt again to end it at once.")
  while (child$is_alive()) {
    child$wait(200)
  }
  run <- read_json(output)[["run"]]
  if (!is.null(run)) {
    message("The results so far are in ", run)
  }
}

read_lines <- function(file) {
  readLines(file, encoding = "UTF-8", warn = FALSE)
}

read_json <- function(file) {
  text <- paste(read_lines(file), collapse = "\n")
  if (jsonlite::validate(text)) jsonlite::parse_json(text, simplifyVector = TRUE)
}
