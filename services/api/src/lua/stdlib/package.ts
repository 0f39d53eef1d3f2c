// `require`, `module` and `package`, for Lua files only.
import { join } from 'node:path';
import { runOf, type Run } from '../run.js';
import { AccessDenied } from '../sandbox/files.js';
import { exists } from '../sandbox/overlays.js';
import { lua } from '../vm/fengari.js';
import { argument, call, push, raise, tableArgument, textArgument } from '../vm/stack.js';
import { Tag, type State, type Table, type Value } from '../vm/types.js';
import { fromLua, getField, setField, toLua } from '../vm/values.js';
import { functionAtLevel, setEnvironment } from './environments.js';

const modulePattern = (run: Run): string => join(run.settings.dirs.install, 'scripts/lua/modules/?.lua');

export const loadedModules = (run: Run): Value => toLua(run.L, {});
const modulesBeingLoaded = (): Set<string> => new Set();

function seeall(L: State): number {
  const table = tableArgument(L, 1).value as Table;
  table.metatable = toLua(L, { __index: runOf(L).globals }).value as Table;
  return 0;
}

export const packageTable = (run: Run): Value =>
  toLua(run.L, {
    config: '/\n;\n?\n!\n-',
    cpath: '',
    loaded: run.once(loadedModules),
    path: modulePattern(run),
    preload: {},
    seeall,
  });

function isReadable(run: Run, path: string): boolean {
  try {
    return exists(run.files.readable(path));
  } catch (error) {
    if (error instanceof AccessDenied) return false;
    throw error;
  }
}

function findLoader(L: State, name: string): Value {
  const run = runOf(L);
  const preload = getField(run.once(packageTable), 'preload');
  const preloaded = preload?.type === Tag.table ? getField(preload, name) : undefined;
  if (preloaded) return preloaded;
  const path = getField(run.once(packageTable), 'path');
  const patterns = new Set([...String(path ? fromLua(path) : '').split(';'), modulePattern(run)]);
  const candidates = [...patterns].filter(Boolean).map((pattern) => pattern.split('?').join(name.replaceAll('.', '/')));
  const found = candidates.find((candidate) => isReadable(run, candidate));
  if (found) return run.loadFile(found);
  return raise(L, `module '${name}' not found:${candidates.map((file) => `\n\tno file '${file}'`).join('')}`);
}

export function requireModule(L: State): number {
  const name = textArgument(L, 1);
  const run = runOf(L);
  const loaded = run.once(loadedModules);
  const known = getField(loaded, name);
  if (known && known.value !== false) return push(L, known);
  const loading = run.once(modulesBeingLoaded);
  if (loading.has(name)) raise(L, `loop in loading module '${name}'`);
  loading.add(name);
  try {
    const result = call(L, findLoader(L, name), name);
    if (result.type !== Tag.nil) setField(L, loaded, name, result);
  } finally {
    loading.delete(name);
  }
  if (!getField(loaded, name)) setField(L, loaded, name, true);
  return push(L, getField(loaded, name));
}

export function declareModule(L: State): number {
  const name = textArgument(L, 1);
  const optionCount = lua.lua_gettop(L);
  const run = runOf(L);
  let table = run.globals;
  for (const part of name.split('.')) {
    if (getField(table, part)?.type !== Tag.table) setField(L, table, part, {});
    table = getField(table, part)!;
  }
  setField(L, run.once(loadedModules), name, table);
  const fields = { _M: table, _NAME: name, _PACKAGE: name.slice(0, name.lastIndexOf('.') + 1) };
  for (const [field, value] of Object.entries(fields)) setField(L, table, field, value);
  setEnvironment(L, functionAtLevel(L, 1), table);
  for (let i = 2; i <= optionCount; i++) call(L, argument(L, i), table);
  return 0;
}
