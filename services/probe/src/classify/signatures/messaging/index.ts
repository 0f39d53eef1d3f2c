import { brokers } from './brokers.js';
import { business } from './business.js';
import { chat } from './chat.js';
import { coap } from './coap.js';
import { dceRpc } from './dce-rpc.js';
import { kafka } from './kafka.js';
import { mqtt } from './mqtt.js';
import { protobuf } from './protobuf.js';
import { remoteCalls } from './remote-calls.js';
import { unpublished } from './unpublished.js';

export const MESSAGING = [
  brokers,
  business,
  chat,
  coap,
  dceRpc,
  kafka,
  mqtt,
  protobuf,
  remoteCalls,
  unpublished,
].flat();
