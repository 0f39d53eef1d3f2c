/** The first frame of a message of nProbe or ntopng, built from the layouts in docs/formats.md. */
export function messageHeader({ size = 24, version = 2, topic = 'flow', id = 1, source = 0 } = {}) {
  const frame = Buffer.alloc(size);
  frame.write(topic);
  if (size === 40) return frame.fill(0x5a, topic.length + 1, 32);
  frame[16] = version;
  frame[version === 1 ? 'writeUInt32LE' : 'writeUInt32BE'](id, 20);
  if (size === 28) frame.writeUInt32LE(source, 24);
  else frame[17] = source;
  return frame;
}

/** 10.0.0.1:40000 to 10.0.0.2:80, TCP, 10 packets and 1000 bytes from 1700000000 to 1700000005, Google over HTTP. */
export const TLV_SAMPLE = Buffer.from(
  '01012b08000831302e302e302e312b0c000831302e302e302e3223079c40220b5022040622020a230103e8' +
    '24166553f10024156553f1053be0f60005372e31323601',
  'hex',
);
