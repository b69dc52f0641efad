"""Answers, as JSON, what Python's `re` makes of each case that arrives as JSON on stdin."""
import json
import re
import sys
import warnings

warnings.simplefilter('ignore')
FLAGS = {'ignoreCase': re.I, 'multiline': re.M, 'dotAll': re.S}


def has_empty_loop(tree):
    if isinstance(tree, tuple) and tree and str(tree[0]) in ('MAX_REPEAT', 'MIN_REPEAT'):
        low, high, body = tree[1]
        if high > max(low, 1) and body.getwidth()[0] == 0:
            return True
    return isinstance(tree, (tuple, list, re._parser.SubPattern)) and any(map(has_empty_loop, tree))


def first_span(pattern, subject):
    # `search` has a short cut that overlooks the flag in a leading (?a:...).
    try:
        matches = (pattern.match(subject, start) for start in range(len(subject) + 1))
        return next((match.span() for match in matches if match), None)
    except SystemError:
        return 'crashed'


def answer(source, options, subjects):
    if options.get('bytes'):
        source, subjects = source.encode(), [subject.encode() for subject in subjects]
    flags = sum(flag for name, flag in FLAGS.items() if options.get(name))
    try:
        pattern = re.compile(source, flags)
    except (re.error, OverflowError, ValueError) as error:
        return {'error': str(error)}
    return {
        'spans': [first_span(pattern, subject) for subject in subjects],
        'emptyLoop': has_empty_loop(re._parser.parse(source, flags)),
    }


json.dump([answer(**case) for case in json.load(sys.stdin.buffer)], sys.stdout)
