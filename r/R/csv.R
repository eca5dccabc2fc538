# These hold names, even where a fleet is called "1" or a stream "5000".
label_columns <- c("fleet", "Fleet", "Index", "stream", "Model")

read_tables <- function(folder) {
  files <- list.files(folder, pattern = "\\.csv$")
  if (file.exists(file.path(folder, "written.json"))) {
    files <- intersect(files, names(read_json(file.path(folder, "written.json"))))
  }
  tables <- lapply(file.path(folder, files), read_table)
  names(tables) <- chartr("-", "_", sub("\\.csv$", "", files))
  tables
}

read_table <- function(file) {
  table <- utils::read.csv(file, colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8")
  for (column in which(!names(table) %in% label_columns)) {
    table[[column]] <- numbers_or_text(table[[column]])
  }
  table
}

numbers_or_text <- function(cells) {
  numbers <- suppressWarnings(as.numeric(cells))
  if (all(is.na(cells) | is.nan(numbers) | !is.na(numbers))) numbers else cells
}
