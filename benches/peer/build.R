# Compiles hake.cpp once for each of TMB's frameworks, unless that is done.
# Usage: Rscript build.R SOURCES BUILD

arguments <- commandArgs(trailingOnly = TRUE)
flags <- "-O3 -march=native -fno-semantic-interposition"
wanted <- c(
  paste("// TMB", packageVersion("TMB"), flags),
  readLines(file.path(arguments[1], "hake.cpp"))
)
setwd(arguments[2])
for (framework in c("TMBad", "CppAD")) {
  file <- paste0(framework, ".cpp")
  if (!file.exists(file) || !identical(readLines(file), wanted)) {
    writeLines(wanted, file)
  }
  TMB::compile(file, flags, safebounds = FALSE, framework = framework)
}
