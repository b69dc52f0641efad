"""Notices an import asking for what differs in every run: arguments, input, the time, the pid."""

import _datetime
import contextlib
import gc
import os
import sys
import time

from callers import is_called_by_package
from spies import observing

CLOCKS = "time time_ns monotonic monotonic_ns perf_counter perf_counter_ns".split()
# Each of these reads the clock when it has no more arguments than this.
CONVERSIONS = {"localtime": 0, "gmtime": 0, "ctime": 0, "asctime": 0, "strftime": 1}
LIST_READERS = """__iter__ __len__ __contains__ __eq__ __ne__ __add__ __repr__ __reversed__
    __reduce_ex__ __setitem__ __delitem__ __iadd__ append copy count extend index insert pop
    remove""".split()
# An import may keep one of these, as `def main(argv=sys.argv)` does. A run fills them all.
argument_lists = []
# The interpreter's caches may still point at these.
replaced_methods = []


@contextlib.contextmanager
def guarding_run_inputs(refuse):
    def refuse_package(action):
        # The standard library's own readings, such as the start time of `logging`, decide nothing.
        return lambda *_: is_called_by_package() and refuse(action)

    clock = refuse_package("reads the clock")
    with contextlib.ExitStack() as stack:
        for context in (
            *(observing(time, name, clock) for name in CLOCKS),
            *(
                observing(time, name, lambda *args, most=most: len(args) <= most and clock())
                for name, most in CONVERSIONS.items()
            ),
            observing_datetime(clock),
            observing(os, "getpid", refuse_package("reads its process id")),
            guarding_arguments(refuse),
            guarding_input(refuse),
        ):
            stack.enter_context(context)
        yield


@contextlib.contextmanager
def observing_datetime(note):
    # `datetime.now` is written in C and its class is read-only, but the class's dictionary is not.
    (methods,) = gc.get_referents(vars(_datetime.datetime))
    originals = {name: methods[name] for name in ("now", "utcnow")}

    def stand_in(real):
        def method(cls, *args, **options):
            note()
            return real.__get__(None, cls)(*args, **options)

        return classmethod(method)

    def use(new):
        replaced_methods.append(new)
        methods.update(new)
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()

    use({name: stand_in(real) for name, real in originals.items()})
    try:
        yield
    finally:
        note = lambda: None  # A module may have kept a stand-in.
        use(originals)


@contextlib.contextmanager
def guarding_arguments(refuse):
    """Only the first item, which names the program, is the same in every run."""

    class Arguments(list):
        def __getitem__(self, index):
            if index != 0:
                refuse("reads sys.argv")
            return list.__getitem__(self, index)

        def __bool__(self):
            return True

        def __radd__(self, _):
            refuse("reads sys.argv")

    for name in LIST_READERS:
        setattr(Arguments, name, lambda *_: refuse("reads sys.argv"))
    originals = {name: getattr(sys, name) for name in ("argv", "orig_argv") if hasattr(sys, name)}
    spies = {name: Arguments(original) for name, original in originals.items()}
    vars(sys).update(spies)
    try:
        yield
    finally:
        if any(getattr(sys, name) is not spy for name, spy in spies.items()):
            refuse("replaces sys.argv")
        vars(sys).update(originals)
        for name in (*LIST_READERS, "__getitem__", "__bool__", "__radd__"):
            delattr(Arguments, name)
        argument_lists.append(spies["argv"])


@contextlib.contextmanager
def guarding_input(refuse):
    """Standard input holds one byte meanwhile, which is gone if anything has read from it."""
    original, (reader, writer) = os.dup(0), os.pipe()
    os.write(writer, b"\n")
    os.close(writer)
    os.dup2(reader, 0)
    try:
        yield
    finally:
        if not os.read(reader, 1):
            refuse("reads standard input")
        os.dup2(original, 0)
        os.close(original)
        os.close(reader)
