// relay.pl in C, for Linux: starting Perl is a third of what a warm commit costs. The two take the
// same arguments and must behave alike. scripts/postinstall.js compiles this where it can.

#define _GNU_SOURCE
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { NODE = 1, ROOT, CWD, OPTIONS, HAS_STDIN, EVENT, ARGS };
enum { ACCEPT_MS = 1500, SILENCE_MS = 20000, INTERRUPTED = 130 };

/** Always followed by a NUL, once anything has been added. */
typedef struct {
  char *bytes;
  size_t length, room;
} Text;

static char **given;
static int server = -1;
static Text input, unread;
static volatile sig_atomic_t cancelled;

static _Noreturn void fail(const char *what, const char *name, const char *remedy) {
  dprintf(2, "hookd: error: cannot %s %s: %s\n%s", what, name, strerror(errno), remedy);
  exit(1);
}

static char *reserve(Text *text, size_t more) {
  if (text->length + more >= text->room) {
    text->room = 2 * (text->length + more) + 1;
    if (!(text->bytes = realloc(text->bytes, text->room))) fail("allocate", "memory", "");
  }
  return text->bytes + text->length;
}

static void add_bytes(Text *text, const char *bytes, size_t length) {
  memcpy(reserve(text, length), bytes, length);
  text->bytes[text->length += length] = 0;
}

static void add(Text *text, const char *string) { add_bytes(text, string, strlen(string)); }

static void add_number(Text *text, const char *before, uintmax_t number) {
  add(text, before);
  text->length += sprintf(reserve(text, 24), "%ju", number);
}

static void add_json(Text *text, const char *before, const char *bytes, size_t length) {
  add(text, before);
  char *to = reserve(text, 6 * length + 2);
  *to++ = '"';
  for (const char *end = bytes + length; bytes < end; bytes++) {
    unsigned char byte = *bytes;
    if (byte == '"' || byte == '\\' || byte < ' ') to += sprintf(to, "\\u%04x", byte);
    else *to++ = byte;
  }
  text->length = to - text->bytes;
  add(text, "\"");
}

static void add_base64(Text *text, const unsigned char *bytes, size_t length) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t bit = 0; bit < 8 * length; bit += 6) {
    // The last digit may take bits of the NUL that follows.
    unsigned pair = bytes[bit / 8] << 8 | bytes[bit / 8 + 1];
    add_bytes(text, digits + (pair >> (10 - bit % 8) & 63), 1);
  }
}

static int is_ready(int descriptor, short events, int milliseconds) {
  struct pollfd wanted = {.fd = descriptor, .events = events};
  int count;
  while ((count = poll(&wanted, 1, milliseconds)) < 0 && errno == EINTR) continue;
  return count > 0;
}

/** False at the end, on an error, or after that long a silence. */
static int read_more(int descriptor, Text *text, int milliseconds) {
  if (!is_ready(descriptor, POLLIN, milliseconds)) return 0;
  size_t most = text->length + 1024;
  ssize_t count = read(descriptor, reserve(text, most), most);
  text->bytes[text->length += count > 0 ? count : 0] = 0;
  return count > 0;
}

static int write_all(int descriptor, const char *bytes, size_t length, int milliseconds) {
  while (length > 0) {
    ssize_t count = write(descriptor, bytes, length);
    if (count >= 0) bytes += count, length -= count;
    else if (errno != EINTR && (errno != EAGAIN || !is_ready(descriptor, POLLOUT, milliseconds))) return 0;
  }
  return 1;
}

static _Noreturn void hand_over(const char *outcome) {
  int is_lost = !strcmp(outcome, "lost");
  if (cancelled && !is_lost) exit(INTERRUPTED);
  if (input.length > 0 && !is_lost) {
    int copy = memfd_create("stdin", MFD_CLOEXEC);
    if (copy < 0 || !write_all(copy, input.bytes, input.length, -1) || lseek(copy, 0, SEEK_SET) || dup2(copy, 0)) {
      fail("write", "a temporary file", "");
    }
  }
  signal(SIGPIPE, SIG_DFL);
  Text script = {0};
  add(&script, given[ROOT]);
  add(&script, "/dist/daemon/cli/main.js");
  // Six words take the place of our six, and the hook's own arguments still follow.
  char *words[] = {given[NODE], script.bytes, "hook", (char *)outcome, given[OPTIONS], given[EVENT]};
  memcpy(given + NODE, words, sizeof words);
  execv(given[NODE], given + NODE);
  fail("run", given[NODE], "Run `hookd install` again.\n");
}

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

/** The same number as daemon/server/address.ts names the socket by. */
static uint64_t socket_number(void) {
  Text spelled = {0}, name = {0};
  const char *own = variable("HOOKD_HOME"), *state = variable("XDG_STATE_HOME"), *home = variable("HOME");
  add(&spelled, own ? own : state ? state : home ? home : ".");
  add(&spelled, own ? "/" : state ? "/hookd/" : "/.local/state/hookd/");
  if (*spelled.bytes != '/' || strstr(spelled.bytes, "/./") || strstr(spelled.bytes, "/../")) hand_over("untried");
  for (const char *at = spelled.bytes; at[1]; at++) {
    if (at[0] != '/' || at[1] != '/') add_bytes(&name, at, 1);
  }
  add(&name, "\n");
  add(&name, given[ROOT]);
  uint64_t hash = 0;
  for (size_t at = 0; at < name.length; at++) hash = (hash * 61 + (unsigned char)name.bytes[at]) % 140737488355213;
  return hash;
}

