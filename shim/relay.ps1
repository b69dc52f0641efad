# relay.pl for Windows: sends a git event to the daemon's named pipe and prints its reply (see
# api-schema/frames.ts). Whatever it cannot see through, it hands to the Node command line.
# The arguments are those of relay.pl. Needs PowerShell 7.3 or later.

$ErrorActionPreference = 'Stop'
$node, $root, $null, $options, $hasStdin, $hook, $rest = $args
$hookArgs = @($rest | Where-Object { $null -ne $_ })
$acceptMs = 1500
$silenceMs = 20000
$stdin = [IO.MemoryStream]::new()
if ($hasStdin) { [Console]::OpenStandardInput().CopyTo($stdin) }

function Invoke-Node([string] $outcome) {
    if ($script:pipe) { $script:pipe.Dispose() }
    $start = [Diagnostics.ProcessStartInfo]::new($node)
    foreach ($word in @("$root/dist/daemon/cli/main.js", 'hook', $outcome, $options, $hook) + $hookArgs) {
        $start.ArgumentList.Add($word)
    }
    $start.RedirectStandardInput = [bool] $hasStdin
    $process = [Diagnostics.Process]::Start($start)
    if ($hasStdin) {
        $stdin.WriteTo($process.StandardInput.BaseStream)
        $process.StandardInput.Close()
    }
    $process.WaitForExit()
    exit $process.ExitCode
}

# The same name as daemon/server/address.ts gives it.
function Get-PipeName {
    $state = if ($env:HOOKD_HOME) { $env:HOOKD_HOME }
    elseif ($env:XDG_STATE_HOME) { Join-Path $env:XDG_STATE_HOME 'hookd' }
    else { Join-Path $HOME '.local/state/hookd' }
    $state = [IO.Path]::GetFullPath($state).TrimEnd('\')
    [long] $hash = 0
    foreach ($byte in [Text.Encoding]::UTF8.GetBytes("$state`n$root")) {
        $hash = ($hash * 61 + $byte) % 140737488355213
    }
    $holder = Get-ChildItem -LiteralPath (Join-Path $state "daemons/$hash") -Name -ErrorAction Ignore |
        Where-Object { Get-Process -Id ($_ -split '-')[0] -ErrorAction Ignore } | Select-Object -First 1
    if ($holder) { "hookd-$hash-$holder" }
}

# Nothing if the daemon closes the pipe or stays silent.
function Read-Bytes([int] $count, [int] $timeoutMs) {
    $bytes = [byte[]]::new($count)
    $at = 0
    while ($at -lt $count) {
        $reading = $script:pipe.ReadAsync($bytes, $at, $count - $at)
        if (-not $reading.Wait($timeoutMs) -or $reading.Result -eq 0) { return $null }
        $at += $reading.Result
    }
    return , $bytes
}

function Read-Until([string] $end, [int] $timeoutMs) {
    $text = ''
    while (-not $text.EndsWith($end, [StringComparison]::Ordinal)) {
        $bytes = Read-Bytes 1 $timeoutMs
        if ($null -eq $bytes) { return $null }
        $text += [char] $bytes[0]
    }
    return $text
}

function Send-Bytes([byte[]] $bytes) {
    return $script:pipe.WriteAsync($bytes, 0, $bytes.Length).Wait($silenceMs)
}

$name = Get-PipeName
if (-not $name) { Invoke-Node 'absent' }
$params = @{
    cwd = (Get-Location).ProviderPath
    event = $hook
    args = $hookArgs
    options = @($options -split "`n" | Where-Object { $_ })
    env = [Environment]::GetEnvironmentVariables()
}
if ($hasStdin) { $params.stdin = [Convert]::ToBase64String($stdin.ToArray()) }
if (-not [Console]::IsOutputRedirected) { $params.columns = [Console]::WindowWidth }
$request = @{ jsonrpc = '2.0'; id = 1; method = 'hook.event'; params = $params }
$body = [Text.Encoding]::UTF8.GetBytes((ConvertTo-Json $request -Depth 5 -Compress))

# The request itself goes out only once the daemon has shown that it is awake.
$outcome = 'declined'
try {
    $flags = [IO.Pipes.PipeOptions] 'Asynchronous, CurrentUserOnly'
    $script:pipe = [IO.Pipes.NamedPipeClientStream]::new('.', $name, [IO.Pipes.PipeDirection]::InOut, $flags)
    $script:pipe.Connect($acceptMs)
    $head = "POST /rpc HTTP/1.1`r`nHost: hookd`r`nConnection: close`r`nExpect: 100-continue`r`n"
    $head += "Content-Type: application/json`r`nContent-Length: $($body.Length)`r`n`r`n"
    $null = Send-Bytes ([Text.Encoding]::ASCII.GetBytes($head))
    if ((Read-Until "`r`n`r`n" $acceptMs) -like 'HTTP/1.1 100 *') {
        $outcome = 'lost'
        $null = Send-Bytes $body
        $head = Read-Until "`r`n`r`n" $silenceMs
        if ($head -and $head -notlike '*vnd.hookd.frames*') { $outcome = 'declined' }
    }
    $streams = @{ o = [Console]::OpenStandardOutput(); e = [Console]::OpenStandardError() }
    while ($outcome -eq 'lost') {
        $header = Read-Until "`n" $silenceMs
        if (-not $header) { break }
        $type = $header.Substring(0, 1)
        $data = Read-Bytes ([int] $header.Substring(1).Trim()) $silenceMs
        if ($null -eq $data) { break }
        $text = [Text.Encoding]::UTF8.GetString($data)
        if ($streams.ContainsKey($type)) { $streams[$type].Write($data, 0, $data.Length) }
        if ($type -eq 'x') { exit ([int] $text) }
        if ($type -eq 'd') { $outcome = if ($text -eq 'retiring') { 'absent' } else { 'declined' } }
    }
}
catch {
    Write-Debug "hookd: $_"
}
Invoke-Node $outcome
