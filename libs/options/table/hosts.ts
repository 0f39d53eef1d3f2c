import { parseLocalNetworks, type LocalNetwork } from '../../net/local-networks.js';
import type { OptionSpec } from '../spec.js';
import { integer } from '../values.js';

const localNetworks: OptionSpec<LocalNetwork[] | null> = {
  short: 'm',
  argument: 'NETWORKS',
  fallback: null,
  fallbackText: "the private ranges and the interface's own networks",
  help: 'Networks that count as local, apart by commas, each with an optional name: 10.1.0.0/16=Office.',
  parse: parseLocalNetworks,
};

export const hostOptions = {
  localNetworks,
  maxNumHosts: integer(131_072, [1024, 16_777_216], 'Most hosts kept per interface.', { short: 'x' }),
};
