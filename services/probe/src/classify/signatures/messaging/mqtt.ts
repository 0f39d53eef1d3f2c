// MQTT 3.1, 3.1.1 and 5.0 (OASIS): a type, the remaining length, and for CONNECT the protocol's name.
import { varint, varintEnd } from '../encodings.js';
import { MISSING, type Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const PROTOCOL_NAMES = ['\0\x04MQTT', '\0\x06MQIsdp'];
const PUBLISH = ['30', '31', '32', '33', '34', '35', '3a', '3b', '3c', '3d'];
/** CONNACK, PUBACK, PUBREC, PUBREL, PUBCOMP, SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK, pings and DISCONNECT. */
const CONTROL = ['20', '40', '50', '62', '70', '82', '90', 'a2', 'b0', 'c0 00', 'd0 00', 'e0 00'];

function fills(p: Payload): boolean {
  return varint(p, 1) !== MISSING && varintEnd(p, 1) + varint(p, 1) === p.length;
}

function isPublish(p: Payload): boolean {
  const topic = varintEnd(p, 1);
  return fills(p) && p.be16(topic) > 0 && p.printable(topic + 2, p.be16(topic));
}

export const mqtt: Signature[] = [
  { l7: 'MQTT', over: TCP, bytes: ['10'], test: (p) => p.hasAny(varintEnd(p, 1), PROTOCOL_NAMES), role: 'client' },
  { l7: 'MQTT', over: TCP, ports: [1883], bytes: [...PUBLISH, ...CONTROL], test: fills },
  { l7: 'MQTT', over: TCP, bytes: PUBLISH, test: isPublish, confirmations: 2 },
  { l7: 'MQTT', over: TCP, bytes: ['c0 00', 'd0 00', '40 02'], test: fills, confirmations: 3 },
];
