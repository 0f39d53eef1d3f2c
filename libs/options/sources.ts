import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { defaultRouteDevice, listDevices } from '../net/devices.js';
import { UserError } from '../runtime/errors.js';
import type { Options } from './options.js';

/** A resolved `-i` value. `name` is what the interface is called, and what its id is kept under. */
export type Source =
  | { type: 'live'; name: string }
  | { type: 'file'; name: string; path: string }
  | { type: 'demo'; name: string }
  | { type: 'netflow'; name: string; address: string; port: number }
  | { type: 'zmq'; name: string; labelled: boolean; endpoints: string[] };

export const STANDARD_INPUT = '-';

function zmqSource(text: string): Source {
  const label = /^(.*?)@(?=(?:tcp|ipc|zmq|dns):\/\/)/s.exec(text)?.[1];
  const endpoints = text
    .slice(label === undefined ? 0 : label.length + 1)
    .split(',')
    .map((endpoint) => endpoint.trim().replace(/^[^:]*@/, ''))
    .filter(Boolean);
  return { type: 'zmq', name: label || endpoints.join(','), labelled: Boolean(label), endpoints };
}

function netflowSource(text: string): Source {
  const match = /^netflow:\/\/(?:\[(.+)\]|([^:]*)):(\d{1,5})\/?$/.exec(text);
  if (!match || Number(match[3]) > 65535) {
    throw new UserError(`"${text}" is not a listening address. Write it like netflow://0.0.0.0:2055.`);
  }
  const address = match[1] ?? match[2].replace(/^\*?$/, '0.0.0.0');
  return { type: 'netflow', name: text, address, port: Number(match[3]) };
}

function defaultRouteSource(): Source {
  const name = defaultRouteDevice();
  if (!name) throw new UserError('this machine has no default route. Name an interface with -i.');
  return { type: 'live', name };
}

export function resolveSource(text: string): Source {
  // Before an "@" it is only the label of a probe's endpoint.
  if (text.startsWith('netflow://') && !text.includes('@')) return netflowSource(text);
  if (/(?:tcp|ipc|zmq|dns):\/\//.test(text)) return zmqSource(text);
  if (text === STANDARD_INPUT) return { type: 'file', name: 'stdin', path: text };
  const names = listDevices().map((device) => device.name);
  if (names.includes(text) || text === 'any') return { type: 'live', name: text };
  if (existsSync(text) && !statSync(text).isDirectory()) return { type: 'file', name: basename(text), path: text };
  if (text === 'default') return defaultRouteSource();
  if (/^\d+$/.test(text) && names[Number(text) - 1]) return { type: 'live', name: names[Number(text) - 1] };
  if (/\/|\.(pcap|pcapng|cap|gz|list|txt)$/i.test(text)) {
    throw new UserError(`the capture file ${text} does not exist. Check the path given to -i.`);
  }
  throw new UserError(`there is no interface or file named "${text}". Choose one of ${names.join(', ')} with -i.`);
}

/** Everything that the options ask to monitor. */
export function resolveSources(options: Pick<Options, 'interface' | 'demo'>): Source[] {
  const sources = [...new Set(options.interface)].map(resolveSource);
  if (options.demo) sources.push({ type: 'demo', name: 'demo' });
  if (sources.length > 0) return sources;
  return listDevices()
    .filter((device) => device.up)
    .map(({ name }) => ({ type: 'live', name }));
}
