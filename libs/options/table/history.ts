import { flag, integer, size } from '../values.js';

export const historyOptions = {
  dumpFlows: flag('Write flows to 5-minute SQLite files, and add the Historical interface.', { short: 'F' }),
  jsonLabels: flag('Use labels instead of numbers as keys in stored and exported JSON.'),
  historyBacklog: size('256M', 'How much may wait in Redis while the historian is away.'),
  historyDays: integer(30, [0, 36_500], 'Days for which a file of flows is kept after it was written; 0 for no limit.'),
  historySize: size('10G', 'Most disk space for files of flows, over all interfaces; 0 for no limit.'),
};
