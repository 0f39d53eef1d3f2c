import type { OptionSpec } from '../spec.js';
import { flag, integer, parseSwitch, size } from '../values.js';

/** Where ntopng can send flows besides SQLite. What follows the name may hold a password, and is never shown. */
const OTHER_STORES = /^(es|mysql|nindex|logstash|syslog|kafka|clickhouse(?:-cluster|-cloud)?)(?:;|$)/i;

const dumpFlows: OptionSpec<boolean> = {
  ...flag('Write flows to 5-minute SQLite files, and add the Historical interface.', { short: 'F' }),
  argument: 'db',
  optionalArgument: new RegExp(`^db$|${OTHER_STORES.source}`, 'i'),
  // Keeps a mistyped value out of the error.
  redact: (value) => value,
  parse(value, warn) {
    const store = OTHER_STORES.exec(value)?.[1];
    if (store) warn?.(`wiretop does not send flows to ${store}; they go to its own SQLite files`);
    if (store || /^db$/i.test(value)) return true;
    try {
      return parseSwitch(value);
    } catch {
      throw new Error('expected no value, or db, true or false');
    }
  },
};

export const historyOptions = {
  dumpFlows,
  jsonLabels: flag('Use labels instead of numbers as keys in stored and exported JSON.'),
  historyBacklog: size('256M', 'How much may wait in Redis while the historian is away.'),
  historyDays: integer(30, [0, 36_500], 'Days for which a file of flows is kept after it was written; 0 for no limit.'),
  historySize: size('10G', 'Most disk space for files of flows, over all interfaces; 0 for no limit.'),
};
