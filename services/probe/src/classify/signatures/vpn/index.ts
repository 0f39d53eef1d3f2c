import { ipsec } from './ipsec.js';
import { openVpn } from './openvpn.js';
import { overlays } from './overlays.js';
import { proxies } from './proxies.js';
import { tunnels } from './tunnels.js';

export const VPN = [ipsec, openVpn, overlays, proxies, tunnels].flat();
