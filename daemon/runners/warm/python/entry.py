"""The two ways to start a tool: a console script, and `python -m`."""

import _ast
import os
import runpy
import sys
import types
from importlib.machinery import SourceFileLoader

import run_inputs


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
        begin("-m")

    def load(self):
        """Import its packages, and what it imports before it does anything else."""
        _, spec, _ = runpy._get_module_details(self._module)
        source = spec.loader.get_source(spec.name) or ""
        tree = compile(source, spec.origin, "exec", _ast.PyCF_ONLY_AST)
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


def leading_imports(statements):
    for statement in statements:
        if isinstance(statement, (_ast.Import, _ast.ImportFrom)):
            yield statement
        elif isinstance(statement, _ast.If) and is_main_check(statement.test):
            yield from leading_imports(statement.body)
            return
        elif not isinstance(statement, _ast.Expr) or not isinstance(statement.value, _ast.Constant):
            return


def is_main_check(test):
    if not isinstance(test, _ast.Compare) or not isinstance(test.ops[0], _ast.Eq):
        return False
    sides = getattr(test.left, "id", None), getattr(test.comparators[-1], "value", None)
    return len(test.ops) == 1 and sides == ("__name__", "__main__")
