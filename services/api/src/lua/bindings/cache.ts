import { bind, bytes, text, type Subject } from './binding.js';

export const cache: Subject = {
  title: 'Redis',
  bindings: [
    bind({
      name: 'ntop.getCache',
      params: { key: text },
      doc: 'The value, or `""` if it is missing or the caller may not read it.',
      call: ({ key }, run) => run.host('readKey', 'get', key) ?? '',
    }),
    bind({
      name: 'ntop.setCache',
      params: { key: text, value: bytes },
      doc: 'Stores a string, with no expiry. This and the other changes return true, or nil if refused.',
      call: ({ key, value }, run) => run.host('writeKey', 'set', key, value),
    }),
    bind({
      name: 'ntop.delCache',
      params: { key: text },
      doc: 'Deletes a key.',
      call: ({ key }, run) => run.host('writeKey', 'del', key),
    }),
    bind({
      name: 'ntop.getHashCache',
      params: { key: text, field: text },
      doc: 'A field of a hash, or `""`.',
      call: ({ key, field }, run) => run.host('readKey', 'hget', key, field) ?? '',
    }),
    bind({
      name: 'ntop.setHashCache',
      params: { key: text, field: text, value: bytes },
      doc: 'Stores a field of a hash.',
      call: ({ key, field, value }, run) => run.host('writeKey', 'hset', key, field, value),
    }),
    bind({
      name: 'ntop.delHashCache',
      params: { key: text, field: text },
      doc: 'Deletes a field of a hash.',
      call: ({ key, field }, run) => run.host('writeKey', 'hdel', key, field),
    }),
    bind({
      name: 'ntop.getHashKeysCache',
      params: { key: text },
      doc: 'The names of the fields as keys, with `""` as values; nil if there are none.',
      call({ key }, run) {
        const names = run.host<string[] | null>('readKey', 'hkeys', key);
        return names?.length ? new Map(names.map((name) => [name, ''])) : null;
      },
    }),
    bind({
      name: 'ntop.getMembersCache',
      params: { key: text },
      doc: 'The members of a set, as an array.',
      call: ({ key }, run) => run.host('readKey', 'smembers', key) ?? [],
    }),
    bind({
      name: 'ntop.setPopCache',
      params: { key: text },
      doc: 'Removes and returns one member of a set, or `""`.',
      call: ({ key }, run) => run.host('popMember', key) ?? '',
    }),
  ],
};
