import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import type { PipelineJob } from '../../../src/plugins/job.js';
import { jobFor, scratchFolder, type Settings } from './convert.js';

// The plugin process runs compiled code, so these tests use the build.
const built = new URL('../../../dist/src/plugins/run-pipeline.js', import.meta.url).href;
const { checkChain, runPipeline } = (await import(built)) as typeof import('../../../src/plugins/run-pipeline.js');

/** A job for a site plugin that runs `body` once it has passed its input on. */
function siteJob(body: string, settings?: Settings): PipelineJob {
  const pluginFolder = scratchFolder();
  const source = `export default { apiVersion: 1, prepare: () => (input) => ({
    lines: (async function* () { yield* input.lines(); ${body} })() }) };`;
  writeFileSync(join(pluginFolder, 'site.mjs'), source);
  return jobFor('SITE', 'a\n', { pluginFolder, ...settings });
}

describe('the plugin process', () => {
  it('writes a private file and returns its shape', async () => {
    const job = jobFor('AZTXCVAP', '01', { layout: '(9,1,2)' });
    expect(await runPipeline(job)).toEqual({
      shape: { code: 'utf-8', framing: { kind: 'lines' } },
      tally: { records: 1, substituted: 0, cut: 0 },
    });
    expect(readFileSync(job.outputPath, 'utf8')).toBe('1\n');
    expect(statSync(job.outputPath).mode & 0o777).toBe(0o600);
  });

  it('never replaces or removes a file that was there', async () => {
    const job = jobFor('AZTXCVAP', 'x', { layout: '(9,1,1)' });
    writeFileSync(job.outputPath, 'mine');
    await expect(runPipeline(job)).rejects.toMatchObject({ code: 'EEXIST' });
    expect(readFileSync(job.outputPath, 'utf8')).toBe('mine');
  });

  it('keeps what a plugin prints out of the output, and the settings of the host from the plugin', async () => {
    vi.stubEnv('ZASHIKI_TZ', 'UTC');
    const job = siteJob("console.log('noise'); setInterval(() => {}, 1000); yield String(process.env.ZASHIKI_TZ);");
    await runPipeline(job).finally(() => vi.unstubAllEnvs());
    expect(readFileSync(job.outputPath, 'utf8')).toBe('a\nundefined\n');
  });

  it.each<[string, object, string, PipelineJob['limits']?]>([
    ["throw new Error('no total')", { name: 'DataError' }, 'Plugin SITE: no total'],
    ['null.x', { fault: 'failed' }, 'Plugin SITE failed'],
    ["throw Object.assign(new Error('full'), { code: 'ENOSPC' })", { code: 'ENOSPC' }, 'full'],
    ["await new Promise(() => setTimeout(() => { throw new Error('late'); }))", { fault: 'failed' }, 'threw "late"'],
    ['process.exit(0)', { fault: 'failed' }, 'ended before its work was done'],
    ['await new Promise(() => {})', { fault: 'failed' }, 'ended before its work was done'],
    ["process.kill(process.pid, 'SIGKILL')", { fault: 'failed' }, 'lost its process'],
    ['for (;;);', { fault: 'failed' }, 'made no progress', { idleSeconds: 1 }],
    ["for (;;) yield 'x'.repeat(999);", { fault: 'failed' }, 'still growing', { outputSlackMiB: 1 }],
    ['for (const all = []; ; ) all.push([all.length]);', { fault: 'failed' }, 'out of memory', { memoryMiB: 200 }],
    [
      'const all = Array.from({ length: 300 }, () => Buffer.alloc(2 ** 20, 1)); for (;;) all.reverse();',
      { fault: 'failed' },
      'out of memory',
      { memoryMiB: 200 },
    ],
  ])('fails alone and leaves no file after: %s', async (body, kind, message, limits) => {
    const job = siteJob(body, { limits });
    await expect(runPipeline(job)).rejects.toMatchObject({ ...kind, message: expect.stringContaining(message) });
    expect(existsSync(job.outputPath)).toBe(false);
  });

  it('is stopped by the signal', async () => {
    const stop = new AbortController();
    const job = siteJob("yield 'x'.repeat(99999); for (;;);", { signal: stop.signal });
    const run = runPipeline(job);
    await vi.waitUntil(() => statSync(job.outputPath, { throwIfNoEntry: false })?.size, { timeout: 50_000 });
    stop.abort(new Error('cancelled'));
    await expect(run).rejects.toThrow('cancelled');
    expect(existsSync(job.outputPath)).toBe(false);
  });

  it.each([
    ['export default {', 'cannot be loaded'],
    ['export default { prepare() {} };', 'is not a plugin'],
    [
      "export default { apiVersion: 1, prepare() { throw new Error('KEY is missing.'); } };",
      'Plugin BAD: KEY is missing.',
    ],
  ])('checks the site plugin %s', async (source, message) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'bad.mjs'), source);
    await expect(checkChain({ names: ['bad'], options: {} }, folder)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(message),
    });
  });
});
