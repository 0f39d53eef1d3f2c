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

/** A network that is a member of some group. */
interface Member {
  /** The narrowest member that holds this one. */
  around: Member | undefined;
  /** The groups that have this network, and none around it. */
  own: Set<string>;
  /** With those around it; worked out when first asked for. */
  all?: readonly string[];
}

function isIn(member: Member | undefined, name: string): boolean {
  return member !== undefined && (member.own.has(name) || isIn(member.around, name));
}

function namesOf(member: Member | undefined): readonly string[] {
  return member ? (member.all ??= [...namesOf(member.around), ...member.own].sort()) : NO_GROUPS;
}

/** Finds the groups of an address in one look-up, however many groups and members there are. */
export class GroupIndex {
  private readonly table = new PrefixTable<Member>();

  constructor(groups: readonly Group[]) {
    const entries = groups.flatMap(({ name, members }) =>
      members.flatMap((member) => parseNetwork(member) ?? []).map((network) => ({ name, network })),
    );
    const byCidr = new Map<string, Member>();
    // The widest come first, so that each network finds those around it.
    for (const { name, network } of entries.sort((a, b) => a.network.bits - b.network.bits)) {
      const around = this.table.get(formatAddress(network.bytes, 0, network.bytes.length));
      if (isIn(around, name)) continue;
      const member = byCidr.get(network.cidr) ?? { around, own: new Set() };
      member.own.add(name);
      byCidr.set(network.cidr, member);
      this.table.set(network, member);
    }
  }

  /** In order of name. `ip` must be a valid address. */
  groupsOf(ip: string): readonly string[] {
    return namesOf(this.table.get(ip));
  }
}
