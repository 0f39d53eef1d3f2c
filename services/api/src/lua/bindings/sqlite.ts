import { statSync } from 'node:fs';
import type { Run } from '../run.js';
import type { SqlAnswer, SqlQuery } from '../sql-query.worker.js';
import { anything, bind, Results, several, text, type Subject } from './binding.js';

/** Undefined if there is no such file for this caller. */
function query(run: Run, path: string, sql: string, values: unknown[] = []): SqlAnswer | undefined {
  let file: string;
  try {
    file = run.files.readable(path);
    if (!statSync(file).isFile()) return undefined;
  } catch {
    return undefined;
  }
  return JSON.parse(run.host<string>('sql', { file, sql, values } satisfies SqlQuery)) as SqlAnswer;
}

export const sqlite: Subject = {
  title: 'SQLite',
  bindings: [
    bind({
      name: 'ntop.execQuery',
      params: { path: text, sql: text },
      doc:
        'An array of rows keyed by column name, with every value a string and NULL as `"NULL"`. Nil if the file is ' +
        'missing; empty on an error, which is logged. Runs one statement, and only one that reads.',
      call({ path, sql }, run) {
        const answer = query(run, path, sql);
        if (!answer) return null;
        if ('error' in answer) {
          run.log('warn', `execQuery: ${answer.error}`);
          return [];
        }
        return answer.rows.map((row) => new Map(answer.columns.map((name, i) => [name, String(row[i] ?? 'NULL')])));
      },
    }),
    bind({
      name: 'wiretop.sql',
      params: { path: text, sql: text, values: several(anything) },
      doc: 'The same with values for `?`, and typed results: `{columns, rows}`. On failure: nil and the message.',
      call({ path, sql, values }, run) {
        const answer = query(run, path, sql, values) ?? { error: `there is no database ${path}` };
        return 'error' in answer ? new Results(null, answer.error) : answer;
      },
    }),
  ],
};
