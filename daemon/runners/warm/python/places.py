"""Tells the standard library, installed packages and the project's own code apart."""

import os
import re

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
PACKAGES = re.compile(r"/(?:site|dist)-packages(?:/|$)")
PROJECT = os.getcwd() + os.sep
CACHES = tuple(
    os.path.expanduser(folder).rstrip(os.sep) + os.sep
    for folder in (os.environ.get("XDG_CACHE_HOME") or "~/.cache", "~/Library/Caches")
)


def is_standard(path):
    inside = (path + os.sep).startswith(STANDARD_LIBRARY) or "/lib-dynload" in path
    return inside and not PACKAGES.search(path)


def is_installed(path):
    """False for what is merely linked to from among the packages, as an editable one may be."""
    if is_standard(path):
        return True
    if not PACKAGES.search(path):
        return False
    real = os.path.realpath(path)
    return bool(PACKAGES.search(real)) or not real.startswith(PROJECT)


def is_in_cache(path):
    """Whether a path is in the user's folder of caches, which hold nothing that a hook judges."""
    return (path + os.sep).startswith(CACHES) and not path.startswith(PROJECT)


def file_of(module):
    """Asks the module nothing, since some of them import others when they are asked."""
    try:
        path = object.__getattribute__(module, "__dict__").get("__file__")
    except AttributeError:
        return None
    return path if isinstance(path, str) else None


def is_native(module):
    """Whether a module is compiled and from a package. What it does cannot be watched."""
    path = file_of(module)
    return path is not None and path.endswith(".so") and not is_standard(path)
