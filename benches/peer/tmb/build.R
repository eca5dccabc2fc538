# Compiles models.cpp once for each of TMB's frameworks, unless BUILD holds the
# library of the same sources, flags and version of TMB.
# Usage: Rscript build.R SOURCES BUILD

arguments <- commandArgs(trailingOnly = TRUE)
flags <- "-O3 -march=native -fno-semantic-interposition"
sources <- list.files(arguments[1], "[.][ch]pp$", full.names = TRUE)
wanted <- c(format(packageVersion("TMB")), flags, unname(tools::md5sum(sources)))
stopifnot(file.copy(sources, arguments[2], overwrite = TRUE))
setwd(arguments[2])
for (framework in c("TMBad", "CppAD")) {
  record <- paste0(framework, ".compiled")
  if (file.exists(record) && identical(readLines(record), wanted)) next
  unlink(c(record, paste0(framework, ".o"), TMB::dynlib(framework)))
  file <- paste0(framework, ".cpp")
  file.copy("models.cpp", file, overwrite = TRUE)
  TMB::compile(file, flags, safebounds = FALSE, framework = framework)
  writeLines(wanted, record)
}
