import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { Workspace } from '../support/host.js';
import { camt, fixed, pad, REQUEST } from '../unit/formats/zengin/forms/support.js';

const place = new Workspace();
afterAll(() => place.close());
const TODAY = '--today 2026-04-20';
const SAMPLE = readFileSync(new URL('../../config/payees.example.csv', import.meta.url));

it('makes a request of the sample list, by way of XML with an application header', async () => {
  place.write('payees.csv', SAMPLE);
  place.write('edi.csv', '明細番号,備考\n');
  const header = '--app-header --centre-code 111 --bank-centre-code 222';
  const made = await place.run(
    `zengin convert payees.csv --to xml --date 4/24 ${TODAY} ${header} --edi edi.csv -o pay.xml`,
    {
      env: { ZASHIKI_ZEDI_PASSWORD: 'HIMITSU' },
    },
  );
  expect(made.stderr).toContain('line 6, 受取人名: "カ）ミホンショウジ" is written as "ｶ)ﾐﾎﾝｼﾖｳｼﾞ"');
  expect(place.read('pay.xml').toString()).toContain('<Id>111HIMITSU</Id>');
  const json = await place.run(`zengin convert pay.xml --to json ${TODAY}`);
  expect(made.stderr + json.stdout + json.stderr).not.toContain('HIMITSU');
  place.write('pay.json', json.stdout);
  expect(await place.ok(`zengin convert pay.json --to xml -o again.xml ${TODAY}`)).toMatchObject({
    subfiles: [{ count: 3, amount: 1163250 }],
  });
  const blocks = (name: string) => /<PmtInf>.*/s.exec(place.read(name).toString())![0];
  expect(blocks('again.xml')).toBe(blocks('pay.xml'));
});

it('leaves no file when a conversion fails, also after writing has begun', async () => {
  place.write('failing/long.csv', SAMPLE.toString().replace('カ）ミホン', 'ミホン'.repeat(12)));
  place.write('failing/request.txt', REQUEST);
  place.write('failing/edi.csv', '明細番号,備考\n3,A\n');
  const long = await place.run('zengin convert failing/long.csv --to zengin --date 4/24 -o failing/out');
  const late = await place.run('zengin convert failing/request.txt --to xml --edi failing/edi.csv -o failing/out');
  expect([long, late]).toMatchObject([
    { code: 1, stderr: expect.stringContaining('30 fit') },
    { code: 1, stderr: expect.stringContaining('only 2 payment') },
  ]);
  // Large enough for its first pieces to have been written.
  const rows = Array.from({ length: 200 }, (_, index) => `1,1,1,1,ｱ,${index + 1}\n`).join('');
  place.write('far.csv', '明細番号,備考\n201,A\n');
  const piped = await place.run(
    'zengin convert - --to xml --edi far.csv --client-code 1 --client-name A --date 4/24 --account 1-1-1-1',
    { input: `銀行コード,支店コード,預金種目,口座番号,受取人名,振込金額\n${rows}` },
  );
  expect(piped).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('only 200 payment') });
  expect(readdirSync(place.path('failing')).sort()).toEqual(['edi.csv', 'long.csv', 'request.txt']);
  expect(await place.fails(2, 'zengin convert failing/request.txt --to zengin --app-header')).toContain(
    'needs --to xml',
  );
});

it('masks PINs, and shows the 金融EDI情報 of a notice', async () => {
  const input = '1,本社,0009,101,1,1234567,,1,0,8642,,97531,24680\r\n';
  for (const to of ['csv', 'json']) {
    const { stdout } = await place.run(`zengin convert - --format smbc-02 --to ${to}`, { input });
    expect(stdout).toContain('1234567');
    expect(stdout).not.toMatch(/8642|97531|24680/);
  }
  expect((await place.run('zengin convert - --to csv', { input: camt('054') })).stdout).toMatch(/ｶｸｳ\(ｶ.*請求-1/);
});

it("counts the day's cycles, and confirms a request by its own", async () => {
  const other = (digit: number) =>
    Buffer.concat([REQUEST.subarray(0, 4), Buffer.from(String(digit)), REQUEST.subarray(5)]);
  const name = (file: string, more = TODAY) => place.ok(`zengin name ${file} ${more}`);
  const names = await Promise.all([2, 3].map((digit) => name(place.write(`other${digit}.txt`, other(digit)))));
  expect(names.map((one) => one.name).sort()).toEqual(['502001210100', '502001210200']);
  place.write('unicode.txt', new TextDecoder('shift_jis').decode(REQUEST));
  const unicode = await place.run(`zengin name unicode.txt ${TODAY}`);
  expect(unicode).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('saved as UTF-8') });
  place.write('request.txt', REQUEST);
  expect(await name('request.txt')).toMatchObject({ name: '502001210300', repeated: false });
  expect(await name('request.txt')).toMatchObject({ name: '502001210300', repeated: true });
  expect(await name('other2.txt', '--today 2026-04-21')).toMatchObject({ cycle: 1 });

  const env = { ZASHIKI_VERIFICATION_CODE: 'AB1234' };
  await place.ok('zengin verification request.txt --sent 2026-04-20 -o confirm.txt', { env });
  expect(place.read('confirm.txt')).toEqual(
    fixed(120, '1212026042003AB1234', pad('204241234567890000002000000251000', 120), '8', '9'),
  );
  expect(await name('confirm.txt')).toMatchObject({ name: '502091210100' });
  const unsent = await place.run('zengin verification request.txt --sent 2026-04-21', { env });
  expect(unsent).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('--cycle') });
});
