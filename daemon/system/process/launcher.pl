# Starts programs for launcher.ts and relays what they print.
#
# Request: id, length of fields, length of input (32 bits each), NUL-separated fields, input.
#          The first field is the command: start, pause, resume, type or hang-up.
# Reply:   type, id, length, body. Types: p (pid), o (stdout), e (stderr), x (exit code), and for
#          a program with a terminal, t (what it wrote there) and m (how it wants its input).
#
# It loads no modules until a program needs a terminal: every page of memory makes each fork slower.

my ($drain, $longest_drain) = @ARGV;
my (%children, $unread, $highest_descriptor);
my $WNOHANG = 1;
my $PIPE_BUF = 512;
my $LARGEST_PIPE = 1 << 20;

pipe(my $wake_reader, my $wake_writer);
$SIG{CHLD} = sub { syswrite $wake_writer, '.' };
$SIG{PIPE} = 'IGNORE';
$SIG{TERM} = \&quit;

while (1) {
    my ($readable, $writable, $timeout) = ('', '', undef);
    vec($readable, fileno $_, 1) = 1 for \*STDIN, $wake_reader;
    for my $child (values %children) {
        my ($streams, $terminal) = @$child{qw(streams terminal)};
        vec($readable, fileno $streams->{$_}, 1) = 1 for grep { !is_paused($child, $_) } keys %$streams;
        vec($readable, fileno $terminal->{master}, 1) = 1 if $terminal && $terminal->{is_open} && !$child->{paused}{t};
        vec($writable, fileno $child->{stdin}, 1) = 1 if $child->{stdin};
        # Perl defers signal handlers, so a SIGCHLD just before select() would not wake it. Nor does
        # a program that opens its terminal.
        $timeout = 0.002 if !%$streams;
        $timeout //= 0.05;
    }
    my $is_ready = select($readable, $writable, undef, $timeout) > 0;
    # Terminals come first, so that the echo of an answer precedes the output that it led to.
    poll_terminal($_) for grep { $_->{terminal} && $_->{group} && !$_->{paused}{t} } values %children;
    if ($is_ready) {
        sysread $wake_reader, my $ignored, 4096 if vec $readable, fileno $wake_reader, 1;
        pump($_, $readable, $writable) for values %children;
        read_requests() if vec $readable, 0, 1;
    }
    finish_children();
}

sub read_requests {
    my $count = sysread STDIN, $unread, 1 << 20, length $unread;
    quit() if defined $count && $count == 0;
    while (length $unread >= 12) {
        my ($id, $fields, $input) = unpack 'NNN', $unread;
        last if length $unread < 12 + $fields + $input;
        my $request = substr $unread, 0, 12 + $fields + $input, '';
        obey($id, substr($request, 12 + $fields), split /\0/, substr($request, 12, $fields), -1);
    }
}

sub obey {
    my ($id, $input, $command, @fields) = @_;
    return start($id, $input, @fields) if $command eq 'start';
    my ($child) = grep { $_->{id} == $id } values %children or return;
    $child->{paused}{ $fields[0] } = $command eq 'pause' if $command eq 'pause' || $command eq 'resume';
    syswrite $child->{terminal}{master}, $input if $command eq 'type' && $child->{terminal};
    delete $child->{terminal} if $command eq 'hang-up';
}

sub start {
    my ($id, $input, $stdio, $terminal_size, $umask, $nice, $cwd, $argc, @rest) = @_;
    my @argv = splice @rest, 0, $argc;
    my (%streams, $stdin, $child_in, $child_out, $child_err, $leader_out);
    ($streams{o}, $child_out) = open_output_pty() if $stdio eq 'pty';
    my $terminal = $terminal_size && eval { require(__FILE__ =~ s/\.pl\z/-terminal.pl/r) } && open_terminal($terminal_size);
    my $ready = ($child_out || pipe($streams{o}, $child_out))
        && ($stdio ne 'separate' || pipe($streams{e}, $child_err))
        && (!$terminal || pipe($streams{leader}, $leader_out))
        && (length $input ? pipe($child_in, $stdin) : open($child_in, '<', '/dev/null'));
    # A session's leader never calls exec, so it has to be told which descriptors to close.
    for my $handle (grep { $_ } values(%streams), $stdin, $child_in, $child_out, $child_err, $leader_out) {
        $highest_descriptor = fileno $handle if fileno($handle) > $highest_descriptor;
    }
    my $pid = $ready ? fork : undef;
    if (!defined $pid) {
        reply($stdio eq 'separate' ? 'e' : 'o', $id, "Cannot start $argv[0]: $!\n");
        return reply('x', $id, 126);
    }
    if ($pid == 0) {
        $SIG{$_} = 'DEFAULT' for qw(CHLD PIPE TERM);
        open STDIN, '<&', $child_in;
        open STDOUT, '>&', $child_out;
        open STDERR, '>&', $child_err // $child_out;
        $terminal ? enter_session($terminal, $leader_out, $highest_descriptor) : setpgrp 0, 0;
        umask $umask;
        setpriority 0, 0, $nice if $nice;
        %ENV = @rest;
        # gpg's agent opens the terminal by this name, and must take its turn like any other prompt.
        $ENV{GPG_TTY} = $terminal->{name} if $terminal && $ENV{GPG_TTY};
        chdir $cwd or do { print STDERR "Cannot enter $cwd: $!\n"; exit 126 };
        exec { $argv[0] } @argv;
        print STDERR "Cannot start $argv[0]: $!\n";
        exit 126;
    }
    my $child = $children{$pid} = { id => $id, streams => \%streams, stdin => $stdin, input => $input };
    return $child->{terminal} = $terminal if $terminal;
    # Set on both sides of the fork, so the group exists by the time its id is known.
    setpgrp $pid, $pid;
    reply('p', $id, $child->{group} = $pid);
}

