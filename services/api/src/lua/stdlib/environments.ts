// Lua 5.1's function environments, on top of the upvalue _ENV that replaced them.
import { runOf } from '../run.js';
import { toLatin1 } from '../vm/bytes.js';
import { lauxlib, lua } from '../vm/fengari.js';
import { argument, badArgument, push, tableArgument, topOf } from '../vm/stack.js';
import { Tag, type Closure, type State, type Value } from '../vm/types.js';
import { isFunction, toLua } from '../vm/values.js';

export function functionAtLevel(L: State, level: number): Value {
  const record = new lua.lua_Debug();
  if (!lua.lua_getstack(L, level, record)) badArgument(L, 1, 'invalid level');
  lua.lua_getinfo(L, 'f', record);
  return toLua(L, topOf(L));
}

function functionArgument(L: State): Value {
  return isFunction(argument(L, 1)) ? argument(L, 1) : functionAtLevel(L, lauxlib.luaL_optinteger(L, 1, 1));
}

/** -1 for a native function, and for one that uses no global. */
function environmentSlot(callee: Value): number {
  if (callee.type !== Tag.luaFunction) return -1;
  return (callee.value as Closure).p.upvalues.findIndex(
    ({ name }) => name !== null && toLatin1(name.realstring) === '_ENV',
  );
}

/** The function gets an upvalue of its own, so that others from the same file keep theirs. */
export function setEnvironment(L: State, callee: Value, environment: Value): void {
  const slot = environmentSlot(callee);
  if (slot >= 0) (callee.value as Closure).upvals[slot] = toLua(L, environment);
}

export function getfenv(L: State): number {
  const callee = functionArgument(L);
  const slot = environmentSlot(callee);
  return push(L, slot < 0 ? runOf(L).globals : (callee.value as Closure).upvals[slot]);
}

export function setfenv(L: State): number {
  const environment = tableArgument(L, 2);
  const callee = functionArgument(L);
  setEnvironment(L, callee, environment);
  return push(L, callee);
}
