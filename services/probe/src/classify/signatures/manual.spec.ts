import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { installPath } from '../../../../../libs/runtime/install.js';
import { ipProtocolRows, serviceRows, signatureRows } from '../../../../../test/support/protocol-tables.js';

function tableUnder(heading) {
  const sections = readFileSync(installPath('docs', 'protocols.md'), 'utf8').split('\n## ');
  const lines = sections.find((section) => section.startsWith(`${heading}\n`)).split('\n');
  const rows = lines.filter((line) => line.startsWith('|')).slice(2);
  return rows.map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

describe('docs/protocols.md', () => {
  it('lists every signature', () => expect(tableUnder('Signatures')).toEqual(signatureRows()));
  it('lists every IP protocol', () => expect(tableUnder('IP protocols')).toEqual(ipProtocolRows()));
  it('lists every service', () => expect(tableUnder('Services')).toEqual(serviceRows()));
});
