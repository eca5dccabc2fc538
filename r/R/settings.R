as_settings <- function(settings, name) {
  if (is.character(settings) && is.null(names(settings))) {
    return(as_text(settings, name))
  }
  if (length(settings) == 0 || !is_named(settings)) {
    stop_input("`", name, "` must name each key, as in list(natural_mortality.fixed = 0.6)")
  }
  paste0(names(settings), "=", unlist(Map(as_toml, settings, names(settings))))
}

as_toml <- function(value, key) {
  if (!is.null(names(value)) && is.list(value)) {
    return(toml_table(value, key))
  }
  if (is.list(value)) {
    return(toml_array(vapply(value, as_toml, "", key)))
  }
  items <- as_text(value, key)
  if (is.logical(value)) {
    items <- tolower(items)
  } else if (!is.numeric(value)) {
    items <- toml_string(items)
  }
  if (length(items) == 1) items else toml_array(items)
}

toml_table <- function(value, key) {
  paste0("{", paste(as_settings(value, key), collapse = ","), "}")
}

toml_array <- function(items) {
  paste0("[", paste(items, collapse = ","), "]")
}

toml_string <- function(text) {
  is_home <- grepl("^~[/\\\\]", text)
  text[is_home] <- path.expand(text[is_home])
  paste0("\"", gsub("\n", "\\n", gsub("([\"\\\\])", "\\\\\\1", text), fixed = TRUE), "\"")
}
