"""`python -m` on a module of the project's own, whose code must not run ahead of a commit.

The installed packages that it imports before it does anything else can be imported ahead all the same.
"""

import _ast
import itertools
import os
import sys
import warnings
from importlib.machinery import PathFinder

import places
from file_states import state
from syntax import is_docstring, leading_imports, parse


def is_own(module):
    top = module.partition(".")[0]
    return top not in sys.builtin_module_names and not is_installed(PathFinder.find_spec(top))


def installed_imports(module, tracker):
    """The statements to run ahead. There are none unless some package is worth importing."""
    *packages, main = trees_on_the_way(module, tracker) or [None]
    if not main or not all(is_docstring(s) for tree in packages for s in tree.body):
        return []
    statements = list(itertools.takewhile(imports_installed, leading_imports(main.body)))
    specs = (PathFinder.find_spec(name) for s in statements for name in top_names(s))
    return statements if any(spec and not is_standard(spec) for spec in specs) else []


def trees_on_the_way(module, tracker):
    """The `__init__.py` of each package that holds the module, and then the module, parsed."""
    trees, folders = [], None
    for name in (*module.split("."), "__main__"):
        for folder in folders or ():
            tracker.files.watch(folder, state)
        spec = PathFinder.find_spec(name, folders)
        tracker.files.module_names.add(name)
        if spec is None or spec.origin and not spec.origin.endswith(".py"):
            return None
        if spec.origin:
            tracker.files.watch(spec.origin, state)
            trees.append(parse_quietly(spec.origin))
        if spec.submodule_search_locations is None:
            return trees if all(trees) else None
        folders = [os.path.dirname(spec.origin)] if spec.origin else folders_of(spec)
    return None


def parse_quietly(path):
    """None for a file with a fault, which a cold run will report."""
    try:
        with open(path, "rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parse(file.read(), path)
    except (OSError, SyntaxError, ValueError):
        return None


def imports_installed(statement):
    if isinstance(statement, _ast.ImportFrom) and statement.level:
        return False
    return not any(map(is_own, top_names(statement)))


def top_names(statement):
    is_from = isinstance(statement, _ast.ImportFrom)
    names = [statement.module] if is_from else [alias.name for alias in statement.names]
    return [name.partition(".")[0] for name in names]


def is_installed(spec):
    """One that is not on the path may be found by an editable install, which is the project's own."""
    return spec is not None and all(map(places.is_installed, locations(spec)))


def is_standard(spec):
    return all(map(places.is_standard, locations(spec)))


def locations(spec):
    return [spec.origin] if spec.origin else folders_of(spec)


def folders_of(namespace):
    # Iterating would look for its parent package, which is not imported.
    return list(namespace.submodule_search_locations._path)
