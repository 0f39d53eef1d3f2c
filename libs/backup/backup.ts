import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import { withRedisConnection } from '../launcher/redis-connection.js';
import type { Options } from '../options/options.js';
import { ServiceRegistry } from '../redis/service-registry.js';
import { ensureDataDir, isInDataDir } from '../runtime/data-dir.js';
import { messageOf, UserError } from '../runtime/errors.js';
import { productVersion } from '../runtime/install.js';
import { dataFiles, restoreFiles, saveFiles } from './data-files.js';
import { restoreKeys, saveKeys } from './redis-keys.js';

const FORMAT = 1;
/** Written last, so a backup that was cut short has none. */
const MANIFEST = 'wiretop-backup.json';
const KEYS = 'redis.jsonl';
const FILES = 'data';

export interface BackupSize {
  keys: number;
  files: number;
}

async function explained<Result>(what: string, task: () => Promise<Result>): Promise<Result> {
  try {
    return await task();
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`cannot ${what}: ${messageOf(error)}.`, { cause: error });
  }
}

function requireNewFolder(folder: string, dataDir: string): void {
  if (!existsSync(dataDir)) throw new UserError(`the data directory ${dataDir} does not exist. Name it with -d.`);
  if (isInDataDir(dataDir, folder)) {
    throw new UserError(`${folder} is inside the data directory. Choose a folder outside it.`);
  }
  if (existsSync(folder) && readdirSync(folder).length > 0)
    throw new UserError(`${folder} is not empty. Name a new folder.`);
}

/** Safe while wiretop runs. */
export function backUp(folder: string, options: Options, warn: (message: string) => void): Promise<BackupSize> {
  return explained(`back up to ${folder}`, async () => {
    requireNewFolder(folder, options.dataDir);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Redis first: a record that reaches SQLite meanwhile is then in both, and the historian ignores repeats.
    const keys = await withRedisConnection(options, (redis) => saveKeys(redis, join(folder, KEYS)));
    const files = saveFiles(options.dataDir, join(folder, FILES), warn);
    const manifest = { format: FORMAT, version: productVersion(), time: new Date().toISOString(), keys, files };
    writeFileSync(join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
    return { keys, files };
  });
}

function requireWholeBackup(folder: string): void {
  if (!existsSync(join(folder, MANIFEST))) {
    throw new UserError(`${folder} is not a finished backup: it has no ${MANIFEST}. Name a folder that backup wrote.`);
  }
  const { format, version, files } = JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8')) as Record<
    string,
    unknown
  >;
  if (format !== FORMAT)
    throw new UserError(`${folder} is from wiretop ${version}. Restore it with that or a later one.`);
  const found = dataFiles(join(folder, FILES)).length;
  if (found !== files) throw new UserError(`${folder} has ${found} of its ${files} files. Copy it again, whole.`);
}

async function requireStopped(redis: Redis): Promise<void> {
  const running = (await new ServiceRegistry(redis).list()).find(({ down }) => !down);
  if (running) throw new UserError(`the ${running.service} is running. Stop wiretop, but not an outside Redis, first.`);
}

/** Without `replace`, only into a data directory that holds nothing yet. */
export function restore(folder: string, options: Options, replace: boolean): Promise<BackupSize> {
  return explained(`restore ${folder}`, () => {
    requireWholeBackup(folder);
    return withRedisConnection(options, async (redis) => {
      await requireStopped(redis);
      ensureDataDir(options.dataDir);
      if (!replace && dataFiles(options.dataDir).length > 0) {
        throw new UserError(`${options.dataDir} holds data already. Choose another with -d, or add --replace.`);
      }
      const keys = await restoreKeys(redis, join(folder, KEYS));
      return { keys, files: restoreFiles(join(folder, FILES), options.dataDir) };
    });
  });
}
