import { parseKey, parseKeyList } from '../../transport/keys.js';
import { choice, flag, list, size, text } from '../values.js';

export const transportOptions = {
  zmq: text(
    'ENDPOINT',
    'Where a probe publishes its flows, such as tcp://*:5556. With a c after the port, it connects there.',
  ),
  probeName: text('NAME', 'The name that a probe reports.', { fallbackText: "the machine's name" }),
  site: text('NAME', 'The site that a probe reports.'),
  collectorName: text('NAME', 'Tells apart collectors that share a Redis.', { fallbackText: 'made from its sources' }),
  backlog: size('64M', 'How much a probe or -I keeps for a collector that is away.'),
  dedup: flag('Count a flow once when several probes or routers of an interface report it.'),
  exportFlows: text('ENDPOINT', 'Publish the flows of all interfaces, such as on tcp://*:3456.', { short: 'I' }),
  exportFormat: choice(['json', 'tlv', 'native'], 'For ntopng 1.2, for ntopng 6.2, or without loss for wiretop.'),
  zmqSecretKey: text('FILE|KEY', 'The CURVE secret key of this probe or collector, from wiretop keygen.', {
    parse: parseKey,
    redact: (key) => key && '***',
  }),
  zmqCollectorKey: text('KEY|FILE', 'Encrypt what --zmq or -I sends, for the collector with this public key.', {
    parse: parseKey,
  }),
  zmqAllowedKeys: list('KEYS|FILE|any', 'Take flows only encrypted, from the senders with these public keys.', {
    parse: parseKeyList,
  }),
};
