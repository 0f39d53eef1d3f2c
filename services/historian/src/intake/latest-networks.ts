import { LocalNetworks, type LocalNetwork } from '../../../../libs/net/local-networks.js';

/** Every entry lists the local networks, which seldom change. This builds their table only when they do. */
export class LatestNetworks {
  table = new LocalNetworks([]);
  json = '[]';

  of(list: readonly LocalNetwork[]): LocalNetworks {
    const json = JSON.stringify(list);
    if (json !== this.json) [this.json, this.table] = [json, new LocalNetworks(list)];
    return this.table;
  }
}
