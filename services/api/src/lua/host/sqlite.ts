import { execFile } from 'node:child_process';
import { Injectable } from '@nestjs/common';
import { codeOf } from '../../../../../libs/runtime/errors.js';
import { workerFile } from '../../../../../libs/runtime/install.js';
import type { SqlQuery } from '../sql-query.worker.js';
import type { HostService, Principal } from './service.js';

const MAX_RESULT_MIB = 64;

@Injectable()
export class SqliteService implements HostService {
  readonly functions = {
    /** The worker has checked the path. Resolves with the JSON of an `SqlAnswer`. */
    sql: ({ signal }: Principal, query: SqlQuery) =>
      new Promise<string>((resolve) => {
        const settings = { signal, env: {}, maxBuffer: MAX_RESULT_MIB << 20 };
        const child = execFile(process.execPath, [workerFile('sql-query')], settings, (error, output) => {
          const tooLarge = codeOf(error) === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER';
          const message = tooLarge ? `the result is larger than ${MAX_RESULT_MIB} MiB` : error?.message;
          resolve(error ? JSON.stringify({ error: message }) : output);
        });
        child.stdin!.on('error', () => undefined).end(JSON.stringify(query));
      }),
  };
}
