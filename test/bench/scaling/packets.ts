// Capture files, through the whole engine.
import { gzipSync } from 'node:zlib';
import { defaultOptions } from '../../../libs/options/options.js';
import { Engine } from '../../../services/probe/src/engine.js';
import { CaptureInput } from '../../../services/probe/src/files/capture-input.js';
import { Pump } from '../../../services/probe/src/files/pump.js';
import { bytes, ethernet, fromClient, ipv4, pcapFile, pcapng, START, udp, udpFrame } from '../../support/frames.js';
import { SOURCE } from '../../support/records.js';
import { address, fileOf, times, using } from './samples.js';

const MORE_FRAGMENTS = 0x2000;

async function read(path, ready) {
  const input = await CaptureInput.open(path, { packetFilter: null, warn: console.warn });
  const options = { ...defaultOptions(), maxNumFlows: 32_768, noNdpi: true };
  const engine = new Engine({ options, source: { ...SOURCE, type: 'file' }, notice() {}, emit() {} });
  ready();
  await new Pump(input).run(engine, async () => {});
}

const capture = (count, frame, gap = 1e-5) => pcapFile(times(count, (at) => [START + gap * at, frame(at)]));
const frames = (frame, gap) => using((count) => fileOf(capture(count, frame, gap)), read);
const blocks = (make) => using((size) => fileOf(bytes(pcapng.section(), pcapng.interface(1), make(size))), read);
const newFlow = (at) => udpFrame(40000, 9999, { from: address(at) });
const fragment = (at, field) => ethernet(0x0800, ipv4(17, udp(40000, 9999), { from: address(at), fragment: field }));

/** An HTTP request whose headers never end, a byte to a packet. */
function dribble(at) {
  const text = at === 0 ? 'GET / HTTP/1.1\r\nX: ' : 'x';
  const frame = fromClient({ sequence: at && 18 + at, length: text.length });
  frame.write(text, frame.length - text.length);
  return frame;
}

// prettier-ignore
export const PACKET_CASES = [
  ['capture: packets of one flow', 30_000, frames(() => newFlow(0))],
  ['capture: flows', 3000, frames(newFlow)],
  ['capture: flows past -X', 20_000, frames(newFlow)],
  ['capture: a day between packets', 2000, frames(newFlow, 86_400)],
  ['capture: first fragments', 10_000, frames((at) => fragment(at % 20_000, MORE_FRAGMENTS))],
  ['capture: fragments without a first', 10_000, frames((at) => fragment(at % 20_000, 100))],
  ['capture: senders of non-IP frames', 10_000, frames((at) => ethernet(0x88b5, bytes('00'), { from: (2 ** 41 + at).toString(16).padStart(12, '0') }))],
  ['capture: a request in single bytes', 3000, frames(dribble)],
  ['capture: gzip', 30_000, using((count) => fileOf(gzipSync(capture(count, () => newFlow(0)))), read)],
  ['capture: bytes of a pcapng block', 1_600_000, blocks((size) => pcapng.block(0xbad, Buffer.alloc(size)))],
  ['capture: pcapng interfaces', 6000, blocks((count) => Buffer.concat(times(count, () => pcapng.interface(1))))],
  ['capture: files in a list', 50, using((count) => fileOf(`${fileOf(capture(1, newFlow))}\n`.repeat(count)), read)],
];
