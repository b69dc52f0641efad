"""Parses codespell's default dictionaries once, which is most of what a run of it does."""

import os


def remember():
    from codespell_lib import __version__, _codespell

    # In these versions a word to ignore removes its own entry and no other.
    if not __version__.startswith("2.4."):
        return
    parse = _codespell.build_dict
    folder = os.path.join(os.path.dirname(_codespell.__file__), "data")
    known = {os.path.join(folder, name): {} for name in ("dictionary.txt", "dictionary_rare.txt")}
    for filename, entries in known.items():
        parse(filename, entries, set())

    def build_dict(filename, misspellings, ignore_words):
        if filename not in known:
            return parse(filename, misspellings, ignore_words)
        misspellings.update(known[filename])
        for word in ignore_words:
            misspellings.pop(word, None)

    _codespell.build_dict = build_dict
