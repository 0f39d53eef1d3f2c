import type { OptionSpec } from '../spec.js';
import { choice, flag, integer, tableSize, text } from '../values.js';

const hwTimestampMode: OptionSpec<'none' | 'ixia'> = {
  ...choice(['none', 'ixia'], 'Take packet times from a hardware trailer, and remove it.'),
  parse(value, warn) {
    if (!/^(none|ixia)$/i.test(value)) warn?.(`the mode "${value}" is unknown, and is ignored. The only one is ixia`);
    return value.toLowerCase() === 'ixia' ? 'ixia' : 'none';
  },
};

export const captureOptions = {
  packetFilter: text('FILTER', 'Count only the packets that this BPF expression accepts.', { short: 'B' }),
  maxNumFlows: tableSize('Most flows tracked per interface.', { short: 'X' }),
  ndpiProtocols: text('PATH', 'File of your own protocol rules.', { short: 'p' }),
  noNdpi: flag('Name applications without libndpi.'),
  noDecapsulation: flag('Report tunnels themselves, not the flows inside them.'),
  ignoreVlans: flag('Treat the same addresses on different VLANs as the same hosts and flows.'),
  hwTimestampMode,
  capture: choice(['auto', 'ring', 'libpcap'], 'Live capture back end. "auto" is the kernel ring on Linux.'),
  workers: integer(1, [1, 64], 'Threads that share one live interface.'),
  coreAffinity: text('CORES', 'Cores to pin the capture threads to, apart by commas.', { short: 'g' }),
};
