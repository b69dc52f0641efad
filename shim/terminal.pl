# Joins the caller's terminal to that of one hook, for as long as the hook has its turn. The argument
# is a socket of daemon/system/process/caller-terminal.ts. Keys go out on it as they are, and frames
# come in: `o` holds output, and `m` says how the hook wants its input (none, lines or screen).
#
# The caller starts it, so that it is in git's process group and obeys the shell's job control. It is
# a process of its own so that the terminal's settings are restored even if the caller is killed.

use strict;
use POSIX ();
use Socket qw(AF_UNIX SOCK_STREAM pack_sockaddr_un);

# After each line the hook gets this long to close its terminal, which leaves what else was typed
# ahead to the shell.
my $LINE_PAUSE = 0.1;

socket my $socket, AF_UNIX, SOCK_STREAM, 0 or exit 1;
sysopen my $tty, '/dev/tty', POSIX::O_RDWR or exit 1;
my ($mode, $unread, $is_pausing, $is_cancelled, $must_suspend, $original, $applied) = ('none', '');

$SIG{PIPE} = 'IGNORE';
$SIG{TERM} = sub { exit };
# Git dies of these at once and the shell takes the terminal back. The caller cancels the run, which
# ends the turn; if we left first, the hook would be hung up on instead of being asked to stop.
$SIG{$_} = sub { $is_cancelled = 1; set_mode('none') } for qw(INT QUIT HUP);
$SIG{TSTP} = sub { $must_suspend = 1 };
END { restore() }

connect $socket, pack_sockaddr_un($ARGV[0]) or exit 1;
while (1) {
    suspend() if $must_suspend;
    my $readable = '';
    vec($readable, fileno $socket, 1) = 1;
    vec($readable, fileno $tty, 1) = 1 if $mode ne 'none' && !$is_pausing;
    my $count = select $readable, undef, undef, $is_pausing ? $LINE_PAUSE : undef;
    $is_pausing = 0 if $count == 0;
    next if $count <= 0;
    if (vec $readable, fileno $socket, 1) { read_frames() }
    elsif ($mode ne 'none') { pass_key() }
}

sub read_frames {
    my $count = sysread $socket, $unread, 1 << 16, length $unread;
    exit if !$count && (defined $count || $! != POSIX::EINTR);
    while ($unread =~ /\A(.)(\d+)\n/ && length $unread >= $+[0] + $2) {
        my ($type, $start, $length) = ($1, $+[0], $2);
        my $body = substr substr($unread, 0, $start + $length, ''), $start;
        $type eq 'm' ? set_mode($body) : show($body);
    }
}

sub pass_key {
    my $count = sysread $tty, my $key, 1;
    exit if !$count && (defined $count || $! != POSIX::EINTR);
    syswrite $socket, $key if $count;
    $is_pausing = $key =~ /[\r\n]/;
}

sub show {
    my ($bytes) = @_;
    return if $is_cancelled;
    # This terminal adds a carriage return, as the hook's has already.
    $bytes =~ s/\r\n/\n/g if $mode ne 'screen';
    while (length $bytes) {
        my $count = syswrite $tty, $bytes;
        return if !defined $count && $! != POSIX::EINTR;
        substr $bytes, 0, $count, '' if $count;
    }
}

# The hook's own terminal echoes and edits lines, so this one must not. Signals stay on, so that
# Ctrl-C reaches git.
sub set_mode {
    $is_pausing = 1 if $mode eq 'none';
    $mode = $is_cancelled ? 'none' : $_[0];
    return restore() if $mode eq 'none';
    # In a job that is in the background, this stops us until the shell has lent it the terminal.
    POSIX::tcdrain(fileno $tty);
    $original //= settings();
    my $raw = settings();
    $raw->setlflag($original->getlflag & ~(POSIX::ECHO | POSIX::ECHONL | POSIX::ICANON | POSIX::IEXTEN));
    $raw->setiflag($original->getiflag & ~POSIX::ICRNL);
    $raw->setoflag($original->getoflag & ~($mode eq 'screen' ? POSIX::OPOST : 0));
    $raw->setcc(POSIX::VMIN, 1);
    $raw->setcc(POSIX::VTIME, 0);
    $applied = flags($raw);
    $raw->setattr(fileno $tty, POSIX::TCSANOW);
}

# Ctrl-Z. The shell gets the terminal as it lent it.
sub suspend {
    $must_suspend = 0;
    restore();
    {
        local $SIG{TSTP} = 'DEFAULT';
        kill 'TSTP', $$;
    }
    set_mode($mode);
}

sub restore {
    return if !$original;
    local $SIG{TTOU} = 'IGNORE';
    # If git has died, the shell may have chosen settings of its own by now.
    $original->setattr(fileno $tty, POSIX::TCSANOW) if flags(settings()) eq $applied;
    undef $original;
}

sub settings {
    my $settings = POSIX::Termios->new;
    $settings->getattr(fileno $tty);
    return $settings;
}

sub flags {
    my ($settings) = @_;
    return join ' ', $settings->getiflag, $settings->getoflag, $settings->getlflag;
}
