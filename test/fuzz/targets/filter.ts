// The parts are the words of a filter. It must select the same flows in SQL as it does live.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { QueryError } from '../../../libs/contracts/query-error.js';
import { compileFlowFilter, compileHostFilter, FILTER_FIELDS, quoteFilterValue } from '../../../libs/filter/index.js';
import { Tokens } from '../../../libs/filter/tokens.js';
import { filters, sampleFlows } from '../../support/filters.js';
import { joined, textParts, unlessRefused, type Target } from '../target.js';

const TCPDUMP_STYLE = ['not tcp port 80 or 443', 'ether src 00:11:22:33:44:55', 'net 10.0.0.0 mask 255.0.0.0 && !ip6'];
const HOST_COUNTS = {
  vlan: 1,
  mac: 1,
  sentPackets: 1,
  sentBytes: 60,
  receivedPackets: 0,
  receivedBytes: 0,
  activeFlows: 1,
};

let flows: ReturnType<typeof sampleFlows>;

export const target: Target = {
  covers: /libs\/filter\/|filter-sql\.ts/,
  seeds: () =>
    [
      ...FILTER_FIELDS.map(({ example }) => example),
      ...TCPDUMP_STYLE,
      ...fc.sample(filters, { numRuns: 60, seed: 1 }),
    ].map((text) => textParts(...text.split(' '))),
  run(input) {
    const { facts, select } = (flows ??= sampleFlows(12));
    const text = joined(input, ' ').toString();
    const quoted = unlessRefused(QueryError, () => new Tokens(quoteFilterValue(text)).next().text);
    assert.equal(quoted ?? text, text);

    const host = { ...facts[0].client.host, ...HOST_COUNTS, os: 'Linux', applicationNames: () => ['TLS'] };
    unlessRefused(QueryError, () => compileHostFilter(text))?.(host);
    const matches = unlessRefused(QueryError, () => compileFlowFilter(text));
    if (!matches) return;
    const expected = [...facts.keys()].filter((at) => matches(facts[at]));
    if (!/group|listing/i.test(text)) assert.deepEqual(select(text), expected, text);
  },
};
