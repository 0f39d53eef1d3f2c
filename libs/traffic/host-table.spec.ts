import { expect, it } from 'vitest';
import { GEO } from '../../test/support/history.js';
import { Host } from './host.js';
import { HostTable } from './host-table.js';

it('finds and removes the hosts of one address on a thousand VLANs', () => {
  const table = new HostTable();
  const hosts = Array.from({ length: 1000 }, (_, id) => new Host(id, '10.0.0.1', 999 - id, GEO));
  for (const host of hosts) table.add(host);
  expect(hosts.every((host) => table.find(host.ip, host.vlan) === host)).toBe(true);

  table.remove(({ vlan }) => vlan % 2 === 1);
  const even = hosts.map(({ vlan }) => vlan).filter((vlan) => vlan % 2 === 0);
  expect(hosts.flatMap(({ ip, vlan }) => table.find(ip, vlan)?.vlan ?? [])).toEqual(even);
  expect(table.withAddress('10.0.0.1').map(({ vlan }) => vlan)).toEqual([0, ...even.slice(0, -1)]);
});
