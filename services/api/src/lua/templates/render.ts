import { join } from 'node:path';
import { runOf, type Run } from '../run.js';
import { Output } from '../sandbox/output.js';
import { exists } from '../sandbox/overlays.js';
import { baseLibrary } from '../stdlib/base.js';
import { fromLatin1, toLatin1 } from '../vm/bytes.js';
import { compileFile, instantiate } from '../vm/chunks.js';
import { lauxlib, lua } from '../vm/fengari.js';
import { argument, call, isAbsent, push, tableArgument, textArgument } from '../vm/stack.js';
import { Tag, type Proto, type State, type Table, type Value } from '../vm/types.js';
import { bytesOf, isString, toLua } from '../vm/values.js';
import { escapeHtml, needsEscaping } from './html.js';
import { translateTemplate } from './translate.js';

const TEMPLATE_NAME = /^[\w-]+(?:[/.][\w-]+)*$/;

/** An include in a loop looks at its file once per request. */
const templatesOf = (): Map<string, Proto> => new Map();

function load(run: Run, name: string): Proto {
  const loaded = run.once(templatesOf);
  if (loaded.has(name)) return loaded.get(name)!;
  const { scripts, install } = run.settings.dirs;
  const file = `templates/${name}.html`;
  const places = TEMPLATE_NAME.test(name) ? [scripts, install].filter((dir) => dir !== null) : [];
  const path = places.map((dir) => join(dir, file)).find(exists);
  if (!path) throw new Error(`there is no template ${file}`);
  const template = (source: Buffer): Buffer =>
    Buffer.from(translateTemplate(source.toString().replace(/^\ufeff/, ''), file));
  loaded.set(name, compileFile(path, file, template));
  return loaded.get(name)!;
}

/** Names are looked up in `own`, then in `outer`. The caller's table is left as it is. */
function scope(L: State, own: Value | undefined, outer: Value): Value {
  const fields = new Map<string, Value>();
  for (let entry = (own?.value as Table | undefined)?.f; entry; entry = entry.n) {
    if (isString(entry.key)) fields.set(toLatin1(bytesOf(entry.key)), toLua(L, entry.value));
  }
  const table = toLua(L, fields);
  (table.value as Table).metatable = toLua(L, { __index: outer }).value as Table;
  return table;
}

/** `ipairs`, with nil as an empty list. */
function each(L: State): number {
  if (!isAbsent(L, 1)) return baseLibrary.ipairs!(L);
  return push(L, () => 0);
}

export function renderTemplate(L: State, name: string, data: Value | undefined): Uint8Array {
  const run = runOf(L);
  const output = new Output(run.budget);
  const writer = (escape: boolean) => (L: State) => {
    output.write(bytesOf(argument(L, 1)));
    const value = argument(L, 2);
    if (value.type === Tag.nil || value.value === false) return 0;
    const bytes = isString(value) ? bytesOf(value) : lauxlib.luaL_tolstring(L, 2);
    output.write(escape && needsEscaping(bytes) ? fromLatin1(escapeHtml(toLatin1(bytes))) : bytes);
    return 0;
  };
  const [escaped, raw] = [writer(true), writer(false)];
  const render = (L: State, template: string, names: Value): void => {
    lua.lua_checkstack(L, 8);
    call(L, instantiate(L, load(run, template), names), escaped, raw, include, each);
  };
  const include = (L: State): number => {
    const outer = tableArgument(L, 1);
    render(L, textArgument(L, 2), isAbsent(L, 3) ? outer : scope(L, tableArgument(L, 3), outer));
    return 0;
  };
  render(L, name, scope(L, data, run.globals));
  return output.contents();
}
