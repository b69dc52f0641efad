// launcher.pl in C, for Linux: forking Perl takes as long as a small hook does. The two speak the
// protocol that launcher.pl describes, and must behave alike.

#define _GNU_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum { IN, OUT, ERR, STREAMS };
enum { STDIO, UMASK, NICE, CWD, ARGC, ARGV };
enum { CHUNK = 1 << 16, CANNOT_START = 126 };
/** A process id is held back this long, so that a quick program wakes the daemon only once. */
enum { HOLD_MS = 5 };
enum { TICK_MS = 10 };

typedef struct Job {
  struct Job *next;
  uint32_t id;
  pid_t pid;
  /** Our ends of its streams, or -1. */
  int ends[STREAMS];
  char *request, *input, *input_end;
  int code;
  /** Zero until the program has exited. */
  long ended_at, heard_at;
} Job;

static Job *jobs;
static size_t job_count;
static long held_since, drain_ms, longest_drain_ms;

/** Our parent is gone. Its hooks must not go on writing while someone else restores the work tree. */
static _Noreturn void quit(void) {
  for (Job *job = jobs; job; job = job->next) kill(-job->pid, SIGKILL);
  _exit(0);
}

static void *allocate(size_t bytes) {
  void *memory = malloc(bytes);
  if (!memory) quit();
  return memory;
}

static long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1 + time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

static void reply(char type, uint32_t id, const char *body, size_t length) {
  uint32_t head[] = {id, htonl(length)};
  putchar(type);
  fwrite(head, sizeof head, 1, stdout);
  fwrite(body, 1, length, stdout);
  held_since = type != 'p' ? -HOLD_MS : held_since ? held_since : now();
}

static void reply_number(char type, uint32_t id, int number) {
  char text[16];
  reply(type, id, text, sprintf(text, "%d", number));
}

static void shut(int *descriptor) {
  if (*descriptor >= 0) close(*descriptor);
  *descriptor = -1;
}

static int open_pipe(int *reader, int *writer) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC)) return 0;
  *reader = ends[0], *writer = ends[1];
  return 1;
}

static int open_pty(int *master, int *slave) {
  int flags = O_RDWR | O_NOCTTY | O_CLOEXEC;
  struct termios mode;
  if ((*master = posix_openpt(flags)) >= 0 && !unlockpt(*master) && (*slave = open(ptsname(*master), flags)) >= 0 &&
      !tcgetattr(*slave, &mode)) {
    // Or every newline would gain a carriage return.
    mode.c_oflag &= ~OPOST;
    if (!tcsetattr(*slave, TCSANOW, &mode)) return 1;
  }
  shut(master), shut(slave);
  return 0;
}

static int open_streams(Job *job, const char *stdio, int theirs[STREAMS]) {
  int *ours = job->ends;
  return ((!strcmp(stdio, "pty") && open_pty(ours + OUT, theirs + OUT)) || open_pipe(ours + OUT, theirs + OUT)) &&
         (strcmp(stdio, "separate") || open_pipe(ours + ERR, theirs + ERR)) &&
         (job->input < job->input_end ? open_pipe(theirs + IN, ours + IN) && !fcntl(ours[IN], F_SETFL, O_NONBLOCK)
                                      : (theirs[IN] = open("/dev/null", O_RDONLY | O_CLOEXEC)) >= 0);
}

/** Returns the child's id. Until it has called `exec` it shares our memory, and we wait. */
static pid_t start_process(char **fields, char **variables, const int theirs[STREAMS]) {
  pid_t pid = vfork();
  if (pid != 0) return pid;
  setpgid(0, 0);
  sigset_t none;
  sigemptyset(&none);
  signal(SIGPIPE, SIG_DFL);
  sigprocmask(SIG_SETMASK, &none, NULL);
  for (int stream = IN; stream < STREAMS; stream++) dup2(theirs[theirs[stream] < 0 ? OUT : stream], stream);
  umask(atoi(fields[UMASK]));
  if (atoi(fields[NICE])) setpriority(PRIO_PROCESS, 0, atoi(fields[NICE]));
  if (chdir(fields[CWD])) {
    dprintf(ERR, "Cannot enter %s: %s\n", fields[CWD], strerror(errno));
  } else {
    execvpe(fields[ARGV], fields + ARGV, variables);
    dprintf(ERR, "Cannot start %s: %s\n", fields[ARGV], strerror(errno));
  }
  _exit(CANNOT_START);
}

/** The fields up to the last argument, a null, the variables as NAME=value, and another null. */
static char **split_fields(char *text, char *end, char ***variables) {
  size_t count = 0;
  for (char *at = text; at <= end; at += strlen(at) + 1) count++;
  char **fields = allocate((count + 2) * sizeof *fields), **to = fields;
  for (; to - fields < ARGV || to - fields < ARGV + atoi(fields[ARGC]); text += strlen(text) + 1) *to++ = text;
  *to++ = NULL;
  for (*variables = to; text <= end; text += strlen(text) + 1) {
    text[strlen(text)] = '=';
    *to++ = text;
  }
  *to = NULL;
  return fields;
}

/** The daemon writes each request whole, so the rest of one is never long in coming. */
static void read_exactly(char *to, size_t length) {
  for (ssize_t count; length > 0; to += count, length -= count) {
    if ((count = read(IN, to, length)) <= 0) quit();
  }
}

