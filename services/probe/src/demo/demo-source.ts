import { setTimeout as delay } from 'node:timers/promises';
import type { SourceInfo } from '../../../../libs/flow/batch.js';
import { compileFilter } from '../bpf/compile.js';
import { LINKTYPE_ETHERNET } from '../decode/link-types.js';
import { Engine } from '../engine.js';
import type { BatchSink, OpenSource, SourceContext } from '../source.js';
import { OFFICE_NETWORKS } from './devices.js';
import { Office, type OfficeSettings } from './office.js';

/** After a longer gap, such as a laptop's sleep, the office starts afresh and does not catch up. */
const MAX_GAP_SECONDS = 60;

export interface DemoClock {
  /** Unix seconds. */
  now(): number;
  /** Resolves at `time`, or earlier once `signal` is aborted. */
  waitUntil(time: number, signal: AbortSignal): Promise<void>;
}

export interface DemoSettings extends Omit<OfficeSettings, 'start'> {
  clock?: DemoClock;
}

const WALL_CLOCK: DemoClock = {
  now: () => Date.now() / 1000,
  waitUntil: (time, signal) => delay(Math.ceil(time * 1000 - Date.now()) + 1, undefined, { signal }).catch(() => {}),
};

/** `--demo`: a generated office, as packets through the engine. */
export async function openDemoSource(
  { options, log, identity }: SourceContext,
  { clock = WALL_CLOCK, ...settings }: DemoSettings = {},
): Promise<OpenSource> {
  const filter = options.packetFilter ? compileFilter(options.packetFilter, LINKTYPE_ETHERNET) : null;
  const source: SourceInfo = { name: 'demo', type: 'demo', ...identity, networks: OFFICE_NETWORKS, expires: true };
  const stopping = new AbortController();
  let sink: BatchSink;
  const engine = new Engine({
    options,
    source,
    notice: (text) => log.warn(text),
    emit: (batch) => sink.publish(batch),
  });

  function count(bytes: Buffer, length: number, time: number): void {
    if (filter && !filter.matches(bytes, 0, length, length)) return;
    engine.packet(LINKTYPE_ETHERNET, bytes, 0, length, length, time);
  }

  return {
    async run(batches) {
      sink = batches;
      let last = clock.now();
      let office = new Office({ ...settings, start: last }, count);
      while (!stopping.signal.aborted) {
        await clock.waitUntil(Math.floor(last) + 1, stopping.signal);
        const now = clock.now();
        if (Math.abs(now - last) > MAX_GAP_SECONDS) office = new Office({ seed: settings.seed, start: now }, count);
        office.advanceTo(now);
        engine.advance(now);
        engine.flush();
        last = now;
      }
      engine.finish(false);
    },
    stop: () => stopping.abort(),
  };
}
