// The parts of fengari's inner structures that this runtime touches. fengari ships no types.

/** Type tags, as in lua.h. A tag's low four bits are the type and the next two its variant. */
export const Tag = {
  nil: 0,
  boolean: 1,
  number: 3,
  string: 20,
  table: 5,
  luaFunction: 6,
  nativeFunction: 22,
} as const;

export interface LuaString {
  realstring: Uint8Array;
  hash: string | null;
}

export interface Value {
  type: number;
  value: unknown;
}

/** A table keeps its entries in a Map by hash, and in a linked list (`p`revious, `n`ext) for `next`. */
export interface Entry {
  key: Value;
  value: Value;
  p: Entry | undefined;
  n: Entry | undefined;
}

export interface Table {
  strong: Map<unknown, Entry>;
  /** The first entry. */
  f: Entry | undefined;
  metatable: Table | null;
}

export interface Proto {
  code: unknown[];
  is_vararg: boolean;
  maxstacksize: number;
  upvalues: { name: LuaString | null }[];
}

export interface Closure {
  p: Proto;
  upvals: Value[];
}

/** One running call. */
export interface Frame {
  func: Value;
  funcOff: number;
  top: number;
  /** How many results the caller wants; -1 for all. */
  nresults: number;
  callstatus: number;
  previous: Frame;
  next: Frame | null;
  l_base: number;
  l_code: unknown[];
  l_savedpc: number;
}

export interface State {
  stack: Value[];
  top: number;
  /** The last slot that may be used before the stack has to grow. */
  stack_last: number;
  nCcalls: number;
  ci: Frame;
  /** What the coroutines of one state share. `run` is ours. */
  l_G: { id_counter: number; mt: (Table | null)[]; run?: unknown };
}

/** Takes its arguments from the stack and returns how many results it left there. */
export type NativeFunction = (L: State) => number;
export type Library = Record<string, NativeFunction>;

export interface DebugRecord {
  short_src: Uint8Array;
  currentline: number;
  linedefined: number;
  name: Uint8Array | null;
  source: Uint8Array;
  what: Uint8Array;
}

export interface LuaApi {
  LUA_MASKCOUNT: number;
  lua_Debug: new () => DebugRecord;
  lua_atnativeerror(L: State, handler: NativeFunction): void;
  lua_call(L: State, args: number, results: number): void;
  lua_checkstack(L: State, slots: number): boolean;
  lua_error(L: State): never;
  lua_getfield(L: State, index: number, name: Uint8Array): number;
  lua_getinfo(L: State, what: string, record: DebugRecord): number;
  lua_getstack(L: State, level: number, record: DebugRecord): number;
  lua_gettop(L: State): number;
  lua_insert(L: State, index: number): void;
  lua_pcall(L: State, args: number, results: number, handler: number): number;
  lua_sethook(L: State, hook: (L: State) => void, mask: number, count: number): void;
  lua_settop(L: State, index: number): void;
  lua_tonumberx(L: State, index: number): number | false;
}

export interface AuxiliaryApi {
  luaL_argerror(L: State, index: number, message: Uint8Array): never;
  luaL_checkinteger(L: State, index: number): number;
  luaL_checknumber(L: State, index: number): number;
  luaL_checkstring(L: State, index: number): Uint8Array;
  luaL_checktype(L: State, index: number, type: number): void;
  luaL_loadbufferx(L: State, source: Uint8Array, size: number, name: Uint8Array, mode: Uint8Array): number;
  luaL_newstate(): State;
  luaL_optinteger(L: State, index: number, fallback: number): number;
  luaL_tolstring(L: State, index: number): Uint8Array;
  luaL_traceback(L: State, of: State, message: Uint8Array | null, level: number): void;
}
