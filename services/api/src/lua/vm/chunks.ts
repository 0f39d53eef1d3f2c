// Compiling Lua source, and keeping what was compiled until its file changes.
import { readFileSync, statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { toBytes, toText } from './bytes.js';
import { lauxlib, LClosure, TValue } from './fengari.js';
import { topOf } from './stack.js';
import { Tag, type Closure, type Proto, type State, type Value } from './types.js';
import { bytesOf, toLua } from './values.js';

const MAX_CACHED_SOURCE_BYTES = 4 << 20;
/** Bytecode is never loaded: it is not checked, and could reach outside the sandbox. */
const TEXT_ONLY = toBytes('t');

export class CompileError extends Error {}

const compiled = new LRUCache<string, { version: string; proto: Proto }>({ maxSize: MAX_CACHED_SOURCE_BYTES });

export function compile(source: Uint8Array, chunkName: string): Proto {
  const scratch = lauxlib.luaL_newstate();
  const failed = lauxlib.luaL_loadbufferx(scratch, source, source.length, toBytes(chunkName), TEXT_ONLY);
  if (failed) throw new CompileError(toText(bytesOf(topOf(scratch))));
  return (topOf(scratch).value as Closure).p;
}

/** Drops a byte order mark and blanks a `#!` line. */
function withoutPreamble(source: Buffer): Buffer {
  return Buffer.from(source.toString('latin1').replace(/^(?:\xef\xbb\xbf)?(?:#.*)?/, ''), 'latin1');
}

/** @param name What error messages call the file. */
export function compileFile(path: string, name: string, translate = withoutPreamble): Proto {
  const { ino, size, mtimeMs, ctimeMs } = statSync(path);
  const version = `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  const key = `${translate.name} ${path}`;
  const cached = compiled.get(key);
  if (cached?.version === version) return cached.proto;
  const proto = compile(translate(readFileSync(path)), `@${name}`);
  compiled.set(key, { version, proto }, { size: size + 1 });
  return proto;
}

/** A function that runs compiled code with the given table as its globals. */
export function instantiate(L: State, proto: Proto, environment: Value): Value {
  const closure = new LClosure(L, 1);
  closure.p = proto;
  closure.upvals[0] = toLua(L, environment);
  return new TValue(Tag.luaFunction, closure);
}
