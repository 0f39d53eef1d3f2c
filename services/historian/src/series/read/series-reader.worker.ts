import { setImmediate as nextTurn } from 'node:timers/promises';
import { QueryError } from '../../../../../libs/contracts/query-error.js';
import { describeFailure, isDiskFull } from '../../store/full-disk.js';
import { serveCalls } from '../../threads/serve-calls.js';
import { answer, type Question } from './answer.js';
import type { SeriesReader } from './reader-thread.js';

/** How long one query runs before the others get a turn. */
const TURN_MS = 20;

const wanted = new Set<number>();

async function reply(id: number, question: Question): Promise<unknown> {
  let turnStart = performance.now();
  const pause = async (): Promise<void> => {
    if (performance.now() - turnStart < TURN_MS) return;
    await nextTurn();
    turnStart = performance.now();
    if (!wanted.has(id)) throw new QueryError('unavailable', 'the query was cancelled');
  };
  wanted.add(id);
  try {
    return await answer(question, pause);
  } catch (error) {
    if (error instanceof QueryError) throw error;
    // Even reading needs room, for the index of the file's log.
    const message = `the time series cannot be read: ${describeFailure(error, question.dataDir)}`;
    throw new QueryError(isDiskFull(question.dataDir) ? 'unavailable' : 'internal', message);
  } finally {
    wanted.delete(id);
  }
}

serveCalls<SeriesReader>({
  answer: ({ id, question }) => reply(id, question),
  cancel: (id) => void wanted.delete(id),
});
