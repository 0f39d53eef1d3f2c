import { describe, expect, it } from 'vitest';
import { bytes, hex, sized, words } from '../../../../../test/support/classify/bytes.js';
import { tcp, udp } from '../../../../../test/support/classify/flow.js';
import {
  dnsName,
  dnsQuery,
  dnsRecord,
  dnsReply,
  mdnsAnnouncement,
  SAME_NAME,
} from '../../../../../test/support/classify/messages.js';
import { Inspection } from '../classifier.js';

describe('DNS', () => {
  it('reads a question and its answers, and gives the addresses the name that was asked for', () => {
    const answers = [
      dnsRecord(SAME_NAME, 5, dnsName('edge.cdn.example')),
      dnsRecord(dnsName('edge.cdn.example'), 1, [192, 0, 2, 80]),
    ];
    const flow = udp(53).client(dnsQuery('WWW.Netflix.com')).server(dnsReply('www.netflix.com', answers));
    expect(flow.verdict).toMatchObject({ l7: 'DNS', app: 'NetFlix', host: 'www.netflix.com', confidence: 'dpi' });
    expect(flow.details).toEqual({
      dns: {
        query: 'www.netflix.com',
        queryType: 1,
        queries: { 1: 1 },
        responseCode: 0,
        repliesOk: 1,
        answers: ['edge.cdn.example', '192.0.2.80'],
      },
      names: [{ ip: '192.0.2.80', name: 'www.netflix.com', source: 'dns' }],
    });
    expect(flow.result & Inspection.SENDER_IS_SERVER).toBeTruthy();
  });

  it('counts queries and errors, and shows no answers of an earlier question', () => {
    const flow = udp(53)
      .client(dnsQuery('a.example'))
      .server(dnsReply('a.example', [dnsRecord(SAME_NAME, 1, [0, 0, 0, 0])]))
      .client(dnsQuery('b.example', 28))
      .server(dnsReply('b.example', [], 3, 28));
    expect(flow.details).toEqual({
      dns: {
        query: 'b.example',
        queryType: 28,
        queries: { 1: 1, 28: 1 },
        responseCode: 3,
        repliesOk: 1,
        repliesError: 1,
      },
    });
  });

  it("leaves other flows' counts alone", () => {
    const other = udp(53).client(dnsQuery('a.example'));
    expect(udp(53).client(dnsQuery('a.example')).client(dnsQuery('a.example')).details.dns?.queries).toEqual({ 1: 2 });
    expect(other.details.dns?.queries).toEqual({ 1: 1 });
  });

  it.each([
    ['9.2.0.192.in-addr.arpa', '192.0.2.9'],
    [[...'20010db8'.padEnd(30, '0'), 'a', 'f'].reverse().join('.') + '.ip6.arpa', '2001:db8::af'],
  ])('learns a name from the reverse look-up %s', (question, ip) => {
    const flow = udp(53).server(dnsReply(question, [dnsRecord(SAME_NAME, 12, dnsName('nas.example'))], 0, 12));
    expect(flow.details.names).toEqual([{ ip, name: 'nas.example', source: 'dns' }]);
  });

  it('is found on any port, but only if the whole message is sound', () => {
    expect(udp(9999).client(dnsQuery('a.example')).verdict.l7).toBe('DNS');
    expect(udp(9999).client(bytes(dnsQuery('a.example'), 'more')).verdict.l7).toBe('Unknown');
  });

  it('is read over TCP, also when the length comes alone', () => {
    const framed = sized(2, dnsQuery('a.example'));
    expect(tcp(9999).client(framed).verdict.host).toBe('a.example');
    expect(tcp(53).client(framed.subarray(0, 2)).client(framed.subarray(2)).verdict.host).toBe('a.example');
  });

  it('survives a name that points at itself', () => {
    const flow = udp(53).client(bytes(words(7, 0, 1, 0, 0, 0), hex('c00c'), words(1, 1)));
    expect(flow.verdict).toMatchObject({ l7: 'DNS', host: null });
  });

  it('keeps a bounded number of answers and names', () => {
    const answers = Array.from({ length: 80 }, (_, index) => dnsRecord(SAME_NAME, 1, [192, 0, 2, index]));
    const { dns, names } = udp(53).server(dnsReply('a.example', answers)).details;
    expect([dns?.answers?.length, names?.length]).toEqual([16, 16]);
  });

  it('tells mDNS and LLMNR by their ports, and learns from additional mDNS records', () => {
    const flow = udp(5353, { clientPort: 5353 }).client(mdnsAnnouncement());
    expect(flow.verdict.l7).toBe('MDNS');
    expect(flow.details.names).toEqual([{ ip: '192.0.2.9', name: 'printer.local', source: 'mdns' }]);
    expect(udp(5355).client(dnsQuery('wpad')).verdict).toMatchObject({ l7: 'LLMNR', host: 'wpad' });
  });
});
