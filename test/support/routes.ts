import { readdirSync } from 'node:fs';
import { pino } from 'pino';
import { defaultOptions } from '../../libs/options/options.js';
import { installPath } from '../../libs/runtime/install.js';
import { RouteTable } from '../../services/api/src/openapi/route-table.js';
import { createApi } from '../../services/api/src/start-api.js';
import { scratchDir } from './cli.js';

/** The api in this process, started but not listening. */
export async function apiInProcess(redis) {
  const options = { ...defaultOptions(), redis: redis.address, dataDir: scratchDir() };
  return (await createApi(options, pino({ level: 'silent' }))).init();
}

export const routesOf = (app) => app.get(RouteTable).all();

/** The path of every script that ships, except the parts that pages include. */
export function builtInPages() {
  return readdirSync(installPath('services/gui/scripts/lua'), { recursive: true })
    .filter((file) => file.endsWith('.lua') && !/^(modules|inc)\//.test(file))
    .map((file) => `/lua/${file}`)
    .sort();
}
