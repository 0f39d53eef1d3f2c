// Quicker forms of fengari's calls and returns, for the common cases. Its own `delete` each stack slot that they
// give up, which is a call into V8's runtime. These leave the slots to be overwritten.
import { fengariModule, TValue } from './fengari.js';
import { Tag, type Closure, type Frame, type NativeFunction, type State } from './types.js';

/** The slots that a native function may use without asking, as in lua.h. */
const NATIVE_SLOTS = 20;
const MAX_NESTED_CALLS = 200;
const FRAME_IS_LUA = 1 << 1;

const calls = fengariModule<{
  luaD_call(L: State, slot: number, wanted: number): void;
  luaD_precall(L: State, slot: number, wanted: number): boolean;
  luaD_poscall(L: State, frame: Frame, first: number, count: number): boolean;
}>('ldo');
const states = fengariModule<{ luaE_extendCI(L: State): Frame }>('lstate');
const machine = fengariModule<{ luaV_execute(L: State): void }>('lvm');
const original = { ...calls };

function setTop(L: State, top: number): void {
  for (let slot = L.top; slot < top; slot++) L.stack[slot] = new TValue(Tag.nil, null);
  L.top = top;
}

/** Moves the results to where the function was. False if the caller takes any number of them. */
function leave(L: State, frame: Frame, first: number, count: number): boolean {
  const { stack } = L;
  const wanted = frame.nresults < 0 ? count : frame.nresults;
  const moved = Math.min(count, wanted);
  for (let i = 0; i < moved; i++) {
    stack[frame.funcOff + i].type = stack[first + i].type;
    stack[frame.funcOff + i].value = stack[first + i].value;
  }
  L.ci = frame.previous;
  L.ci.next = null;
  L.top = frame.funcOff + moved;
  setTop(L, frame.funcOff + wanted);
  return frame.nresults >= 0;
}

function newFrame(L: State, slot: number, wanted: number, top: number): Frame {
  const frame = states.luaE_extendCI(L);
  frame.funcOff = slot;
  frame.func = L.stack[slot];
  frame.nresults = wanted;
  frame.top = top;
  frame.callstatus = 0;
  return frame;
}

/** Runs a native function and returns true, or readies the frame of a Lua function. */
function enter(L: State, slot: number, wanted: number): boolean {
  const { type, value } = L.stack[slot];
  const room = L.stack_last - L.top;
  if (type === Tag.nativeFunction && room > NATIVE_SLOTS) {
    const frame = newFrame(L, slot, wanted, L.top + NATIVE_SLOTS);
    const count = (value as NativeFunction)(L);
    leave(L, frame, L.top - count, count);
    return true;
  }
  const proto = type === Tag.luaFunction ? (value as Closure).p : undefined;
  if (!proto || proto.is_vararg || room <= proto.maxstacksize) return original.luaD_precall(L, slot, wanted);
  const frame = newFrame(L, slot, wanted, slot + 1 + proto.maxstacksize);
  frame.l_base = slot + 1;
  frame.l_code = proto.code;
  frame.l_savedpc = 0;
  frame.callstatus = FRAME_IS_LUA;
  setTop(L, frame.top);
  return false;
}

function callNow(L: State, slot: number, wanted: number): void {
  if (L.nCcalls + 1 >= MAX_NESTED_CALLS) return original.luaD_call(L, slot, wanted);
  L.nCcalls++;
  if (!enter(L, slot, wanted)) machine.luaV_execute(L);
  L.nCcalls--;
}

Object.assign(calls, { adjust_top: setTop, luaD_call: callNow, luaD_precall: enter, luaD_poscall: leave });
