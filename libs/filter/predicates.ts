import type { AddressFacts, FlowFacts, FlowSideFacts, HostFacts } from '../contracts/facts.js';
import type { ProcessDetails } from '../flow/details.js';
import { applicationOf } from '../flow/record.js';
import { addressMatcher, allOf, anyOf, numberMatcher, textMatcher, type Predicate } from './matchers.js';
import { parseFilter } from './parse.js';
import type { Filter, Side, Test } from './syntax.js';

type TestOf<Kind> = Extract<Test, { kind: Kind }>;

function compile<Facts>(filter: Filter, compileTest: (test: Test) => Predicate<Facts>): Predicate<Facts> {
  switch (filter.kind) {
    case 'and':
      return allOf(filter.terms.map((term) => compile(term, compileTest)));
    case 'or':
      return anyOf(filter.terms.map((term) => compile(term, compileTest)));
    case 'not': {
      const test = compile(filter.term, compileTest);
      return (facts) => !test(facts);
    }
    default:
      return compileTest(filter);
  }
}

/** The tests that hosts and the ends of flows share. */
function addressTest(test: Test): Predicate<AddressFacts> {
  if (test.kind === 'flag') return (host) => (host.network !== null) === (test.field === 'local');
  if (test.kind === 'address') {
    const matches = addressMatcher(test.networks);
    return (host) => matches(host.ip);
  }
  if (test.kind === 'number') {
    const matches = numberMatcher(test.ranges);
    return (host) => matches(host.asn);
  }
  const matches = textMatcher(test.patterns);
  if (test.field === 'country') return (host) => matches(host.country);
  if (test.field === 'network') return ({ network }) => matches(network?.name) || matches(network?.cidr);
  if (test.field === 'group') return (host) => host.groups.some(matches);
  if (test.field === 'listing') return (host) => matches(host.listing);
  return (host) => matches(host.name);
}

function onSide(side: Side, test: Predicate<FlowSideFacts>): Predicate<FlowFacts> {
  if (side === 'client') return (flow) => test(flow.client);
  if (side === 'server') return (flow) => test(flow.server);
  return (flow) => test(flow.client) || test(flow.server);
}

function onAddress(test: Test): Predicate<FlowFacts> {
  const matches = addressTest(test);
  return onSide(test.side, (end) => matches(end.host));
}

function onProcess(side: Side, test: Predicate<ProcessDetails | undefined>): Predicate<FlowFacts> {
  return ({ details }) =>
    (side !== 'server' && test(details?.clientProcess)) || (side !== 'client' && test(details?.serverProcess));
}

function flowNumberTest(test: TestOf<'number'>): Predicate<FlowFacts> {
  const { field, side } = test;
  const matches = numberMatcher(test.ranges);
  switch (field) {
    case 'port':
      return onSide(side, (end) => matches(end.port));
    case 'mac':
      return onSide(side, (end) => matches(end.mac));
    case 'bytes':
    case 'packets':
      if (side !== 'either') return onSide(side, (end) => matches(end[field]));
      return ({ client, server }) => matches(client[field] + server[field]);
    case 'vlan':
    case 'proto':
      return (flow) => matches(flow[field]);
    case 'duration':
      // To the microsecond: the difference of two Unix times is not exact in a double.
      return (flow) => matches(Math.round((flow.last - flow.first) * 1e6) / 1e6);
    case 'pid':
      return onProcess(side, (process) => matches(process?.pid));
    default:
      return onAddress(test);
  }
}

function flowTextTest(test: TestOf<'text'>): Predicate<FlowFacts> {
  const { field, side } = test;
  const matches = textMatcher(test.patterns);
  switch (field) {
    case 'app':
      return (flow) => matches(flow.app) || matches(flow.l7);
    case 'application':
      return (flow) => matches(applicationOf(flow));
    case 'l7':
    case 'category':
    case 'confidence':
    case 'probe':
    case 'site':
      return (flow) => matches(flow[field]);
    case 'name':
      return side === 'client' ? onAddress(test) : anyOf([(flow) => matches(flow.host), onAddress(test)]);
    case 'listing':
      return side === 'client' ? onAddress(test) : anyOf([(flow) => matches(flow.listing), onAddress(test)]);
    case 'process':
      return onProcess(side, (process) => matches(process?.name));
    case 'user':
      return onProcess(side, (process) => matches(process?.user));
    case 'risk':
      return (flow) => flow.details?.risks?.some(matches) ?? false;
    default:
      return onAddress(test);
  }
}

function flowTest(test: Test): Predicate<FlowFacts> {
  if (test.kind === 'number') return flowNumberTest(test);
  if (test.kind === 'text') return flowTextTest(test);
  if (test.field !== 'exporter') return onAddress(test);
  const matches = addressMatcher(test.networks);
  return (flow) => flow.exporter !== null && matches(flow.exporter);
}

const HOST_NUMBERS: Partial<Record<Test['field'], (host: HostFacts) => number>> = {
  mac: (host) => host.mac,
  vlan: (host) => host.vlan,
  bytes: (host) => host.sentBytes + host.receivedBytes,
  packets: (host) => host.sentPackets + host.receivedPackets,
  sent: (host) => host.sentBytes,
  received: (host) => host.receivedBytes,
  flows: (host) => host.activeFlows,
};

function hostTest(test: Test): Predicate<HostFacts> {
  const read = HOST_NUMBERS[test.field];
  if (read && test.kind === 'number') {
    const matches = numberMatcher(test.ranges);
    return (host) => matches(read(host));
  }
  if (test.kind !== 'text' || !['os', 'vendor', 'app'].includes(test.field)) return addressTest(test);
  const matches = textMatcher(test.patterns);
  if (test.field === 'vendor') return (host) => matches(host.vendor);
  return test.field === 'os' ? (host) => matches(host.os) : (host) => [...host.applicationNames()].some(matches);
}

export function compileFlowFilter(text: string): Predicate<FlowFacts> {
  return compile(parseFilter(text, 'flow'), flowTest);
}

export function compileHostFilter(text: string): Predicate<HostFacts> {
  return compile(parseFilter(text, 'host'), hostTest);
}
