import { size, text } from '../values.js';

export const transportOptions = {
  zmq: text('ENDPOINT', 'Where a probe publishes its flows, such as tcp://*:5556.'),
  probeName: text('NAME', 'The name that a probe reports.', { fallbackText: "the machine's name" }),
  site: text('NAME', 'The site that a probe reports.'),
  collectorName: text('NAME', 'Tells apart collectors that share a Redis.', { fallbackText: 'made from its sources' }),
  backlog: size('64M', 'How much a probe keeps for a collector that is away.'),
};
