import type { Page } from '../../../../../libs/contracts/traffic-queries.js';
import { bind, fields, number, optional, text, type Subject } from './binding.js';
import { change, pageResults, rest } from './rest.js';
import { selected } from './selection.js';
import { withVlan } from './whole-tables.js';

const groupPath = (name: string): string => `/groups/${encodeURIComponent(name)}`;

export const hostFacts: Subject = {
  title: 'Devices, groups and saved hosts',
  bindings: [
    bind({
      name: 'interface.restoreHost',
      params: { host: text, vlan: optional(number) },
      doc: 'Puts a saved host back in memory, and returns whether it is there. A change, for administrators.',
      call({ host, vlan }, run) {
        const path = `/interfaces/${selected(run)?.id}/saved-hosts/${encodeURIComponent(withVlan(host, vlan))}`;
        return change(run, 'POST', `${path}/restore`);
      },
    }),
    bind({
      name: 'interface.getDevices',
      params: { query: optional(fields) },
      doc:
        'An array of devices as the REST API gives them, and the number of matches. The query takes `text`, ' +
        '`sort`, `limit` and `offset`. On failure: nil and the message.',
      call: ({ query }, run) =>
        pageResults(rest<Page<object>>(run, 'GET', `/interfaces/${selected(run)?.id}/devices`, query)),
    }),
    bind({
      name: 'ntop.getHostGroups',
      params: { query: optional(fields) },
      doc: 'An array of `{name, members}`, and the number of groups. The query takes `limit` and `offset`.',
      call: ({ query }, run) => pageResults(rest<Page<object>>(run, 'GET', '/groups', query)),
    }),
    bind({
      name: 'ntop.setHostGroup',
      params: { name: text, members: text },
      doc: 'Makes or replaces a group, from addresses and networks apart by commas. Returns whether it did.',
      call: ({ name, members }, run) =>
        change(run, 'PUT', groupPath(name), { members: members.match(/[^\s,]+/g) ?? [] }),
    }),
    bind({
      name: 'ntop.deleteHostGroup',
      params: { name: text },
      doc: 'Removes a group. Returns whether it did.',
      call: ({ name }, run) => change(run, 'DELETE', groupPath(name)),
    }),
  ],
};
