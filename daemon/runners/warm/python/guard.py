"""Stops an import that cannot be done ahead of a run, before it has any effect outside the process.

The tool then runs cold, so that the effect happens once, and at its usual time.
"""

import contextlib
import gc
import os
import signal
import sys

from callers import culprit
from file_guards import FILE_CHANGES, FileChanges, OwnCode
from run_inputs import guarding_run_inputs
from spies import listening, observing

ACTIONS = {
    event: action
    for action, events in {
        "starts a program": "subprocess.Popen os.system os.fork os.forkpty os.posix_spawn os.exec",
        "starts a thread": "_thread.start_new_thread _thread.start_joinable_thread",
        "sends a signal": "os.kill os.killpg signal.pthread_kill",
        "uses the network": """socket.connect socket.sendto socket.sendmsg socket.getaddrinfo
            socket.gethostbyname syslog.syslog""",
    }.items()
    for event in events.split()
}
exit_now = os._exit


@contextlib.contextmanager
def guarding(subject, sinks, step_back):
    """`step_back` is given a reason, and must call `exit_now`: an import could catch an error."""

    def refuse(action):
        step_back(
            f"{culprit() or subject} {action} as it is imported; "
            "it can be kept warm once that is moved into a function"
        )

    def refuse_own_code(path):
        step_back(
            f"{culprit() or subject} loads {path}, which is not part of an installed package; "
            "install that, and not as editable, to have it kept warm"
        )

    descriptors, threads = open_descriptors(), count_threads()
    try:
        with contextlib.ExitStack() as stack:
            for context in (
                guarding_run_inputs(refuse),
                listening(ACTIONS, lambda event, _: refuse(ACTIONS[event])),
                listening(["open", *FILE_CHANGES], FileChanges(refuse)),
                listening(["open", "exec", "compile", "import"], OwnCode(refuse_own_code)),
                observing(os, "_exit", lambda _: refuse("exits")),
            ):
                stack.enter_context(context)
            yield
    except SystemExit:
        refuse("exits")
    except BaseException as error:
        step_back(f"importing {subject} fails with {type(error).__name__}; see what it prints")
    if sinks.take_printed():
        refuse("prints something")
    if count_threads() > threads:
        refuse("starts a thread")
    if signal.getitimer(signal.ITIMER_REAL)[0] or signal.getsignal(signal.SIGCHLD):
        refuse("sets an alarm or a handler for SIGCHLD")
    # Runs would share its position, and each would go on reading where the last had stopped.
    if open_descriptors() - descriptors and (gc.collect(), open_descriptors() - descriptors)[1]:
        refuse("opens a file and leaves it open")


def open_descriptors():
    return set(os.listdir("/dev/fd"))


def count_threads():
    """On Linux this counts those of native code too."""
    try:
        return len(os.listdir("/proc/self/task"))
    except OSError:
        return len(sys._current_frames())
