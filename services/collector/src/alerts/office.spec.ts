import { afterEach, describe, expect, it, vi } from 'vitest';
import { watchedOffice } from '../../../../test/support/alerts.js';
import { CULPRIT, FLOODER } from '../../../probe/src/demo/incidents.js';

afterEach(() => vi.useRealTimers());

const culprit = CULPRIT.v4.ip.join('.');
const aboveInfo = (alerts) => alerts.filter(({ level }) => level !== 'info');

describe('the demo office', () => {
  it('raises nothing above info in an hour without an incident', async () => {
    const { alerts, flows } = await watchedOffice('demo', 3600);
    expect(flows).toBeGreaterThan(10_000);
    expect(aboveInfo(alerts).map(({ message }) => message)).toEqual([]);
  }, 600_000);

  describe.each(['demo', 'file'])('as a source of type %s', (type) => {
    const upload = { filter: 'client local and server remote', eachHost: true, metric: 'sent', value: 150e6 };

    it.each([
      ['port-scan', { type: 'port-scan', host: { ip: culprit } }],
      ['host-scan', { type: 'host-scan', host: { ip: culprit }, traffic: { port: 445 } }],
      ['syn-flood', { type: 'syn-flood', peer: { ip: FLOODER }, traffic: { port: 80, hostRole: 'server' } }],
      ['flow-flood', { type: 'flow-flood', host: { ip: culprit } }],
      ['clear-text-login', { type: 'flow-risk', risk: 'Clear-Text Credentials' }],
      ['big-upload', { type: 'threshold', host: { ip: culprit } }],
    ])('raises one alert for a %s, which links to its flows', async (kind, expected) => {
      const office = await watchedOffice(type, 70, { incidents: [{ kind, after: 10 }], rules: [upload] });
      expect(aboveInfo(office.alerts)).toMatchObject([expected]);
      expect(office.linkedFlows(aboveInfo(office.alerts)[0])).toBeGreaterThan(0);
    });
  });
});
