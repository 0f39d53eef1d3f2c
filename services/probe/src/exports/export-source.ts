import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import type { Batch, SourceInfo } from '../../../../libs/flow/batch.js';
import type { Source } from '../../../../libs/options/sources.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import type { BatchSink, OpenSource, SourceContext } from '../source.js';
import { ExportIntake } from './intake.js';
import { ExportSocket } from './socket.js';
import { loadState, saveState, statePath } from './state-file.js';

const ROUND_MS = 1000;
const SAVE_EVERY_SECONDS = 5;

const clock = (): number => Date.now() / 1000;

/** `-i netflow://ADDRESS:PORT`: NetFlow v5 and v9, IPFIX and sFlow v5 on one UDP port. */
export async function openExportSource(
  { name, address, port }: Extract<Source, { type: 'netflow' }>,
  { options, log, identity }: SourceContext,
): Promise<OpenSource> {
  // A record passes through dozens of small functions. Inlining three times as many as usual saves a tenth of the time.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=3000');
  const source: SourceInfo = { name, type: 'netflow', ...identity, networks: [], expires: true };
  const path = statePath(options.dataDir, address, port);
  const muted = new MutedLog(log);
  const stopping = new AbortController();
  /** Datagrams arrive from the moment that the port is open, which is before `run`. */
  const early: Batch[] = [];
  let sink: Pick<BatchSink, 'publish'> = { publish: (batch) => early.push(batch) };
  let savedAt = -Infinity;
  const notice = (message: string): void => log.warn(message);
  const intake = new ExportIntake({ options, source, clock, notice, emit: (batch) => sink.publish(batch) });
  const { routers, totals } = intake;
  try {
    loadState(path, routers, totals, clock());
  } catch (error) {
    notice(`cannot use ${path}: ${messageOf(error)}. Flows wait until their routers send templates again.`);
  }
  if (options.packetFilter) notice(`-B does not apply to ${name}: it filters packets, not exported flows.`);
  const socket = await ExportSocket.open(
    address,
    port,
    (data, sender) => intake.receive(data, sender),
    (error) => muted.warn('socket', `receiving on ${name}: ${error.message}`),
  );

  function save(isLast: boolean): void {
    savedAt = clock();
    try {
      saveState(path, routers, isLast ? totals : null);
      routers.hasNews = false;
      intake.storageProblem = null;
    } catch (error) {
      intake.storageProblem = `templates will not outlast a restart: ${messageOf(error)}. Choose a directory with -d`;
      muted.warn('save', intake.storageProblem);
    }
  }

  return {
    async run(batches) {
      sink = batches;
      for (const batch of early.splice(0)) sink.publish(batch);
      while (!stopping.signal.aborted) {
        if (routers.hasNews && Math.abs(clock() - savedAt) >= SAVE_EVERY_SECONDS) save(false);
        await delay(ROUND_MS - (Date.now() % ROUND_MS), undefined, { signal: stopping.signal }).catch(() => {});
        intake.noteDrops(socket.drops());
        intake.endRound();
      }
      socket.close();
      if (routers.all.length > 0) save(true);
    },
    stop: () => stopping.abort(),
  };
}
