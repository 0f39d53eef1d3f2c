// What people type: options, rules, lists, users, groups and filters. Where a table is built and then asked, the
// look-ups grow with it, so that one that walks the table shows.
import { parseUsersFile, updateUsersFile } from '../../../libs/accounts/users-file-format.js';
import { parseFilter } from '../../../libs/filter/index.js';
import { GroupIndex, visibleGroups } from '../../../libs/groups/group-index.js';
import { Blocklist } from '../../../libs/lists/blocklist.js';
import { DomainCategories } from '../../../libs/lists/categories.js';
import { LocalNetworks, parseLocalNetworks } from '../../../libs/net/local-networks.js';
import { OPTIONS } from '../../../libs/options/options.js';
import { OptionReader } from '../../../libs/options/parse.js';
import { contentLines, decodeUserText } from '../../../libs/text/user-file.js';
import { HostRules } from '../../../services/probe/src/classify/rules/host-rules.js';
import { readProtocolFile } from '../../../services/probe/src/classify/rules/protocol-file.js';
import { UserRules } from '../../../services/probe/src/classify/rules/user-rules.js';
import { address, fileOf, network, refused, times, using } from './samples.js';

const linesOf = (line) => (count) => times(count, line).join('\n');
const fileWith = (line) => (count) => fileOf(linesOf(line)(count));
const padded = (before, after) => (blanks) => fileOf(before + ' '.repeat(blanks) + after);
const readConfiguration = (path) => new OptionReader(OPTIONS).readFile(path);
const parseFlowFilter = (text) => parseFilter(text);
const readRules = (path) => new UserRules(readProtocolFile(path, console.warn), 1);
const readBlocklist = (text) => Blocklist.read('list', contentLines(text));

function matchHostRules(texts) {
  const rules = new HostRules();
  for (const text of texts) rules.add(text, 'Mine');
  for (const text of texts) rules.match(`${text}.net`);
  return rules;
}

function findLocal(list) {
  const local = new LocalNetworks(parseLocalNetworks(list.join()));
  for (let at = 0; at < list.length; at++) local.find(address(256 * at + 1));
  return local;
}

function findGroups(groups) {
  const index = new GroupIndex(groups);
  for (let at = 0; at < groups.length; at++) index.groupsOf(address(256 * at + 1));
  return index;
}

const groupsWith = (members) => (count) => times(count, (at) => ({ name: `g${at}`, members: members(at) }));
const userLines = (at) => `user.u${at}.password=${'0'.repeat(32)}\nuser.u${at}.allowed_nets=${network(at)}`;
const rewriteUsers = (text) => updateUsersFile('users', text, parseUsersFile('users', text).set('new.group', 'x'));

// prettier-ignore
export const TYPED_CASES = [
  ['configuration: lines of one option', 500, using(fileWith((at) => `--blocklist=list${at}.txt`), readConfiguration)],
  ['configuration: blanks in a line', 5000, using(padded('--site=a', 'b # note'), readConfiguration)],
  ['configuration: a long unknown option', 5000, using((size) => fileOf(`--${'x'.repeat(size)}`), refused(readConfiguration))],
  ['-m: networks and look-ups', 1000, using((count) => times(count, network), findLocal)],
  ['text: Latin-1 lines', 2000, using((count) => Buffer.from('caf\xe9\n'.repeat(count), 'latin1'), decodeUserText)],
  ['protos.txt: port rules', 1000, using(fileWith((at) => `tcp:${at + 1}@App${at}`), readRules)],
  ['protos.txt: address rules', 1000, using(fileWith((at) => `ip:${network(at)}:443@App${at}`), readRules)],
  ['protos.txt: blanks in a name', 2000, using(padded('tcp:80@a', 'b'), refused(readRules))],
  ['protos.txt: host rules and look-ups', 1000, using((count) => times(count, (at) => `${1e5 + at}.example`), matchHostRules)],
  ['protos.txt: host rules that start alike', 1000, using((count) => times(count, (at) => `www.s${1e5 + at}.example`), matchHostRules)],
  ['blocklist: addresses', 10_000, using(linesOf((at) => address(at)), readBlocklist)],
  ['blocklist: networks', 2000, using(linesOf(network), readBlocklist)],
  ['blocklist: a hosts file', 10_000, using(linesOf((at) => `0.0.0.0 s${at}.example # note`), readBlocklist)],
  ['blocklist: one long word', 5000, using((size) => `${'a.'.repeat(size)}!`, readBlocklist)],
  ['blocklist: one word of colons and digits', 5000, using((size) => `a${':1'.repeat(size)}!`, readBlocklist)],
  ['blocklist: quotes in a line', 5000, using((size) => `${'"a\' '.repeat(size)}#`, readBlocklist)],
  ['categories: domains', 10_000, using(fileWith((at) => `s${at}.example,Kind ${at % 50}`), (path) => DomainCategories.read(path))],
  ['users file: users', 500, using(linesOf(userLines), rewriteUsers)],
  ['groups: each with its own network', 1000, using(groupsWith((at) => [network(at)]), findGroups)],
  ['groups: all with one network', 300, using(groupsWith(() => ['10.0.0.0/8']), findGroups)],
  ['groups: all with one network and a host', 300, using(groupsWith((at) => ['10.0.0.0/8', address(256 * at + 1)]), findGroups)],
  ['groups: as a confined user sees them', 1000, using(groupsWith((at) => [network(at)]), (groups) => visibleGroups(groups, ['10.0.0.0/12']))],
  ['filter: or terms', 25, using((count) => times(count, (at) => `port ${at}`).join(' or '), parseFlowFilter)],
  ['filter: bare names', 25, using((count) => `host ${times(count, (at) => `machine${at}`).join(' or ')}`, parseFlowFilter)],
  ['filter: nesting', 3, using((depth) => `${'('.repeat(depth)}tcp${')'.repeat(depth)}`, parseFlowFilter)],
  ['filter: one long value', 400, using((size) => `host ${'1.'.repeat(size / 2)}x`, parseFlowFilter)],
];
