"""A fork server for one console script. protocol.ts describes what it says and hears.

It imports the tool once and never runs it. Each run is a forked child, so nothing that a run
does can reach the next; only what the imports saw can go stale.
"""

import binascii
import gc
import importlib.util
import json
import os
import re
import select
import sys
import types
import warnings

# The shell that starts this process sets these.
FROM_SHELL = ("PWD", "OLDPWD", "SHLVL", "_")

requests = os.fdopen(3, "rb")
replies = os.fdopen(os.dup(1), "wb")
setup = json.loads(requests.readline())


def main():
    if sys.version_info < (3, 8):
        abandon("Python is older than 3.8")
    if not getattr(sys.flags, "safe_path", False):
        sys.path[0] = os.path.dirname(os.path.realpath(setup["script"]))
    child, relay, writes = sibling("child"), sibling("relay"), sibling("written_files")
    tracker = sibling("dependency_tracker").DependencyTracker()
    env = None
    for line in requests:
        request = json.loads(line)
        if env is not None and not tracker.unchanged(env, request["env"]):
            return send(type="stale")
        adopt(env, request["env"])
        if env is None:
            load(tracker)
            code = child.prepare(setup["script"])
        env = request["env"]
        send(type="started")
        if request.get("loadOnly"):
            send(type="done", exitCode=0, memoryBytes=memory())
            continue
        send(type="wrote")
        args = request["args"]
        report = fork(request, lambda to: child.run(code, args, writes.WrittenFiles(), to), relay)
        if report:
            preload(report, tracker)


def sibling(name):
    """A module beside this file, loaded where no import of the tool's can find it."""
    module = types.ModuleType("hookd_" + name)
    with open(os.path.join(os.path.dirname(__file__), name + ".py"), "rb") as file:
        exec(compile(file.read(), file.name, "exec"), vars(module))
    return module


def adopt(previous, env):
    """Apply only what differs from the last caller's, so that what an import has set stays."""
    if previous is None:
        previous = {n: os.environ.get(n) for n in (*FROM_SHELL, *env) if n != "LC_CTYPE"}
        previous["LC_CTYPE"] = env.get("LC_CTYPE")  # Python may have replaced a C locale.
    for name in {*previous, *env}:
        if previous.get(name) == env.get(name):
            continue
        if name in env:
            os.environb[name.encode()] = env[name].encode()
        else:
            os.environb.pop(name.encode(), None)


def load(tracker):
    """Import the tool with the same kind of output that its runs will have."""
    reader, writer = open_output()
    os.set_blocking(writer, False)
    os.dup2(writer, 1)
    os.dup2(writer, 2)
    os.close(writer)
    sys.stdout.reconfigure(line_buffering=os.isatty(1))
    sys.argv[:] = [setup["script"]]
    module, *optional = setup["modules"]
    gc.disable()
    try:
        with tracker.watching([setup["script"], *setup["watch"]]):
            importlib.import_module(module)
            if setup["plugins"]:
                optional += sibling("plugins").discover(setup["plugins"])
            if setup["tool"] == "codespell":
                sibling("dictionaries").remember()
            for name in optional:
                if importlib.util.find_spec(name):
                    importlib.import_module(name)
        sys.stdout.flush()
        sys.stderr.flush()
    except BaseException as error:
        abandon("importing it fails with " + type(error).__name__, tracker.paths())
    if select.select([reader], [], [], 0.005 if setup["terminal"] else 0)[0]:
        abandon("it prints something as it is imported", tracker.paths())
    if tracker.cold_reason:
        abandon(tracker.cold_reason, tracker.paths())
    gc.freeze()
    gc.enable()


def open_output():
    if not setup["terminal"]:
        return os.pipe()
    import termios

    reader, writer = os.openpty()
    modes = termios.tcgetattr(writer)
    modes[1] &= ~termios.OPOST  # Or every newline would gain a carriage return.
    termios.tcsetattr(writer, termios.TCSANOW, modes)
    return reader, writer


def fork(request, run, relay):
    """Run the tool in a child and relay its output. Returns its report, if it made one."""
    output, output_writer = open_output()
    stdout, stdout_writer = os.pipe()
    reports, report_writer = os.pipe()
    stdin_reader, stdin = os.pipe()
    ours = (output, stdout, reports, stdin, requests.fileno(), replies.fileno())
    theirs = (output_writer, stdout_writer, stdin_reader)
    pid = os.fork()
    if pid == 0:
        if request.get("input"):
            os.dup2(stdin_reader, 0)
        os.dup2(stdout_writer if request.get("separate") else output_writer, 1)
        os.dup2(output_writer, 2)
        close(*ours, *theirs)
        run(report_writer)
    close(*theirs, report_writer)

    def send_stdout(chunk):
        send(type="stdout", base64=binascii.b2a_base64(chunk, newline=False).decode())

    child = relay.Child(pid, stdin, binascii.a2b_base64(request.get("input", "")))
    report = child.relay({output: write, stdout: send_stdout}, reports)
    exit_code = report["exitCode"] if report else child.exit_code()
    writes = {key: report and report[key] for key in ("written", "replaced")}
    send(type="done", exitCode=exit_code, memoryBytes=memory(), **writes)
    # The system takes a while to clear a process away, and nobody need wait for that.
    child.exit_code()
    close(output, stdout, reports)
    return report


def close(*descriptors):
    for descriptor in descriptors:
        os.close(descriptor)


def preload(report, tracker):
    """Do ahead of the next run what this one had to do and every run would do alike."""
    if not report["modules"] and not report["patterns"]:
        return
    with tracker.watching([]), warnings.catch_warnings():
        # What warns is left to the runs, so that each of them shows the warning.
        warnings.simplefilter("error")
        for action, arguments in (
            *((importlib.import_module, [name]) for name in report["modules"]),
            *((re.compile, pattern) for pattern in report["patterns"]),
        ):
            try:
                action(*arguments)
            except Exception:
                pass
    gc.freeze()


def memory():
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    try:
        with open("/proc/self/statm") as file:
            return int(file.read().split()[1]) * resource.getpagesize()
    except OSError:
        return peak if sys.platform == "darwin" else peak * 1024


def abandon(reason, files=()):
    send(type="not-reusable", reason=reason, files=list(files), abandoned=True)
    os._exit(0)


def send(**event):
    write((setup["marker"] + json.dumps(event) + "\n").encode())


def write(chunk):
    replies.write(chunk)
    replies.flush()


main()
os._exit(0)
