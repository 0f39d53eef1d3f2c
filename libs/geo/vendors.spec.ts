import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { isPrivateMac, vendorOf } from './vendors.js';

const registry = createRequire(import.meta.url)('oui-data');

it("agrees with the IEEE's registry on the last address of every block, where the longest prefix wins", () => {
  const wrong = Object.keys(registry).filter((prefix) => {
    const hex = prefix.padEnd(12, 'F');
    const entry = registry[hex.slice(0, 9)] ?? registry[hex.slice(0, 7)] ?? registry[hex.slice(0, 6)];
    const mac = parseInt(hex, 16);
    return vendorOf(mac) !== (isPrivateMac(mac) ? null : entry.split('\n')[0].trim());
  });
  expect(wrong).toEqual([]);
});
