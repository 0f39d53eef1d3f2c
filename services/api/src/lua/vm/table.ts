// Every Lua table. It has the fields of fengari's `Table`, but costs less to make and can be filled on first use.
import { fengariModule, hashOf, TValue } from './fengari.js';
import { Tag, type Entry, type LuaString, type State, type Table, type Value } from './types.js';

export class LuaTable implements Table {
  readonly id: number;
  metatable: Table | null = null;
  /** fengari's record of the metamethods that are known to be absent. */
  flags = 0;
  dead_weak: unknown = undefined;
  /** Until the table is filled, may answer for a string key without filling it. */
  peek: ((key: LuaString) => Value | undefined) | undefined = undefined;
  private entries: Map<unknown, Entry> | undefined = undefined;
  /** Entries that were removed since the last insertion, from which `next` can carry on. */
  private dead: Map<unknown, Entry> | undefined = undefined;
  private first: Entry | undefined = undefined;
  private last: Entry | undefined = undefined;

  /** @param isRecord Whether it is written `{}` in JSON when empty, and not `[]`. */
  constructor(
    L: State,
    private fill?: () => void,
    readonly isRecord = false,
  ) {
    this.id = L.l_G.id_counter++;
  }

  get strong(): Map<unknown, Entry> {
    return this.entries ?? this.open();
  }
  get dead_strong(): Map<unknown, Entry> {
    return (this.dead ??= new Map());
  }
  get f(): Entry | undefined {
    if (!this.entries) this.open();
    return this.first;
  }
  set f(entry: Entry | undefined) {
    this.first = entry;
  }
  get l(): Entry | undefined {
    if (!this.entries) this.open();
    return this.last;
  }
  set l(entry: Entry | undefined) {
    this.last = entry;
  }

  /** Adds a key that is not in the table. It takes `key` and `value` over. */
  append(hash: unknown, key: Value, value: Value): void {
    const { strong } = this;
    const entry: Entry = { key, value, p: this.last, n: undefined };
    if (this.last) this.last.n = entry;
    else this.first = entry;
    this.last = entry;
    this.dead = this.dead_weak = undefined;
    strong.set(hash, entry);
  }

  private open(): Map<unknown, Entry> {
    const { fill } = this;
    this.fill = this.peek = undefined;
    this.entries = new Map();
    fill?.();
    return this.entries;
  }
}

const tables = fengariModule<{
  luaH_get(L: State, table: LuaTable, key: Value): Value;
  luaH_setfrom(L: State, table: LuaTable, key: Value, value: Value): void;
  luaH_setint(table: LuaTable, index: number, value: Value): void;
}>('ltable');
const original = { ...tables };
const NIL = fengariModule<{ luaO_nilobject: Value }>('lobject').luaO_nilobject;

function store(table: LuaTable, hash: unknown, keyType: number, key: unknown, { type, value }: Value): void {
  const entry = table.strong.get(hash);
  if (!entry) return table.append(hash, new TValue(keyType, key), new TValue(type, value));
  entry.value.type = type;
  entry.value.value = value;
}

// Strings and whole numbers as keys take a short way. Other keys, and removals, go fengari's.
Object.assign(tables, {
  luaH_new: (L: State) => new LuaTable(L),
  luaH_get(L: State, table: LuaTable, key: Value): Value {
    if (key.type === Tag.string) {
      const name = key.value as LuaString;
      return table.peek?.(name) ?? table.strong.get(hashOf(name))?.value ?? NIL;
    }
    return key.type === Tag.number ? (table.strong.get(key.value)?.value ?? NIL) : original.luaH_get(L, table, key);
  },
  luaH_setfrom(L: State, table: LuaTable, key: Value, value: Value): void {
    if (value.type === Tag.nil) original.luaH_setfrom(L, table, key, value);
    else if (key.type === Tag.string) store(table, hashOf(key.value as LuaString), key.type, key.value, value);
    else if (key.type === Tag.number && Number.isInteger(key.value))
      store(table, key.value, key.type, key.value, value);
    else original.luaH_setfrom(L, table, key, value);
  },
  luaH_setint(table: LuaTable, index: number, value: Value): void {
    if (value.type === Tag.nil) original.luaH_setint(table, index, value);
    else store(table, index, Tag.number, index, value);
  },
});
