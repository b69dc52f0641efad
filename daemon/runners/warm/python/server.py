"""The fork server. It imports the tool once and never runs it.

Each run is a forked child, so nothing that a run does can reach the next. Only what the imports
saw can go stale.
"""

import binascii
import os
import resource
import sys

import child
import relay
from channel import Channel
from dependency_tracker import DependencyTracker
from entry import entry_for
from load import load
from output import Sinks, open_output
from variables import Variables


def serve(startup, modules_at_start, has_script_folder, writes_bytecode):
    channel, sinks, tracker = Channel(), Sinks(), DependencyTracker()
    entry = entry_for(channel.setup)
    if has_script_folder:
        sys.path.insert(0, entry.folder)

    request = channel.receive()
    variables = Variables(request["env"])
    sinks.point(bool(request.get("terminal")))
    # A warm-up changes no file, not even one that Python keeps for itself.
    sys.dont_write_bytecode = not writes_bytecode or bool(request.get("loadOnly"))
    load(entry, channel, sinks, tracker, startup, modules_at_start)
    sys.dont_write_bytecode = True

    def run(report_to):
        sys.dont_write_bytecode = not writes_bytecode
        sinks.close()
        child.run(entry.prepare(request["args"]), channel.setup, report_to)

    while True:
        channel.send(type="started")
        if request.get("loadOnly"):
            channel.send(type="done", exitCode=0, memoryBytes=memory())
        else:
            channel.send(type="wrote")
            fork(channel, request, run)
        while True:
            request = channel.receive()
            if request is None or not tracker.files.unchanged():
                return request and channel.send(type="stale")
            was_terminal = os.isatty(1)
            sinks.point(bool(request.get("terminal")))
            if variables.adopt(request["env"], tracker):
                break
            sinks.point(was_terminal)
            channel.send(type="unsuitable")


def fork(channel, request, run):
    """Run the tool in a child and relay its output."""
    output, output_writer = open_output(request.get("terminal"))
    stdout, stdout_writer = os.pipe()
    reports, report_writer = os.pipe()
    stdin_reader, stdin = os.pipe()
    theirs = (output_writer, stdout_writer, stdin_reader)
    pid = os.fork()
    if pid == 0:
        if request.get("input"):
            os.dup2(stdin_reader, 0)
        os.dup2(stdout_writer if request.get("separate") else output_writer, 1)
        os.dup2(output_writer, 2)
        close(output, stdout, reports, stdin, *channel.descriptors, *theirs)
        run(report_writer)
    close(*theirs, report_writer)

    def send_stdout(chunk):
        channel.send(type="stdout", base64=binascii.b2a_base64(chunk, newline=False).decode())

    process = relay.Child(pid, stdin, binascii.a2b_base64(request.get("input", "")))
    report = process.relay({output: channel.write, stdout: send_stdout}, reports)
    if "coldReason" in report:
        abandoned = report.get("abandoned", False)
        channel.send(type="not-reusable", reason=report["coldReason"], files=[], abandoned=abandoned)
    exit_code = report["exitCode"] if "exitCode" in report else process.exit_code()
    writes = {key: report.get(key) for key in ("written", "replaced")}
    channel.send(type="done", exitCode=exit_code, memoryBytes=memory(), **writes)
    # The system takes a while to clear a process away, and nobody need wait for that.
    process.exit_code()
    close(output, stdout, reports)


def close(*descriptors):
    for descriptor in descriptors:
        os.close(descriptor)


def memory():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    try:
        with open("/proc/self/statm") as file:
            return int(file.read().split()[1]) * resource.getpagesize()
    except OSError:
        return peak if sys.platform == "darwin" else peak * 1024
