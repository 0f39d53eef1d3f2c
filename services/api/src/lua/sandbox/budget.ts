import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describeLimit, type Failure, type ScriptLimits } from '../protocol.js';
import { allocations, lua } from '../vm/fengari.js';
import { position } from '../vm/stack.js';
import type { State } from '../vm/types.js';

const MIB = 1 << 20;
const INSTRUCTIONS_PER_CHECK = 20_000;
const STRING_BYTES_PER_CHECK = 4 * MIB;

let collector: (() => void) | undefined;
function collectGarbage(): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc') as () => void;
  // The second pass waits until the buffers that the first one found are freed.
  collector();
  collector();
}

export function bytesInUse(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return heap + external;
}

/** What the runtime itself takes, which is not the script's. */
let baseline: number | undefined;

/**
 * Holds one run to its time, memory and output. Once a limit is passed every further instruction fails, so
 * `pcall` cannot carry on. The pool ends the thread of a run that is stuck where these checks do not reach.
 */
export class Budget {
  exceeded: Failure | undefined;
  private readonly deadline: number;
  private readonly memoryBytes: number;
  private stringBytes = 0;
  /** Garbage counts until it is collected, which is worth forcing only above this. */
  private collectAbove: number;

  constructor(
    private readonly L: State,
    private readonly limits: ScriptLimits,
  ) {
    this.deadline = performance.now() + limits.seconds * 1000;
    this.memoryBytes = limits.memoryMiB * MIB;
    baseline ??= bytesInUse();
    this.collectAbove = this.memoryBytes;
    lua.lua_sethook(L, this.check, lua.LUA_MASKCOUNT, INSTRUCTIONS_PER_CHECK);
    allocations.onString = (size) => {
      this.stringBytes += size;
      if (this.stringBytes > STRING_BYTES_PER_CHECK && !this.exceeded) this.checkMemory(L);
    };
  }

  get millisecondsLeft(): number {
    return Math.max(0, this.deadline - performance.now());
  }

  /** Call before building a string whose size the script chose. */
  reserve(bytes: number): void {
    if (bytes > STRING_BYTES_PER_CHECK) this.checkMemory(this.L, bytes);
  }

  checkOutput(totalBytes: number): void {
    if (totalBytes > this.limits.outputMiB * MIB) this.stop(this.L, 'output');
  }

  checkTime(L = this.L): void {
    if (performance.now() >= this.deadline) this.stop(L, 'time');
  }

  release(): void {
    allocations.onString = () => undefined;
  }

  private readonly check = (L: State): void => {
    if (this.exceeded) this.stop(L, 'time');
    this.checkTime(L);
    this.checkMemory(L);
  };

  checkMemory(L = this.L, wanted = 0): void {
    this.stringBytes = 0;
    if (bytesInUse() - baseline! + wanted <= this.collectAbove) return;
    collectGarbage();
    const live = bytesInUse() - baseline!;
    if (live + wanted > this.memoryBytes) this.stop(L, 'memory');
    this.collectAbove = Math.max(this.memoryBytes, live + this.memoryBytes / 4);
  }

  private stop(L: State, kind: 'time' | 'memory' | 'output'): never {
    this.exceeded ??= { kind, message: position(L) + describeLimit(kind, this.limits) };
    for (const thread of [L, this.L]) lua.lua_sethook(thread, this.check, lua.LUA_MASKCOUNT, 1);
    throw new Error(this.exceeded.message);
  }
}
