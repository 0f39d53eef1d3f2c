import { networkMatcher } from './cidr.js';
import { PRIVATE_RANGES } from './local-networks.js';

/** From IANA's special-purpose registries (RFC 6890), with multicast. */
const NOT_ROUTED = [
  ...PRIVATE_RANGES,
  ...['0.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '192.0.0.0/24', '192.0.2.0/24', '198.18.0.0/15'],
  ...['198.51.100.0/24', '203.0.113.0/24', '224.0.0.0/3', '::/64', '2001:db8::/32', 'ff00::/8'],
];

/** Whether an address is one that the Internet does not route, and so is in no country. */
export const isSpecialAddress = networkMatcher(NOT_ROUTED);
