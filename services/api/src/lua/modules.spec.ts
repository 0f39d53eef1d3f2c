import { afterAll, expect, it } from 'vitest';
import { LuaBench, writeTree } from '../../../../test/support/lua.js';

const lua = new LuaBench();
afterAll(() => lua.close());

it.each([
  ['bytesToSize(0), bytesToSize(512), bytesToSize(1536), bytesToSize(5 * 1024^4)', '0 Bytes|512 Bytes|1.5 KB|5 TB'],
  ['bitsToSize(1000), bitsToSize(2^20), pktsToSize(1234), pktsToSize(12)', '1000 bps|1 Mbit/s|1.23 Kpps|12 pps'],
  [
    'formatValue(123), formatValue(-123456), formatValue(1234.5), formatPackets(5e14)',
    '123|-123,456|1,234.5|500,000,000,000,000 Pkts',
  ],
  ['secondsToTime(0.5), secondsToTime(183845), secondsToTime(86460)', '< 1 sec|2 days, 3 h, 4 min, 5 sec|1 day, 1 min'],
  [
    'round(2.5), round(1.236, 2), formatEpoch(os.time({year = 2014, month = 8, day = 3}))',
    '3|1.24|03/08/2014 12:00:00',
  ],
  ['table.concat(split(",a,,b,", ","), "/"), #split("", ","), #split("a b", "%s*x*")', '/a//b/|1|1'],
  ['starts("abc", "ab"), ("abc"):ends("b"), ("a.c"):contains("."), isEmptyString(nil)', 'true|false|true|true'],
  ['hostinfo2url(hostkey2hostinfo("fe80::1@7")), url2hostinfo({host = "a", vlan = "3"}).vlan', 'host=fe80::1@7|3'],
  ['hostinfo2hostkey({["srv.ip"] = "10.0.0.1", vlan = 0}, "srv"), url2hostinfo({}).host', '10.0.0.1|nil'],
  ['(pairsByKeys({b = 1, a = 2})()), (pairsByValues({x = 1, y = 2}, rev)())', 'a|y'],
  [
    'formatTcpFlags(18), alertTypeLabel(1), getRRDName(0, "h", "a.rrd"):match("/0/.*")',
    'SYN ACK|Flows Flood|/0/rrd/h/a.rrd',
  ],
])('%s', async (expressions, expected) => {
  const preamble = '_SESSION = {} require "flow_utils" require "alert_utils" require "graph_utils"';
  expect(await lua.evaluate(expressions, preamble)).toBe(expected);
});

it('encodes and decodes JSON', async () => {
  const output = await lua.print(`
    local json = require "dkjson"
    local value = json.decode('{"a": [1, null, 5497558138880], "b": {}, "c": "\\\\u00e9<\\\\n"}', 1, json.null)
    print(require("json").encode({value, {}, {[2] = true}, select(3, json.decode("{")) ~= nil}, {indent = true}))`);
  expect(JSON.parse(output)).toEqual([{ a: [1, null, 5497558138880], b: {}, c: 'é<\n' }, [], [null, true], true]);
});

it('stores and loads values', async () => {
  const preamble = `require "persistence"
    local path = ntop.getDirs().workingdir .. "/kept.lua"
    persistence.store(path, {n = 2^53 - 1, [2] = {"a\\0\\"\\n"}}, false)
    local kept, second = persistence.load(path)`;
  expect(await lua.evaluate('kept.n == 2^53 - 1, #kept[2][1], second', preamble)).toBe('true|4|false');
});

it('traces by level, to the log or the page', async () => {
  const page = await lua.print(`require "lua_trace"
    traceError(TRACE_DEBUG, TRACE_CONSOLE, "hidden")
    traceError(TRACE_ERROR, TRACE_CONSOLE, "logged")
    traceError(TRACE_NORMAL, TRACE_WEB, "<shown>")`);
  expect(page).toMatch(/\.lua:4\] &lt;shown&gt;/);
  expect(lua.logged).toEqual([expect.stringMatching(/\[lua\/page\d+\.lua:3\] ERROR: logged$/)]);
});

it('prints templates', async () => {
  writeTree(lua.root, { 'scripts/templates/t.html': '{{ x }}' });
  expect(await lua.print('require("template").render("t.html", {x = "<"})')).toBe('&lt;');
});
