/** From the mildest. The index is ntopng's number. */
export const LEVELS = ['info', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

export const rankOf = (level: Level): number => LEVELS.indexOf(level);

/** `code` is the number that Lua sees. ntopng's own end at 5. */
export const ALERT_TYPES = {
  'syn-flood': { code: 0, label: 'SYN flood' },
  'flow-flood': { code: 1, label: 'Flow flood' },
  threshold: { code: 2, label: 'Threshold' },
  'listed-host': { code: 3, label: 'Listed host' },
  'port-scan': { code: 100, label: 'Port scan' },
  'host-scan': { code: 101, label: 'Host scan' },
  'new-device': { code: 102, label: 'New device' },
  'flow-risk': { code: 103, label: 'Flow risk' },
  'silent-probe': { code: 104, label: 'Silent probe' },
  'capture-drops': { code: 105, label: 'Capture drops' },
  script: { code: 106, label: 'Script' },
} as const;
export type AlertType = keyof typeof ALERT_TYPES;
export const ALERT_TYPE_NAMES = Object.keys(ALERT_TYPES) as AlertType[];

export const PERIODS = ['minute', '5minutes', 'hour', 'day'] as const;
export type Period = (typeof PERIODS)[number];

export const METRICS = ['bytes', 'sent', 'received', 'packets', 'flows', 'dns', 'p2p'] as const;
export type Metric = (typeof METRICS)[number];

export const OPERATORS = ['gt', 'lt', 'eq'] as const;

/** When the built-in checks speak up. The flood limits that ntopng defines are among the preferences. */
export const CHECK_LIMITS = {
  unfinishedHandshakes: { fallback: 100, max: 1e9, help: 'Unfinished handshakes a second, to one port of a host' },
  scanPorts: { fallback: 50, max: 4096, help: 'Ports of one host that a client tries in vain within a minute' },
  scanHosts: { fallback: 100, max: 4096, help: 'Hosts on which a client tries one port in vain within a minute' },
  silentSeconds: { fallback: 30, max: 86_400, help: 'Seconds without a word from a probe' },
  dropPercent: { fallback: 1, max: 100, help: 'Percent of packets dropped within 10 seconds' },
} as const;
export type CheckLimits = Record<keyof typeof CHECK_LIMITS, number>;

export function defaultCheckLimits(): CheckLimits {
  return Object.fromEntries(Object.entries(CHECK_LIMITS).map(([name, spec]) => [name, spec.fallback])) as CheckLimits;
}
