import { renameSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { rrdName } from '../rrd/names.js';
import { runOf } from '../run.js';
import { lauxlib, lua } from '../vm/fengari.js';
import { push, raise, textArgument } from '../vm/stack.js';
import type { Library, State } from '../vm/types.js';
import { date, time } from './date.js';
import { orFailure } from './failure.js';

function remove(L: State): number {
  const path = textArgument(L, 1);
  const attempt = (): number => {
    const run = runOf(L);
    if (path.endsWith('.rrd') && run.host('rrdRemove', rrdName(run, path))) return push(L, true);
    const real = run.files.writable(path);
    (statSync(real).isDirectory() ? rmdirSync : unlinkSync)(real);
    return push(L, true);
  };
  return orFailure(L, attempt, path);
}

function rename(L: State): number {
  const [from, to] = [textArgument(L, 1), textArgument(L, 2)];
  const attempt = (): number => {
    const { files } = runOf(L);
    const source = files.writable(from);
    // Access goes by path, so moving a directory would change who may read what is in it.
    if (statSync(source).isDirectory()) return push(L, null, `${from}: scripts cannot rename directories`);
    renameSync(source, files.writable(to));
    return push(L, true);
  };
  return orFailure(L, attempt, from);
}

/** Ends the script, not the server. What was printed is sent. */
function exit(L: State): number {
  runOf(L).exited = true;
  const unwind = (thread: State): never => raise(thread, 'os.exit was called');
  // Failing at every instruction from here on gets past any pcall.
  for (const thread of [L, runOf(L).L]) lua.lua_sethook(thread, unwind, lua.LUA_MASKCOUNT, 1);
  return unwind(L);
}

export const osLibrary: Library = {
  clock: (L) => push(L, performance.now() / 1000),
  date,
  difftime: (L) => push(L, lauxlib.luaL_checknumber(L, 1) - lauxlib.luaL_optinteger(L, 2, 0)),
  exit,
  // The environment holds passwords.
  getenv: (L) => push(L, null),
  remove,
  rename,
  setlocale: (L) => push(L, 'C'),
  time,
};
