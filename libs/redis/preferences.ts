import type { Redis } from 'ioredis';

interface PreferenceSpec {
  fallback: number;
  min: number;
  max: number;
  help: string;
}

const DAY = 86_400;
const toggle = (fallback: 0 | 1, help: string): PreferenceSpec => ({ fallback, min: 0, max: 1, help });
const threshold = (fallback: number, help: string): PreferenceSpec => ({ fallback, min: 1, max: 1e9, help });

/** Settings that an administrator changes while wiretop runs. Names and keys are ntopng's. */
export const PREFERENCES = {
  flow_max_idle: { fallback: 60, min: 1, max: DAY, help: 'Seconds for which a silent flow stays on show' },
  local_host_max_idle: { fallback: 300, min: 1, max: DAY, help: 'Seconds for which a silent local host stays on show' },
  non_local_host_max_idle: { fallback: 60, min: 1, max: DAY, help: 'The same for a remote host' },
  host_rrd_creation: toggle(1, 'Keep time series for local hosts'),
  host_ndpi_rrd_creation: toggle(1, "Keep time series for local hosts' applications"),
  alerts_syslog: toggle(1, 'Send alerts to syslog'),
  host_max_num_syn_sec_threshold: threshold(8192, 'Bare SYNs a second, to or from a host, that make a SYN flood'),
  host_max_new_flows_sec_threshold: threshold(
    25,
    'New flows a second from a host that make a flow flood, if sustained',
  ),
  host_max_num_active_flows: threshold(32_768, 'Active flows of a host that make a flow flood'),
} satisfies Record<string, PreferenceSpec>;

export type PreferenceName = keyof typeof PREFERENCES;
export type Preferences = Record<PreferenceName, number>;

const NAMES = Object.keys(PREFERENCES) as PreferenceName[];
const keyOf = (name: string): string => `ntopng.prefs.${name}`;

function valueOf(name: PreferenceName, stored: string | null): number {
  const { fallback, min, max } = PREFERENCES[name];
  return stored !== null && Number(stored) >= min && Number(stored) <= max ? Number(stored) : fallback;
}

export function defaultPreferences(): Preferences {
  return Object.fromEntries(NAMES.map((name) => [name, PREFERENCES[name].fallback])) as Preferences;
}

export class PreferenceStore {
  constructor(private readonly redis: Redis) {}

  /** A stored value that is out of range counts as unset. */
  async read(): Promise<Preferences> {
    const stored = await this.redis.mget(NAMES.map(keyOf));
    return Object.fromEntries(NAMES.map((name, index) => [name, valueOf(name, stored[index])])) as Preferences;
  }

  async write(changes: Partial<Preferences>): Promise<void> {
    const entries = Object.entries(changes).map(([name, value]) => [keyOf(name), value]);
    if (entries.length > 0) await this.redis.mset(Object.fromEntries(entries));
  }
}
