import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { writeFixed } from '../../src/formats/zengin/write-fixed.js';
import * as bank from '../support/bank-records.js';
import { BIN, Workspace } from '../support/host.js';
import { check, faults, gather, open } from '../unit/formats/zengin/engine-support.js';

const SAMPLES = fileURLToPath(new URL('../../../shared/samples/zengin/', import.meta.url));
const present = existsSync(SAMPLES);
if (!present) console.warn('../shared/samples/zengin is absent: files of other 全銀 programs are not checked.');

describe.skipIf(!present)('files of other programs', () => {
  const read = (name: string) => readFileSync(`${SAMPLES}${name}.txt`);

  it.each([
    ['devture-21-empty', 'crlf', 0, 0, ['warning 2:1']],
    ['devture-21-single-transaction', 'crlf', 1, 1_103_661, ['warning 2:54 受取人名']],
    ['devture-21-multi-transaction', 'crlf', 2, 1_702_961, ['warning 2:54 受取人名']],
    ['kyash-21-sample', 'lf', 3, 6, ['1:104', '2:113', '3:113', '4:113', '5:20', '6:2'].map((at) => `warning ${at}`)],
    [
      'zengin4j-21-sougou-furikomi',
      'cr',
      2,
      115_015,
      [
        ...['warning 2:112 振込指定区分', 'error 2:113 識別表示'],
        ...['warning 3:91 新規コード', 'warning 3:112 振込指定区分', 'error 3:113 識別表示'],
      ],
    ],
  ])('%s', async (name, newline, count, amount, expected) => {
    expect(await check(read(name))).toMatchObject({ framing: { newline }, subfiles: [{ count, amount }] });
    // Their banks are made up, and their dates have no year.
    expect((await faults(read(name))).filter((fault) => !/銀行番号|取組日/.test(fault))).toEqual(expected);
  });

  it('are written as they were read', async () => {
    const bytes = read('devture-21-multi-transaction');
    const { file, result } = await open(bytes);
    expect(await gather(writeFixed(file!.layout, file!.records(), result.framing!))).toEqual(bytes);
  });
});

it("writes the EBCDIC that iconv's IBM930 reads", async () => {
  const records = [bank.header(), bank.row(1, { name: 'ｱｲｳｦﾝﾞﾟ AZ09()-./｢｣\\' }), bank.trailer(1, 1), bank.END];
  const { file } = await open(records);
  const input = await gather(writeFixed(file!.layout, file!.records(), { code: 'ebcdic', newline: 'none' }));
  const text = execFileSync('iconv', ['-f', 'IBM930', '-t', 'UTF-8'], { input }).toString();
  expect(text).toBe(bank.put(records.join(''), 4, '1').replace('\\', '¥'));
});

describe('memory', () => {
  const space = new Workspace();
  afterAll(() => space.close());

  function checkDebits(subfiles: number) {
    const path = space.path(space.write(`${subfiles}.txt`, ''));
    const thousand = bank.jis(Array(1000).fill(bank.debitRow(10)));
    for (let index = 0; index < subfiles; index++) {
      const [first, last] = [bank.header({ type: '91' }), bank.trailer(200_000, 2_000_000, bank.n(0, 36))];
      appendFileSync(path, Buffer.concat([bank.jis([first]), ...Array(200).fill(thousand), bank.jis([last])]));
    }
    appendFileSync(path, bank.jis([bank.END]));
    const command = [
      process.execPath,
      join(BIN, 'zashiki.js'),
      'zengin',
      'check',
      path,
      '--json',
      '--today',
      bank.TODAY,
    ];
    const { stdout, stderr } = spawnSync('/usr/bin/time', ['-f', '%M', ...command], { encoding: 'utf8' });
    return { result: JSON.parse(stdout), mebibytes: Number(stderr) / 1024 };
  }

  it('is the same for 2,000,000 records as for 200,000', () => {
    const [small, large] = [checkDebits(1), checkDebits(10)];
    expect(small.result).toMatchObject({ valid: true, records: 200_003, problems: [] });
    expect(large.result).toMatchObject({ valid: true, records: 2_000_021, problems: [{ message: /999,999/ }] });
    expect(large.mebibytes).toBeLessThan(small.mebibytes + 25);
  });
});
