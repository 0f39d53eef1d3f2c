import { expect, it, onTestFinished } from 'vitest';
import { Subscriber } from 'zeromq';
import { SUBSCRIBER_SETTINGS } from './endpoint.js';

it('gives a subscriber TCP keepalive and no heartbeats, which would abort it under overload', () => {
  const socket = new Subscriber(SUBSCRIBER_SETTINGS);
  onTestFinished(() => socket.close());
  expect([socket.tcpKeepalive, socket.heartbeatInterval]).toEqual([1, 0]);
});
