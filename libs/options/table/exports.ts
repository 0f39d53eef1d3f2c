import { parseNetwork } from '../../net/cidr.js';
import { choice, flag, integer, list } from '../values.js';

function parseNetworks(text: string): string[] {
  return text.split(',').map((entry) => {
    const network = parseNetwork(entry.trim());
    if (!network) throw new Error(`expected addresses or networks, such as 192.0.2.1,10.0.0.0/8, not "${entry}"`);
    return network.cidr;
  });
}

export const exportOptions = {
  allowedExporters: list('NETWORKS', 'Addresses and networks that may send to netflow://, apart by commas.', {
    parse: parseNetworks,
    fallbackText: 'all',
  }),
  defaultSamplingRate: integer(1, [1, 16_777_216], 'Multiplies the records of a router that states no sampling rate.'),
  exporterClock: choice(['auto', 'exporter', 'probe'], 'Whose clock dates flows. "auto" replaces impossible times.'),
  keepExporterDuplicates: flag('Count a flow once for each router that reports it.'),
};
