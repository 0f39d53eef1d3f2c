// Turns the IEEE's registry of MAC blocks, with its postal addresses, into the table that libs/geo/vendors.ts reads.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const FORMAT = 1;
const registry = JSON.parse(readFileSync(createRequire(import.meta.url).resolve('oui-data'), 'utf8'));

const blocks = Object.entries(registry)
  .map(([prefix, entry]) => ({
    key: parseInt(prefix.padEnd(12, '0'), 16) * 16 + prefix.length,
    name: Buffer.from(entry.split('\n')[0].trim()),
  }))
  .sort((a, b) => a.key - b.key);

let offset = 0;
const arrays = [
  Uint32Array.of(FORMAT, blocks.length),
  Float64Array.from(blocks, ({ key }) => key),
  Uint32Array.from([0, ...blocks.map(({ name }) => (offset += name.length))]),
];
const parts = [...arrays.map((array) => Buffer.from(array.buffer)), ...blocks.map(({ name }) => name)];
writeFileSync(new URL('../../dist/vendor-table.bin', import.meta.url), Buffer.concat(parts));