# Returns nothing on other systems.
sub open_pty {
    my %no_controlling_terminal = (linux => 0x100, darwin => 0x20000);
    my $flags = 2 | ($no_controlling_terminal{$^O} // return);
    sysopen my $master, '/dev/ptmx', $flags or return;
    my ($name, $number) = ("\0" x 128, pack 'i', 0);
    if ($^O eq 'linux') {
        # TIOCSPTLCK, TIOCGPTN
        ioctl $master, 0x40045431, $number and ioctl $master, 0x80045430, $number or return;
        $name = '/dev/pts/' . unpack 'i', $number;
    } else {
        # TIOCPTYGRANT, TIOCPTYUNLK, TIOCPTYGNAME
        ioctl $master, 0x20007454, 0 and ioctl $master, 0x20007452, 0 or return;
        ioctl $master, 0x40807453, $name or return;
        $name = unpack 'Z*', $name;
    }
    sysopen my $slave, $name, $flags or return;
    return $master, $slave, $name;
}

# Where there is none to be had, the caller settles for a pipe.
sub open_output_pty {
    my ($master, $slave) = open_pty() or return;
    # Clear OPOST, or every newline would gain a carriage return.
    my ($get, $set, $at) = $^O eq 'linux' ? (0x5401, 0x5402, 4) : (0x40487413, 0x80487414, 8);
    my $termios = "\0" x 256;
    ioctl $slave, $get, $termios or return;
    vec($termios, $at, 8) &= ~1;
    ioctl $slave, $set, $termios or return;
    return $master, $slave;
}

sub pump {
    my ($child, $readable, $writable) = @_;
    for my $type (keys %{ $child->{streams} }) {
        next if !vec $readable, fileno $child->{streams}{$type}, 1;
        my $count = sysread $child->{streams}{$type}, my $chunk, 1 << 16;
        $child->{silence} = 0;
        $child->{read_since_exit} += $count if defined $child->{status};
        if ($count) { $type eq 'leader' ? note_from_leader($child, $chunk) : reply($type, $child->{id}, $chunk) }
        elsif (defined $count || !interrupted()) { delete $child->{streams}{$type} }
    }
    return if !$child->{stdin} || !vec $writable, fileno $child->{stdin}, 1;
    # No more than a writable pipe is sure to take without blocking.
    my $count = syswrite $child->{stdin}, $child->{input}, $PIPE_BUF;
    substr $child->{input}, 0, $count, '' if $count;
    delete $child->{stdin} if $count ? !length $child->{input} : !interrupted();
}

# What a program left in its pipe is read however slow the reader is, so that its verdict can follow.
sub is_paused {
    my ($child, $type) = @_;
    return $child->{paused}{$type} && (!defined $child->{status} || $child->{read_since_exit} > $LARGEST_PIPE);
}

sub finish_children {
    while ((my $pid = waitpid -1, $WNOHANG) > 0) {
        $children{$pid}{status} = $? if $children{$pid};
    }
    for my $pid (grep { defined $children{$_}{status} } keys %children) {
        my $child = $children{$pid};
        next if %{ $child->{streams} } && !drained($child);
        my $terminal = $child->{terminal};
        poll_terminal($child) if $terminal;
        discard($_) for values %{ $child->{streams} }, $terminal && $terminal->{is_open} ? blocking($terminal) : ();
        my $status = $child->{program_status} // $child->{status};
        reply('x', $child->{id}, $status & 127 ? -($status & 127) : $status >> 8);
        delete $children{$pid};
    }
}

# The program has exited but something it started may still hold its output open. Read what is
# waiting, within a bound, and stop at the first silence.
sub drained {
    my ($child) = @_;
    $child->{deadline} //= time + $longest_drain;
    return 1 if grep { is_paused($child, $_) } keys %{ $child->{streams} };
    my $readable = '';
    vec($readable, fileno $_, 1) = 1 for values %{ $child->{streams} };
    return 1 if $child->{silence} >= $drain || time >= $child->{deadline};
    $child->{silence} += 0.01 if select($readable, undef, undef, 0.01) == 0;
    syswrite $wake_writer, '.';
    return 0;
}

# A job that a program left in the background would die at its next output if nobody read it. The
# reader is a process of its own, which lasts as long as the job does and so may outlive us.
sub discard {
    my ($stream) = @_;
    return if fork // 1;
    $SIG{$_} = 'DEFAULT' for qw(CHLD TERM);
    setpgrp 0, 0;
    open STDIN, '<&', $stream;
    open STDOUT, '>', '/dev/null';
    exec $^X, '-e', '1 while sysread STDIN, $_, 1 << 16', 'hookd-discard-output';
    exit 1;
}

sub reply {
    my ($type, $id, $body) = @_;
    my $frame = pack 'aNN/a*', $type, $id, $body;
    while (length $frame) {
        my $count = syswrite STDOUT, $frame;
        quit() if !defined $count && !interrupted();
        substr $frame, 0, $count, '' if $count;
    }
}

sub interrupted { $! == 4 }

# Our parent is gone. Its hooks must not go on writing while someone else restores the work tree.
sub quit {
    kill '-KILL', grep { $_ } map { $_->{group} // await_group($_) } values %children;
    exit 0;
}
