import { describe, expect, it } from 'vitest';
import { FILTER_FIELDS, FILTER_KEYWORDS } from '../../../../libs/filter/index.js';
import { contextOf, matching } from './completion.js';

const at = (text) => contextOf(text, FILTER_FIELDS, FILTER_KEYWORDS);
const offered = (text) => matching(at(text).options, at(text).typed).map((option) => option.text);

describe('completion of a filter', () => {
  it.each([
    ['cou', 'country'],
    ['tcp and (not By', 'bytes'],
    ['server po', 'port'],
    ['port 443 a', 'and'],
    ['local o', 'or'],
    ['country in (DE ', ','],
    ['country in (DE) a', 'and'],
  ])('after "%s" offers %s first', (text, first) => expect(offered(text)[0]).toBe(first));

  it.each([
    ['app = Net', 'app', 6, 'Net'],
    ['app=', 'app', 4, ''],
    ['tcp or country not in (DE, F', 'country', 27, 'F'],
    ['name = "a and b', 'name', 7, 'a and b'],
    ['client host 10.', 'host', 12, '10.'],
  ])('after "%s" asks for values of %s', (text, valuesOf, start, typed) => {
    expect(at(text)).toMatchObject({ valuesOf, start, typed });
  });
});
