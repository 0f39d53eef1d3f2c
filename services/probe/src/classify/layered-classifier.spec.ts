import { describe, expect, it } from 'vitest';
import { filler } from '../../../../test/support/classify/bytes.js';
import { Flow, plainClassifier, tcp, udp } from '../../../../test/support/classify/flow.js';
import { dnsQuery, rtp } from '../../../../test/support/classify/messages.js';
import { clientHello, record } from '../../../../test/support/classify/tls.js';
import { createClassifier } from './index.js';
import { MAX_INSPECTED_PACKETS, MAX_REASSEMBLY_BYTES, MAX_SEARCHED_PAYLOADS } from './layered-classifier.js';

describe('the classifier', () => {
  it('marks a port guess as one, and prefers content to it', () => {
    expect(tcp(22).client(filler(40)).verdict).toMatchObject({ l7: 'SSH', confidence: 'guess' });
    expect(tcp(22).client(record(clientHello())).verdict).toMatchObject({ l7: 'TLS', confidence: 'dpi' });
    expect(tcp(9, { clientPort: 3306 }).client(filler(40)).verdict).toMatchObject({
      l7: 'Unknown',
      confidence: 'none',
    });
  });

  it('names protocols without ports at once', () => {
    const flow = new Flow(1, 0).client('');
    expect([flow.verdict.l7, flow.isOpen]).toEqual(['ICMP', false]);
  });

  it.each([
    ['unknown UDP', udp(9), filler(40), MAX_SEARCHED_PAYLOADS.udp],
    ['unknown TCP', tcp(9), filler(40), MAX_SEARCHED_PAYLOADS.tcp],
    ['empty segments', tcp(9), '', MAX_INSPECTED_PACKETS],
    ['DNS', udp(53), dnsQuery('a.example'), 200],
  ])('stops looking at %s', (_, flow, payload, limit) => {
    for (let sent = 0; sent < 1000; sent++) flow.client(payload);
    expect(flow.inspected).toBe(limit);
  });

  it('carries nothing over to the next flow in a slot', () => {
    const classifier = plainClassifier();
    udp(9, { classifier }).client(rtp(1)).client(dnsQuery('a.example'));
    classifier.release(0);
    expect(udp(9, { classifier }).client(rtp(2)).verdict).toMatchObject({ l7: 'Unknown', host: null, details: null });
  });

  it('holds unfinished handshakes to a budget, counts the rest, and gets the memory back', () => {
    const notices: string[] = [];
    const half = record(clientHello({ padding: 16000 })).subarray(0, 8192);
    const fitting = MAX_REASSEMBLY_BYTES / half.length;
    const classifier = createClassifier({
      capacity: fitting + 3,
      useNdpi: false,
      notice: (text) => notices.push(text),
    });
    for (let slot = 0; slot < fitting + 2; slot++) tcp(443, { classifier, slot }).client(half);
    expect(classifier.losses.reassemblyRefusals).toBe(2);
    expect(notices).toEqual([expect.stringContaining('libndpi is turned off'), expect.stringContaining('handshakes')]);
    classifier.release(0);
    expect(tcp(443, { classifier, slot: fitting + 2 }).client(half).isOpen).toBe(true);
  });
});
