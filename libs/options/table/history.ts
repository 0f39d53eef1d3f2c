import { flag, size } from '../values.js';

export const historyOptions = {
  dumpFlows: flag('Write flows to 5-minute SQLite files, and add the Historical interface.', { short: 'F' }),
  jsonLabels: flag('Use labels instead of numbers as keys in stored and exported JSON.'),
  historyBacklog: size('256M', 'How much may wait in Redis while the historian is away.'),
};
