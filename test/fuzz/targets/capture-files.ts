// Each part is a chunk of a pcap, pcapng, gzip or list file.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { UserError } from '../../../libs/runtime/errors.js';
import { installPath } from '../../../libs/runtime/install.js';
import { Packet } from '../../../services/probe/src/decode/packet.js';
import { openContent } from '../../../services/probe/src/files/content.js';
import { isCapture, parserFor } from '../../../services/probe/src/files/formats.js';
import { readList } from '../../../services/probe/src/files/list-file.js';
import { DamageError, RecordSplitter, UnsupportedLinkError } from '../../../services/probe/src/files/parser.js';
import { pcapng } from '../../support/frames.js';
import { FRAME } from '../../support/wrappings.js';
import { filesIn, publicFiles, textParts, type Input, type Target } from '../target.js';

const EDGE = installPath('test/fixtures/edge');
const REFUSALS = [DamageError, UnsupportedLinkError, UserError];

/** Spoils each chunk once the next is asked for, as a file's reader does. */
async function* lent(chunks: Input) {
  for (const chunk of chunks.filter(({ length }) => length > 0)) {
    const copy = Buffer.from(chunk);
    yield copy;
    copy.fill(0xee);
  }
}

/** All that the reader says about the file, in order. */
async function read(chunks: Input) {
  const events: unknown[] = [];
  const frame = new Packet();
  function take() {
    const { data, start, capturedLength, originalLength, time, linkType } = frame;
    assert(start >= 0 && capturedLength >= 0 && start + capturedLength <= data.length, 'a frame is outside its buffer');
    assert(originalLength >= 0 && time >= 0 && time < 2 ** 33, 'a frame has an impossible length or time');
    events.push([linkType, time, originalLength, Buffer.from(data.subarray(start, start + capturedLength))]);
  }
  const sink = { frame, take, drain() {}, declareLink: (linkType) => events.push(linkType) };
  let content;
  try {
    content = await openContent({ chunks: () => lent(chunks), interrupt() {} });
    if (!isCapture(content.head)) return await readList(`${EDGE}/list`, content);
    const splitter = new RecordSplitter(parserFor(content.head, sink), sink);
    splitter.feed(content.head);
    for await (const chunk of content.rest) splitter.feed(chunk);
    return [...events, splitter.isInsideRecord];
  } catch (error) {
    if (!REFUSALS.some((refusal) => error instanceof refusal)) throw error;
    return [...events, error.message];
  } finally {
    await content?.rest.return();
  }
}

const opening = (file: Buffer) => [file.subarray(0, 30), file.subarray(30, 1024)];

const BLOCKS = [
  pcapng.section(),
  pcapng.interface(1, '0009 0001 89000000 000e 0008 0000000000000010 0000 0000', 64),
  pcapng.interface(189),
  pcapng.packet(0, 1_700_000_000n * 512n, FRAME),
  pcapng.packet(1, 1n, FRAME),
  pcapng.simplePacket(FRAME),
];

export const target: Target = {
  covers: /probe\/src\/files\/(content|formats|list-file|parser|pcap|pcapng)\.ts/,
  seeds: () => [
    ...filesIn(EDGE).map(opening),
    BLOCKS,
    [gzipSync(Buffer.concat(BLOCKS))],
    textParts('# captures\n', 'plain.pcap\r\n', '"vlan.pcap" # tagged\n-\n'),
  ],
  publicSeeds: () => publicFiles('pcapng').map((file) => [file]),
  async run(chunks) {
    const whole = Buffer.concat(chunks);
    const [inChunks, atOnce] = [await read(chunks), await read([whole])];
    // How much zlib gives before it meets damage, and how much of a text is sniffed, depend on the chunks.
    if (isCapture(whole)) assert.deepEqual(inChunks, atOnce);
  },
};
