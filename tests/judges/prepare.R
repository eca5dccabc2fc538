# Simulates raw tables, has `baranov prepare` fit them, and fits the same models in R.
setwd(commandArgs(trailingOnly = TRUE)[1])
program <- readLines("program", warn = FALSE)
set.seed(1)

prepare <- function(step, table, ...) {
  write.csv(table, "table.csv", row.names = FALSE)
  status <- system2(program, c("prepare", step, "table.csv", ..., "--out", "made.csv", "--force"), stdout = FALSE)
  stopifnot(status == 0)
  read.csv("made.csv")
}

agree <- function(what, found, expected, tolerance) {
  worst <- max(abs(found - expected))
  cat(what, "differs by at most", worst, "\n")
  stopifnot(length(found) == length(expected), worst < tolerance)
}

for (case in list(c(150, 0.08, 7), c(600, 0.06, 7), c(3000, 0.1, 5), c(400, 0.12, 2), c(1000, 0.09, 4))) {
  ages <- case[3]
  age <- sample(0:(ages - 1), case[1], replace = TRUE, prob = exp(-0.35 * seq_len(ages)))
  fish <- data.frame(age, length = round((165 - 95 * exp(-0.5 * age)) * rlnorm(case[1], 0, case[2])))
  key <- prepare("age-length-key", fish, "--smooth", "--lengths", "20:220:10")
  model <- mgcv::gam(I(age + 1) ~ s(length), data = fish, family = mgcv::ocat(R = max(ages, 3)))
  expected <- predict(model, key["length"], type = "response")[, seq_len(ages - 1), drop = FALSE]
  expected <- cbind(expected, 1 - rowSums(expected))
  agree("the key", as.matrix(key[-(1:2)]), expected, 0.02)
}

tows <- expand.grid(year = 1990:1997, month = c(1, 4, 7), line = c(80, 83.3, 90), tow = 1:12)
chance <- plogis(0.3 * (tows$year - 1994) + (tows$month == 4) - 0.1 * (tows$line - 83))
tows <- cbind(tows[1:3], positive = rbinom(nrow(tows), 1, chance))[-(1:40), ]
index <- prepare("presence-absence", tows, "--at", "month=4", "--at", "line=83.3")
model <- glm(positive ~ factor(year) + factor(month) + factor(line), binomial, tows, epsilon = 1e-12)
expected <- predict(model, data.frame(year = 1990:1997, month = 4, line = 83.3), type = "response", se.fit = TRUE)
agree("the index", index$value, expected$fit, 1e-6)
agree("its error", index$log_se, sqrt(log1p((expected$se.fit / expected$fit)^2)), 1e-5)

eggs <- data.frame(year = 1998, age = c(0.2, 0.7, 1.2, 1.7, 2.2, 2.7, 5), se = c(5, 4, 6, 3, 3, 4, 1) / 10)
eggs$density <- 2.5 * exp(-0.25 * eggs$age) + rnorm(7, 0, eggs$se)
write.csv(eggs, "eggs.csv", row.names = FALSE)
survey <- data.frame(year = 1998, month = 4, area = 1, fecundity = 20)
index <- prepare("egg-production", survey, "--densities", "eggs.csv")
curve <- nls(density ~ p0 * exp(-z * age), eggs, list(p0 = 2, z = 0.2), weights = 1 / se^2)
p0 <- summary(curve)$coefficients["p0", 1:2]
agree("p0 and its error", c(index$value, index$log_se), c(p0[1], sqrt(log1p((p0[2] / p0[1])^2))), 1e-4)

cells <- expand.grid(age = 0:5, year = 2001:2016)
lagged <- function(years, ages) {
  outer(cells$year, cells$year + years, "==") & outer(cells$age, cells$age + ages, "==")
}
lags <- list(lagged(1, 0), lagged(0, 1), lagged(1, 1))
root <- function(p) p[4] * solve(diag(nrow(cells)) - Reduce(`+`, Map(`*`, lags, p[1:3])))
growth <- function(p) 3 * log(p[5] - (p[5] - p[6]) * exp(-p[7] * cells$age))
truth <- c(0.3, 0.2, 0.4, 0.08, 1, 0.3, 0.4)
seen <- setdiff(which(cells$year <= 2014), c(6, 20, 41))
logs <- (growth(truth) + root(truth) %*% rnorm(nrow(cells)) + rnorm(nrow(cells), 0, 0.04))[seen]
covariance <- function(p) tcrossprod(root(p))[seen, seen] + diag(0.04^2, length(seen))
misfit <- function(p) {
  residuals <- logs - growth(p)[seen]
  determinant(covariance(p))$modulus[1] + sum(residuals * solve(covariance(p), residuals))
}
best <- nlminb(truth, misfit, lower = c(-1, -1, -1, 0.001, 0.1, 0.1, 0.01))$par
expected <- growth(best) + tcrossprod(root(best))[, seen] %*% solve(covariance(best), logs - growth(best)[seen])
weights <- prepare("weight-at-age", cbind(cells[seen, ], weight = exp(logs), log_se = 0.04), "--random-field")
agree("the field", log(as.vector(t(weights[-(1:4)]))), expected, 1e-3)
