import type { Language } from '../language.js';

export const lua: Language = {
  takesDependencies: true,
  variables: ({ folder, notes: { version } }) =>
    version === undefined
      ? {}
      : {
          LUA_PATH: `${folder}/share/lua/${version}/?.lua;${folder}/share/lua/${version}/?/init.lua;;`,
          LUA_CPATH: `${folder}/lib/lua/${version}/?.so;;`,
        },
  async install(it) {
    it.runOn('Lua', 'lua');
    const luarocks = it.require('LuaRocks', 'luarocks');
    it.notes.version = (await it.run([luarocks, 'config', '--lua-ver'])).trim();
    const inTree = [luarocks, '--tree', it.folder];
    for (const rockspec of it.sourceFiles('.rockspec')) await it.run([...inTree, 'make', rockspec]);
    for (const rock of it.dependencies) await it.run([...inTree, 'install', rock]);
  },
};
