import type { OptionTable } from './spec.js';
import { activityOptions } from './table/activity.js';
import { alertOptions } from './table/alerts.js';
import { captureOptions } from './table/capture.js';
import { clusterOptions } from './table/cluster.js';
import { exportOptions } from './table/exports.js';
import { generalOptions } from './table/general.js';
import { historyOptions } from './table/history.js';
import { hostOptions } from './table/hosts.js';
import { reportOptions } from './table/reports.js';
import { scriptOptions } from './table/scripts.js';
import { transportOptions } from './table/transport.js';
import { webOptions } from './table/web.js';

/** The table by heading, in the order that help shows. */
export const OPTION_GROUPS: Record<string, OptionTable> = {
  General: generalOptions,
  Capture: captureOptions,
  'Router exports': exportOptions,
  Hosts: hostOptions,
  Alerts: alertOptions,
  'Aggregations and activity': activityOptions,
  History: historyOptions,
  'Time series and reports': reportOptions,
  'Web interface': webOptions,
  Scripts: scriptOptions,
  'Probes and hierarchies': transportOptions,
  'Several collectors': clusterOptions,
};

export const OPTIONS = {
  ...generalOptions,
  ...captureOptions,
  ...exportOptions,
  ...hostOptions,
  ...alertOptions,
  ...activityOptions,
  ...historyOptions,
  ...reportOptions,
  ...webOptions,
  ...scriptOptions,
  ...transportOptions,
  ...clusterOptions,
};

export type ValuesOf<Table extends OptionTable> = { [Key in keyof Table]: Table[Key]['fallback'] };
export type Options = ValuesOf<typeof OPTIONS>;

export function fallbacksOf<Table extends OptionTable>(table: Table): ValuesOf<Table> {
  return Object.fromEntries(Object.entries(table).map(([key, spec]) => [key, spec.fallback])) as ValuesOf<Table>;
}

export function defaultOptions(): Options {
  return fallbacksOf(OPTIONS);
}
