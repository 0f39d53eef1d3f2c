import { createSocket } from 'node:dgram';
import { once } from 'node:events';

const HEADER_BYTES = 12;
const TYPE_A = 1;
const RCODES = { missing: 3, failing: 2 };

const encodeName = (name) =>
  Buffer.concat([...name.split('.').map((label) => Buffer.from([label.length, ...Buffer.from(label)])), Buffer.of(0)]);

function readQuestion(message) {
  const labels = [];
  let at = HEADER_BYTES;
  for (; message[at] !== 0; at += message[at] + 1)
    labels.push(message.toString('latin1', at + 1, at + 1 + message[at]));
  return { name: labels.join('.').toLowerCase(), type: message.readUInt16BE(at + 1), end: at + 5 };
}

/**
 * A DNS server on loopback. `records` maps names to addresses (A) or a name (PTR), or to null for a server failure;
 * any other name does not exist. `address` suits `--dns-server`, and `asked` has each question with its time.
 */
export async function startDnsServer(records = {}) {
  const socket = createSocket('udp4');
  const asked = [];
  socket.on('message', (message, from) => {
    const { name, type, end } = readQuestion(message);
    asked.push({ name, at: performance.now() });
    const value = records[name];
    const reply = Buffer.from(message.subarray(0, end)).fill(0, 6, HEADER_BYTES);
    reply.writeUInt16BE(0x8180 | (value ? 0 : value === null ? RCODES.failing : RCODES.missing), 2);
    if (!value) return socket.send(reply, from.port, from.address);
    const answers = [value].flat().map((each) => {
      const data = type === TYPE_A ? Buffer.from(each.split('.').map(Number)) : encodeName(each);
      // A pointer to the question's name, the type, class IN, 60 seconds, and the data's length.
      return Buffer.of(0xc0, HEADER_BYTES, 0, type, 0, 1, 0, 0, 0, 60, 0, data.length, ...data);
    });
    reply.writeUInt16BE(answers.length, 6);
    socket.send([reply, ...answers], from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${socket.address().port}`,
    asked,
    names: () => asked.map(({ name }) => name),
    stop: () => once(socket.close(), 'close'),
  };
}
