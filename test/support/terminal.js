// The session's leader stays until the terminal's last user has gone, as a shell would.
const DRIVER = `
import fcntl, os, pty, select, signal, struct, sys, termios
master, slave = pty.openpty()
fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack('4H', 24, int(sys.argv[1]), 0, 0))
done, alive = os.pipe()
leader = os.fork()
if leader == 0:
    os.close(master)
    os.setsid()
    fcntl.ioctl(slave, termios.TIOCSCTTY, 0)
    for stream in range(3):
        os.dup2(slave, stream)
    signal.signal(signal.SIGINT, lambda *_: None)
    child = os.fork()
    if child == 0:
        os.set_inheritable(alive, True)
        os.execvp(sys.argv[2], sys.argv[2:])
    os.close(alive)
    status = os.waitpid(child, 0)[1]
    os.read(done, 1)
    os._exit(os.WEXITSTATUS(status) if os.WIFEXITED(status) else 128 + os.WTERMSIG(status))
os.close(slave)
os.close(alive)
try:
    while True:
        for source in select.select([0, master], [], [])[0]:
            data = os.read(source, 65536)
            if not data:
                raise OSError
            os.write(master if source == 0 else 1, data)
except OSError:
    sys.exit(os.WEXITSTATUS(os.waitpid(leader, 0)[1]))
`;

/** Like `Folder.start`, on a pseudo-terminal. What is written to `stdin` is typed. */
export function onTerminal(folder, argv, { columns = 80, env } = {}) {
  return folder.start(['python3', '-c', DRIVER, String(columns), ...argv], {
    stdio: 'pipe',
    env: { TERM: 'xterm', ...env },
  });
}
