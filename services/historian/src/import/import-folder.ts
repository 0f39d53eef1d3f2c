import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { HISTORICAL_NAME } from '../../../../libs/contracts/history-queries.js';
import { withRedisConnection } from '../../../../libs/launcher/redis-connection.js';
import { effectiveLocalNetworks } from '../../../../libs/net/local-networks.js';
import type { Options } from '../../../../libs/options/options.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { PreferenceStore } from '../../../../libs/redis/preferences.js';
import { ensureDataDir } from '../../../../libs/runtime/data-dir.js';
import { messageOf, UserError } from '../../../../libs/runtime/errors.js';
import { printable } from '../../../../libs/text/printable.js';
import { Importer, type ImportSettings } from './importer.js';

type ImportOptions = Options & Pick<ImportSettings, 'timeZone' | 'reversed'>;

/** ntopng keeps other databases beside these, under other names. */
const FLOW_FILE = /(^|\/)\d\d\.sqlite$/;

function findFiles(source: string): string[] {
  try {
    const root = realpathSync(source);
    if (statSync(root).isFile()) return [root];
    const names = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) => FLOW_FILE.test(name));
    return names.sort().map((name) => join(root, name));
  } catch (error) {
    throw new UserError(`cannot read ${source}: ${messageOf(error)}. Name ntopng's data directory.`, { cause: error });
  }
}

/** Without `-i`, each of ntopng's interfaces becomes one of its own. */
function interfaceNameOf(path: string, { interface: [given] }: Options): string {
  const id = /\/(\d+)\/flows\/\d{4}\//.exec(path)?.[1];
  return given ?? (id === undefined ? 'ntopng' : `ntopng-${id}`);
}

/** A number stands for the interface that has it as its id. */
async function assignIds(
  names: Set<string>,
  registry: InterfaceRegistry,
): Promise<Map<string, [id: number, name: string]>> {
  const known = await registry.knownNames();
  const ids = new Map<string, [number, string]>();
  for (const name of names) {
    const fullName = /^\d+$/.test(name) ? (known.get(Number(name)) ?? name) : name;
    ids.set(name, [await registry.idOf(fullName), fullName]);
  }
  return ids;
}

function requireUsable(files: string[], source: string, options: Options): void {
  if (files.length === 0)
    throw new UserError(`${source} holds no files like 2015/04/01/12/05.sqlite. Name ntopng's data directory.`);
  if (options.interface.length > 1 || options.interface[0] === HISTORICAL_NAME) {
    throw new UserError(`-i names the one interface that gets the flows, which cannot be ${HISTORICAL_NAME}.`);
  }
  ensureDataDir(options.dataDir);
  const dataDir = realpathSync(options.dataDir);
  if (files.some((path) => /^\d+\/flows\//.test(relative(dataDir, path)))) {
    throw new UserError(`${source} lies where wiretop writes its own history. Move it away, or choose another -d.`);
  }
}

/** Resolves with the exit status: 1 if a file was skipped. */
export async function importFolder(source: string, options: ImportOptions): Promise<number> {
  const files = findFiles(source);
  requireUsable(files, source, options);
  const names = new Set(files.map((path) => interfaceNameOf(path, options)));
  const [ids, preferences] = await withRedisConnection(options, (redis) =>
    Promise.all([assignIds(names, new InterfaceRegistry(redis)), new PreferenceStore(redis).read()]),
  );
  const localNetworks = effectiveLocalNetworks(options.localNetworks, []);
  const warn = (message: string): void => void process.stderr.write(`wiretop: ${printable(message)}\n`);
  const importer = new Importer({ ...options, preferences, warn });
  try {
    for (const [given, [interfaceId, interfaceName]] of ids) {
      const own = files.filter((path) => interfaceNameOf(path, options) === given);
      for (const path of own) await importer.importFile(path, { interfaceId, interfaceName, localNetworks });
      process.stdout.write(`${printable(interfaceName)} is interface ${interfaceId}\n`);
    }
  } finally {
    importer.close();
  }
  const { totals } = importer;
  process.stdout.write(
    `imported ${totals.flows} flows and ${totals.bytes} bytes from ${totals.files} files; ` +
      `${totals.knownFlows} flows were there already; skipped ${totals.skippedFlows} rows and ${totals.skippedFiles} files\n`,
  );
  return totals.skippedFiles > 0 ? 1 : 0;
}