static void take_request(void) {
  uint32_t head[3];
  read_exactly((char *)head, sizeof head);
  size_t text_length = ntohl(head[1]), input_length = ntohl(head[2]);
  char *text = allocate(text_length + 1 + input_length), *input = text + text_length + 1, **variables;
  read_exactly(text, text_length);
  text[text_length] = 0;
  read_exactly(input, input_length);

  Job *job = allocate(sizeof *job);
  *job = (Job){jobs, head[0], -1, {-1, -1, -1}, text, input, input + input_length, 0, 0, 0};
  char **fields = split_fields(text, text + text_length, &variables);
  int theirs[] = {-1, -1, -1};
  if (open_streams(job, fields[STDIO], theirs) && (job->pid = start_process(fields, variables, theirs)) > 0) {
    jobs = job, job_count++;
    reply_number('p', job->id, job->pid);
  } else {
    char said[1024];
    snprintf(said, sizeof said, "Cannot start %.900s: %s\n", fields[ARGV], strerror(errno));
    reply(strcmp(fields[STDIO], "separate") ? 'o' : 'e', job->id, said, strlen(said));
    reply_number('x', job->id, CANNOT_START);
    for (int stream = IN; stream < STREAMS; stream++) shut(job->ends + stream);
    free(text), free(job);
  }
  for (int stream = IN; stream < STREAMS; stream++) shut(theirs + stream);
  free(fields);
}

static void take_signal(int signals) {
  struct signalfd_siginfo info;
  if (read(signals, &info, sizeof info) > 0 && info.ssi_signo == SIGTERM) quit();
  for (int status, pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
    for (Job *job = jobs; job; job = job->next) {
      if (job->pid != pid || job->ended_at) continue;
      job->code = WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
      job->ended_at = job->heard_at = now();
    }
  }
}

static void pump(Job *job, const struct pollfd ready[STREAMS]) {
  static char chunk[CHUNK];
  for (int stream = OUT; stream <= ERR; stream++) {
    if (!ready[stream].revents) continue;
    job->heard_at = now();
    ssize_t count = read(job->ends[stream], chunk, CHUNK);
    if (count > 0) reply(stream == OUT ? 'o' : 'e', job->id, chunk, count);
    else shut(job->ends + stream);
  }
  if (ready[IN].revents) {
    ssize_t count = write(job->ends[IN], job->input, job->input_end - job->input);
    if (count < 0 ? errno != EAGAIN : (job->input += count) == job->input_end) shut(job->ends + IN);
  }
}

/** Something that the program started may still hold its output open: stop at the first silence. */
static int is_over(const Job *job) {
  if (job->ends[OUT] < 0 && job->ends[ERR] < 0) return 1;
  // Looked at afresh: time spent waiting for a busy daemon is not the job's silence.
  struct pollfd outputs[] = {{job->ends[OUT], POLLIN, 0}, {job->ends[ERR], POLLIN, 0}};
  if (poll(outputs, 2, 0) == 0) return now() - job->heard_at >= drain_ms || now() - job->ended_at >= longest_drain_ms;
  // With no writer left, what remains is the program's own, and finite.
  return !((outputs[0].revents | outputs[1].revents) & POLLHUP) && job->heard_at - job->ended_at >= longest_drain_ms;
}

static void turn(int signals) {
  struct pollfd polled[2 + STREAMS * job_count], *next = polled + 2;
  polled[0] = (struct pollfd){IN, POLLIN, 0};
  polled[1] = (struct pollfd){signals, POLLIN, 0};
  int timeout = -1;
  for (Job *job = jobs; job; job = job->next) {
    for (int stream = IN; stream < STREAMS; stream++) {
      *next++ = (struct pollfd){job->ends[stream], stream == IN ? POLLOUT : POLLIN, 0};
    }
    if (job->ended_at) timeout = TICK_MS;
  }
  poll(polled, next - polled, held_since ? HOLD_MS : timeout);

  if (polled[1].revents) take_signal(signals);
  next = polled + 2;
  for (Job **link = &jobs, *job; (job = *link); next += STREAMS) {
    pump(job, next);
    if (!job->ended_at || !is_over(job)) {
      link = &job->next;
      continue;
    }
    reply_number('x', job->id, job->code);
    for (int stream = IN; stream < STREAMS; stream++) shut(job->ends + stream);
    *link = job->next, job_count--;
    free(job->request), free(job);
  }
  if (polled[0].revents) take_request();
  if (held_since && now() - held_since >= HOLD_MS) {
    if (fflush(stdout)) quit();
    held_since = 0;
  }
}

int main(int count, char **words) {
  if (count < 3) return 2;
  drain_ms = atof(words[1]) * 1000;
  longest_drain_ms = atof(words[2]) * 1000;
  sigset_t wanted;
  sigemptyset(&wanted);
  sigaddset(&wanted, SIGCHLD);
  sigaddset(&wanted, SIGTERM);
  sigprocmask(SIG_BLOCK, &wanted, NULL);
  signal(SIGPIPE, SIG_IGN);
  int signals = signalfd(-1, &wanted, SFD_CLOEXEC);
  while (signals >= 0) turn(signals);
  return 1;
}
