# Sends a git event to the daemon and prints its reply (see api-schema/frames.ts), because sh has
# no sockets and Node takes longer to start than a warm run takes in all. For the same reason it
# loads no modules. Whatever it cannot see through, it hands to the Node command line.

my ($socket, $unreached);

# The request's head goes first, so that the daemon wakes and answers while the rest of this file
# is being compiled. The body's length is not known yet, which is why it is chunked.
BEGIN {
    $SIG{PIPE} = 'IGNORE';
    $unreached = sub {
        my $state = $ENV{HOOKD_HOME}
            || ($ENV{XDG_STATE_HOME} || $ENV{HOME} && "$ENV{HOME}/.local/state" || '.') . '/hookd';
        $state =~ tr{/}{}s;
        $state =~ s{/\z}{};
        return 'untried' if $state =~ m{\A[^/]|/\.\.?(/|\z)} || $^O ne 'linux' && $^O ne 'darwin';

        # The same name as daemon/server/address.ts gives it.
        my $hash = 0;
        $hash = ($hash * 61 + $_) % 140737488355213 for unpack 'C*', "$state\n$ARGV[1]";
        my $folder = "/tmp/hookd-$<";
        my $path = sprintf '%s/%.0f.sock', $folder, $hash;
        my ($mode, $owner) = (lstat $folder)[2, 4] or return 'absent';
        return 'declined' if !-d _ || $owner != $< || $mode & 077;

        # AF_UNIX and SOCK_STREAM are 1 on both systems, whose addresses begin differently.
        my $address = $^O eq 'linux' ? pack('S Z108', 1, $path) : pack('C C Z104', 106, 1, $path);
        socket $socket, 1, 1, 0 or return 'declined';
        # Connecting blocks once a frozen daemon's backlog is full.
        local $SIG{ALRM} = sub { };
        alarm 1;
        my $connected = connect $socket, $address;
        alarm 0;
        return $! == 4 ? 'declined' : 'absent' if !$connected;
        syswrite $socket, "POST /rpc HTTP/1.1\r\nHost: hookd\r\nContent-Type: application/json\r\n"
            . "Transfer-Encoding: chunked\r\nExpect: 100-continue\r\n\r\n";
        return '';
    }->();
}

my ($node, $root, $cwd, $options, $has_stdin, $event, @args) = @ARGV;
my ($ACCEPT, $SILENCE) = (1.5, 20);
my ($stdin, $unread, $cancelled, $bridge);
delete $ENV{PERL_SKIP_LOCALE_INIT} if $ENV{PERL_SKIP_LOCALE_INIT} eq 'hookd';
binmode $_ for STDIN, STDOUT, STDERR;
hand_over($unreached) if $unreached;
my $body = request_body();

# The body goes out only once the daemon has shown that it is awake. So a frozen one
# never gets it, and cannot run it later.
hand_over('declined') if read_head($ACCEPT) !~ m{\AHTTP/1.1 100 };

# From here a signal asks the daemon to stop, and we stay until it has put the files back.
$SIG{$_} = \&cancel for qw(INT TERM HUP QUIT);
my $parent = getppid;
# A daemon that has not got the whole call cannot have run it.
send_all(sprintf "%x\r\n%s\r\n0\r\n\r\n", length $body, $body) or hand_over('declined');
my $head = read_head($SILENCE) or hand_over('lost');
# Any other reply is an error, and no hook has run. 503 comes from a daemon that is being replaced.
hand_over($head =~ m{\AHTTP/1.1 503 } ? 'absent' : 'declined') if index($head, 'vnd.hookd.frames') < 0;

while (1) {
    while ($unread =~ /\A(.)(\d+)\n/ && length $unread >= $+[0] + $2) {
        my ($type, $start, $length) = ($1, $+[0], $2);
        my $data = substr substr($unread, 0, $start + $length, ''), $start;
        write_all(\*STDOUT, $data) if $type eq 'o';
        write_all(\*STDERR, $data) if $type eq 'e';
        start_bridge($data) if $type eq 't';
        exit($cancelled ? 130 : $data =~ /\A\d+\z/ ? $data : 1) if $type eq 'x';
        run_here(split /\0/, $data, -1) if $type eq 'r';
        hand_over($data eq 'retiring' ? 'absent' : 'declined') if $type eq 'd';
    }
    # If git is killed and we are not, nobody is waiting for the verdict.
    cancel() if getppid != $parent;
    read_more($SILENCE) or hand_over('lost');
}

