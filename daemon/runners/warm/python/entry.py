"""The two ways to start a tool: a console script, and `python -m`."""

import _ast
import os
import runpy
import sys
import types
from importlib.machinery import SourceFileLoader

import own_module
import run_inputs
from syntax import leading_imports, parse


def entry_for(setup):
    return Module(setup) if setup["asModule"] else Script(setup)


class Script:
    def __init__(self, setup):
        script = setup["script"]
        self.folder = os.path.dirname(os.path.realpath(script))
        self._module = setup["module"]
        self._words = [*setup["interpreter"], script]
        main = begin(script)
        main.__file__, main.__cached__ = script, None
        main.__loader__ = SourceFileLoader("__main__", script)
        with open(script, "rb") as file:
            self._code = compile(file.read(), script, "exec")

    def plan(self, tracker):
        """Returns the reason, if there is nothing to load."""
        return None

    def load(self):
        __import__(self._module)

    def prepare(self, args):
        """Returns what to call, which adds no frame to those of a cold run."""
        set_arguments(self._words, args)
        return exec, self._code, vars(sys.modules["__main__"])


class Module:
    def __init__(self, setup):
        self.folder = os.getcwd()
        self._module = setup["module"]
        self._words = [*setup["interpreter"], "-m", self._module]
        self._own_imports = []
        begin("-m")

    def plan(self, tracker):
        if not own_module.is_own(self._module):
            return None
        self._own_imports = own_module.installed_imports(self._module, tracker)
        if self._own_imports:
            return None
        return (
            f"{self._module} is not part of an installed package, "
            "and does not begin by importing one, so there is nothing to load ahead"
        )

    def load(self):
        """Import its packages, and what it imports before it does anything else."""
        if self._own_imports:
            return exec(compile(_ast.Module(self._own_imports, []), "<imports>", "exec"), {})
        _, spec, _ = runpy._get_module_details(self._module)
        source = spec.loader.get_source(spec.name) or ""
        tree = parse(source, spec.origin)
        tree.body = list(leading_imports(tree.body))
        list.__setitem__(sys.argv, 0, spec.origin)  # The guard would take this for the tool's doing.
        names = {"__name__": "__main__", "__package__": spec.parent, "__file__": spec.origin}
        exec(compile(tree, spec.origin, "exec"), names)

    def prepare(self, args):
        set_arguments(self._words, args)
        return runpy._run_module_as_main, self._module


def begin(program):
    sys.argv[:] = [program]
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__builtins__ = sys.modules["builtins"]
    return main


def set_arguments(words, args):
    args = [os.fsdecode(arg.encode()) for arg in args]
    for argv in (sys.argv, *run_inputs.argument_lists):
        argv[1:] = args
    if hasattr(sys, "orig_argv"):
        sys.orig_argv = [*words, *args]
