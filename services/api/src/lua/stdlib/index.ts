// The standard library that a script sees: LuaJIT's, without what reaches outside the sandbox.
import type { Run } from '../run.js';
import { functionsOf, pick } from '../vm/stack.js';
import { Tag, type Table } from '../vm/types.js';
import { Deferred, getField, setField, toLua } from '../vm/values.js';
import { baseLibrary } from './base.js';
import { debugLibrary } from './debug.js';
import { ioLibrary } from './io.js';
import { bitLibrary, mathLibrary } from './math.js';
import { osLibrary } from './os.js';
import { declareModule, loadedModules, packageTable, requireModule } from './package.js';
import { stringLibrary } from './string.js';
import { tableLibrary } from './table.js';

const coroutineLibrary = pick(functionsOf('coroutine'), 'create isyieldable resume running status wrap yield');
const utf8Library = functionsOf('utf8');

const GLOBALS = Object.entries({
  ...baseLibrary,
  _VERSION: 'Lua 5.1',
  module: declareModule,
  require: requireModule,
  unpack: tableLibrary.unpack,
});

export function installStandardLibrary(run: Run): void {
  const { L, globals } = run;
  for (const [name, value] of GLOBALS) setField(L, globals, name, value);
  const libraries = {
    _G: globals,
    bit: bitLibrary,
    coroutine: coroutineLibrary,
    debug: debugLibrary,
    io: new Deferred(() => ioLibrary(run)),
    math: mathLibrary,
    os: osLibrary,
    package: run.once(packageTable),
    string: stringLibrary,
    table: tableLibrary,
    utf8: utf8Library,
  };
  for (const [name, library] of Object.entries(libraries)) {
    const table = toLua(L, library);
    setField(L, globals, name, table);
    setField(L, run.once(loadedModules), name, table);
  }
  L.l_G.mt[Tag.string & 0x0f] = toLua(L, { __index: getField(globals, 'string') }).value as Table;
}
