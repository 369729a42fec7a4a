import { defineConfig } from 'vitest/config';

const project = (name, seconds) => ({
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout: seconds * 1000, hookTimeout: seconds * 1000 },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('unit', 60),
      project('e2e', 120),
      project('interop', 300),
      project('browser', 180),
      project('crash', 900),
      project('package', 600),
    ],
  },
});
