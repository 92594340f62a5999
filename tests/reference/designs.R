# Writes designs.json: R's terms() of generated formulas, and vegan's results for the tests of designs.
# Run it from the project's root: Rscript tests/reference/designs.R
suppressMessages(library(vegan))
set.seed(1)

variables <- c("a", "b", "c", "d.e", "`f ~ g`")
frame <- data.frame(a = 1, b = 1, c = 1, d.e = 1, "f ~ g" = 1, check.names = FALSE)
gap <- function() sample(c("", " ", "  "), 1)
part <- function(depth) {
  if (depth == 0 || runif(1) < 0.2) return(sample(c(variables, "."), 1, prob = c(3, 3, 3, 2, 2, 1)))
  if (runif(1) < 0.12) return(paste0("(", part(depth - 1), ")", gap(), "^", gap(), sample(2:3, 1)))
  operator <- sample(c("+", "-", "*", ":", "/", "%in%"), 1, prob = c(5, 1.5, 2, 2, 1.5, 1.5))
  both <- paste0(part(depth - 1), gap(), operator, gap(), part(depth - 1))
  if (runif(1) < 0.4) paste0("(", gap(), both, gap(), ")") else both
}
formulas <- list()
while (length(formulas) < 400) {
  ending <- sample(c("", "", "", " - 1", "-1", " + 0", "+1"), 1)
  text <- paste0(gap(), "~", gap(), part(3), ending, gap())
  labels <- attr(terms(as.formula(text), data = frame), "term.labels")
  formulas[[text]] <- paste(gsub("`", "", labels), collapse = " + ")
}

chosen <- function(method, response, env) {
  whole <- do.call(method, list(response ~ ., data = env))
  none <- do.call(method, list(response ~ 1, data = env))
  steps <- ordiR2step(none, whole, trace = FALSE, permutations = 1999, R2permutations = 5000)$anova
  steps <- steps[-nrow(steps), ]
  list(terms = sub("+ ", "", rownames(steps), fixed = TRUE), adjusted_r2 = steps$R2.adj, f = steps$F)
}
env <- read.csv("data/doubs_env.csv", row.names = 1)[-8, ]
fish <- read.csv("data/doubs_fish.csv", row.names = 1)[-8, ]
hellinger <- decostand(fish, "hellinger")
selection <- list(rda = chosen("rda", hellinger, env), cca = chosen("cca", fish, env))

# The terms within ditches, for a CCA whose rows differ in weight.
taxa <- read.csv("data/pyrifos.csv", row.names = 1)
design <- read.csv("data/pyrifos_env.csv", row.names = 1, colClasses = "factor")
partial <- cca(taxa ~ week + dose:week + Condition(ditch), design)
within <- anova(partial, by = "terms", permutations = 9)
within <- list(df = within$Df, chi_square = within$ChiSquare)

results <- list(formulas = formulas, selection = selection, cca_within_ditches = within)
jsonlite::write_json(results, "tests/reference/designs.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
