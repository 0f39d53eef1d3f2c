// The global functions of Lua 5.1.
import { runOf } from '../run.js';
import { fromLatin1, toBytes, toLatin1, toText } from '../vm/bytes.js';
import { compile, instantiate } from '../vm/chunks.js';
import { lauxlib, lua } from '../vm/fengari.js';
import { numberToText } from '../vm/numbers.js';
import { bytesInUse } from '../sandbox/budget.js';
import {
  ALL_RESULTS,
  argument,
  badArgument,
  call,
  functionsOf,
  isAbsent,
  pick,
  push,
  tableArgument,
  textArgument,
} from '../vm/stack.js';
import { Tag, type Library, type State, type Table, type Value } from '../vm/types.js';
import { bytesOf, isFunction, isString } from '../vm/values.js';
import { getfenv, setfenv } from './environments.js';
import { orFailure } from './failure.js';

const original = functionsOf('base');

/** As in ntopng 1.2, a table or a function prints as nothing. */
function printed(value: Value): Uint8Array | undefined {
  if (isString(value)) return bytesOf(value);
  if (value.type === Tag.nil) return toBytes('nil');
  if (value.type === Tag.boolean) return toBytes(value.value ? 'true' : 'false');
  if (value.type !== Tag.number) return undefined;
  return toBytes(numberToText(value.value as number));
}

function print(L: State): number {
  const run = runOf(L);
  const bytes = lua.lua_gettop(L) > 0 ? printed(argument(L, 1)) : undefined;
  if (bytes && run.job.request) run.output.write(bytes);
  else if (bytes) run.log('info', toText(bytes).trimEnd());
  return 0;
}

function tonumber(L: State): number {
  const base = lauxlib.luaL_optinteger(L, 2, 10);
  if (base === 10) {
    if (lua.lua_gettop(L) === 0) badArgument(L, 1, 'value expected');
    const n = lua.lua_tonumberx(L, 1);
    return push(L, n === false ? null : n);
  }
  if (base < 2 || base > 36) badArgument(L, 2, 'base out of range');
  const text = textArgument(L, 1).trim();
  const digits = (base === 16 ? text.replace(/^(-?)0x/i, '$1') : text).replace(/^[+-]/, '');
  const valid = digits !== '' && [...digits].every((digit) => parseInt(digit, 36) < base);
  return push(L, valid ? parseInt(text, base) : null);
}

function nextIndex(L: State): number {
  const index = (argument(L, 2).value as number) + 1;
  const entry = (tableArgument(L, 1).value as Table).strong.get(index);
  return entry ? push(L, index, entry.value) : 0;
}

function sourceArgument(L: State): Uint8Array {
  if (!isFunction(argument(L, 1))) return lauxlib.luaL_checkstring(L, 1);
  let source = '';
  for (;;) {
    const piece = call(L, argument(L, 1));
    if (!isString(piece) || bytesOf(piece).length === 0) return fromLatin1(source);
    source += toLatin1(bytesOf(piece));
  }
}

function load(L: State): number {
  const source = sourceArgument(L);
  const name = isAbsent(L, 2) ? toText(source.subarray(0, 80)) : textArgument(L, 2);
  const environment = isAbsent(L, 4) ? runOf(L).globals : tableArgument(L, 4);
  return orFailure(L, () => push(L, instantiate(L, compile(source, name), environment)));
}

function loadfile(L: State): number {
  const path = textArgument(L, 1);
  const environment = isAbsent(L, 3) ? undefined : tableArgument(L, 3);
  return orFailure(L, () => push(L, runOf(L).loadFile(path, environment)), path);
}

function dofile(L: State): number {
  const chunk = runOf(L).loadFile(textArgument(L, 1));
  lua.lua_settop(L, 0);
  push(L, chunk);
  lua.lua_call(L, 0, ALL_RESULTS);
  return lua.lua_gettop(L);
}

const kibibytesInUse = (): number => bytesInUse() / 1024;

export const baseLibrary: Library = {
  ...pick(original, 'assert error getmetatable next pairs pcall rawequal rawget rawlen rawset select'),
  ...pick(original, 'setmetatable tostring type xpcall'),
  collectgarbage: (L) => push(L, !isAbsent(L, 1) && textArgument(L, 1) === 'count' ? kibibytesInUse() : 0),
  dofile,
  gcinfo: (L) => push(L, Math.floor(kibibytesInUse())),
  getfenv,
  ipairs: (L) => push(L, nextIndex, tableArgument(L, 1), 0),
  load,
  loadfile,
  loadstring: load,
  print,
  setfenv,
  tonumber,
};
