import { expect, it, onTestFinished } from 'vitest';
import { discoveryNameOf } from '../../../../libs/options/discovery-name.js';
import { defaultOptions } from '../../../../libs/options/options.js';
import { startDnsServer } from '../../../../test/support/dns-server.js';
import { collectorSources } from '../interfaces/collector-sources.js';
import { ProbeFinder } from './probe-finder.js';

it('tells a name without addresses from a failing server', async () => {
  const records = { 'probes.test': ['192.0.2.2', '192.0.2.1', '192.0.2.2'] };
  const dns = await startDnsServer(records);
  onTestFinished(dns.stop);
  const finder = new ProbeFinder(discoveryNameOf(['dns://probes.test:5556']), [dns.address]);
  await finder.lookUp();
  expect(finder).toMatchObject({ endpoints: ['tcp://192.0.2.1:5556', 'tcp://192.0.2.2:5556'], problem: null });
  records['probes.test'] = null;
  await finder.lookUp();
  expect(finder).toMatchObject({ endpoints: null, problem: expect.stringContaining('known probes are kept') });
  delete records['probes.test'];
  await finder.lookUp();
  expect(finder).toMatchObject({ endpoints: [], problem: expect.stringContaining('has no address') });
});

it('names the interface after the collector', () => {
  const nameOf = (text, collectorName) =>
    collectorSources({ ...defaultOptions(), interface: [text], collectorName })[0].name;
  expect(nameOf('nodes@dns://probes.test:5556', 'a')).toBe('nodes@a');
  expect(nameOf('dns://probes.test:5556', null)).toBe('probes.test');
});

it.each([
  [['dns://probes.test'], /not a name and a port/],
  [['dns://probes.test:70000'], /not a name and a port/],
  [['dns://a..test:5556'], /not a name and a port/],
  [['dns://probes.test:5556', 'tcp://192.0.2.1:5556'], /an -i of its own/],
])('refuses %j', (endpoints, message) => {
  expect(() => discoveryNameOf(endpoints)).toThrow(message);
});
