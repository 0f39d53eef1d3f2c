import type { Run } from '../run.js';
import type { Library } from '../vm/types.js';
import { setField } from '../vm/values.js';
import { nativeFunctionOf } from './binding.js';
import { requestGlobals, requestTable } from './request.js';
import { SUBJECTS } from './subjects.js';

const tables: Record<string, Library> = {};
for (const binding of SUBJECTS.flatMap((subject) => subject.bindings)) {
  const [table, name] = binding.name.split('.') as [string, string];
  const native = nativeFunctionOf(binding);
  for (const spelling of [name, ...(binding.aliases ?? [])]) (tables[table] ??= {})[spelling] = native;
}

export function installBindings(run: Run): void {
  const globals = { ...tables, wiretop: { ...tables.wiretop, request: requestTable(run) }, ...requestGlobals(run) };
  for (const [name, value] of Object.entries(globals)) setField(run.L, run.globals, name, value);
}