static void knock(void) {
  uintmax_t number = socket_number();
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  int length = sprintf(address.sun_path, "/tmp/hookd-%ju", (uintmax_t)getuid());
  struct stat folder;
  if (lstat(address.sun_path, &folder)) hand_over("absent");
  if (!S_ISDIR(folder.st_mode) || folder.st_uid != getuid() || folder.st_mode & 077) hand_over("declined");
  sprintf(address.sun_path + length, "/%ju.sock", number);

  if ((server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) < 0) hand_over("declined");
  // EAGAIN: a frozen daemon's backlog is full.
  if (connect(server, (struct sockaddr *)&address, sizeof address)) hand_over(errno == EAGAIN ? "declined" : "absent");
  write_all(server, "k0\n", 3, ACCEPT_MS);
}

static void add_params(Text *body) {
  add_json(body, "\"cwd\":", given[CWD], strlen(given[CWD]));
  mode_t mask = umask(0);
  umask(mask);
  add_number(body, ",\"umask\":", mask);
  add_number(body, ",\"pid\":", getpid());
  struct stat here = {0}, top = {0};
  stat(".", &here);
  stat("/", &top);
  add_number(body, ",\"view\":\"", here.st_dev);
  add_number(body, ":", here.st_ino);
  add_number(body, " ", top.st_dev);
  add_number(body, ":", top.st_ino);
  add_json(body, "\",\"event\":", given[EVENT], strlen(given[EVENT]));

  add(body, ",\"args\":[");
  for (char **arg = given + ARGS; *arg; arg++) add_json(body, arg > given + ARGS ? "," : "", *arg, strlen(*arg));
  add(body, "],\"options\":[");
  for (const char *line = given[OPTIONS], *end; *line; line = *end ? end + 1 : end) {
    end = strchrnul(line, '\n');
    add_json(body, line > given[OPTIONS] ? "," : "", line, end - line);
  }
  add(body, "],\"env\":{");
  const char *comma = "";
  for (char **entry = environ; *entry; entry++) {
    const char *equals = strchr(*entry, '=');
    if (!equals) continue;
    add_json(body, comma, *entry, equals - *entry);
    add_json(body, ":", equals + 1, strlen(equals + 1));
    comma = ",";
  }
  add(body, "}");

  if (*given[HAS_STDIN]) {
    while (read_more(0, &input, -1)) continue;
    add(body, ",\"stdin\":\"");
    add_base64(body, (unsigned char *)input.bytes, input.length);
    add(body, "\"");
  }
  struct winsize size;
  if (!ioctl(1, TIOCGWINSZ, &size)) add_number(body, ",\"columns\":", size.ws_col ? size.ws_col : 80);
}

static Text call_frame(void) {
  Text body = {0}, frame = {0};
  add(&body, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"hook.event\",\"params\":{");
  add_params(&body);
  add(&body, "}}");
  add_number(&frame, "c", body.length);
  add(&frame, "\n");
  add_bytes(&frame, body.bytes, body.length);
  return frame;
}

static void cancel(int signal_number) {
  (void)signal_number;
  int error = errno;
  if (!cancelled) shutdown(server, SHUT_WR);
  cancelled = 1;
  errno = error;
}

/** Acts on the first frame, if all of it has come. */
static int take_frame(void) {
  if (unread.length < 3) return 0;
  char *data;
  size_t length = strtoul(unread.bytes + 1, &data, 10);
  if (*data++ != '\n' || (size_t)(unread.bytes + unread.length - data) < length) return 0;
  char type = *unread.bytes;
  if (type == 'o' || type == 'e') write_all(type == 'o' ? 1 : 2, data, length, -1);
  if (type == 'x' || type == 'd') data[length] = 0;
  if (type == 'x') exit(cancelled ? INTERRUPTED : length > 0 && strspn(data, "0123456789") == length ? atoi(data) : 1);
  if (type == 'd') hand_over(strcmp(data, "retiring") ? "declined" : "absent");
  unread.length -= data + length - unread.bytes;
  memmove(unread.bytes, data + length, unread.length + 1);
  return 1;
}

int main(int count, char **words) {
  if (count < ARGS) return 2;
  given = words;
  signal(SIGPIPE, SIG_IGN);
  knock();
  Text call = call_frame();

  // The request itself goes out only once the daemon has shown that it is awake. So a frozen one
  // never gets it, and cannot run it later.
  while (unread.length < 3 && read_more(server, &unread, ACCEPT_MS)) continue;
  if (unread.length < 3 || strncmp(unread.bytes, "h0\n", 3)) hand_over("declined");

  // From here a signal asks the daemon to stop, and we stay until it has put the files back.
  static const int stops[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  for (size_t at = 0; at < sizeof stops / sizeof *stops; at++) signal(stops[at], cancel);
  pid_t parent = getppid();
  // A daemon that has not got the whole call cannot have run it.
  if (!write_all(server, call.bytes, call.length, SILENCE_MS)) hand_over("declined");

  for (;;) {
    while (take_frame()) continue;
    // If git is killed and we are not, nobody is waiting for the verdict.
    if (getppid() != parent) cancel(0);
    if (!read_more(server, &unread, SILENCE_MS)) hand_over("lost");
  }
}
