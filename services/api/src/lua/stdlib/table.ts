import { runOf } from '../run.js';
import { toBytes } from '../vm/bytes.js';
import { fengariModule, lauxlib } from '../vm/fengari.js';
import { numberToText } from '../vm/numbers.js';
import { argument, call, functionsOf, isAbsent, pick, push, raise, tableArgument } from '../vm/stack.js';
import { Tag, type Library, type State, type Table } from '../vm/types.js';
import { bytesOf, isString } from '../vm/values.js';

const original = functionsOf('table');
const tables = fengariModule<{
  luaH_getn(table: Table): number;
  luaH_setint(table: Table, index: number, value: unknown): void;
}>('ltable');

const firstTable = (L: State): Table => tableArgument(L, 1).value as Table;

/** Measures first, so that a result beyond the memory limit is never built. */
function concat(L: State): number {
  const table = firstTable(L);
  const separator = isAbsent(L, 2) ? new Uint8Array(0) : lauxlib.luaL_checkstring(L, 2);
  const last = lauxlib.luaL_optinteger(L, 4, tables.luaH_getn(table));
  const pieces: Uint8Array[] = [];
  for (let index = lauxlib.luaL_optinteger(L, 3, 1); index <= last; index++) {
    const value = table.strong.get(index)?.value;
    if (value && isString(value)) pieces.push(bytesOf(value));
    else if (value?.type === Tag.number) pieces.push(toBytes(numberToText(value.value as number)));
    else raise(L, `invalid value (at index ${index}) in table for 'concat'`);
    if (index < last) pieces.push(separator);
  }
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  runOf(L).budget.reserve(size);
  const result = new Uint8Array(size);
  let offset = 0;
  for (const piece of pieces) {
    result.set(piece, offset);
    offset += piece.length;
  }
  return push(L, result);
}

const positionIsOutside = (L: State, extra: number): boolean => {
  const position = lauxlib.luaL_checkinteger(L, 2);
  return position < 1 || position > tables.luaH_getn(firstTable(L)) + extra;
};

/** Lua 5.1 takes any position. */
function insert(L: State): number {
  if (isAbsent(L, 3) || !positionIsOutside(L, 1)) return original.insert!(L);
  tables.luaH_setint(firstTable(L), lauxlib.luaL_checkinteger(L, 2), argument(L, 3));
  return 0;
}

function maxn(L: State): number {
  let largest = 0;
  for (const key of firstTable(L).strong.keys()) if (typeof key === 'number' && key > largest) largest = key;
  return push(L, largest);
}

function visit(L: State, pairs: Iterable<[key: unknown, value: unknown]>): number {
  for (const [key, value] of pairs) {
    const result = call(L, argument(L, 2), key, value);
    if (result.type !== Tag.nil) return push(L, result);
  }
  return 0;
}

function foreachi(L: State): number {
  const table = firstTable(L);
  const indexes = Array.from({ length: tables.luaH_getn(table) }, (_, i) => i + 1);
  return visit(
    L,
    indexes.map((index) => [index, table.strong.get(index)?.value]),
  );
}

export const tableLibrary: Library = {
  ...pick(original, 'move pack sort unpack'),
  concat,
  foreach: (L) =>
    visit(
      L,
      [...firstTable(L).strong.values()].map(({ key, value }) => [key, value]),
    ),
  foreachi,
  getn: (L) => push(L, tables.luaH_getn(firstTable(L))),
  insert,
  maxn,
  remove: (L) => (!isAbsent(L, 2) && positionIsOutside(L, 0) ? 0 : original.remove!(L)),
};
