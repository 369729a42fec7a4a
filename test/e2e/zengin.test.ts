import { existsSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { dues, ebcdic, jis, put, SITE_LAYOUT, TODAY, transfer } from '../support/bank-records.js';
import { Workspace } from '../support/host.js';

const space = new Workspace();
afterAll(() => space.close());

const records = transfer([1000, 234]);
const good = space.write('good.txt', jis(records));
const bad = space.write('bad.txt', jis(records.with(1, put(records[1]!, 43, '3'))));
const run = (line: string, input?: Buffer) => space.run(`zengin ${line} --today ${TODAY}`, { input });

it('checks a file without a host, and exits 1 for an error', async () => {
  const checked = await run('check - --json', ebcdic(records));
  expect([checked.code, JSON.parse(checked.stdout)]).toMatchObject([
    0,
    { valid: true, format: 'transfer', subfiles: [{ count: 2, amount: 1234 }], problems: [] },
  ]);
  expect(await run(`check ${bad}`)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /^error: record 2, byte 43, 預金種目: "3" is not allowed. Write 1, 2 or 4.\n[^]*Not valid/,
    ),
  });
  expect(await run(`check ${good} --format nonesuch`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/not a format.*transfer/),
  });
});

it('converts to CSV and back into another code', async () => {
  const csv = await run(`convert ${good} --to csv`);
  expect(csv.stdout).toMatch(/^\ufeff形式,サブファイル,被仕向銀行番号,.*\r\ntransfer,1,0001,ﾐｽﾞﾎ,001,/);
  await run('convert - --to zengin --out-code ebcdic --newline none -o back.dat', csv.bytes);
  expect(space.read('back.dat')).toEqual(ebcdic(records));
});

it('writes nothing of a file with errors', async () => {
  expect(await run(`convert ${bad} --to json -o bad.json`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/byte 43/),
  });
  expect(existsSync(space.path('bad.json'))).toBe(false);
});

it('takes a layout from a site file', async () => {
  space.write('site.yaml', JSON.stringify({ users: [{ password: '${NOT_SET}' }], bankLayouts: [SITE_LAYOUT] }));
  const { stdout } = await run('convert - --to json --layout site.yaml', jis(dues(3000)));
  expect(JSON.parse(stdout)).toMatchObject({ format: 'dues', subfiles: [{ rows: [{ member: 'ﾐﾎﾝ', fee: 3000 }] }] });
});
