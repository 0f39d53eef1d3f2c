import type { Scope } from '../contracts/traffic-queries.js';
import { networkMatcher, networkRange, parseNetwork, PrefixTable } from '../net/cidr.js';
import { formatAddress } from '../net/ip.js';

/** A user's named set of hosts and networks. */
export interface Group {
  name: string;
  /** Addresses and networks, in their canonical spelling. */
  members: string[];
}

export const NO_GROUPS: readonly string[] = [];

/** A user with allowed networks sees only the members that lie in those, and the groups that have any. */
export function visibleGroups(groups: readonly Group[], scope: Scope): readonly Group[] {
  if (!scope) return groups;
  const allowed = scope.map((cidr) => networkMatcher([cidr]));
  const isVisible = (member: string): boolean => {
    const network = parseNetwork(member);
    const ends = network ? networkRange(network).map((end) => formatAddress(end, 0, end.length)) : null;
    return ends !== null && allowed.some((holds) => ends.every(holds));
  };
  return groups
    .map(({ name, members }) => ({ name, members: members.filter(isVisible) }))
    .filter(({ members }) => members.length > 0);
}

/** Finds the groups of an address in one look-up, however many groups and members there are. */
export class GroupIndex {
  private readonly table = new PrefixTable<readonly string[]>();

  constructor(groups: readonly Group[]) {
    const entries = groups.flatMap(({ name, members }) =>
      members.flatMap((member) => parseNetwork(member) ?? []).map((network) => ({ name, network })),
    );
    // The widest come first, so that each network takes over the groups of those around it.
    for (const { name, network } of entries.sort((a, b) => a.network.bits - b.network.bits)) {
      const around = this.groupsOf(formatAddress(network.bytes, 0, network.bytes.length));
      this.table.set(network, around.includes(name) ? around : [...around, name].sort());
    }
  }

  /** In order of name. `ip` must be a valid address. */
  groupsOf(ip: string): readonly string[] {
    return this.table.get(ip) ?? NO_GROUPS;
  }
}
