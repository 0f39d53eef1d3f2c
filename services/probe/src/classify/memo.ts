/**
 * A bounded cache for the per-flow path. When full it starts afresh, which costs nothing per hit,
 * where keeping an order of use would.
 */
export class Memo<Key, Value> {
  private readonly entries = new Map<Key, Value>();

  constructor(private readonly limit: number) {}

  get(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  set(key: Key, value: Value): Value {
    if (this.entries.size >= this.limit) this.entries.clear();
    this.entries.set(key, value);
    return value;
  }
}
