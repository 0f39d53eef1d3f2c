import type { Request } from 'express';

const FORWARDING_HEADERS = ['forwarded', 'x-forwarded-for', 'x-forwarded-host', 'x-real-ip', 'via'];
const LOOPBACK = /^(127(\.\d+){3}|::1|\[::1\]|localhost)$/;

/** A dual-stack socket gives IPv4 peers in their mapped form. */
export const plainAddress = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/i, '');

/** The peer, or whom a proxy in `--trusted-proxies` speaks for. */
export const clientAddress = (request: Request): string => plainAddress(request.ip ?? '');

/** A local proxy's visitors do not count, nor does a web page whose own name has been pointed at 127.0.0.1. */
export function isFromThisMachine(request: Request): boolean {
  return (
    LOOPBACK.test(plainAddress(request.socket.remoteAddress ?? '')) &&
    LOOPBACK.test(request.hostname ?? 'localhost') &&
    FORWARDING_HEADERS.every((header) => request.get(header) === undefined)
  );
}
