import { existsSync } from 'node:fs';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { TestHost } from '../support/host.js';

let host: TestHost;
beforeAll(async () => {
  host = await TestHost.start();
  host.write('IN.DAT', 'a\n');
});
afterAll(() => host.close());

const deck = (text: string | Buffer) => `jcl ${host.write('deck.jcl', text)}`;
const fset = (fileId: string, more = 'INFILE=IN.DAT') => `¥AZFSET FLID=${fileId} AKSCD=AZSYSTEM ${more};\n`;

it.each([
  ['J1', '¥', 'utf8'],
  ['J2', '￥', 'cp932'],
  ['J3', '\\', 'cp932'],
  ['J4', '￥', 'utf16'],
])('reads continuation lines, comments and ¥INPUT: %s with %s in %s', async (id, yen, code) => {
  const text = `# 夜間の処理
${yen}azfset infile=rows,
  # 宛先は本社
  FLID=${id}\u3000AKSCD=AZSYSTEM
  COMN='表; 予定' ;
${yen}INPUT ROWS;
 一行目 ; %X
${yen}ENDINPUT;
${yen}AZFGET FLID=${id} OUTFILE=-;`;
  expect((await host.run(deck(iconv.encode(text.replaceAll('\n', '\r\n'), code)))).stdout).toBe(' 一行目 ; %X\n');
  expect(await host.entries(id)).toMatchObject([{ comment: '表; 予定', state: 'done' }]);
});

it('keeps the value of %NAME one piece of text, and finds data sets in --dir', async () => {
  host.write("sets/my (1), it's.dat", 'a\n');
  const note = "x' FLID=OTHER; ¥AZFDEL %F";
  const line = deck(`${fset('%F', 'INFILE=(%IN NORMAL=DELETE) COMN=%NOTE')}¥AZFGET FLID=%F OUTFILE=%F.100%%;`);
  await host.ok([...line.split(' '), 'f=J5', "IN=my (1), it's.dat", `NOTE=${note}`, '--dir', 'sets']);
  expect(await host.entries('J5')).toMatchObject([{ comment: note }]);
  expect(host.read('sets/J5.100%').toString()).toBe('a\n');
  expect(existsSync(host.path("sets/my (1), it's.dat"))).toBe(false);
});

it('lists the steps with --check, without a host', async () => {
  const outcome = await host.run(`${deck(`${fset('J6')}\n¥AZFDEL;`)} --check`, {
    env: { ZASHIKI_HOME: host.path('no') },
  });
  expect(outcome).toMatchObject({ code: 0, stdout: 'step 1, line 1: ¥AZFSET\nstep 2, line 3: ¥AZFDEL\n' });
});

it('stops at a failed step, and goes on from it with --from', async () => {
  const line = deck(fset('J7') + fset('J7', 'INFILE=LATE.DAT') + fset('J7'));
  expect(await host.run(line)).toMatchObject({ code: 1, stderr: expect.stringContaining('--from 2') });
  expect(await host.entries('J7')).toHaveLength(1);
  host.write('LATE.DAT', 'b\n');
  expect((await host.ok(`${line} --from 2`)).steps).toMatchObject([{ step: 2 }, { step: 3 }]);
  expect(await host.entries('J7')).toHaveLength(3);
});

it('goes on after a warning, which --warn-exit can show', async () => {
  expect((await host.run(`${deck(`¥AZFGET FLID=J8 OUTFILE=J8;${fset('J8')}`)} --warn-exit 4`)).code).toBe(4);
  expect(await host.states('J8')).toEqual(['pending']);
});

it.each([
  ['¥RUN PAYROLL;\n¥JOB A;\n¥AZINIT;', /¥RUN \(line 2\), ¥JOB \(line 3\), ¥AZINIT \(line 4\)/],
  ['¥AZOUTREQ FUNC=PRINT AKSCD=NARA PAGE=5-3;', /line 2: PAGE/],
  ['¥AZFDEL FLD=A;', /line 2: FLD is not .*FLID/],
  ['¥AZFDEL FMCD=%WHICH;', /line 2: %WHICH has no value/],
  ['¥AZSEND PARFILE=P FLID=A;\n¥INPUT P;\n//SEND DV=C\n¥ENDINPUT;', /line 2: PARFILE line 1: AKSCD is needed/],
  ['¥AZFGET FLID=A OUTFILE=P;\n¥INPUT P;\n¥ENDINPUT;', /line 2: OUTFILE or REQWRK names an ¥INPUT/],
])('refuses %j before anything runs', async (rest, message) => {
  expect(await host.fails(2, deck(fset('J9') + rest))).toMatch(message);
  expect(await host.entries('J9')).toEqual([]);
});
