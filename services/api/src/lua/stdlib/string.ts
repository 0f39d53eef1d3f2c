import { runOf } from '../run.js';
import { lauxlib } from '../vm/fengari.js';
import { functionsOf, isAbsent, pick, push } from '../vm/stack.js';
import type { Library, State } from '../vm/types.js';
import { format } from './format.js';

const original = functionsOf('string');

function rep(L: State): number {
  const piece = lauxlib.luaL_checkstring(L, 1);
  const count = lauxlib.luaL_checkinteger(L, 2);
  const separator = isAbsent(L, 3) ? new Uint8Array(0) : lauxlib.luaL_checkstring(L, 3);
  const size = count * (piece.length + separator.length) - separator.length;
  if (count <= 0 || size <= 0) return push(L, '');
  runOf(L).budget.reserve(size);
  return push(L, new Uint8Array(Buffer.alloc(size, Buffer.concat([piece, separator])).buffer));
}

export const stringLibrary: Library = {
  ...pick(original, 'byte char find gmatch gsub len lower match reverse sub upper'),
  format,
  gfind: original.gmatch!,
  rep,
};
