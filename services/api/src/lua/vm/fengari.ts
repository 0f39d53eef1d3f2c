// Loads fengari with one number type, the double, as in LuaJIT.
//
// fengari's modules copy what they import as they load, so each is adjusted here before its users are required.
// Nothing else may require fengari. The version is pinned, and language.spec.ts covers every adjustment.
import { createRequire } from 'node:module';
import { toBytes, toLatin1, toText } from './bytes.js';
import { numberToText, parseNumber } from './numbers.js';
import { Tag, type AuxiliaryApi, type Closure, type LuaApi, type LuaString, type State, type Value } from './types.js';

const require = createRequire(import.meta.url);
export const fengariModule = <Exports extends object>(name: string): Exports =>
  require(`fengari/src/${name}.js`) as Exports;

const definitions = fengariModule<{ constant_types: object }>('defs');
Object.assign(definitions.constant_types, { LUA_TNUMINT: Tag.number });
Object.assign(fengariModule('luaconf'), {
  LUA_COMPAT_FLOATSTRING: true,
  lua_number2str: numberToText,
  lua_integer2str: numberToText,
});
Object.assign(fengariModule('llimits'), {
  luai_nummod: (_: State, a: number, b: number) => a - Math.floor(a / b) * b,
});

const literals = new Map<string, Uint8Array>();
function literal(text: string): Uint8Array {
  if (!literals.has(text)) literals.set(text, toBytes(text));
  return literals.get(text)!;
}
Object.assign(definitions, {
  to_luastring: (text: string, isLiteral?: boolean) => (isLiteral ? literal(text) : toBytes(text)),
  to_jsstring: (bytes: Uint8Array, from?: number, to?: number) => toText(bytes.subarray(from, to)),
  luastring_from: (source: ArrayLike<number>) => new Uint8Array(source),
});

/** Told the size of each new string. Long ones live outside the heap, where the worker's own limit does not see them. */
export const allocations: { onString(size: number): void } = { onString: () => undefined };

const strings = fengariModule<{ TString: new (L: null, bytes: Uint8Array) => LuaString }>('lstring');
export function newString(bytes: Uint8Array): LuaString {
  allocations.onString(bytes.length);
  return new strings.TString(null, bytes);
}
/** Keys tables and orders strings. fengari's own drops leading zeros, so "\1\35" and "\18\3" would be one key. */
const hashOfBytes = (bytes: Uint8Array): string => `|${toLatin1(bytes)}`;
export const hashOf = (string: LuaString): string => (string.hash ??= hashOfBytes(string.realstring));
Object.assign(strings, {
  luaS_hash: hashOfBytes,
  luaS_hashlongstr: hashOf,
  luaS_bless: (_: State, bytes: Uint8Array) => newString(bytes),
  // Not an arrow function, because fengari calls it with `new`.
  luaS_new: function (_: State, bytes: Uint8Array): LuaString {
    return newString(new Uint8Array(bytes));
  },
});

// The inner modules require each other in a circle, which resolves only when it is entered here.
const api = fengariModule<{ lua_pushnumber: unknown }>('lapi');
Object.assign(api, { lua_pushinteger: api.lua_pushnumber });

const objects = fengariModule<{
  TValue: new (type: number, value: unknown) => Value;
  LClosure: new (L: State, upvalues: number) => Closure;
}>('lobject');
export const { TValue, LClosure } = objects;
// The lexer, constant folding, arithmetic and loops all ask this before they take their 32-bit path.
Object.assign(TValue.prototype as object, { ttisinteger: () => false });
Object.assign(objects, {
  luaO_str2num(bytes: Uint8Array, result: Value): number {
    // The lexer ends its numerals with a zero byte.
    const text = toLatin1(bytes).replace(/\0$/, '');
    const value = parseNumber(text);
    if (value === undefined) return 0;
    result.type = Tag.number;
    result.value = value;
    return text.length + 1;
  },
});

const machine = fengariModule<{ tonumber(value: Value): number | false }>('lvm');
Object.assign(machine, {
  /** Library functions cut the fraction off an argument where Lua 5.3 would refuse it. */
  tointeger(value: Value): number | false {
    const n = machine.tonumber(value);
    if (n === false) return false;
    return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, Math.trunc(n) || 0));
  },
});

// Compiled code is shared between runs, so it must not remember the last closure made from it.
Object.defineProperty(fengariModule<{ Proto: { prototype: object } }>('lfunc').Proto.prototype, 'cache', {
  get: () => null,
  set: () => undefined,
});

export const lua = fengariModule<LuaApi>('lua');
export const lauxlib = fengariModule<AuxiliaryApi>('lauxlib');

// gsub gathers its result in one of these, which doubles for as long as it is not made into a string.
Object.defineProperty(fengariModule<{ luaL_Buffer: { prototype: object } }>('lauxlib').luaL_Buffer.prototype, 'b', {
  get(this: { bytes: Uint8Array }) {
    return this.bytes;
  },
  set(this: { bytes: Uint8Array }, bytes: Uint8Array) {
    this.bytes = bytes;
    allocations.onString(bytes.length);
  },
});
