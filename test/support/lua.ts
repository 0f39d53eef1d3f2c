import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { installPath } from '../../libs/runtime/install.js';
import type { Rights, ScriptLimits } from '../../services/api/src/lua/protocol.js';
import { ScriptPool } from '../../services/api/src/lua/script-pool.js';

export function writeTree(root: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
}

/** Real Lua workers with scratch directories and no api behind them, for tests of the language and the sandbox. */
export class LuaBench {
  readonly root = mkdtempSync(join(tmpdir(), 'wiretop-lua-'));
  readonly logged: string[] = [];
  readonly pool: ScriptPool;
  private scripts = 0;

  constructor(limits: Partial<ScriptLimits> = {}) {
    writeTree(this.root, { 'data/keep': '', 'scripts/keep': '', 'httpdocs/keep': '' });
    this.pool = new ScriptPool({
      dirs: {
        install: installPath('services', 'gui'),
        data: join(this.root, 'data'),
        scripts: join(this.root, 'scripts'),
        httpdocs: join(this.root, 'httpdocs'),
        callbacks: null,
        secrets: [join(this.root, 'data/accounts.txt')],
      },
      limits: { seconds: 20, memoryMiB: 128, outputMiB: 16, ...limits },
      prefix: '',
      verbose: false,
    });
  }

  run(source: string, { name = `page${++this.scripts}`, ...rights }: Partial<Rights> & { name?: string } = {}) {
    writeTree(this.root, { [`scripts/lua/${name}.lua`]: source });
    return this.pool.run({
      job: {
        script: `scripts/lua/${name}.lua`,
        rights: { administrator: true, allNetworks: true, ...rights },
        request: { path: `/lua/${name}.lua`, params: {}, cookies: {}, headers: {} },
      },
      answer: ({ name: wanted }) => Promise.reject(new Error(`no api to answer ${wanted}`)),
      log: ({ text }) => this.logged.push(text),
    });
  }

  /** What the script prints. Throws its error. */
  async print(source: string, rights: Partial<Rights> = {}): Promise<string> {
    const outcome = await this.run(source, rights);
    if (outcome.failure) throw new Error(outcome.failure.message);
    return Buffer.from(outcome.response.body).toString();
  }

  /** The values of Lua expressions, as text, joined by `|`. */
  evaluate(expressions: string, preamble = ''): Promise<string> {
    return this.print(`${preamble}
      local values = table.pack(${expressions})
      for i = 1, values.n do values[i] = tostring(values[i]) end
      print(table.concat(values, "|"))`);
  }

  async close(): Promise<void> {
    await this.pool.close();
    rmSync(this.root, { recursive: true, force: true });
  }
}

/** What a page for ntopng 1.2 starts with. */
export const PREAMBLE = `dirs = ntop.getDirs()
package.path = dirs.installdir .. "/scripts/lua/modules/?.lua;" .. package.path
require "lua_utils"
`;

/** A `--scripts-dir` that tests add pages to. */
export class ScriptsDir {
  readonly path = mkdtempSync(join(process.env.TEST_SCRATCH ?? tmpdir(), 'scripts'));
  private count = 0;

  /** Writes a page and returns its URL path. */
  page(source: string, name = `page${++this.count}`): string {
    writeTree(this.path, { [`lua/${name}.lua`]: source });
    return `/lua/${name}.lua`;
  }

  /** Runs statements after the usual preamble, and returns what they return, through JSON. */
  async value(send: (path: string) => Promise<{ status: number; text: string }>, statements: string, query = '') {
    const source = `${PREAMBLE} sendHTTPHeader("application/json")
      print(require("dkjson").encode((function() ${statements} end)() or nil))`;
    const { status, text } = await send(this.page(source) + query);
    if (status !== 200) throw new Error(`${status} ${text}`);
    return JSON.parse(text);
  }
}
