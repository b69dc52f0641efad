import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import * as store from '../../dist/daemon/store/entries.js';
import { Sandbox, waitFor } from '../support/sandbox.js';
import { failure } from '../support/stand-ins.js';

const folder = new Sandbox(t).folder('here');
const at = (key) => store.entryPath(folder.context(), 'environments', key);
const instant = (key) => ({ path: at(key), title: key, build: async () => ({}) });

/** A recipe whose builds each last until the test ends them. */
function slow(key) {
  const builds = [];
  const build = (context) =>
    new Promise((resolve, reject) => {
      builds.push({ context, resolve, reject });
      context.signal.addEventListener('abort', () => reject(context.signal.reason));
    });
  return { ...instant(key), build, builds };
}

function caller(fields) {
  const controller = new AbortController();
  const cancel = () => controller.abort(new Error('cancelled'));
  return { ...folder.context({ signal: controller.signal, ...fields }), cancel };
}

t.test('a build goes on for the others when the caller who began it gives up', async (t) => {
  const [recipe, one, two] = [slow('shared'), caller(), caller()];
  const results = [failure(store.ensureEntry(one, recipe)), store.ensureEntry(two, recipe)];
  const build = await waitFor(() => recipe.builds[0]);
  one.cancel();
  t.equal((await results[0]).message, 'cancelled');
  build.context.notify('half way');
  build.resolve({ done: true });
  t.same((await results[1]).data, { done: true });
  t.same([recipe.builds.length, one.notices, two.notices], [1, [], ['half way']]);
});

t.test('when the last caller gives up nothing is left, and a newcomer starts afresh', async (t) => {
  const [recipe, one] = [slow('abandoned'), caller()];
  const abandoned = failure(store.ensureEntry(one, recipe));
  await waitFor(() => recipe.builds[0]);
  const [attempt] = fs.readdirSync(recipe.path);
  one.cancel();
  const next = store.ensureEntry(caller(), recipe);
  await abandoned;
  t.notOk(fs.existsSync(path.join(recipe.path, attempt)));
  (await waitFor(() => recipe.builds[1])).resolve({ second: true });
  t.same((await next).data, { second: true });
});

t.test('a failure is shared only with callers who have the same variables', async (t) => {
  const recipe = slow('failing');
  const alike = [caller(), caller()].map((context) => failure(store.ensureEntry(context, recipe)));
  const other = store.ensureEntry(caller({ env: { ...folder.sandbox.env, X: '1' } }), recipe);
  (await waitFor(() => recipe.builds[0])).reject(new Error('no proxy'));
  t.match(await Promise.all(alike), [{ message: 'no proxy' }, { message: 'no proxy' }]);
  (await waitFor(() => recipe.builds[1])).resolve({});
  await other;
  t.same(
    recipe.builds.map(({ context }) => context.env.X),
    [undefined, '1'],
  );
});

t.test('an entry with a damaged or foreign record, or no folder, is built again', async (t) => {
  const record = path.join(at('damaged'), 'entry.json');
  const damages = [
    () => fs.writeFileSync(record, ''),
    () => fs.writeFileSync(record, 'null'),
    () => fs.writeFileSync(record, fs.readFileSync(record, 'utf8').replace(':1,', ':2,')),
    (entry) => fs.rmdirSync(entry.folder),
  ];
  let entry = await store.ensureEntry(caller(), instant('damaged'));
  for (const damage of damages) {
    damage(entry);
    t.equal(store.readEntry(entry.path), undefined);
    entry = await store.ensureEntry(caller(), instant('damaged'));
    t.same(fs.readdirSync(entry.path).sort(), [path.basename(entry.folder), 'entry.json'].sort());
  }
});

t.test('use is recorded', async (t) => {
  await store.ensureEntry(caller(), instant('used'));
  fs.utimesSync(path.join(at('used'), 'entry.json'), 0, 0);
  await store.ensureEntry(caller(), instant('used'));
  const lastUsed = await waitFor(() => store.readEntry(at('used')).lastUsed.getTime());
  t.ok(lastUsed > Date.now() - 3_600_000);
});

t.test('removal takes what killed installs left, and spares one under way', async (t) => {
  const recipe = slow('busy');
  const result = store.ensureEntry(caller(), recipe);
  const build = await waitFor(() => recipe.builds[0]);
  fs.mkdirSync(path.join(at('killed'), 'abcdef'), { recursive: true });
  t.equal(await store.removeUnfinished(caller()), 1);
  t.equal(await store.removeEntry(recipe.path), false);
  build.resolve({});
  t.ok(fs.existsSync((await result).folder));
  t.equal(await store.removeEntry(recipe.path), true);
  t.same([at('killed'), at('busy')].filter(fs.existsSync), []);
});

t.test('a store that cannot be written says so', async (t) => {
  const recipe = { ...instant('x'), path: folder.write({ file: '' }).path('file/x') };
  const error = await failure(store.ensureEntry(caller(), recipe));
  t.match(error, { name: 'HookdError', message: /^Could not store x: /, remedy: /HOOKD_HOME/ });
});
