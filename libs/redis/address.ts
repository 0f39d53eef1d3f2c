import { isIP } from 'node:net';

/** Spreads into ioredis' and BullMQ's connection options. */
export interface RedisAddress {
  host?: string;
  port?: number;
  path?: string;
  username?: string;
  password?: string;
  db: number;
  tls?: { servername?: string };
}

const DEFAULT_PORT = 6379;
export const DEFAULT_REDIS: RedisAddress = { host: '127.0.0.1', port: DEFAULT_PORT, db: 0 };

const EXPECTED = 'expected host[:port][:password][@db], a socket path, or a redis:// or rediss:// URL';

function parseUrl(text: string): RedisAddress {
  if (!URL.canParse(text)) throw new Error(EXPECTED);
  const url = new URL(text);
  if (!url.hostname || !/^\/?\d*$/.test(url.pathname)) throw new Error(EXPECTED);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  // Node sends no server name by itself, and hosted Redis services route by it.
  const tls = isIP(host) ? {} : { servername: host };
  return {
    host,
    port: Number(url.port || DEFAULT_PORT),
    username: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    db: Number(url.pathname.slice(1)),
    tls: url.protocol === 'rediss:' ? tls : undefined,
  };
}

export function parseRedisAddress(text: string): RedisAddress {
  if (/^rediss?:\/\//.test(text)) return parseUrl(text);
  const [, server, db = '0'] = /^(.*?)(?:@(\d+))?$/s.exec(text) ?? [];
  const socket = /^(?:unix:(?:\/\/)?)?(\.{0,2}\/.+)$/.exec(server);
  if (socket) return { path: socket[1], db: Number(db) };
  const match = /^(?:\[(.+?)\]|([\w.-]*))(?::(\d{1,5})(?::(.+))?)?$/s.exec(server);
  if (!match || text === '' || Number(match[3]) > 65535) throw new Error(EXPECTED);
  const host = match[1] ?? (match[2] || DEFAULT_REDIS.host);
  return { host, port: Number(match[3] ?? DEFAULT_PORT), password: match[4], db: Number(db) };
}

export function redactRedisAddress(address: RedisAddress): RedisAddress {
  return { ...address, password: address.password && '***' };
}

/** For messages; never holds the password. */
export function describeRedisAddress(address: RedisAddress): string {
  return address.path ?? `${address.host}:${address.port}`;
}
