// What the api and its Lua workers say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { InternalRequest } from '../http/internal-requests.js';

export interface ScriptDirs {
  /** The built-in `scripts`, `httpdocs` and `templates` are under it. */
  install: string;
  data: string;
  /** The overlays `-1`, `-2` and `-3`. */
  httpdocs: string | null;
  scripts: string | null;
  callbacks: string | null;
  /** Files that no script may open, wherever they are. */
  secrets: string[];
}

export interface ScriptLimits {
  seconds: number;
  memoryMiB: number;
  outputMiB: number;
}

export interface WorkerSetup {
  dirs: ScriptDirs;
  limits: ScriptLimits;
  /** The URL prefix, or ''. */
  prefix: string;
  verbose: boolean;
  /** Carries `HostCall` out and `HostReply` back. */
  port: MessagePort;
  /** The api sets its first element to 1 once a reply is in the port. */
  replied: Int32Array;
}

export interface Rights {
  administrator: boolean;
  /** False for a user who is held to some networks. */
  allNetworks: boolean;
}

export interface PageRequest {
  /** Without the prefix: `/lua/NAME.lua`. */
  path: string;
  params: Record<string, string>;
  cookies: Record<string, string>;
  headers: { referer?: string; userAgent?: string; host?: string };
  /** Absent on the login page. */
  user?: { name: string; role: string; csrf: string | null; ifname: string | null };
}

export interface Job {
  /** The script, as a path under the install directory; an overlay may stand in for it. */
  script: string;
  rights: Rights;
  /** Absent in a callback. */
  request?: PageRequest;
}

export interface PageResponse {
  status: number;
  headers: [name: string, value: string][];
  body: Uint8Array;
  /** A REST route that answers in place of the above. */
  forward?: Pick<InternalRequest, 'path' | 'query'>;
}

export type FailureKind = 'error' | 'time' | 'memory' | 'output' | 'busy';

export interface Failure {
  kind: FailureKind;
  /** With the file and line where they are known, so for administrators and the log only. */
  message: string;
}

export type Outcome = { response: PageResponse; failure?: undefined } | { failure: Failure };

export interface HostCall {
  name: string;
  args: unknown[];
}

export type HostReply = { value: unknown } | { error: string };

/** A line for the api's log, which needs no reply. */
export interface LogLine {
  level: 'info' | 'warn' | 'error';
  text: string;
}

export type WorkerMessage = { ready: true } | { log: LogLine } | { outcome: Outcome; worn: boolean };

export function describeLimit(kind: 'time' | 'memory' | 'output', limits: ScriptLimits): string {
  if (kind === 'time') return `the script ran for longer than its time limit of ${limits.seconds} s`;
  if (kind === 'memory') return `the script used more than its memory limit of ${limits.memoryMiB} MiB`;
  return `the script wrote more than its output limit of ${limits.outputMiB} MiB`;
}
