import { beforeAll, describe, expect, it } from 'vitest';
import { readRecord, releases } from './fixture.js';
import { describeLuaNames, luaBreaks } from './lua-names.js';
import { describeRestApi, restBreaks } from './rest-api.js';

let api, luaNames;

beforeAll(async () => {
  [api, luaNames] = await Promise.all([describeRestApi(), describeLuaNames()]);
});

// The records are plain files and no snapshots, so that `vitest -u` cannot rewrite them.
describe.each(releases())('what release %s offered', (release) => {
  it('in its REST API is there still', () => {
    expect(restBreaks(readRecord(release, 'openapi.json'), api)).toEqual([]);
  });

  it('to Lua scripts, and its pages, are there still', () => {
    expect(luaBreaks(readRecord(release, 'lua-names.json'), luaNames)).toEqual([]);
  });
});

describe('the comparison of REST APIs', () => {
  const FLOWS = '/api/v1/interfaces/{id}/flows';

  function breaksAfter(change) {
    const { paths, ...rest } = structuredClone(api);
    const route = paths[FLOWS].get;
    const parameter = (name) => route.parameters.find((each) => each.name === name);
    const flow = route.responses[200].content['application/json'].schema.properties.items.items;
    const newUser = paths['/api/v1/users'].post.requestBody.content['application/json'].schema;
    change({ paths, route, parameter, flow, newUser });
    return restBreaks(api, { paths, ...rest }).join('\n');
  }

  it.each([
    [`gone: GET ${FLOWS}`, ({ paths }) => delete paths[FLOWS]],
    ['parameter sort', ({ parameter }) => (parameter('sort').name = 'order')],
    ['needs filter', ({ parameter }) => (parameter('filter').required = true)],
    ['needs zone', ({ route }) => route.parameters.push({ name: 'zone', required: true, schema: {} })],
    [`narrower: GET ${FLOWS} parameter limit`, ({ parameter }) => (parameter('limit').schema.maximum = 5)],
    ['is for administrators', ({ route }) => (route['x-access'] = 'admin')],
    ['items[].client.port', ({ flow }) => delete flow.properties.client.properties.port],
    ['items[].id may be string', ({ flow }) => (flow.properties.id.type = 'string')],
    ['items[].bytes is always there', ({ flow }) => (flow.required = [])],
    ['body needs fullName', ({ newUser }) => newUser.required.push('fullName')],
    ['body.role takes unprivileged', ({ newUser }) => newUser.properties.role.enum.pop()],
  ])('reports "%s"', (text, change) => expect(breaksAfter(change)).toContain(text));

  it('lets additions pass', () => {
    const add = ({ paths, route, flow, newUser }) => {
      paths['/api/v1/accounts'] = paths['/api/v1/users'];
      route.parameters.push({ name: 'zone', required: false, schema: { type: 'string', maxLength: 9 } });
      flow.properties.jitter = { type: 'number' };
      flow.required.push('jitter');
      newUser.properties.role.enum.push('auditor');
      newUser.properties.mail = { type: 'object', properties: { to: { type: 'string' } }, required: ['to'] };
    };
    expect(breaksAfter(add)).toBe('');
  });
});

it('the comparison of Lua names reports what is gone, and lets additions pass', () => {
  const changed = { ...luaNames, 'require dkjson': undefined };
  changed.globals = luaNames.globals.map((name) => (name === 'interface.find' ? 'interface.choose' : name));
  changed['require lua_utils'] = luaNames['require lua_utils'].filter((name) => name !== 'bytesToSize');
  changed.pages = [...luaNames.pages, '/lua/new.lua'];
  expect(luaBreaks(luaNames, changed)).toEqual([
    'globals: interface.find',
    'require dkjson',
    'require lua_utils: bytesToSize',
  ]);
});
