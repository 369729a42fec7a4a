import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Workspace } from '../support/host.js';
import { compare, fill, JAPANESE, median, report, ROUNDS, run, scaled, seconds } from './measure.js';

function workspace() {
  const work = new Workspace();
  onTestFinished(() => work.close());
  return work;
}

async function medianSeconds(work: () => Promise<unknown>) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await seconds(work));
  return median(times);
}

test('codes', async () => {
  const work = workspace();
  fill(work.path('utf-8'), scaled(200e6), JAPANESE);
  execFileSync('iconv', ['-f', 'UTF-8', '-t', 'CP932', '-o', 'shift_jis', 'utf-8'], { cwd: work.folder });
  const before = () => {
    for (const name of ['ours', 'peer']) rmSync(work.path(name), { force: true });
    return run('.', ['sync']);
  };
  for (const [title, from, to, peer, target] of [
    ['UTF-8 → CP932', 'utf-8', 'shift_jis', '-f UTF-8 -t CP932', 1],
    ['CP932 → UTF-8', 'shift_jis', 'utf-8', '-f CP932 -t UTF-8', 1],
    ['CP932 → JIPS(E)', 'shift_jis', 'jips-e', '-f CP932 -t IBM930', 0.1],
    ['CP932 → IBM930', 'shift_jis', 'ibm930', '-f CP932 -t IBM930', 0.1],
  ] as const) {
    await compare(`200 MB, ${title}`, {
      ...{ target, before },
      ours: () => work.ok(`convert INFILE=${from} OUTFILE=ours CODE=${from} OUTCODE=${to}`),
      peer: () => run(work.folder, `iconv ${peer} -o peer ${from}`.split(' ')),
    });
  }
});

test('zengin', async () => {
  const work = workspace();
  const count = scaled(200_000) - 3;
  const payees = Array.from({ length: count }, (_, at) => `0001,001,1,${1000000 + at},ｶ)ﾐﾎﾝｼﾖｳｼﾞ ${at},${100 + at}\n`);
  work.write('payees.csv', `銀行コード,支店コード,預金種目,口座番号,受取人名,振込金額\n${payees.join('')}`);
  const payer = '--client-code 0000012345 --client-name ﾐﾎﾝ --account 0001-001-1-1234567 --date 2026-04-24';
  await work.ok(`zengin convert payees.csv --to zengin -o bank.txt ${payer} --today 2026-04-20`);
  await compare('zengin check of 200,000 records', {
    ...{ target: 6, rounds: ROUNDS * 3 },
    ours: async () => expect((await work.ok('zengin check bank.txt --today 2026-04-20')).subfiles[0].count).toBe(count),
    peer: () => run(work.folder, 'iconv -f CP932 -t UTF-8 bank.txt'.split(' ')),
  });
});

test('renderers', async () => {
  const work = workspace();
  const pages = scaled(2000);
  const lines = JAPANESE.toString().split('\n').slice(0, 60).join('\n');
  work.write('report.txt', `${lines}\n\f`.repeat(pages));
  for (const to of ['escp', 'pr201', 'npdl', 'text', 'html', 'pdf']) {
    const time = await medianSeconds(() =>
      work.ok(`convert INFILE=report.txt OUTFILE=out PLUGIN=report PLUGOPT=(TO=${to})`),
    );
    report(`Render ${to}, pages of 60 full lines`, `${Math.round(pages / time)} pages/s`);
  }
});

test('fixed and CSV', async () => {
  const work = workspace();
  work.write('fields', '(X,1,6,A) (N,7,20,B) (X,47,30,C) (C3,77,7.2,D) (9,82,9,E)');
  const rows = Array.from(
    { length: scaled(400_000) },
    (_, at) => `S${at % 1e5},コピー用紙再生紙,ｺﾋﾟｰﾖｳｼ A4,${at}.25,${at}\n`,
  );
  work.write('items.csv', rows.join(''));
  for (const [title, line] of [
    ['CSV → fixed', 'INFILE=items.csv OUTFILE=items.dat OUTCODE=jips-e PLUGIN=AZTXCVPA'],
    ['Fixed → CSV', 'INFILE=items.dat OUTFILE=back.csv CODE=jips-e PLUGIN=AZTXCVAP'],
  ]) {
    const time = await medianSeconds(() => work.ok(`convert ${line} PLUGPRM=fields`));
    report(title, `${(statSync(work.path('items.dat')).size / 1e6 / time).toFixed(1)} MB/s of fixed records`);
  }
  expect(readFileSync(work.path('back.csv'), 'utf8').split('\n')).toHaveLength(rows.length + 1);
});
