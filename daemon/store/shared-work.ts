import { isDeepStrictEqual } from 'node:util';
import type { Environment, Notice, RunContext } from '../system/context.js';

interface SharedWork {
  env: Environment;
  callers: Set<{ notify: RunContext['notify'] }>;
  /** The latest notice, for whoever joins later. */
  latest?: Notice;
  controller: AbortController;
  result: Promise<unknown>;
}

const underWay = new Map<string, SharedWork>();

/**
 * Do `task` once for everyone in this process who asks for `key` while it runs.
 * All of them hear its notices, and it is stopped only when the last of them gives up.
 */
export async function shareWork<Result>(
  context: RunContext,
  key: string,
  task: (context: RunContext) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    context.signal.throwIfAborted();
    const work = underWay.get(key) ?? start(context, key, task);
    try {
      return (await join(context, work)) as Result;
    } catch (error) {
      // A failure with another caller's PATH or proxy says nothing about this caller's.
      if (!work.controller.signal.aborted && isDeepStrictEqual(work.env, context.env)) throw error;
    }
  }
}

function start(
  context: RunContext,
  key: string,
  task: (context: RunContext) => Promise<unknown>,
): SharedWork {
  const callers: SharedWork['callers'] = new Set();
  const controller = new AbortController();
  const shared: RunContext = {
    ...context,
    signal: controller.signal,
    notify(notice) {
      work.latest = notice;
      for (const tell of new Set([...callers].map((caller) => caller.notify))) tell(notice);
    },
  };
  // Begun a tick later, so that the first caller has joined and hears the first notice.
  const result = Promise.resolve(shared)
    .then(task)
    .finally(() => underWay.delete(key));
  const work: SharedWork = { env: context.env, callers, controller, result };
  underWay.set(key, work);
  return work;
}

function join({ signal, notify }: RunContext, work: SharedWork): Promise<unknown> {
  const caller = { notify };
  const hasHeard = [...work.callers].some((other) => other.notify === notify);
  if (work.latest && !hasHeard) notify(work.latest);
  work.callers.add(caller);
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      work.callers.delete(caller);
      // The last to leave stays for the clean-up.
      if (work.callers.size === 0) work.controller.abort(signal.reason);
      else reject(signal.reason);
    };
    signal.addEventListener('abort', leave, { once: true });
    void work.result
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', leave));
  });
}
