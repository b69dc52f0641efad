"""What a run tells the server. Processes that the tool forks tell it nothing."""

import json
import os
import sys

from guard import exit_now
from written_files import WrittenFiles


class Report:
    def __init__(self, descriptor, setup):
        self._descriptor, self._pid = descriptor, os.getpid()
        self._is_manager = setup["isManager"]
        self._written = WrittenFiles(trusts_native_code=setup["isKnown"])
        self._reached_out = False
        self._may_prompt = os.isatty(2) and not (setup["isKnown"] or setup["isManager"])

    def end(self, exit_code):
        try:
            if os.getpid() == self._pid:
                written = {"written": self._written.result(), "replaced": self._written.replaced}
                os.closerange(1, 3)
                self._send(b"\n", exitCode=exit_code, **written)
        finally:
            exit_now(exit_code)

    def note_open(self, _, args):
        if args[0] == "/dev/tty":
            self._step_back("it prompts on the terminal, which a warm tool cannot open")

    def note_action(self, event, args):
        if event == "os.exec" and self._is_manager:
            return
        if event == "os.exec":
            # A search of PATH tries each folder in turn.
            name = os.path.isfile(args[0]) and os.path.basename(os.fsdecode(args[0]))
            return name and self._step_back(f"it only starts {name}, which is a native program")
        if event in ("subprocess.Popen", "os.system") and self._may_prompt:
            name = os.path.basename(os.fsdecode(args[0])) if event != "os.system" else "sh"
            if name != "git" and args[0] != sys.executable:
                self._step_back(f"it starts {name}, which could not prompt from a warm tool")
        self._reached_out = True

    def _step_back(self, reason):
        """Later runs are cold. So is this one, if starting again would do nothing twice."""
        if os.getpid() != self._pid:
            return
        if self._reached_out or not self._written.is_untouched():
            return self._send(coldReason=reason)
        os.closerange(1, 3)
        self._send(b"\n", coldReason=reason, abandoned=True)
        exit_now(1)

    def _send(self, ending=b"", **fields):
        unsent = json.dumps(fields).encode() + b"\0" + ending
        while unsent:
            unsent = unsent[os.write(self._descriptor, unsent) :]
