import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Office } from '../../services/probe/src/demo/office.js';
import { scratchDir } from './cli.js';

/** A microsecond pcap of Ethernet frames. */
const FILE_HEADER = Buffer.from('d4c3b2a1020004000000000000000000ffff000001000000', 'hex');

/** Writes `seconds` of the demo's traffic to a new capture file. `settings` may hold a `seed` and `incidents`. */
export function writeOfficeCapture(seconds, { start = 1_700_000_000, maxPackets = Infinity, ...settings } = {}) {
  const parts = [FILE_HEADER];
  const capture = { path: join(scratchDir(), 'office.pcap'), packets: 0, bytes: 0 };
  const office = new Office({ start, ...settings }, (bytes, length, time) => {
    if (capture.packets === maxPackets) return;
    const record = Buffer.allocUnsafe(16 + length);
    [Math.floor(time), Math.floor((time % 1) * 1e6), length, length].forEach((word, at) =>
      record.writeUInt32LE(word, 4 * at),
    );
    bytes.copy(record, 16, 0, length);
    parts.push(record);
    capture.packets++;
    capture.bytes += length;
  });
  office.advanceTo(start + seconds);
  writeFileSync(capture.path, Buffer.concat(parts));
  return capture;
}
