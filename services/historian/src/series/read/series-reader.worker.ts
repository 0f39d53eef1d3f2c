import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { QueryError } from '../../../../../libs/contracts/query-error.js';
import { describeFailure, isDiskFull } from '../../store/full-disk.js';
import { answer, type Question } from './answer.js';
import type { FromReader, ToReader } from './reader-thread.js';

/** How long one query runs before the others get a turn. */
const TURN_MS = 20;

const wanted = new Set<number>();

async function reply(id: number, question: Question): Promise<FromReader> {
  let turnStart = performance.now();
  const pause = async (): Promise<void> => {
    if (performance.now() - turnStart < TURN_MS) return;
    await nextTurn();
    turnStart = performance.now();
    if (!wanted.has(id)) throw new QueryError('unavailable', 'the query was cancelled');
  };
  wanted.add(id);
  try {
    return { id, result: await answer(question, pause) };
  } catch (error) {
    if (error instanceof QueryError) return { id, error: { code: error.code, message: error.message } };
    // Even reading needs room, for the index of the file's log.
    const message = `the time series cannot be read: ${describeFailure(error, question.dataDir)}`;
    return { id, error: { code: isDiskFull(question.dataDir) ? 'unavailable' : 'internal', message } };
  } finally {
    wanted.delete(id);
  }
}

parentPort?.on('message', ({ id, question }: ToReader) => {
  if (question) void reply(id, question).then((message) => parentPort?.postMessage(message));
  else wanted.delete(id);
});
