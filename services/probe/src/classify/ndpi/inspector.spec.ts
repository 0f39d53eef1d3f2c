import { describe, expect, it, onTestFinished } from 'vitest';
import { filler } from '../../../../../test/support/classify/bytes.js';
import { type Flow, tcp, udp } from '../../../../../test/support/classify/flow.js';
import { createClassifier } from '../index.js';
import { MAX_NDPI_FLOWS } from './inspector.js';
import { loadNdpi, NdpiUnavailable } from './library.js';

function isInstalled() {
  try {
    loadNdpi().close();
    return true;
  } catch {
    return false;
  }
}

function withNdpi(capacity = 4) {
  const classifier = createClassifier({ capacity, useNdpi: true, notice: () => {} });
  onTestFinished(() => classifier.close());
  return classifier;
}

/** SOAP without HTTP, which only the library knows, and only after several packets. */
function sendSoap(flow: Flow) {
  const envelope = '<?xml version="1.0" encoding="UTF-8"?><soap:Envelope xmlns:soap="urn:example"/>';
  return flow.client(envelope).server(envelope).client(envelope).server(envelope);
}

describe('libndpi', () => {
  it('is refused when it is missing, or is another library', () => {
    expect(() => loadNdpi('libndpi.so.0.0')).toThrow(NdpiUnavailable);
    expect(() => loadNdpi('libm.so.6')).toThrow(NdpiUnavailable);
  });
});

describe.skipIf(!isInstalled())('libndpi 4.2', () => {
  it.each<[string, string]>([
    ['192.0.2.1', '198.51.100.2'],
    ['2001:db8::1', '2001:db8::2'],
  ])('names what the other layers do not, from %s, with its category and risks', (...ips) => {
    expect(sendSoap(tcp(80, { ips })).verdict.confidence).toBe('guess');
    const { verdict } = sendSoap(tcp(80, { classifier: withNdpi(), ips }));
    expect(verdict).toMatchObject({ l7: 'SOAP', category: 'RPC', confidence: 'dpi' });
    expect(verdict.details?.risks).toEqual(['Known Proto on Non Std Port']);
  });

  it('names nothing by its lists of addresses and ports', () => {
    const flow = udp(53, { classifier: withNdpi(), ips: ['192.0.2.1', '8.8.8.8'] });
    while (flow.isOpen) flow.client(filler(40));
    expect(flow.verdict).toMatchObject({ l7: 'DNS', app: null, confidence: 'guess' });
  });

  it('still sees each new flow when its pool is full, and counts those that made room', () => {
    const classifier = withNdpi(MAX_NDPI_FLOWS + 10);
    for (let slot = 0; slot < MAX_NDPI_FLOWS + 5; slot++) udp(9, { classifier, slot }).client(filler(40));
    expect(classifier.losses.ndpiEvictions).toBe(5);
    expect(sendSoap(tcp(9, { classifier, slot: MAX_NDPI_FLOWS + 5 })).verdict.l7).toBe('SOAP');
  });
});
