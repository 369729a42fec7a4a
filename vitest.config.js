import { defineConfig } from 'vitest/config';

const project = (name, seconds, more = {}) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    testTimeout: seconds * 1000,
    hookTimeout: seconds * 1000,
    ...more,
  },
});

export default defineConfig({
  test: {
    // Most tests spend much of their time waiting for a peer.
    maxWorkers: 3,
    projects: [
      project('unit', 60),
      project('e2e', 120),
      project('postgres', 120, {
        include: ['test/e2e/**/*.test.ts'],
        // These start no host.
        exclude: ['test/e2e/{bank-forms,convert,report-convert,zengin}.test.ts'],
        globalSetup: 'test/support/postgres.ts',
      }),
      project('interop', 300),
      project('browser', 180),
      project('crash', 900),
      project('package', 600),
      project('bench', 3600, { include: ['test/bench/*.bench.ts'] }),
    ],
  },
});
