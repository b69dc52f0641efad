"""The two ways to see what a tool does: Python's audit events, and stand-ins for functions."""

import contextlib
import sys

listeners = {}


def install(listeners=listeners):
    # An audit hook cannot be removed, and every call of `id` pays for it. So there is only one.
    def hook(event, args):
        if event in listeners:
            for listener in listeners[event]:
                listener(event, args)

    sys.addaudithook(hook)


install()


def listen(events, listener):
    for event in events:
        listeners[event] = (*listeners.get(event, ()), listener)


@contextlib.contextmanager
def listening(events, listener):
    before = dict(listeners)
    listen(events, listener)
    try:
        yield
    finally:
        listeners.clear()
        listeners.update(before)


class Spy:
    """Stands in for a function. A plain one would turn into a method when kept in a class."""

    def __init__(self, real, instead):
        self._real, self._instead = real, instead

    def __call__(self, *args, **options):
        try:
            if self._instead:
                return self._instead(self._real, *args, **options)
            return self._real(*args, **options)
        except BaseException as error:
            if not self._instead:
                error.__traceback__ = error.__traceback__.tb_next
            raise

    def __getattr__(self, name):
        return getattr(object.__getattribute__(self, "_real"), name)


@contextlib.contextmanager
def replacing(owner, name, instead):
    """Have `instead(real, ...)` called for `owner.name(...)`.

    A module may keep the stand-in, as `from time import time` does. It is then a plain relay.
    """
    real, was_own = getattr(owner, name), name in vars(owner)
    spy = Spy(real, instead)
    setattr(owner, name, spy)
    try:
        yield spy
    finally:
        spy._instead = None
        if vars(owner).get(name) is spy:
            setattr(owner, name, real) if was_own else delattr(owner, name)


def observing(owner, name, note):
    """Have `note(...)` called before `owner.name(...)`."""

    def instead(real, *args, **options):
        note(*args, **options)
        return real(*args, **options)

    return replacing(owner, name, instead)
