// The parts, joined, are the body of a message of nProbe or ntopng: JSON, TLV, or either under zlib.
import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { completeRecord } from '../../../libs/wire/ntopng/complete.js';
import { NtopngFormatError } from '../../../libs/wire/ntopng/field-reader.js';
import { labelOfKey } from '../../../libs/wire/ntopng/fields.js';
import { fromNtopngJson } from '../../../libs/wire/ntopng/from-json.js';
import { readHeader } from '../../../libs/wire/ntopng/header.js';
import { FlowBodyReader, readJsonBody } from '../../../libs/wire/ntopng/read-body.js';
import { jsonBodies, tlvBodies } from '../../../libs/wire/ntopng/write-bodies.js';
import { bytes, START } from '../../support/frames.js';
import { bytesOf } from '../../support/history.js';
import { messageHeader, TLV_SAMPLE } from '../../support/ntopng-messages.js';
import { checkRecord, RECORDS } from '../records.js';
import { textParts, unlessRefused, type Target } from '../target.js';

/** One for all inputs, as a connection has: nothing of a broken message may leak into the next. */
const reader = new FlowBodyReader();

function recordsIn(body: Buffer) {
  const records = [];
  const isRead =
    unlessRefused(NtopngFormatError, () =>
      reader.read(body, START, { record: (each) => records.push(each), reject() {} }),
    ) !== null;
  return { records, isRead };
}

/** Which of the two values holds is not defined. */
function namesFieldTwice(object: string) {
  const labels = [...object.matchAll(/"([^"]*)" *:/g)].map(([, key]) => labelOfKey(key));
  return new Set(labels).size < labels.length;
}

/** The reader has a fast path of its own for flat JSON, which must agree with `JSON.parse`. */
function checkAgainstPlainJson(body: Buffer, { records, isRead }) {
  const value = unlessRefused(NtopngFormatError, () => [readJsonBody(body)]);
  if (
    !isRead ||
    String(body)
      .split(/} *, *{/)
      .some(namesFieldTwice)
  )
    return;
  assert(value, 'the reader takes what is not JSON');
  const expected = value
    .flat()
    .flatMap((flow) => unlessRefused(NtopngFormatError, () => fromNtopngJson(flow, START)) ?? []);
  assert.deepEqual(records, expected);
}

const members = (body: Buffer | string) => textParts(...String(body).split(/(?<=,)/));

export const target: Target = {
  covers: /wire\/ntopng\/(?!message-gaps)/,
  seeds() {
    const json = [true, false].flatMap((labels) => jsonBodies(RECORDS, labels).map(({ body }) => body));
    const tlv = [TLV_SAMPLE, ...RECORDS.map((record) => tlvBodies([record])[0].body)];
    const headers = [{}, { size: 28, version: 3 }, { size: 40, topic: 'event' }].map(messageHeader);
    return [
      ...[
        ...json,
        `[${json[0]}, ${json[3]}]`,
        '{"8":"0.0.0.0","12":"0.0.0.0","28":"::1","1":"60","json":"{\\"a\\":[1]}"}',
      ].map(members),
      ...[...tlv, ...headers, bytes('00', deflateSync(json[0]))].map((body) => [body]),
    ];
  },
  run(input) {
    const body = Buffer.concat(input);
    unlessRefused(NtopngFormatError, () => readHeader(body));
    const read = recordsIn(body);
    if (reader.format === 'json') checkAgainstPlainJson(body, read);
    for (const record of read.records.slice(0, 4)) {
      completeRecord(record);
      checkRecord(record);
      if (bytesOf([record]) > 2 ** 35) continue;
      for (const bodies of [jsonBodies([record], true), tlvBodies([record])]) {
        assert.equal(
          bytesOf(bodies.flatMap((each) => recordsIn(each.body).records)),
          bytesOf([record]),
          'export loses it',
        );
      }
    }
  },
};
