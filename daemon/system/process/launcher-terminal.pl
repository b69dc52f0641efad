# The part of launcher.pl that gives a program a controlling terminal of its own, so that it can open
# /dev/tty to ask for a passphrase. child-terminal.ts joins that terminal to the caller's.

use POSIX ();

my $IS_LINUX = $^O eq 'linux';
my ($TIOCSCTTY, $TIOCSWINSZ, $ONLCR) = $IS_LINUX ? (0x540E, 0x5414, 4) : (0x20007461, 0x80087467, 2);
# More than a pseudo-terminal holds, in reads of 4 KB. It bounds a poll of one that is kept full.
my $MOST_READS = 32;

sub open_terminal {
    my ($size) = @_;
    my ($master, $slave, $name) = open_pty() or return;
    ioctl $slave, $TIOCSWINSZ, my $winsize = pack 'S4', split(/x/, $size), 0, 0;
    fcntl $master, POSIX::F_SETFL, POSIX::O_NONBLOCK;
    # Elsewhere a terminal forgets its settings when the last descriptor closes.
    return { master => $master, name => $name, mode => 'none', $IS_LINUX ? () : (slave => $slave) };
}

sub blocking {
    my ($terminal) = @_;
    fcntl $terminal->{master}, POSIX::F_SETFL, 0;
    return $terminal->{master};
}

# Call in a new process. It becomes the leader of the terminal's session, and the call returns only
# in a child of it, which is in the foreground. The program cannot be the leader itself: when a leader
# exits, the foreground group gets SIGHUP, and with it every job that the program left running.
#
# The launcher gets two lines on $report: the child's pid, and later its wait status.
sub enter_session {
    my ($terminal, $report, $highest_descriptor) = @_;
    POSIX::setsid();
    sysopen my $slave, $terminal->{name}, POSIX::O_RDWR;
    ioctl $slave, $TIOCSCTTY, 0;
    close $slave;
    my $pid = fork // do { print STDERR "Cannot start a process: $!\n"; POSIX::_exit(126) };
    if ($pid == 0) {
        setpgrp 0, 0;
        take_foreground();
        syswrite $report, "$$\n";
        return;
    }
    POSIX::close($_) for grep { $_ != fileno $report } 0 .. $highest_descriptor;
    waitpid $pid, 0;
    syswrite $report, "$?\n";
    take_foreground();
    POSIX::_exit(0);
}

sub take_foreground {
    local $SIG{TTOU} = 'IGNORE';
    sysopen my $tty, '/dev/tty', POSIX::O_RDWR or return;
    POSIX::tcsetpgrp(fileno $tty, $$);
    close $tty;
}

sub note_from_leader {
    my ($child, $lines) = @_;
    for my $number (split /\n/, $lines) {
        if ($child->{group}) { $child->{program_status} = $number }
        else { reply('p', $child->{id}, $child->{group} = $number) }
    }
}

sub await_group {
    my ($child) = @_;
    my $leader = $child->{streams}{leader} or return;
    sysread $leader, my $lines, 64;
    return $lines =~ /\A(\d+)/;
}

# Pass on what the program wrote to its terminal, and whether it wants input.
sub poll_terminal {
    my ($child) = @_;
    my $terminal = $child->{terminal};
    my ($output, $count) = ('');
    for (1 .. $MOST_READS) {
        $count = sysread $terminal->{master}, $output, 4096, length $output or last;
    }
    # Linux answers EIO while nobody has the terminal open. Elsewhere only output shows that it is.
    my $is_closed = !$count && (defined $count || $! == POSIX::EIO);
    $terminal->{is_open} = $IS_LINUX ? !$is_closed : $terminal->{is_open} || length $output;

    # The mode goes first: echo must be off on the caller's terminal before a prompt appears there.
    my $mode = input_mode($terminal);
    reply('m', $child->{id}, $terminal->{mode} = $mode) if $mode ne $terminal->{mode};
    reply('t', $child->{id}, $output) if length $output;
}

sub input_mode {
    my ($terminal) = @_;
    my $settings = POSIX::Termios->new;
    $settings->getattr(fileno $terminal->{master}) or return 'none';
    # A script may turn echo off, prompt and read, and open the terminal afresh for each.
    return 'none' if !$terminal->{is_open} && $settings->getlflag & POSIX::ECHO;
    my $newlines = POSIX::OPOST | $ONLCR;
    return ($settings->getoflag & $newlines) == $newlines ? 'lines' : 'screen';
}

1;
