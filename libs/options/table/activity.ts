import type { OptionSpec } from '../spec.js';
import { choice, flag, parseInteger } from '../values.js';

/** The index is the number that scripts see. */
export const HOST_PLACES = ['none', 'local', 'remote', 'all'] as const;
/** Which hosts an option applies to. */
export type HostPlace = (typeof HOST_PLACES)[number];

const enableAggregations: OptionSpec<number> = {
  short: 'A',
  argument: '0|1|2',
  optionalArgument: /^\d+$/,
  fallback: 0,
  help:
    'Sum traffic by domain, server name, client name, operating system and EPP registrar. ' +
    'With 2, -C saves their timelines too. Without a value: 1.',
  parse: (value) => (value === '' ? 1 : parseInteger(value, 0, 2)),
};

export const activityOptions = {
  enableAggregations,
  dumpTimeline: flag('Save the activity timelines of local hosts, a file for each day.', { short: 'C' }),
  dumpHosts: choice(HOST_PLACES, 'The hosts whose contacts go in the daily contacts database.', { short: 'D' }),
  dumpAggregations: choice(HOST_PLACES, 'The hosts whose aggregations go in that database. Needs -A.', { short: 'E' }),
};
