import { parentPort } from 'node:worker_threads';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Call, Outcome, Reply } from './messages.js';

async function outcomeOf(work: () => unknown): Promise<Outcome> {
  try {
    return { result: await work() };
  } catch (error) {
    if (error instanceof QueryError) {
      return { refusal: { code: error.code, message: error.message, column: error.column } };
    }
    // SQLite's errors are not native ones, and would be cloned without their message.
    const fault = new Error(messageOf(error));
    if (error instanceof Error) fault.stack = error.stack;
    return { fault };
  }
}

/** The worker's side of a `Thread`. Calls begin in the order in which they were made. */
export function serveCalls<Methods extends Record<keyof Methods, (query: never) => unknown>>(methods: Methods): void {
  parentPort?.on('message', ({ id, method, query }: Call) => {
    void outcomeOf(() => methods[method as keyof Methods](query as never)).then((outcome) =>
      parentPort?.postMessage({ id, ...outcome } satisfies Reply),
    );
  });
}
