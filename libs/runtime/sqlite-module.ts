import { createRequire } from 'node:module';
import { UserError } from './errors.js';
import { INSTALL_DIR } from './install.js';

/** Gives SQLite's version. Its module does not load if npm ran no install scripts, or after a change of Node's version. */
export function requireSqlite(): string {
  try {
    const Database = createRequire(import.meta.url)('better-sqlite3') as typeof import('better-sqlite3');
    const db = new Database(':memory:');
    const version = String(db.prepare('SELECT sqlite_version()').pluck().get());
    db.close();
    return version;
  } catch (error) {
    const remedy = `Run "npm rebuild better-sqlite3 cap" in ${INSTALL_DIR}`;
    throw new UserError(`better-sqlite3 is not built for this Node.js. ${remedy}`, { cause: error });
  }
}
