import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{cli,libs,services,test}/**/*.spec.ts'],
    // Generous on purpose: tests wait on conditions, and a limit only ends one that would never finish.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    globalSetup: 'test/support/global-setup.ts',
    pool: 'forks',
    maxWorkers: 2,
  },
});
