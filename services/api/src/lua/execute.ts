// Runs one job in a fresh Lua state.
import { messageOf } from '../../../../libs/runtime/errors.js';
import { installBindings } from './bindings/index.js';
import type { Job, Outcome } from './protocol.js';
import { Run, type HostLink, type RunSettings } from './run.js';
import { parseRawResponse } from './sandbox/raw-response.js';
import { installStandardLibrary } from './stdlib/index.js';
import { toBytes, toText } from './vm/bytes.js';
import './vm/calls.js';
import { CompileError } from './vm/chunks.js';
import { lauxlib, lua } from './vm/fengari.js';
import { argument, call, position, push, topOf } from './vm/stack.js';
import type { State } from './vm/types.js';
import { fromLua } from './vm/values.js';

const MAX_MESSAGE_LENGTH = 4000;

/** An exception in a native function becomes an ordinary Lua error, so that no JavaScript object reaches a script. */
function describeException(L: State): number {
  const error = argument(L, 1).value;
  return push(L, (error instanceof CompileError ? '' : position(L)) + messageOf(error));
}

function addTraceback(L: State): number {
  const message = toText(lauxlib.luaL_tolstring(L, 1)).slice(0, MAX_MESSAGE_LENGTH);
  lauxlib.luaL_traceback(L, L, toBytes(message), 1);
  return 1;
}

function outcomeOf(run: Run, failed: boolean): Outcome {
  try {
    if (run.budget.exceeded) return { failure: run.budget.exceeded };
    if (failed && !run.exited) return { failure: { kind: 'error', message: String(fromLua(topOf(run.L))) } };
    return { response: run.response ?? parseRawResponse(run.output.contents()) };
  } catch (error) {
    return { failure: run.budget.exceeded ?? { kind: 'error', message: `${run.job.script}: ${messageOf(error)}` } };
  }
}

export function execute(job: Job, settings: RunSettings, link: HostLink): Outcome {
  const L = lauxlib.luaL_newstate();
  const run = new Run(L, job, settings, link);
  const main = (): number => {
    installStandardLibrary(run);
    installBindings(run);
    call(L, run.loadFile(job.script));
    return 0;
  };
  try {
    lua.lua_atnativeerror(L, describeException);
    push(L, addTraceback, main);
    return outcomeOf(run, lua.lua_pcall(L, 0, 0, 1) !== 0);
  } finally {
    run.end();
  }
}
