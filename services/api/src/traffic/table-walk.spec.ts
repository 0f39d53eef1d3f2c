import { expect, it } from 'vitest';
import { TableWalk } from './table-walk.js';

const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** Reads a table that `change` alters after each page. */
function readAll(rows, change = (same) => same) {
  const walk = new TableWalk((row) => row, 100);
  const read = [];
  for (let page; (page = walk.next); rows = change(rows, read)) {
    read.push(...walk.take({ total: rows.length, items: rows.slice(page.offset, page.offset + page.limit) }));
  }
  return read;
}

it.each([0, 1, 100, 101, 190, 1000])('reads each of %i rows once', (count) => {
  expect(readAll(range(0, count))).toEqual(range(0, count));
});

it('misses no row when those that it has read expire', () => {
  const expire = (rows, read) => rows.filter((row) => !read.includes(row));
  expect(readAll(range(0, 1000), expire)).toEqual(range(0, 1000));
});

it('ends on a table that grows faster than it is read', () => {
  const read = readAll(range(0, 500), (rows) => range(0, rows.length + 200));
  expect(read.slice(0, 500)).toEqual(range(0, 500));
  expect(read.length).toBeLessThan(1100);
});
