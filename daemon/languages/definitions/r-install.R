# Fills the environment in the current folder, and writes the profile that hooks start with.
# The hook repository, if there is one, is in source/. The arguments are further packages.

wanted <- commandArgs(trailingOnly = TRUE)
home <- getwd()
own <- file.path(home, "source")
description <- file.path(own, "DESCRIPTION")
is_package <- file.exists(description) && "Package" %in% colnames(read.dcf(description))

if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
options(renv.consent = TRUE)

# install.packages() reports failure with a mere warning.
install <- function(packages, names = packages, ...) {
  if (length(packages) > 0) utils::install.packages(packages, ...)
  absent <- setdiff(names, rownames(utils::installed.packages()))
  if (length(absent) > 0) stop("could not install ", toString(absent), call. = FALSE)
}

if (file.exists("renv/activate.R")) {
  source("renv/activate.R")
  renv::restore(prompt = FALSE)
  for (packages in list(own[is_package], wanted)) {
    if (length(packages) > 0) renv::install(packages)
  }
  profile <- bquote(suppressWarnings(local({
    previous <- setwd(.(home))
    source("renv/activate.R")
    setwd(previous)
    renv::load(.(home))
  })))
} else {
  private <- file.path(home, "library")
  dir.create(private)
  .libPaths(c(private, .libPaths()))
  # `name@1.0` and `owner/repository` are renv's ways of naming a package.
  if (any(grepl("[@/:]", wanted))) {
    install(setdiff("renv", rownames(utils::installed.packages())))
    renv::install(wanted, library = private)
  } else {
    install(wanted)
  }
  if (is_package) {
    fields <- read.dcf(description, c("Package", "Depends", "Imports", "LinkingTo"))[1, ]
    needed <- trimws(sub("[(].*", "", unlist(strsplit(fields[-1], ","))))
    install(setdiff(needed, c(NA, "", "R", rownames(utils::installed.packages()))))
    install(own, fields[["Package"]], repos = NULL, type = "source")
  }
  profile <- bquote(.libPaths(c(.(private), .libPaths())))
}

writeLines(deparse(call("invisible", profile)), file.path(home, "activate.R"))
