// Records what a probe and a collector send, and sends it again. Frames are in Base64.
import { Subscriber, XPublisher } from 'zeromq';
import { BatchReceiver } from '../../libs/transport/receiver.js';
import { decodeBatch } from '../../libs/wire/native/decode.js';

const toText = (frames) => frames.map((frame) => frame.toString('base64'));
const toFrames = (texts) => texts.map((text) => Buffer.from(text, 'base64'));

/** An announcement, then the batches of a capture file to its end; each without its topic. */
export async function recordNative(endpoint) {
  const socket = new Subscriber({ linger: 1000, receiveTimeout: 60_000 });
  const messages = [];
  let [position, isDone, frames] = [0, false, []];
  const receiver = new BatchReceiver(socket, {
    position: () => position,
    announced: () => void (messages[0] ??= toText(frames.slice(1))),
    async take({ sequence }, body) {
      messages.push(toText(frames.slice(1)));
      [position, isDone] = [sequence, decodeBatch(body).report?.done];
    },
  });
  socket.connect(endpoint);
  while (!isDone) await receiver.handle((frames = await socket.receive()));
  socket.close();
  return messages;
}

/** All that comes until `finished` has resolved and the socket has fallen silent. */
export async function recordForeign(endpoint, finished) {
  const socket = new Subscriber({ linger: 0, receiveTimeout: 2000 });
  const messages = [];
  let isFinished = false;
  const outcome = finished.finally(() => (isFinished = true));
  outcome.catch(() => {});
  socket.subscribe('');
  socket.connect(endpoint);
  for (let frames; (frames = await socket.receive().catch(() => null)) || !isFinished;) {
    if (frames) messages.push(toText(frames));
  }
  socket.close();
  await outcome;
  return messages;
}

async function subscription(socket, pattern) {
  for (;;) {
    const topic = (await socket.receive())[0].toString('latin1', 1);
    if (pattern.test(topic)) return topic;
  }
}

/** Acts as the recorded sender, with none of today's code. The caller closes the socket. */
export async function replay(endpoint, format, messages) {
  const socket = new XPublisher({ linger: 0, noDrop: true });
  await socket.bind(endpoint);
  if (format === 'native') {
    const topic = await subscription(socket, /^wiretop\/1\/\w+\.$/);
    const [announcement, ...batches] = messages.map(toFrames);
    await socket.send([topic, ...announcement]);
    await subscription(socket, /\.resume\.\w+\.0$/);
    for (const frames of batches) await socket.send([topic, ...frames]);
  } else {
    await subscription(socket, /^flow$/);
    for (const frames of messages) await socket.send(toFrames(frames));
  }
  return socket;
}
