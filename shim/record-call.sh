#!/bin/sh
# A package manager is given this in place of a shell. It prints what it was to run, and runs nothing.
# NODE_OPTIONS is passed as an argument, since it may name code for Node to load.
hookd_options=${NODE_OPTIONS+=$NODE_OPTIONS}
unset NODE_OPTIONS
exec "$HOOKD_RECORD_NODE" -e '
  const [options, ...args] = process.argv.slice(1);
  const env = { ...process.env, NODE_OPTIONS: options ? options.slice(1) : undefined };
  fs.writeSync(1, `\nhookd-call ${JSON.stringify({ cwd: process.cwd(), env, args })}\n`);
' -- "$hookd_options" "$@"
