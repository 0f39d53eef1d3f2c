// The part of `debug` that only describes the stack. Hooks would let a script switch its limits off.
import { toText } from '../vm/bytes.js';
import { lauxlib, lua } from '../vm/fengari.js';
import { argument, isAbsent, push } from '../vm/stack.js';
import type { Library, State } from '../vm/types.js';
import { isFunction } from '../vm/values.js';

function getinfo(L: State): number {
  const record = new lua.lua_Debug();
  if (isFunction(argument(L, 1))) {
    push(L, argument(L, 1));
    lua.lua_getinfo(L, '>Sl', record);
  } else if (lua.lua_getstack(L, lauxlib.luaL_checkinteger(L, 1), record)) lua.lua_getinfo(L, 'Sln', record);
  else return push(L, null);
  const { currentline, linedefined, name, source, what } = record;
  return push(L, { currentline, linedefined, name, source, what, short_src: toText(record.short_src) });
}

function traceback(L: State): number {
  const message = isAbsent(L, 1) ? null : lauxlib.luaL_tolstring(L, 1);
  lauxlib.luaL_traceback(L, L, message, 1);
  return 1;
}

export const debugLibrary: Library = { getinfo, traceback };
