"""Gives the server each caller's variables, and the locale that Python would take from them."""

import locale
import os
import sys

# The shell that starts the server sets these.
FROM_SHELL = ("PWD", "OLDPWD", "SHLVL", "_")
# In place of the C locale, Python takes the first of these that exists.
REPLACEMENTS = ("C.UTF-8", "C.utf8", "UTF-8")
OVERRIDES = ("PYTHONUTF8", "PYTHONCOERCECLOCALE", "PYTHONIOENCODING")


class Variables:
    def __init__(self, env):
        started = {name: os.environ.get(name) for name in (*FROM_SHELL, *env)}
        # Python may have replaced a C locale.
        apply({**started, "LC_CTYPE": env.get("LC_CTYPE")}, env)
        self._env = env
        self._errors = sys.stdout.errors

    def adopt(self, env, tracker):
        """False, with nothing changed, if what `tracker` watched might have gone another way."""
        previous, environ = self._env, dict(os.environ)
        changed = {name for name in {*previous, *env} if previous.get(name) != env.get(name)}
        if changed & tracker.variables or tracker.listed_variables and set(previous) != set(env):
            return False
        new_locale = any(name == "LANG" or name.startswith("LC_") for name in changed)
        if new_locale and (tracker.used_locale or not self._can_change_locale()):
            return False
        name = locale.setlocale(locale.LC_CTYPE)
        # Only what differs from the last caller's is applied, so that what an import has set stays.
        apply(previous, env)
        errors = choose_locale(env) if new_locale else self._errors
        same_ctype = os.environ.get("LC_CTYPE") == environ.get("LC_CTYPE")
        if errors and (same_ctype or "LC_CTYPE" not in tracker.variables) and tracker.same_answers():
            if errors != self._errors:
                sys.stdin.reconfigure(errors=errors)
                sys.stdout.reconfigure(errors=errors)
            self._env, self._errors = env, errors
            return True
        apply(dict(os.environ), environ)
        locale.setlocale(locale.LC_CTYPE, name)
        return False

    def _can_change_locale(self):
        streams = (sys.stdin, sys.stdout) == (sys.__stdin__, sys.__stdout__)
        untouched = streams and sys.stdin.errors == sys.stdout.errors == self._errors
        return untouched and is_utf8() and not any(name in self._env for name in OVERRIDES)


def apply(previous, env):
    for name in {*previous, *env}:
        if previous.get(name) == env.get(name):
            continue
        if env.get(name) is None:
            os.environb.pop(encode(name), None)
        else:
            os.environb[encode(name)] = encode(env[name])


def choose_locale(env):
    """As Python does at its start. Returns how streams handle errors, or None if it is not UTF-8."""
    apply({"LC_CTYPE": os.environ.get("LC_CTYPE")}, {"LC_CTYPE": env.get("LC_CTYPE")})
    name = try_locale("") or try_locale("C")
    if name in ("C", "POSIX") and not env.get("LC_ALL"):
        name = next(filter(try_locale, REPLACEMENTS), name)
        os.environ["LC_CTYPE"] = name
    if not is_utf8():
        return None
    return "surrogateescape" if name in REPLACEMENTS else "strict"


def try_locale(name):
    try:
        return locale.setlocale(locale.LC_CTYPE, name)
    except locale.Error:
        return None


def is_utf8():
    return locale.nl_langinfo(locale.CODESET) == "UTF-8"


def encode(text):
    return text.encode(errors="surrogateescape")
