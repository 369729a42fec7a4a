import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';

const SQLITE = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
const base = mkdtempSync(join(tmpdir(), 'zashiki-package-'));
const source = join(base, 'source');
const env = {
  // What `npm run` adds would tell the inner npm about this checkout.
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|command|config_(local_)?prefix)|NODE_ENV$)/.test(name),
    ),
  ),
  // Where SQLite has to be compiled, an unoptimised build takes seconds instead of minutes.
  CFLAGS: '-O0',
  CXXFLAGS: '-O0',
  npm_config_prefer_offline: 'true',
};
const run = async (cwd: string, program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { cwd, env })).stdout;

beforeAll(async () => {
  for (const name of (await run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split(
    '\0',
  )) {
    if (name && existsSync(name)) cpSync(name, join(source, name));
  }
  await run(source, 'git', 'init', '-q');
  await run(source, 'git', 'add', '.');
  await run(source, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Test');
});
afterAll(() => rmSync(base, { recursive: true, force: true }));

test.concurrent.each(['npm pack', 'a git URL'])(
  'installed globally from %s, the command does the main job',
  async (how) => {
    const prefix = join(base, how.replaceAll(' ', '-'));
    mkdirSync(prefix);
    // The optional native helpers of ssh2 would take another minute to compile.
    const install = (...args: string[]) =>
      run(prefix, 'npm', 'install', '--global', '--omit=optional', '--prefix', prefix, ...args);
    if (how === 'a git URL') await install(`git+file://${source}`);
    else {
      // The other install builds and compiles everything, so this one takes the checkout's build and its SQLite.
      await run('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', prefix);
      await install('--ignore-scripts', join(prefix, readdirSync(prefix)[0]));
      cpSync(SQLITE, join(prefix, 'lib/node_modules/zashiki', SQLITE));
    }

    expect(await run(prefix, join(prefix, 'bin/zashiki'), 'demo')).toContain('受注しました');
    expect(existsSync(join(prefix, 'lib/node_modules/zashiki/dist/web/index.html'))).toBe(true);
    expect(await run(prefix, join(prefix, 'bin/azfset'), '--help')).toContain('INFILE=');
    const load = 'await import("zashiki"); console.log(import.meta.resolve("zashiki"))';
    const entry = await run(join(prefix, 'lib'), process.execPath, '--input-type=module', '-e', load);
    expect(readFileSync(new URL(entry.trim().replace(/\.js$/, '.d.ts')), 'utf8')).toContain('Plugin');
  },
);

test('the lockfile names no registry', () => {
  expect(readFileSync('package-lock.json', 'utf8')).not.toContain('"resolved"');
});
