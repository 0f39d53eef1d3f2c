import { createSocket } from 'node:dgram';

const [HEADER_BYTES, RECORD_BYTES] = [24, 48];

function netflow5(sequence) {
  const data = Buffer.alloc(HEADER_BYTES + RECORD_BYTES);
  data.writeUInt16BE(5, 0);
  data.writeUInt16BE(1, 2);
  data.writeUInt32BE(Math.floor(Date.now() / 1000), 8);
  data.writeUInt32BE(sequence, 16);
  const record = data.subarray(HEADER_BYTES);
  record.set([10, 0, 0, 1, 192, 0, 2, 1]);
  record.writeUInt32BE(1, 16);
  record.writeUInt32BE(100, 20);
  record.writeUInt16BE(40_000, 32);
  record.writeUInt16BE(53, 34);
  record[38] = 17;
  return data;
}

/** Exports a flow to a port on loopback ten times a second, from one socket, until the result is called. */
export function startRouter(port) {
  const socket = createSocket('udp4');
  let sequence = 0;
  const timer = setInterval(() => socket.send(netflow5(sequence++), port, '127.0.0.1'), 100);
  return () => {
    clearInterval(timer);
    socket.close();
  };
}
