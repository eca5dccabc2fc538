is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x) && nzchar(x)
}

as_path <- function(x, name) {
  path <- if (is.data.frame(x)) attr(x, "run", exact = TRUE) else x
  if (!is_string(path)) {
    stop_input("`", name, "` must be one path, or a whole result of baranov_fit(), baranov_sample() or the like")
  }
  path.expand(native_path(path))
}

absolute_path <- function(path) {
  normalizePath(native_path(path), winslash = "/", mustWork = FALSE)
}

# In the C locale, R cannot translate a UTF-8 path, but the system takes its bytes.
native_path <- function(path) {
  if (Encoding(path) == "UTF-8" && is.na(iconv(path, "UTF-8", ""))) {
    Encoding(path) <- "unknown"
  }
  path
}
