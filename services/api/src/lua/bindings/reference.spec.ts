import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { installPath } from '../../../../../libs/runtime/install.js';
import { reference } from './reference.js';

it('docs/lua-reference.md matches the bindings (update it with `npx vitest run reference -u`)', async () => {
  const filepath = installPath('docs/lua-reference.md');
  await expect(await format(reference(), { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(
    filepath,
  );
});
