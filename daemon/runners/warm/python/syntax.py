"""Finds the imports with which a module begins."""

import _ast


def parse(source, path):
    return compile(source, path, "exec", _ast.PyCF_ONLY_AST, dont_inherit=True)


def leading_imports(statements):
    for statement in statements:
        if isinstance(statement, (_ast.Import, _ast.ImportFrom)):
            yield statement
        elif isinstance(statement, _ast.If) and is_main_check(statement.test):
            yield from leading_imports(statement.body)
            return
        elif not is_docstring(statement):
            return


def is_main_check(test):
    if not isinstance(test, _ast.Compare) or not isinstance(test.ops[0], _ast.Eq):
        return False
    sides = getattr(test.left, "id", None), getattr(test.comparators[-1], "value", None)
    return len(test.ops) == 1 and sides == ("__name__", "__main__")


def is_docstring(statement):
    return isinstance(statement, _ast.Expr) and isinstance(statement.value, _ast.Constant)
