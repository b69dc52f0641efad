"""Reads the metadata of installed packages once, for a tool that would in every run."""

import sys


def discover(groups):
    """The modules of the plugins in these entry point groups."""
    if not groups:
        return []
    import importlib.metadata

    search, path = importlib.metadata.distributions, list(sys.path)
    packages = [remembering(package, groups) for package in search()]

    def distributions(**query):
        return search(**query) if query or sys.path != path else iter(packages)

    importlib.metadata.distributions = distributions
    points = [point for package in packages for point in package.entry_points]
    return [point.value.split(":")[0].strip() for point in points if point.group in groups]


def remembering(package, groups):
    known = {"entry_points": package.entry_points}
    if any(point.group in groups for point in known["entry_points"]):
        known["metadata"] = package.metadata
    package.__class__ = type(type(package).__name__, (type(package),), known)
    return package
