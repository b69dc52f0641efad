"""Runs hooks of pre-commit-hooks, and pre-commit's pygrep, on cases given as JSON on stdin.

Bytes travel as Latin-1 text. A case with `content` is one file, written before the hook runs.
"""
import contextlib
import importlib
import io
import json
import os
import sys
import warnings

MODULES = {
    'name-tests-test': 'pre_commit_hooks.tests_should_end_in_test',
    'pygrep': 'pre_commit.languages.pygrep',
    'trailing-whitespace': 'pre_commit_hooks.trailing_whitespace_fixer',
}


def run(case):
    name = MODULES.get(case['id'], 'pre_commit_hooks.' + case['id'].replace('-', '_'))
    module = importlib.import_module(name)
    path = case['files'][0] if 'content' in case else None
    if path:
        with open(path, 'wb') as file:
            file.write(case['content'].encode('latin1'))
    args = case['args']
    if case['id'] == 'pygrep':
        args = [*args[1:], '--', args[0]]

    captured.seek(0)
    captured.truncate()
    crashed = False
    with contextlib.redirect_stderr(sys.stdout):
        try:
            code = int(module.main([*args, *case['files']]))
        except SystemExit as stop:
            code = stop.code
        except Exception:
            code, crashed = 1, True
    sys.stdout.flush()
    if case['id'] == 'check-yaml':
        # Its loader would carry unfinished work and the YAML version over to the next file.
        loader = module.yaml.constructor
        if loader.state_generators or loader.deep_construct or '%YAML' in case.get('content', ''):
            importlib.reload(module)

    result = {'code': code, 'crashed': crashed, 'output': captured.getvalue().decode('latin1')}
    if path:
        with open(path, 'rb') as file:
            result['content'] = file.read().decode('latin1')
        os.remove(path)
    return result


warnings.showwarning = lambda *_: None
captured = io.BytesIO()
sys.stdout = io.TextIOWrapper(captured, encoding='utf-8', write_through=True)
json.dump([run(case) for case in json.load(sys.stdin)], sys.__stdout__)
