// The parts are the lines of a file, which is read as protocol rules, as a blocklist and as a list of categories.
import assert from 'node:assert/strict';
import { Blocklist } from '../../../libs/lists/blocklist.js';
import { DomainCategories } from '../../../libs/lists/categories.js';
import { canonicalAddress } from '../../../libs/net/ip.js';
import { UserError } from '../../../libs/runtime/errors.js';
import { printable } from '../../../libs/text/printable.js';
import { readUserLines } from '../../../libs/text/user-file.js';
import { readProtocolFile } from '../../../services/probe/src/classify/rules/protocol-file.js';
import { UserRules } from '../../../services/probe/src/classify/rules/user-rules.js';
import { fileOfLines, textParts, unlessRefused, type Target } from '../target.js';

const FILES = [
  ['tcp:81,udp:5000-5010@Mine', 'host:"*.example.org"@Site=400 # ours', 'nbpf:"x"@X'],
  ['ip:192.0.2.0/24:443@Net', 'ipv6:[2001:db8::]/64@Net'],
  ['192.0.2.1', '10.0.0.0 255.0.0.0', '2001:db8::ffff:1.2.3.4/64 ; SBL1', '::1', '1.2.3.4 - 1.2.3.9'],
  ['127.0.0.1 localhost', '0.0.0.0 a.example b.example', '||ads.example^', 'http://bücher.example:80/'],
  ['[Games]', 'play.example', 'news.example,"Daily news"'],
];

export const target: Target = {
  covers: /libs\/lists\/(?!list-source)|rules\/protocol-file|text\/user-file|net\/(cidr|ip)\.ts/,
  seeds: () => FILES.flatMap((lines) => [textParts(...lines), ...lines.map((line) => textParts(line))]),
  async run(input) {
    const path = fileOfLines(input);
    const rules = unlessRefused(UserError, () => readProtocolFile(path, () => {}));
    if (rules) new UserRules(rules, 1);

    const lines = readUserLines(path, 'blocklist');
    const list = await Blocklist.read('list', lines);
    for (const { text } of lines) {
      const ip = canonicalAddress(text);
      // The URL parser is the reference for what an IPv6 address means.
      const inUrl = (address) => new URL(`http://[${address.split('%')[0]}]`).host;
      if (ip?.includes(':')) assert.equal(inUrl(ip), inUrl(text));
      if (ip) assert.equal(list.findAddress(ip), ip);
    }

    const { names, problems } = await DomainCategories.read(path);
    for (const shown of [...names, ...problems, list.bad.first ?? '']) assert.equal(printable(shown), shown);
  },
};
