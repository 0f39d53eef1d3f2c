// What a new fixture is asked. Each row has a path, and text that its answer must hold if the fixture is any good.
export const START = 1_700_000_090;
export const HOST = '192.168.10.101';

const RANGE = `from=${START - 600}&to=${START + 600}`;
const DATE = 'date=2023-11-14';
const OFFICE = '/api/v1/interfaces/office';

export const QUESTIONS = [
  ['/api/v1/users', 'Ann Müller'],
  ['/api/v1/preferences', '"flow_max_idle":77'],
  ['/api/v1/groups/Desks', '192.168.10.0/27'],
  ['/api/v1/alert-rules', 'Busy desks'],
  ['/api/v1/alert-limits', '"scanPorts":40'],
  ['/api/v1/alert-mutes', 'new-device'],
  ['/api/v1/alert-recipients', 'hooks.example'],
  ['/api/v1/alerts?interface=office&type=port-scan', '"by":"admin"'],
  ['/api/v1/alerts?interface=office&type=threshold&limit=2', 'Desks'],
  [`/api/v1/history/flows?interface=office&${RANGE}&limit=5`, '"l7":"TLS"'],
  [`/api/v1/history/flows?interface=waiting&${RANGE}&limit=2`, '"client"'],
  ['/api/v1/history/flows?interface=ntopng', '"bytes":1000'],
  [`/api/v1/history/hosts?interface=office&${RANGE}&local=true&limit=50`, "Ann's desk"],
  [`/api/v1/history/groups?interface=office&${RANGE}&by=app&limit=5`, '"bytes"'],
  [`/api/v1/series?interface=office&${RANGE}&step=300`, '"rates"'],
  [`/api/v1/series?interface=office&${RANGE}&step=300&host=${HOST}`, '"rates"'],
  [`/api/v1/series/talkers?interface=office&${RANGE}&limit=3`, '192.168.10.'],
  [`/api/v1/usage?interface=office&period=day&${DATE}&zone=UTC&limit=3`, '192.168.10.'],
  [`${OFFICE}/hosts/${HOST}/contacts?${DATE}&limit=3`, '"items":[{'],
  [`${OFFICE}/hosts/${HOST}/activity?${DATE}`, '"minutes":{"17'],
  ['/api/v1/interfaces/router/saved-hosts/10.0.0.1', '"bytes":100'],
  [`${OFFICE}/devices?sort=mac&limit=3`, '192.168.10.'],
  ['/lua/own_rrd.lua', '702'],
];

/** These tell of the moment of asking, or of a table that a later release may well correct. */
const PASSING = new Set(['coverage', 'settled', 'vendor', 'lastUsed', 'active']);

export async function ask(system, path) {
  const response = await system.fetch(path);
  const text = await response.text();
  if (!response.ok) throw new Error(`${path}: ${response.status} ${text}`);
  return JSON.parse(text, (key, value) => (PASSING.has(key) ? undefined : value));
}
