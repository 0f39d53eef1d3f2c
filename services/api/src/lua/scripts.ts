import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Counter, Gauge, Registry } from 'prom-client';
import type { Options } from '../../../../libs/options/options.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { printable } from '../../../../libs/text/printable.js';
import type { Caller } from '../auth/caller.js';
import { HOST_SERVICES, type HostFunction, type HostService } from './host/service.js';
import type { HostCall, Outcome, PageRequest } from './protocol.js';
import type { RunSettings } from './run.js';
import { isFile, isWithin, locate } from './sandbox/overlays.js';
import { ScriptPool } from './script-pool.js';
import { settingsOf } from './settings.js';

export interface Invocation {
  /** Under the install directory: `scripts/lua/NAME.lua`. */
  script: string;
  /** Null on the login page. */
  caller: Caller | null;
  deliberate: boolean;
  request?: PageRequest;
}

/** Runs pages and callbacks. */
@Injectable()
export class Scripts implements OnModuleInit, OnModuleDestroy {
  readonly settings: RunSettings;
  private readonly pool: ScriptPool;
  private readonly functions: Map<string, HostFunction>;
  private readonly failures: MutedLog;
  private readonly runs: Counter<'result'>;

  constructor(
    @Inject(OPTIONS) options: Options,
    @Inject(LOG) private readonly log: Logger,
    @Inject(HOST_SERVICES) services: HostService[],
    @Inject(Registry) registry: Registry,
  ) {
    this.settings = settingsOf(options);
    const pool = (this.pool = new ScriptPool(this.settings));
    this.functions = new Map(services.flatMap((service) => Object.entries(service.functions)));
    this.failures = new MutedLog(log);
    const registers = [registry];
    const help = 'Runs of Lua scripts: ok, or the kind of failure';
    this.runs = new Counter({ name: 'wiretop_lua_runs_total', help, labelNames: ['result'], registers });
    new Gauge({
      name: 'wiretop_lua_threads',
      help: 'Worker threads for Lua scripts',
      registers,
      collect(): void {
        this.set(pool.size);
      },
    });
  }

  onModuleInit(): void {
    this.pool.warmUp();
  }

  onModuleDestroy(): Promise<void> {
    return this.pool.close();
  }

  /** Where a script comes from, or null if there is none. */
  originOf(script: string): 'built-in' | 'overlay' | null {
    const { dirs } = this.settings;
    const file = locate(dirs, join(dirs.install, script));
    if (!isFile(file)) return null;
    return isWithin(dirs.install, file) ? 'built-in' : 'overlay';
  }

  async run({ script, caller, deliberate, request }: Invocation): Promise<Outcome> {
    const ended = new AbortController();
    setMaxListeners(0, ended.signal);
    const answer = async ({ name, args }: HostCall): Promise<unknown> => {
      if (!caller) throw new Error('this needs a login');
      return this.functions.get(name)!({ caller, deliberate, signal: ended.signal }, ...(args as never[]));
    };
    const rights = { administrator: caller?.role === 'administrator', allNetworks: caller?.scope === null };
    const outcome = await this.pool.run({
      job: { script, rights, request },
      answer,
      log: ({ level, text }) => this.log[level](`${script}: ${printable(text)}`),
    });
    ended.abort();
    this.runs.inc({ result: outcome.failure?.kind ?? 'ok' });
    if (outcome.failure) this.failures.warn(script, `Lua: ${printable(outcome.failure.message.split('\n')[0])}`);
    return outcome;
  }
}