sub request_body {
    if ($event eq 'call') {
        my ($out, $err) = map { join ':', (stat $_)[0, 1] } \*STDOUT, \*STDERR;
        $options .= "\none-output" if $out eq $err;
        $options .= "\nhas-input" if !-c STDIN || -t STDIN;
    }
    my @params = (
        cwd => json($cwd),
        umask => umask,
        pid => $$,
        view => json(join ' ', map { join ':', (stat)[0, 1] } '.', '/'),
        event => json($event),
        args => '[' . join(',', map { json($_) } @args) . ']',
        options => '[' . join(',', map { json($_) } split /\n/, $options) . ']',
        env => '{' . join(',', map { json($_) . ':' . json($ENV{$_}) } keys %ENV) . '}',
    );
    if ($has_stdin) {
        $stdin = do { local $/; <STDIN> } // '';
        push @params, stdin => json(base64($stdin));
    }
    push @params, columns => (size_of(\*STDOUT))[1] if -t STDOUT;
    if (sysopen my $terminal, '/dev/tty', 0) {
        push @params, terminal => sprintf '{"rows":%d,"columns":%d}', size_of($terminal);
    }
    my @pairs;
    push @pairs, sprintf '"%s":%s', splice @params, 0, 2 while @params;
    return '{"jsonrpc":"2.0","id":1,"method":"hook.event","params":{' . join(',', @pairs) . '}}';
}

sub size_of {
    my ($terminal) = @_;
    my $size = "\0" x 8;
    ioctl $terminal, $^O eq 'linux' ? 0x5413 : 0x40087468, $size;    # TIOCGWINSZ
    my ($rows, $columns) = unpack 'S2', $size;
    return $rows || 24, $columns || 80;
}

# A hook wants the terminal. The daemon ends one hook's turn before it begins another, or exits.
sub start_bridge {
    my ($path) = @_;
    waitpid $bridge, 0 if $bridge;
    return if ($bridge = fork) // 1;
    %ENV = ();
    exec $^X, "$root/shim/terminal.pl", $path;
    exit 1;
}

# In place of a command that a script handed back, with the script's own input and output.
sub run_here {
    my ($folder, $count, @words) = @_;
    exit 130 if $cancelled;
    my @command = splice @words, 0, $count;
    %ENV = @words;
    chdir $folder or die "hookd: error: cannot enter $folder: $!\n";
    $SIG{PIPE} = 'DEFAULT';
    # A shell starts it, so that a missing program gives a shell's message and exit code.
    exec '/bin/sh', '-c', 'exec "$@"', 'sh', @command;
    die "hookd: error: cannot run /bin/sh: $!\n";
}

sub json {
    my ($text) = @_;
    $text =~ s/(["\\\x00-\x1f])/sprintf '\\u%04x', ord $1/ge;
    return qq("$text");
}

# Empty if the daemon closes the connection or stays silent.
sub read_head {
    my ($seconds) = @_;
    my $end;
    read_more($seconds) or return '' while ($end = index $unread, "\r\n\r\n") < 0;
    return substr $unread, 0, $end + 4, '';
}

sub read_more {
    my ($seconds) = @_;
    ready($seconds, 0) or return 0;
    return sysread $socket, $unread, 1 << 16, length $unread;
}

# In pieces that a writable socket is sure to take without blocking.
sub send_all {
    my ($bytes) = @_;
    for (my $at = 0; $at < length $bytes;) {
        ready($SILENCE, 1) or return 0;
        $at += syswrite($socket, $bytes, $^O eq 'linux' ? 1 << 15 : 2048, $at) // return 0;
    }
    return 1;
}

sub ready {
    my ($seconds, $to_write) = @_;
    while (1) {
        vec(my $bits = '', fileno $socket, 1) = 1;
        my $count = $to_write ? select(undef, $bits, undef, $seconds) : select($bits, undef, undef, $seconds);
        return $count > 0 if $count >= 0 || !interrupted();
    }
}

sub write_all {
    my ($handle, $bytes) = @_;
    while (length $bytes) {
        my $count = syswrite $handle, $bytes;
        substr $bytes, 0, $count, '' if $count;
        next if $count || interrupted();
        return if $! != ($^O eq 'linux' ? 11 : 35);    # EAGAIN: someone made it non-blocking
        select undef, undef, undef, 0.005;
    }
}

sub cancel {
    shutdown $socket, 1 if !$cancelled++;
}

sub interrupted { $! == 4 }

# uuencode is base64 with another alphabet, a length before each line, and zeros for padding.
sub base64 {
    my ($bytes) = @_;
    my $text = join '', pack('u', $bytes) =~ /^.(.*)/mg;
    $text =~ tr|`!-_|A-Za-z0-9+/|;
    return substr $text, 0, (4 * length($bytes) + 2) / 3;
}

sub hand_over {
    my ($outcome) = @_;
    exit 130 if $cancelled && $outcome ne 'lost';
    close $socket if $socket;
    run_here('.', scalar @args, @args, %ENV) if $event eq 'call' && $outcome ne 'lost';
    # A frozen daemon would never end its turn.
    waitpid $bridge, 0 if $bridge && kill 'TERM', $bridge;
    if (length $stdin && $outcome ne 'lost') {
        open my $copy, '+>', undef or die "hookd: error: cannot make a temporary file: $!\n";
        syswrite($copy, $stdin) == length $stdin && sysseek($copy, 0, 0) && open(STDIN, '<&', $copy)
            or die "hookd: error: cannot write a temporary file: $!\n";
    }
    $SIG{PIPE} = 'DEFAULT';
    exec $node, "$root/dist/daemon/cli/main.js", 'hook', $outcome, $options, $event, @args;
    die "hookd: error: cannot run $node: $!\nRun `hookd install` again.\n";
}
