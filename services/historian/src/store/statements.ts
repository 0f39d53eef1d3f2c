import type { Database, Statement } from 'better-sqlite3';

export function prepareEach<Name extends string>(
  db: Database,
  sqlByName: Record<Name, string>,
): Record<Name, Statement> {
  const prepared = Object.entries<string>(sqlByName).map(([name, sql]) => [name, db.prepare(sql)]);
  return Object.fromEntries(prepared) as Record<Name, Statement>;
}
