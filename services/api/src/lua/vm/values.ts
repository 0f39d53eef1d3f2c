// Conversion between JavaScript and Lua values.
import { toBytes, toText } from './bytes.js';
import { fengariModule, hashOf, newString, TValue } from './fengari.js';
import { numberToText } from './numbers.js';
import { LuaTable } from './table.js';
import { Tag, type LuaString, type State, type Table, type Value } from './types.js';

const MAX_DEPTH = 100;
const MAX_CACHED_KEYS = 4096;
const MAX_CACHED_KEY_LENGTH = 40;

const tables = fengariModule<{
  luaH_setfrom(L: State, table: Table, key: Value, value: Value): void;
  invalidateTMcache(table: Table): void;
}>('ltable');

const keys = new Map<string, LuaString>();
function keyString(name: string): LuaString {
  let string = keys.get(name);
  if (string) return string;
  string = newString(toBytes(name));
  if (keys.size >= MAX_CACHED_KEYS) keys.clear();
  if (name.length <= MAX_CACHED_KEY_LENGTH) keys.set(name, string);
  return string;
}

/** A table whose contents are computed when a script first looks inside. */
export class Deferred {
  constructor(readonly compute: () => object) {}
}

/**
 * One of very many rows. Reading its numbers and strings builds no table, so a loop over all flows needs far
 * less memory. `compute` may run more than once.
 */
export class Row extends Deferred {}

/** The row that was read last, since a loop reads several of its fields. */
let recent: { row: Row; fields: Record<string, unknown> } | undefined;

function peek(L: State, row: Row, key: LuaString): Value | undefined {
  if (recent?.row !== row) recent = { row, fields: row.compute() as Record<string, unknown> };
  const name = toText(key.realstring);
  const item = Object.hasOwn(recent.fields, name) ? recent.fields[name] : null;
  // A nested table must be the same one each time.
  return item && typeof item === 'object' ? undefined : toLua(L, item);
}

/** Fills a table from a JavaScript array, Map or object. */
function fill(L: State, table: LuaTable, given: object): void {
  const source = given instanceof Deferred ? given.compute() : given;
  const add = (item: unknown, name: string | number): void => {
    if (item === null || item === undefined) return;
    if (typeof name === 'number') return table.append(name, new TValue(Tag.number, name), toLua(L, item));
    const string = keyString(name);
    table.append(hashOf(string), new TValue(Tag.string, string), toLua(L, item));
  };
  if (Array.isArray(source)) source.forEach((item, index) => add(item, index + 1));
  else if (source instanceof Map) source.forEach(add);
  else for (const name in source) add((source as Record<string, unknown>)[name], name);
}

/** It is converted one level at a time, on first use, so a page pays only for the rows and libraries that it reads. */
function lazyTable(L: State, source: object): LuaTable {
  const table = new LuaTable(L, () => fill(L, table, source), !Array.isArray(source));
  if (source instanceof Row) table.peek = (key) => peek(L, source, key);
  return table;
}

/** Null becomes nil, an array a table from 1, and a function a native function. A Lua value is copied. */
export function toLua(L: State, item: unknown): Value {
  switch (typeof item) {
    case 'number':
      return new TValue(Tag.number, item);
    case 'string':
      return new TValue(Tag.string, newString(toBytes(item)));
    case 'boolean':
      return new TValue(Tag.boolean, item);
    case 'function':
      return new TValue(Tag.nativeFunction, item);
    case 'object':
      if (item === null) break;
      if (item instanceof TValue) return new TValue(item.type, item.value);
      if (item instanceof Uint8Array) return new TValue(Tag.string, newString(item));
      return new TValue(Tag.table, lazyTable(L, item));
  }
  return new TValue(Tag.nil, null);
}

export const isString = (value: Value): boolean => (value.type & 0x0f) === (Tag.string & 0x0f);
export const isFunction = (value: Value): boolean => (value.type & 0x0f) === Tag.luaFunction;
export const bytesOf = (value: Value): Uint8Array => (value.value as LuaString).realstring;

/** A table with the keys 1 to n becomes an array, any other an object. Functions and the like become undefined. */
export function fromLua(value: Value, depth = 0): unknown {
  if (value.type === Tag.number || value.type === Tag.boolean) return value.value;
  if (isString(value)) return toText(bytesOf(value));
  if (value.type !== Tag.table) return undefined;
  if (depth > MAX_DEPTH) throw new Error(`a table contains itself, or is nested more than ${MAX_DEPTH} deep`);
  const table = value.value as Table;
  if (isSequence(table)) {
    return Array.from({ length: table.strong.size }, (_, i) => fromLua(table.strong.get(i + 1)!.value, depth + 1));
  }
  const record = Object.create(null) as Record<string, unknown>;
  for (let entry = table.f; entry; entry = entry.n) {
    const { key } = entry;
    if (isString(key)) record[toText(bytesOf(key))] = fromLua(entry.value, depth + 1);
    else if (key.type === Tag.number) record[numberToText(key.value as number)] = fromLua(entry.value, depth + 1);
  }
  return record;
}

function isSequence(table: Table): boolean {
  const { strong } = table;
  if (strong.size === 0) return !(table as LuaTable).isRecord;
  for (let i = 1; i <= strong.size; i++) if (!strong.has(i)) return false;
  return true;
}

/** Reads a field without metamethods. */
export function getField(table: Value, name: string): Value | undefined {
  return (table.value as Table).strong.get(hashOf(keyString(name)))?.value;
}

/** Writes a field without metamethods. */
export function setField(L: State, table: Value, name: string, item: unknown): void {
  tables.luaH_setfrom(L, table.value as Table, new TValue(Tag.string, keyString(name)), toLua(L, item));
  tables.invalidateTMcache(table.value as Table);
}
