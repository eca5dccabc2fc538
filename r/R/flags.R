path_options <- c("out", "from", "with", "scenario", "past-catches")

as_flags <- function(options) {
  if (!is_named(options)) {
    stop_input("every option must have a name, as in `seed = 1`")
  }
  unlist(Map(as_flag, names(options), options), use.names = FALSE)
}

is_named <- function(x) {
  length(x) == 0 || (!is.null(names(x)) && !anyNA(names(x)) && all(nzchar(names(x))))
}

as_flag <- function(name, value) {
  option <- chartr("_", "-", name)
  if (is.null(value) || (isFALSE(value) && is.null(names(value)))) {
    return(NULL)
  }
  if (isTRUE(value) && is.null(names(value))) {
    return(paste0("--", option))
  }
  # With "=", a value that starts with "-" is not taken for a flag.
  paste0("--", option, "=", option_values(option, value, name))
}

option_values <- function(option, value, name) {
  if (option %in% path_options) {
    paths <- if (is.data.frame(value) || length(value) == 0) list(value) else value
    return(vapply(paths, as_path, "", name))
  }
  switch(option,
    set = as_settings(value, name),
    case = with_labels(value, as_settings, name),
    stream = with_labels(value, as_text, name),
    "selectivity-years" = as_spans(value, name),
    as_text(value, name)
  )
}

# Numbers are one span of years, and a list holds several.
as_spans <- function(value, name) {
  if (is.list(value) && length(value) > 0) {
    return(unlist(lapply(value, as_spans, name)))
  }
  years <- as_text(value, name)
  if (!is.numeric(value)) {
    return(years)
  }
  if (length(value) > 2 && any(diff(value) != 1)) {
    stop_input("`", name, "` must be a run of years, as in 2015:2019, or a list of such runs")
  }
  paste0(years[1], "-", years[length(years)])
}

with_labels <- function(values, convert, name) {
  if (is.null(names(values))) {
    return(convert(values, name))
  }
  prefixes <- ifelse(nzchar(names(values)), paste0(names(values), ":"), "")
  unlist(Map(function(prefix, value) paste0(prefix, convert(value, name)), prefixes, values))
}

as_text <- function(value, name) {
  if (length(value) == 0 || !is.atomic(value) && !is.list(value)) {
    stop_input("`", name, "` must hold numbers or text, and cannot be empty")
  }
  if (is.list(value)) {
    return(unlist(lapply(value, as_text, name)))
  }
  if (anyNA(value)) {
    stop_input("`", name, "` cannot be NA")
  }
  if (is.numeric(value)) vapply(as.double(value), number_text, "") else as.character(value)
}

# The fewest digits that read back as the same number. Unlike format(), sprintf() heeds no options.
number_text <- function(number) {
  if (number == round(number) && abs(number) < 2^63) {
    return(sprintf("%.0f", number + 0))
  }
  texts <- tolower(sprintf(c("%.15g", "%.16g", "%.17g"), number))
  texts[c(as.numeric(texts[1:2]) == number, TRUE)][1]
}
