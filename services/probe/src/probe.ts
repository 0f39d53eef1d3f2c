import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Options } from '../../../libs/options/options.js';
import { resolveSources, STANDARD_INPUT, type Source } from '../../../libs/options/sources.js';
import { UserError } from '../../../libs/runtime/errors.js';
import type { Logger } from '../../../libs/runtime/logger.js';
import { MutedLog } from '../../../libs/runtime/muted-log.js';
import { dropPrivileges } from '../../../libs/runtime/privileges.js';
import type { RunningService } from '../../../libs/runtime/running-service.js';
import { senderKeys } from '../../../libs/transport/curve.js';
import { BatchPublisher } from '../../../libs/transport/publisher.js';
import { mapLargeBlocksApart } from './allocator.js';
import { ProbeMetrics } from './probe-metrics.js';
import type { OpenSource, SourceContext } from './source.js';

/** How long a stopping probe waits for a collector that has gone quiet, and for one that is not connected. */
const PATIENCE_MS = 5000;
const ABSENT_PATIENCE_MS = 500;

function onlySource(options: Options): Source {
  const named = options.interface.length + Number(options.demo);
  if (named !== 1) throw new UserError('a probe reads one source. Give -i or --demo once, and run a probe for each.');
  return resolveSources(options)[0];
}

/** Each kind is loaded on demand, so that a probe pays only for its own. */
async function openSource(source: Source, context: SourceContext): Promise<OpenSource> {
  switch (source.type) {
    case 'file':
      return (await import('./file-source.js')).openFileSource(source, context);
    case 'live':
      return (await import('./live/live-source.js')).openLiveSource(source, context);
    case 'demo':
      return (await import('./demo/demo-source.js')).openDemoSource(context);
    case 'netflow':
      return (await import('./exports/export-source.js')).openExportSource(source, context);
    default:
      throw new UserError(`a probe cannot read ${source.name}. Give that source to a collector.`);
  }
}

function fingerprintOf(source: Source, options: Options): string | null {
  if (source.type !== 'file') return null;
  // A pipe never gives the same input twice.
  const file = source.path === STANDARD_INPUT ? null : statSync(source.path);
  const identity = file?.isFile() ? [file.size, file.mtimeMs, file.ino] : [process.pid, Date.now()];
  const reading = [options.packetFilter, options.dumpFlows];
  return createHash('sha256')
    .update(JSON.stringify([identity, reading]))
    .digest('hex');
}

export async function startProbe(options: Options, log: Logger): Promise<RunningService> {
  mapLargeBlocksApart();
  const source = onlySource(options);
  if (!options.zmq) throw new UserError('a probe needs somewhere to publish. Add --zmq, such as --zmq tcp://*:5556.');
  const identity = { probe: options.probeName ?? hostname(), site: options.site };
  const input = await openSource(source, { options, log, identity });
  const muted = new MutedLog(log);
  const publisher = await BatchPublisher.open({
    endpoint: options.zmq,
    keys: senderKeys(options, options.zmq),
    onFault: (message) => muted.warn('link', message),
    backlogBytes: options.backlog,
    fingerprint: fingerprintOf(source, options),
  });
  const metrics = await ProbeMetrics.around(publisher, options.statusPort.port !== 0);
  dropPrivileges(options);
  log.debug(`publishing ${source.name} on ${options.zmq}`);

  const running = input.run(metrics);
  return {
    problems: () => metrics.problems,
    metrics: () => metrics.text(),
    // After a file's end the probe stays, since a collector may not have fetched it yet.
    failure: running.then(() => new Promise<never>(() => {})),
    async stop() {
      input.stop();
      publisher.release();
      await running;
      const stored = await publisher.drain(publisher.subscriberCount > 0 ? PATIENCE_MS : ABSENT_PATIENCE_MS);
      if (!stored) log.warn(`stopping with ${publisher.backlog.undeliveredBytes} bytes that no collector has taken`);
      publisher.close();
    },
  };
}
