import path from 'node:path';
import type { ProgramAction, Step } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';
import { bufferCommand, type BufferCommand } from '../../runners/tools/buffers.js';
import { effectOf, namesKnownTool } from '../../runners/tools/index.js';
import { hookdFolders } from '../../store/folders.js';
import { LIMITS } from '../../system/limits.js';
import { spawn } from '../../system/process/spawn.js';
import { asOperand } from '../execute/batches.js';
import { programsOf, stepContext, wordsOf } from '../plan/job.js';
import { prepareProgram } from '../plan/environments.js';
import { invocationOf } from '../execute/program.js';
import type { Services } from '../services.js';
import { parseFindings } from './findings.js';
import {
  complaintAboutFailure,
  complaintAboutFix,
  type Complaint,
  type Judge,
  type Verdict,
} from './verdict.js';

export interface Target {
  step: Step;
  /** Named from the step's folder. */
  file: string;
  /** The content to judge is what is on disk. */
  saved: boolean;
}

interface Ran {
  exitCode: number;
  stdout: Buffer;
  stderr: Buffer;
}

interface EslintResult {
  output?: string;
  messages: {
    message: string;
    ruleId: string | null;
    severity: number;
    line?: number;
    column?: number;
    fix?: object;
  }[];
}

const AWAITS_TRUST = 'this checkout awaits `hookd trust`';

/** A way to judge the file that writes nothing, or why there is none. */
export async function judgeOfProgram(
  context: RepoContext,
  services: Services,
  target: Target,
  isTrusted: () => Promise<boolean>,
): Promise<Judge | string> {
  const { step, file } = target;
  let effect = step.effect;
  for (const action of programsOf(step)) {
    if (action.passFiles === false) continue;
    if (!namesKnownTool(stepContext(context, step), wordsOf(action))) continue;
    // Only its environment shows whether it is the real tool, and installing one runs code.
    if (!(await isTrusted())) return AWAITS_TRUST;
    const environment = await prepareProgram(context, step, action);
    const invocation = await invocationOf(context, step, action, environment);
    if (!step.onTurn) effect ??= effectOf(invocation.context, invocation.argv);
    const command = bufferCommand(invocation.context, invocation.argv, asOperand(file));
    if (command) {
      return (content) =>
        judgeBuffer(
          (argv) => run(context, services, step, action, argv, content),
          target,
          command,
          content,
        );
    }
  }
  const { action } = step;
  if (action.kind !== 'program' || action.passFiles === false || step.interactive) {
    return 'it is not about single files';
  }
  if (effect !== 'reads') return 'it may change files';
  if (!target.saved) return 'it runs only on a saved file';
  if (!(await isTrusted())) return AWAITS_TRUST;
  return async () => {
    const named = action.absolute ? path.join(context.repo.root, step.dir, file) : asOperand(file);
    const ran = await run(
      context,
      services,
      step,
      action,
      action.template?.([named]) ?? [...wordsOf(action), named],
    );
    return { complaints: complaintsOf(target, ran) };
  };
}

async function judgeBuffer(
  runOnBuffer: (argv: readonly string[]) => Promise<Ran>,
  target: Target,
  { argv, prints, fixes }: BufferCommand,
  content: Buffer,
): Promise<Verdict> {
  const ran = await runOnBuffer(argv);
  if (prints === 'content' && ran.exitCode === 0) {
    // Some print nothing for a file that they ignore.
    if (ran.stdout.length === 0 || ran.stdout.equals(content)) return { complaints: [] };
    return {
      complaints: [complaintAboutFix(target.step.name, content, ran.stdout)],
      fixed: ran.stdout,
    };
  }
  const report = prints === 'eslint-json' ? eslintResult(ran) : undefined;
  if (!report) {
    return {
      complaints: complaintsOf(
        target,
        prints === 'content' ? { ...ran, stdout: Buffer.alloc(0) } : ran,
      ),
    };
  }

  const complaints = report.messages
    .filter(({ ruleId, message }) => ruleId !== null || !message.startsWith('File ignored'))
    .map(({ message, ruleId, severity, line, column }) => ({
      ...{ line, column, message: ruleId ? `${message} (${ruleId})` : message },
      warning:
        ran.exitCode === 0 ||
        (severity < 2 && report.messages.some((other) => other.severity === 2)),
    }));
  const output =
    fixes && report.messages.some(({ fix }) => fix)
      ? eslintResult(await runOnBuffer([...argv, '--fix-dry-run']))?.output
      : undefined;
  return { complaints, fixed: output === undefined ? undefined : Buffer.from(output) };
}

function eslintResult({ stdout }: Ran): EslintResult | undefined {
  try {
    return (JSON.parse(stdout.toString()) as EslintResult[])[0] ?? { messages: [] };
  } catch {
    return undefined;
  }
}

function complaintsOf({ step, file }: Target, { exitCode, stdout, stderr }: Ran): Complaint[] {
  const output = `${stdout}\n${stderr}`;
  const own = path.normalize(file);
  const isOurs = (name: string): boolean =>
    /^(-|<?stdin>?)$/.test(name) ||
    path.normalize(name) === own ||
    (path.isAbsolute(name) && name.endsWith(path.sep + own));
  const findings = parseFindings(output, isOurs).map((finding) => ({
    ...finding,
    warning: exitCode === 0 || finding.warning,
  }));
  return findings.length > 0 || exitCode === 0
    ? findings
    : [complaintAboutFailure(step.name, output)];
}

async function run(
  base: RepoContext,
  { commands, slots }: Services,
  step: Step,
  action: ProgramAction,
  words: readonly string[],
  input?: Buffer,
): Promise<Ran> {
  const environment = await prepareProgram(base, step, action);
  const { context: own, argv } = await invocationOf(
    base,
    step,
    { ...action, entry: words, args: [] },
    environment,
  );
  // Tools that only read still keep caches, which belong outside the work tree.
  const caches = {
    MYPY_CACHE_DIR: path.join(
      hookdFolders(own.env).cache,
      'mypy',
      encodeURIComponent(own.cwd).slice(-200),
    ),
    RUFF_NO_CACHE: 'true',
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const context = input ? own : { ...own, env: { ...own.env, ...caches } };
  return slots.run(base, base.signal, async () => {
    const warm =
      input && step.resident
        ? await commands?.runIfWarm(
            { context, argv },
            {
              stdio: 'separate',
              input,
              repoRoot: base.repo.root,
            },
          )
        : undefined;
    if (warm) {
      return {
        exitCode: warm.exitCode,
        stdout: warm.stdout ?? Buffer.alloc(0),
        stderr: warm.output,
      };
    }
    return spawn(context, argv, { input, maxBytes: input ? undefined : LIMITS.outputBytes });
  });
}
