import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Options } from '../options/options.js';
import { resolveSources } from '../options/sources.js';
import { messageOf, UserError } from '../runtime/errors.js';
import { createLogger } from '../runtime/logger.js';
import { requireFreePort } from '../service/listen.js';
import { STARTED } from '../service/run-service.js';
import { stopRequested } from '../service/stop-signal.js';
import { lockDataDir, requireUnlocked } from './data-lock.js';
import { prepareDataDir, replaceFile } from './data-owner.js';
import { detach } from './detach.js';
import { PrivateRedis } from './private-redis.js';
import { RestartingProcess, StartFailure, type ProcessPlan } from './restarting-process.js';
import { privateRedisAddress } from './run-paths.js';
import { planServices } from './service-plans.js';

interface Part {
  start(): Promise<void>;
  stop(): Promise<void>;
}

/** Returns its removal. */
function writePidFile({ pid, dataDir }: Options): () => void {
  const path = pid ?? join(dataDir, 'wiretop.pid');
  try {
    replaceFile(path, `${process.pid}\n`);
  } catch (error) {
    throw new UserError(`cannot write the pid file: ${messageOf(error)}. Choose another path with -G.`, {
      cause: error,
    });
  }
  return () => rmSync(path, { force: true });
}

/** Runs stages in order, the parts of each together. */
async function inStages(stages: Part[][], action: (part: Part) => Promise<void>): Promise<void> {
  for (const stage of stages) await Promise.all(stage.map(action));
}

/** Runs the whole system on this host until it is told to stop. Resolves with the exit status. */
export async function supervise(given: Options): Promise<number> {
  const dataDir = resolve(given.dataDir);
  const sources = resolveSources(given);
  // Fails now, in one line, rather than after the other services have started.
  if (given.httpPort.port !== 0) await requireFreePort(given.httpPort, '-w');
  await requireUnlocked(dataDir);
  const { account, warning } = prepareDataDir({ ...given, dataDir });
  if (given.daemon) return detach({ ...given, dataDir });

  const stop = stopRequested({ withParent: false });
  const options = { ...given, dataDir, redis: given.redis ?? privateRedisAddress(dataDir) };
  const log = createLogger('wiretop', options);
  const plans = planServices(options, sources, account === null);
  const run = (plan: ProcessPlan): Part => new RestartingProcess(plan, log);
  const redis = given.redis ? [] : [new PrivateRedis(dataDir, account, log)];
  const probes = plans.probes.map(run);
  const [collector, historian, api] = [plans.collector, plans.historian, plans.api].map(run);

  const unlock = await lockDataDir(dataDir);
  const removePidFile = writePidFile(options);
  let isStopping = false;
  try {
    // Probes go one by one, so that a fault which they share is reported once. The api comes last, so that the
    // interfaces are there when it first answers; with an outside Redis it must not wait, to say that Redis is away.
    const services = given.redis ? [[collector, historian, api]] : [redis, [collector, historian], [api]];
    const starting = inStages([...probes.map((probe) => [probe]), ...services], async (part) => {
      if (!isStopping) await part.start();
    }).then(() => {
      if (warning) log.warn(warning);
      if (process.connected) process.send?.(STARTED);
    });
    await Promise.race([stop, starting.then(() => stop)]);
    return 0;
  } catch (error) {
    if (error instanceof StartFailure) return error.status;
    throw error;
  } finally {
    isStopping = true;
    // Along the data's path, so that each flushes into one that still runs.
    await inStages([probes, [collector], [historian, api], redis], (part) => part.stop());
    removePidFile();
    unlock();
  }
}
