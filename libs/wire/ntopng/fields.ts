/** The ids of ntopng's flow fields, by label. Those below 57472 are NetFlow's and IPFIX's. */
export const FIELD_IDS = {
  IN_BYTES: 1,
  IN_PKTS: 2,
  PROTOCOL: 4,
  TCP_FLAGS: 6,
  L4_SRC_PORT: 7,
  IPV4_SRC_ADDR: 8,
  INPUT_SNMP: 10,
  L4_DST_PORT: 11,
  IPV4_DST_ADDR: 12,
  OUTPUT_SNMP: 14,
  LAST_SWITCHED: 21,
  FIRST_SWITCHED: 22,
  OUT_BYTES: 23,
  OUT_PKTS: 24,
  IPV6_SRC_ADDR: 27,
  IPV6_DST_ADDR: 28,
  SAMPLING_INTERVAL: 34,
  IN_SRC_MAC: 56,
  SRC_VLAN: 58,
  DST_VLAN: 59,
  DIRECTION: 61,
  OUT_DST_MAC: 80,
  EXPORTER_IPV4_ADDRESS: 130,
  CLIENT_TCP_FLAGS: 57550,
  SERVER_TCP_FLAGS: 57551,
  L7_PROTO: 57590,
  L7_PROTO_NAME: 57591,
  CLIENT_NW_LATENCY_MS: 57595,
  SERVER_NW_LATENCY_MS: 57596,
  SRC_PROC_PID: 57640,
  SRC_PROC_NAME: 57641,
  HTTP_URL: 57652,
  TLS_SERVER_NAME: 57660,
  DNS_QUERY: 57677,
  EPP_REGISTRAR_NAME: 57836,
  EPP_CMD: 57837,
  EPP_CMD_ARGS: 57838,
  EPP_RSP_CODE: 57839,
  EPP_REASON_STR: 57840,
  EPP_SERVER_NAME: 57841,
  SRC_PROC_USER_NAME: 57844,
  SRC_FATHER_PROC_PID: 57845,
  SRC_FATHER_PROC_NAME: 57846,
  DST_PROC_PID: 57847,
  DST_PROC_NAME: 57848,
  DST_PROC_USER_NAME: 57849,
  DST_FATHER_PROC_PID: 57850,
  DST_FATHER_PROC_NAME: 57851,
  SRC_PROC_ACTUAL_MEMORY: 57855,
  SRC_PROC_PEAK_MEMORY: 57856,
  SRC_PROC_AVERAGE_CPU_LOAD: 57857,
  SRC_PROC_NUM_PAGE_FAULTS: 57858,
  DST_PROC_ACTUAL_MEMORY: 57859,
  DST_PROC_PEAK_MEMORY: 57860,
  DST_PROC_AVERAGE_CPU_LOAD: 57861,
  DST_PROC_NUM_PAGE_FAULTS: 57862,
  SRC_PROC_PCTG_IOWAIT: 57865,
  DST_PROC_PCTG_IOWAIT: 57866,
} as const;

/** 1.2 writes these by label, with or without `--json-labels`. */
const LITERAL_LABELS = ['DNS_QUERY', 'HTTP_URL', 'HTTP_METHOD', 'HTTP_RET_CODE', 'SSL_CERTIFICATE', 'json'] as const;

export type FieldLabel = keyof typeof FIELD_IDS | (typeof LITERAL_LABELS)[number];

const NTOP_ENTERPRISE = '35632.';
const NTOP_BASE_ID = 57472;

/** By slot. */
export const LABELS = [...new Set([...Object.keys(FIELD_IDS), ...LITERAL_LABELS])] as FieldLabel[];

/** Each field's slot: its place in the array in which a reader holds one flow. */
export const Field = Object.fromEntries(LABELS.map((label, slot) => [label, slot])) as Record<FieldLabel, number>;

/** Further ids that later versions read as one of these fields. */
const ALIASES = [
  [81, 'IN_SRC_MAC'],
  [57, 'OUT_DST_MAC'],
  [118, 'L7_PROTO'],
] as const;

export const NO_SLOT = -1;

const SLOT_OF_ID = new Int8Array(1 << 16).fill(NO_SLOT);
const SLOT_OF_KEY = new Map<string, number>(Object.entries(Field));
for (const [id, label] of [
  ...Object.entries(FIELD_IDS).map(([label, id]) => [id, label as FieldLabel] as const),
  ...ALIASES,
]) {
  SLOT_OF_ID[id] = Field[label];
  const keys = id < NTOP_BASE_ID ? [id, `0.${id}`] : [id, NTOP_ENTERPRISE + id, NTOP_ENTERPRISE + (id - NTOP_BASE_ID)];
  for (const key of keys) SLOT_OF_KEY.set(String(key), Field[label]);
}

const KEYS = new Map<string, string>([
  ...Object.entries(FIELD_IDS).map(([label, id]): [string, string] => [label, String(id)]),
  ...LITERAL_LABELS.map((label): [string, string] => [label, label]),
]);

export function slotOfId(id: number): number {
  return SLOT_OF_ID[id] ?? NO_SLOT;
}

/** For a key in any spelling: `57590`, `35632.118` or `L7_PROTO`. */
export function slotOfKey(key: string): number {
  return SLOT_OF_KEY.get(key) ?? NO_SLOT;
}

/** An unknown key stays as it is. */
export function labelOfKey(key: string): string {
  return LABELS[slotOfKey(key)] ?? key;
}

/** The key under which 1.2 writes a field. `jsonLabels` is the option of that name. */
export function keyOfLabel(label: string, jsonLabels: boolean): string {
  return jsonLabels ? label : (KEYS.get(label) ?? label);
}

/** The fields of a process, as [what follows SRC_ or DST_, member of ProcessDetails, factor on the wire]. */
export const PROCESS_FIELDS = [
  ['PROC_PID', 'pid', 1],
  ['PROC_NAME', 'name', null],
  ['PROC_USER_NAME', 'user', null],
  ['FATHER_PROC_PID', 'parentPid', 1],
  ['FATHER_PROC_NAME', 'parentName', null],
  ['PROC_ACTUAL_MEMORY', 'memory', 1],
  ['PROC_PEAK_MEMORY', 'peakMemory', 1],
  ['PROC_AVERAGE_CPU_LOAD', 'cpuLoad', 100],
  ['PROC_NUM_PAGE_FAULTS', 'pageFaults', 1],
  ['PROC_PCTG_IOWAIT', 'ioWait', 100],
] as const;

export const PROCESS_ENDS = [
  ['SRC', 'clientProcess'],
  ['DST', 'serverProcess'],
] as const;
