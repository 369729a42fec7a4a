import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { DataError, UsageError } from '../../../src/platform/errors.js';
import { Slots } from '../../../src/plugins/isolation/slots.js';
import { checkChain } from '../../../src/plugins/run-pipeline.js';
import { convert, jobFor, scratchFolder } from './convert.js';

const examples = fileURLToPath(new URL('../../../config/plugins', import.meta.url));

function site(conversion: string): { pluginFolder: string } {
  const pluginFolder = scratchFolder();
  writeFileSync(join(pluginFolder, 'Site.mjs'), `export default { apiVersion: 1, prepare: () => ${conversion} };`);
  return { pluginFolder };
}

describe('a chain', () => {
  it('runs the example plugin after a built-in one', async () => {
    const settings = { layout: '(X,1,7,口座)', options: 'HEAD,MASK.KEEP=2', pluginFolder: examples };
    expect(await convert('aztxcvap,mask', '1234567', settings)).toMatchObject({
      text: '口座\n*****67\n',
      shape: { code: 'utf-8', framing: { kind: 'lines' } },
      tally: { records: 2 },
    });
  });

  it('is documented with the example as it is', () => {
    const manual = readFileSync(new URL('../../../docs/plugins.md', import.meta.url), 'utf8');
    expect(manual).toContain(readFileSync(join(examples, 'mask.mjs'), 'utf8'));
  });

  it('hands records to a plugin, and takes bytes that it writes into one buffer again and again', async () => {
    const settings = site(`(input) => ({
      shape: { code: 'binary', framing: { kind: 'fixed', size: 1 } },
      bytes: (async function* (one) { for await (const record of input.records()) yield one.fill(record[0]); })(Buffer.alloc(1)),
    })`);
    expect(await convert('SITE', 'ab\r\ncd\r\n', settings)).toMatchObject({ text: 'ac', tally: { records: 2 } });
  });

  it.each([
    ['() => ({ lines: [] })', 'did not read all of IN'],
    ['(input) => ({ lines: [input.lines(), input.lines()] })', 'read its input twice'],
    ['() => 5', 'Plugin SITE failed'],
    ['(input) => ({ lines: input.bytes() })', 'not a string'],
    ['(input) => ({ bytes: input.bytes() })', 'no valid code and framing'],
    [
      "(input) => ({ bytes: input.bytes(), shape: { code: 'binary', framing: { kind: 'fixed', size: 3 } } })",
      'shape it named',
    ],
  ])('refuses the plugin %s', async (conversion, message) => {
    await expect(convert('SITE', 'a\n', site(conversion))).rejects.toThrow(message);
  });

  it('fails even when a plugin swallows the error of the one before it', async () => {
    const settings = site('(input) => ({ lines: (async function* () { try { yield* input.lines(); } catch {} })() })');
    const run = convert('AZTXCVAP,SITE', '1x', { ...settings, layout: '(9,1,1)' });
    await expect(run).rejects.toThrow(DataError);
    await expect(run).rejects.toThrow('record 2');
  });

  it.each([
    ['AZTXCVAQ', undefined, 'Did you mean AZTXCVAP?'],
    ['../plugins/mask', undefined, 'Give the name alone'],
    ['AZTXCVAP', 'HAED', 'PLUGOPT HAED is not an option of AZTXCVAP. Did you mean HEAD?'],
    ['AZTXCVAP', 'MASK.KEEP=1', 'not an option'],
    ['AZTXCVAP', 'TYPE=XLS', 'Use one of CSV, TSV, SYLK, JSONL'],
    ['AZTXCVAP', 'TYPE=SYLK,SEP=TAB', 'does not go with'],
    ['AZTXCVPA', 'FORMAT=COPY', 'Copybook, line 1'],
  ])('checks %s with %s before any data', async (name, options, message) => {
    const check = checkChain(jobFor(name, '', { options, layout: '(X,1,1)' }).chain, examples);
    await expect(check).rejects.toThrow(UsageError);
    await expect(check).rejects.toThrow(message);
  });
});

describe('slots', () => {
  it('make a task wait its turn, and let it give up waiting', async () => {
    const slots = new Slots(1);
    const started: string[] = [];
    const stop = new AbortController();
    let release!: () => void;
    const first = slots.use(() => new Promise<void>((resolve) => (release = resolve)));
    const second = slots.use(async () => started.push('second'), stop.signal);
    const third = slots.use(async () => started.push('third'));
    stop.abort(new Error('stopped'));
    await expect(second).rejects.toThrow('stopped');
    expect(started).toEqual([]);
    release();
    await Promise.all([first, third]);
    expect(started).toEqual(['third']);
  });
});
