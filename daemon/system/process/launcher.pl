# Starts programs for launcher.ts and relays what they print.
#
# Request: id, length of fields, length of input (32 bits each), NUL-separated fields, input.
# Reply:   type, id, length, body. Types: p (pid), o (stdout), e (stderr), x (exit code).
#
# It loads no modules: every page of memory here makes each fork slower.

my ($drain, $longest_drain) = @ARGV;
my (%children, $unread);
my $WNOHANG = 1;
my $PIPE_BUF = 512;

pipe(my $wake_reader, my $wake_writer);
$SIG{CHLD} = sub { syswrite $wake_writer, '.' };
$SIG{PIPE} = 'IGNORE';
$SIG{TERM} = \&quit;

while (1) {
    my ($readable, $writable, $timeout) = ('', '', undef);
    vec($readable, fileno $_, 1) = 1 for \*STDIN, $wake_reader;
    for my $child (values %children) {
        vec($readable, fileno $_, 1) = 1 for values %{ $child->{streams} };
        vec($writable, fileno $child->{stdin}, 1) = 1 if $child->{stdin};
        # Perl defers signal handlers, so a SIGCHLD just before select() would not wake it.
        $timeout = 0.002 if !%{ $child->{streams} };
        $timeout //= 0.05;
    }
    if (select($readable, $writable, undef, $timeout) > 0) {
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
        start($id, substr($request, 12 + $fields), split /\0/, substr($request, 12, $fields), -1);
    }
}

sub start {
    my ($id, $input, $stdio, $umask, $nice, $cwd, $argc, @rest) = @_;
    my @argv = splice @rest, 0, $argc;
    my (%streams, $stdin, $child_in, $child_out, $child_err);
    ($streams{o}, $child_out) = open_pty() if $stdio eq 'pty';
    my $ready = ($child_out || pipe($streams{o}, $child_out))
        && ($stdio ne 'separate' || pipe($streams{e}, $child_err))
        && (length $input ? pipe($child_in, $stdin) : open($child_in, '<', '/dev/null'));
    my $pid = $ready ? fork : undef;
    if (!defined $pid) {
        reply($stdio eq 'separate' ? 'e' : 'o', $id, "Cannot start $argv[0]: $!\n");
        return reply('x', $id, 126);
    }
    if ($pid == 0) {
        setpgrp 0, 0;
        $SIG{$_} = 'DEFAULT' for qw(CHLD PIPE TERM);
        open STDIN, '<&', $child_in;
        open STDOUT, '>&', $child_out;
        open STDERR, '>&', $child_err // $child_out;
        umask $umask;
        setpriority 0, 0, $nice if $nice;
        %ENV = @rest;
        chdir $cwd or do { print STDERR "Cannot enter $cwd: $!\n"; exit 126 };
        exec { $argv[0] } @argv;
        print STDERR "Cannot start $argv[0]: $!\n";
        exit 126;
    }
    # Set on both sides of the fork, so the group exists by the time its id is known.
    setpgrp $pid, $pid;
    $children{$pid} = { id => $id, streams => \%streams, stdin => $stdin, input => $input };
    reply('p', $id, $pid);
}

# Returns nothing on other systems, where the caller settles for a pipe.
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
        if ($count) { reply($type, $child->{id}, $chunk) }
        elsif (defined $count || !interrupted()) { delete $child->{streams}{$type} }
    }
    return if !$child->{stdin} || !vec $writable, fileno $child->{stdin}, 1;
    # No more than a writable pipe is sure to take without blocking.
    my $count = syswrite $child->{stdin}, $child->{input}, $PIPE_BUF;
    substr $child->{input}, 0, $count, '' if $count;
    delete $child->{stdin} if $count ? !length $child->{input} : !interrupted();
}

sub finish_children {
    while ((my $pid = waitpid -1, $WNOHANG) > 0) {
        $children{$pid}{code} = $? & 127 ? -($? & 127) : $? >> 8;
    }
    for my $pid (grep { defined $children{$_}{code} } keys %children) {
        my $child = $children{$pid};
        next if %{ $child->{streams} } && !drained($child);
        reply('x', $child->{id}, $child->{code});
        delete $children{$pid};
    }
}

# The program has exited but something it started may still hold its output open. Read what is
# waiting, within a bound, and stop at the first silence.
sub drained {
    my ($child) = @_;
    $child->{deadline} //= time + $longest_drain;
    my $readable = '';
    vec($readable, fileno $_, 1) = 1 for values %{ $child->{streams} };
    return 1 if $child->{silence} >= $drain || time >= $child->{deadline};
    $child->{silence} += 0.01 if select($readable, undef, undef, 0.01) == 0;
    syswrite $wake_writer, '.';
    return 0;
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
    kill '-KILL', keys %children;
    exit 0;
}
