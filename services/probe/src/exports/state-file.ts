import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { EXPORT_FORMATS } from '../../../../libs/exports/header.js';
import { checkDefinition } from '../../../../libs/exports/template.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import { codeOf } from '../../../../libs/runtime/errors.js';
import type { Routers } from './routers.js';
import type { RunningTotals } from './running-totals.js';

const STATE_VERSION = 1;

const number = z.number();
const short = z.int().min(0).max(0xffff);
const domainSchema = z.object({
  format: z.enum(EXPORT_FORMATS),
  id: number.nonnegative(),
  bootTime: number,
  rates: z.array(z.tuple([z.enum(['sampler', 'template', 'port', 'domain']), number, number.min(1)])),
  templates: z.array(z.object({ id: short, isOptions: z.boolean(), fields: z.array(z.tuple([short, short, number])) })),
});
const stateSchema = z.object({
  version: z.literal(STATE_VERSION),
  exporters: z.array(
    z.object({
      address: z.string().refine((text) => canonicalAddress(text) === text),
      lastHeard: number,
      portNames: z.array(z.tuple([number, z.string().max(1024)])),
      domains: z.array(domainSchema),
    }),
  ),
  runningTotals: z.array(z.tuple([z.string(), z.tuple([number, number, number, number, number, number])])),
});
type State = z.infer<typeof stateSchema>;

export function statePath(dataDir: string, address: string, port: number): string {
  return join(dataDir, 'exporters', `${address.replace(/[^\w.]/g, '_')}-${port}.json`);
}

function readState(path: string): State | null {
  try {
    const parsed = stateSchema.safeParse(JSON.parse(readFileSync(path, 'utf8')));
    if (!parsed.success) throw new Error(`it is not a version ${STATE_VERSION} file of templates`);
    for (const { domains } of parsed.data.exporters)
      for (const { templates } of domains) templates.forEach(checkDefinition);
    return parsed.data;
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return null;
    throw error;
  }
}

/** Restores all that the file holds, or throws and restores nothing. A missing file is no fault. */
export function loadState(path: string, routers: Routers, totals: RunningTotals, now: number): void {
  const state = readState(path);
  if (!state) return;
  for (const { address, lastHeard, portNames, domains } of state.exporters) {
    const router = routers.at(address, now);
    if (!router) break;
    router.lastHeard = lastHeard;
    for (const [index, name] of portNames) router.namePort(index, name);
    for (const { format, id, bootTime, rates, templates } of domains) {
      const domain = router.domain(format, id);
      if (!domain) break;
      domain.bootTime = bootTime;
      for (const rate of rates) domain.setRate(rate);
      for (const definition of templates) routers.define(domain, definition);
    }
  }
  totals.restore(state.runningTotals);
  routers.hasNews = false;
}

/** Replaces the file in one step. Running totals are many and soon stale, so only a stopping probe passes them. */
export function saveState(path: string, routers: Routers, totals: RunningTotals | null): void {
  const exporters = routers.all
    .filter(({ domains }) => domains.some(({ templates }) => templates.size > 0))
    .map(({ address, lastHeard, portNames, domains }) => ({
      address,
      lastHeard,
      portNames: [...portNames],
      domains: domains.map((domain) => ({
        format: domain.format,
        id: domain.id,
        bootTime: domain.bootTime,
        rates: domain.allRates(),
        templates: [...domain.templates.values()].map(({ definition }) => definition),
      })),
    }));
  const state: State = { version: STATE_VERSION, exporters, runningTotals: totals?.entries() ?? [] };
  const draft = `${path}.new`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o750 });
  rmSync(draft, { force: true });
  writeFileSync(draft, JSON.stringify(state), { flag: 'wx', flush: true });
  renameSync(draft, path);
}
