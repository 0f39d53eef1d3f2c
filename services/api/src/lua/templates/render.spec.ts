import { afterAll, expect, it } from 'vitest';
import { LuaBench, writeTree } from '../../../../../test/support/lua.js';

const lua = new LuaBench();
afterAll(() => lua.close());

function render(template: string, data = '{}') {
  writeTree(lua.root, { 'scripts/templates/test.html': template });
  return lua.print(`print(wiretop.render("test", ${data}))`);
}

it('escapes unless told not to', async () => {
  expect(await render('é "{{ x }}" \\ {{{ x }}}', `{x = [[<a b="c">'ü&]]}`)).toBe(
    `é "&lt;a b=&quot;c&quot;&gt;&#39;ü&amp;" \\ <a b="c">'ü&`,
  );
});

it('writes numbers, nothing for nil and false, and the results of functions', async () => {
  expect(
    await render('{{ 6/2 }}{{ no }}{{ false }}{# note #} {{ f(2) }}', '{f = function(n) return n * 2e9 end}'),
  ).toBe('3 4000000000');
});

it('loops, branches and names values', async () => {
  const template =
    '{% for n in list %}{% local big = n > 2 %}{% if big %}B{% elseif n == 2 %}M{% else %}S{% end %}{% end %}' +
    '{% for n in missing %}x{% end %}{% for k, v in pairs({a = 1}) %}{{ k }}{{ v }}{% end %}{% for i = 1, 2 %}{{ i }}{% end %}';
  expect(await render(template, '{list = {1, 2, 3}}')).toBe('SMBa112');
});

it('includes with the outer data and its own', async () => {
  writeTree(lua.root, { 'scripts/templates/parts/row.html': '[{{ title }}{{ row }}]' });
  const template = '{% for n in list %}{% include "parts/row", {row = n} %}{% end %}{% include "parts/row" %}';
  expect(await render(template, '{title = "<", list = {1, 2}}')).toBe('[&lt;1][&lt;2][&lt;]');
});

it.each([
  ['a\n{# x\n #}{% if\n true %}\n{{ no.field }}{% end %}', 'templates/test.html:5: attempt to index'],
  ['\n{% loop %}', 'templates/test.html:2: unknown tag {% loop %}'],
  ['\n\n{{ x', 'templates/test.html:3: {{ is not closed'],
  ['{% include "../secret" %}', 'there is no template'],
  ['{% include "test" %}', 'stack overflow'],
])('locates the fault in %j', async (template, message) => {
  await expect(render(template)).rejects.toThrow(message);
});
