// Arguments, results and errors of native functions.
import { toBytes, toText } from './bytes.js';
import { fengariModule, lauxlib, lua, TValue } from './fengari.js';
import { Tag, type Library, type NativeFunction, type State, type Table, type Value } from './types.js';
import { bytesOf, toLua } from './values.js';

const NIL = Object.freeze(new TValue(Tag.nil, null));
export const ALL_RESULTS = -1;

/** The argument at a position from 1, or nil. It is a stack slot: copy it with `toLua` to keep it. */
export function argument(L: State, position: number): Value {
  const slot = L.ci.funcOff + position;
  return slot < L.top ? L.stack[slot]! : NIL;
}

export const topOf = (L: State): Value => L.stack[L.top - 1]!;
export const isAbsent = (L: State, position: number): boolean => argument(L, position).type === Tag.nil;
export const textArgument = (L: State, position: number): string => toText(lauxlib.luaL_checkstring(L, position));

export function tableArgument(L: State, position: number): Value {
  lauxlib.luaL_checktype(L, position, Tag.table);
  return toLua(L, argument(L, position));
}

/** Pushes values and returns their count, as a native function must. */
export function push(L: State, ...items: unknown[]): number {
  if (items.length > 1) lua.lua_checkstack(L, items.length);
  for (const item of items) {
    const value = toLua(L, item);
    L.stack[L.top++] = value;
  }
  return items.length;
}

/** Calls a Lua function and returns its first result. */
export function call(L: State, callee: Value, ...args: unknown[]): Value {
  push(L, callee, ...args);
  lua.lua_call(L, args.length, 1);
  const result = toLua(L, topOf(L));
  lua.lua_settop(L, -2);
  return result;
}

/** `file:line: ` of the innermost Lua code that is running. */
export function position(L: State): string {
  const record = new lua.lua_Debug();
  for (let level = 0; lua.lua_getstack(L, level, record); level++) {
    lua.lua_getinfo(L, 'Sl', record);
    if (record.currentline > 0) return `${toText(record.short_src)}:${record.currentline}: `;
  }
  return '';
}

export function raise(L: State, message: string): never {
  lua.lua_checkstack(L, 1);
  push(L, position(L) + message);
  return lua.lua_error(L);
}

export function badArgument(L: State, index: number, message: string): never {
  return lauxlib.luaL_argerror(L, index, toBytes(message));
}

/** The functions of one of fengari's own libraries. They hold no state, so every run shares them. */
export function functionsOf(name: string): Library {
  const open = fengariModule<Library>('lualib')[`luaopen_${name}`];
  const L = lauxlib.luaL_newstate();
  const library: Library = {};
  for (let entry = (call(L, toLua(L, open)).value as Table).f; entry; entry = entry.n) {
    const { key, value } = entry;
    if (value.type === Tag.nativeFunction) library[toText(bytesOf(key))] = value.value as NativeFunction;
  }
  return library;
}

export function pick(library: Library, names: string): Library {
  return Object.fromEntries(names.split(' ').map((name) => [name, library[name]!]));
}
