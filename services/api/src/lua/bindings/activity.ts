import type { ActivityView, ContactHost, SimilarHost } from '../../../../../libs/contracts/activity-queries.js';
import type { Run } from '../run.js';
import { bind, flag, number, optional, text, type Subject } from './binding.js';
import { change } from './rest.js';
import { lookUpSelected, selected } from './selection.js';
import { allRows, withVlan } from './whole-tables.js';

const HOST = { host: text, vlan: optional(number) };

const hostPath = (host: string, vlan?: number): string => `/hosts/${encodeURIComponent(withVlan(host, vlan))}`;

const similarHosts = (run: Run, host: string, vlan?: number): SimilarHost[] => [
  ...allRows<SimilarHost>(run, `${hostPath(host, vlan)}/similar`, {}, ({ key }) => key),
];

const post = (run: Run, path: string, body: object): boolean =>
  change(run, 'POST', `/interfaces/${selected(run)?.id}${path}`, body);

export const activity: Subject = {
  title: 'Activity and contacts',
  bindings: [
    bind({
      name: 'interface.getHostActivityMap',
      params: { host: text, isAggregation: optional(flag), vlan: optional(number) },
      doc: "JSON text that maps the start of each of the day's active minutes to its active seconds, or nil.",
      call({ host, isAggregation, vlan }, run) {
        const path = isAggregation ? `/aggregations/${encodeURIComponent(host)}` : hostPath(host, vlan);
        const view = lookUpSelected<ActivityView>(run, `${path}/activity`);
        return view?.minutes && JSON.stringify(view.minutes);
      },
    }),
    bind({
      name: 'interface.similarHostActivity',
      params: HOST,
      doc: 'Host key to Jaccard index, from 0 to 1, for the hosts that share an active second with this one.',
      call: ({ host, vlan }, run) => new Map(similarHosts(run, host, vlan).map(({ key, jaccard }) => [key, jaccard])),
    }),
    bind({
      name: 'interface.correlateHostActivity',
      params: HOST,
      doc: 'Address to Pearson coefficient, for the same hosts.',
      call: ({ host, vlan }, run) => new Map(similarHosts(run, host, vlan).map(({ ip, pearson }) => [ip, pearson])),
    }),
    bind({
      name: 'interface.flushHostContacts',
      doc: 'Waits until the contacts that are on their way are stored, and says whether they are. For administrators.',
      call: (_, run) => post(run, '/contacts/flush', {}),
    }),
    bind({
      name: 'ntop.dumpDailyStats',
      params: { day: optional(text) },
      doc: 'The same, and leaves the contacts database of the day `YYMMDD` ready to be copied.',
      call: ({ day }, run) => post(run, '/contacts/flush', { date: day }),
    }),
    bind({
      name: 'ntop.getHostId',
      params: { name: text },
      doc: "The `hosts.idx` of a host key or an aggregation in the day's contacts database, or nil.",
      call: ({ name }, run) => lookUpSelected<ContactHost>(run, '/contact-index', { name })?.idx,
    }),
    bind({
      name: 'ntop.getIdToHost',
      params: { id: number },
      doc: 'The name with that index, or nil.',
      call: ({ id }, run) => lookUpSelected<ContactHost>(run, '/contact-index', { idx: id })?.name,
    }),
    bind({
      name: 'interface.incrDrops',
      params: { count: number },
      doc: "Adds to the interface's drops, and says whether it did. For administrators.",
      call: ({ count }, run) => post(run, '/drops', { count }),
    }),
  ],
};
