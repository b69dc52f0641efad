"""What a run tells the server. Processes that the tool forks tell it nothing."""

import json
import os

from guard import exit_now
from written_files import WrittenFiles

# These commands of git never prompt, and running one twice does no harm.
GIT_QUERIES = set(
    """blame cat-file check-attr check-ignore describe diff diff-files diff-index diff-tree
    for-each-ref grep log ls-files ls-tree merge-base rev-list rev-parse show show-ref status
    var version --version""".split()
)
# These may ask for a password or a passphrase.
GIT_PROMPTS = set("clone commit credential fetch lfs ls-remote pull push submodule".split())


class Report:
    def __init__(self, descriptor, setup):
        self._descriptor, self._pid = descriptor, os.getpid()
        self._is_manager = setup["isManager"]
        self._written = WrittenFiles(trusts_native_code=setup["isKnown"])
        self._reached_out = False
        self._is_unknown = not (setup["isKnown"] or setup["isManager"])
        self._has_terminal = os.isatty(2)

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
            # Going on would fail, and the user's retry would repeat the tool's first part as well.
            reason = "it prompts on the terminal, which a warm tool cannot open"
            self._step_back(reason, even_if_repeated=self._has_terminal)

    def note_action(self, event, args):
        if event == "os.exec" and self._is_manager:
            return
        if event == "os.exec":
            # A search of PATH tries each folder in turn.
            name = os.path.isfile(args[0]) and os.path.basename(os.fsdecode(args[0]))
            return name and self._step_back(f"it only starts {name}, which is a native program")
        if event in ("subprocess.Popen", "os.system") and self._is_unknown:
            name = os.path.basename(os.fsdecode(args[0])) if event != "os.system" else "sh"
            command = git_command(args[1]) if name == "git" else None
            if command in GIT_QUERIES:
                return
            if command in GIT_PROMPTS or name != "git":
                self._step_back(f"it starts {name}, which could not prompt or outlive a warm tool")
        self._reached_out = True

    def _step_back(self, reason, even_if_repeated=False):
        """Later runs are cold. So is this one, if starting again would do nothing twice."""
        if os.getpid() != self._pid:
            return
        if not even_if_repeated and (self._reached_out or not self._written.is_untouched()):
            return self._send(coldReason=reason)
        os.closerange(1, 3)
        self._send(b"\n", coldReason=reason, abandoned=True)
        exit_now(1)

    def _send(self, ending=b"", **fields):
        unsent = json.dumps(fields).encode() + b"\0" + ending
        while unsent:
            unsent = unsent[os.write(self._descriptor, unsent) :]


def git_command(argv):
    """The word that follows git's own options."""
    words = map(os.fsdecode, argv[1:])
    for word in words:
        if word in ("-c", "-C"):
            next(words, None)
        elif word == "--version" or not word.startswith("-"):
            return word
    return None
