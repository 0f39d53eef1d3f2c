// Turns the packaged AS ranges (32 MB of CSV) into the table that libs/geo/as-table.ts reads in place.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FORMAT = 1;
const root = fileURLToPath(new URL('../..', import.meta.url));
const manifest = createRequire(import.meta.url).resolve('@ip-location-db/asn/package.json');
const source = dirname(manifest);
const cached = join(root, 'node_modules/.cache', `as-${FORMAT}-${JSON.parse(readFileSync(manifest)).version}.bin`);

/** Ranges become sorted starts with an AS number each, where 0 marks a gap. `keyOf` keeps an address's top bits. */
function readRanges(file, keyOf, names) {
  const starts = [];
  const numbers = [];
  let next = 0n;
  for (const line of readFileSync(join(source, file), 'utf8').split('\n')) {
    const [, first, last, asn, name] = /^(\d+),(\d+),(\d+),(.*)$/.exec(line.trimEnd()) ?? [];
    if (!first || keyOf(first) < next) continue;
    if (keyOf(first) > next) {
      starts.push(next);
      numbers.push(0);
    }
    starts.push(keyOf(first));
    numbers.push(Number(asn));
    next = keyOf(last) + 1n;
    names.set(Number(asn), name.replace(/^"(.*)"$/, '$1').replaceAll('""', '"'));
  }
  return { starts: [...starts, next], numbers: [...numbers, 0] };
}

function buildTable() {
  const names = new Map();
  const v4 = readRanges('asn-ipv4-num.csv', BigInt, names);
  const v6 = readRanges('asn-ipv6-num.csv', (address) => BigInt(address) >> 64n, names);
  const named = [...names.keys()].sort((a, b) => a - b);
  const texts = named.map((asn) => Buffer.from(names.get(asn)));
  let offset = 0;
  const arrays = [
    Uint32Array.of(FORMAT, v6.starts.length, v4.starts.length, named.length),
    BigUint64Array.from(v6.starts),
    Uint32Array.from(v6.numbers),
    Uint32Array.from(v4.starts, Number),
    Uint32Array.from(v4.numbers),
    Uint32Array.from(named),
    Uint32Array.from([0, ...texts.map((text) => (offset += text.length))]),
  ];
  return Buffer.concat([...arrays.map((array) => Buffer.from(array.buffer)), ...texts]);
}

if (!existsSync(cached)) {
  mkdirSync(dirname(cached), { recursive: true });
  writeFileSync(`${cached}.${process.pid}`, buildTable());
  renameSync(`${cached}.${process.pid}`, cached);
}
copyFileSync(cached, join(root, 'dist/as-table.bin'));
