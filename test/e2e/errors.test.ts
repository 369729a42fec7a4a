import { appendFileSync, readdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { PATIENTLY, until, Workspace } from '../support/host.js';
import { useOffice } from '../support/office.js';
import { freePort, listenOnLoopback, LOOPBACK } from '../support/ports.js';
import { seededBytes } from '../support/random.js';

const office = useOffice({ ZASHIKI_MAX_FILE_MIB: '30' });

beforeAll(async () => {
  await office.add('PC', { type: 'PFS' });
  await office.add('WRONG', {}, { password: 'not-the-password' });
  office.host.write('ok.txt', 'ok\n');
});

test.each([
  ['fset INFILE=absent.txt FLID=E AKSCD=PC', /absent.txt does not exist/],
  ['fset INFILE=branch FLID=E AKSCD=PC', /is a folder/],
  ['fset FLID=E AKSCD=PC', /INFILE is needed/],
  ['fset INFILE=ok.txt AKSCD=PC', /FLID is needed/],
  ['fset INFILE=ok.txt FLID=E ATRMID=PD', /Terminal PD is not defined. Did you mean PC\?/],
  ['fset INFILE=ok.txt FLID=E AKSCD=NOBODY', /Subscriber NOBODY is not defined/],
  ['fset INFILE=ok.txt FLID=E AKSCD=AZSYSTEM ATRMID=PC OUTREQ=Y', /host subscriber/],
  ['fset INFILE=ok.txt FLID=E AKSDC=PC', /AKSDC is not a parameter of fset. Did you mean AKSCD\?/],
  ['fset INFILE=ok.txt FLID=E FLID=F', /given twice/],
  ['fset INFILE=ok.txt FLID=SEVENTEEN-LETTERS', /1 to 16/],
  ['fset INFILE=ok.txt FLID=E ATRMID=PC OUTREQ=Y DSNM=../up', /DSNM.*"\.\."/],
  ['send FLID=E AKSCD=PC DSNM=a¥..¥..¥b', /DSNM.*"\.\."/],
  ['send FLID=E AKSCD=PC DSNM=a\r\nDELE', /DSNM.*line break/],
  ['send FLID=E AKSCD=PC RTRMID=NOWHERE', /Terminal NOWHERE is not defined/],
  ['send FLID=E AKSCD=PC PRTY=6', /PRTY.*1 to 5/],
  ['recv FLID=E HKSCD=PC OPT=(RJE)', /Triggers/],
  ['recv FLID=E', /HKSCD is needed/],
  ['fget FLID=E OUTFILE=no/folder', /folder does not exist/],
  ['fget FMCD=NOSUCH OUTFILE=out', /no entry NOSUCH/],
  ['fdel FLID=E', /WXKB/],
  ['request cancel 999', /no request 999/],
  ['terminal test NOWHERE', /not defined/],
])('%j is refused with exit 2, and changes nothing', async (line, cause) => {
  const { host } = office;
  expect(await host.fails(2, line)).toMatch(cause);
  expect([await host.entries(), await host.requests(), host.storedFiles()]).toEqual([[], [], []]);
});

test('a refusal reaches a caller that is still sending a large file', async () => {
  const { host } = office;
  host.write('large.bin', seededBytes(40 * 2 ** 20));
  expect(await host.fails(2, 'fset INFILE=large.bin FLID=E ATRMID=NOWHERE OPT=BIN')).toContain('NOWHERE');
  expect(await host.fails(1, 'fset INFILE=large.bin FLID=E AKSCD=PC OPT=BIN')).toContain('ZASHIKI_MAX_FILE_MIB');
  await expect.poll(async () => [await host.entries(), host.storedFiles()], PATIENTLY).toEqual([[], []]);
});

test('50 fset at once, some of them failing, leave exactly the successful entries', async () => {
  const { host } = office;
  const faults = ['AKSCD=PC CODE=utf-8', 'AKSCD=NOBODY', 'AKSCD=AZSYSTEM ATRMID=PC OUTREQ=Y'];
  const outcomes = await Promise.all(
    Array.from({ length: 50 }, (_, number) => {
      const fault = faults[number % 7];
      const input = number % 7 === 0 ? Buffer.from([0x41, 0xff, 0x0a]) : `file ${number}\n`;
      return host.run(`fset INFILE=- FLID=MANY ${fault ?? 'AKSCD=PC'} --json`, { input });
    }),
  );
  expect(outcomes.map(({ code }) => code)).toEqual(outcomes.map((_, number) => [1, 2, 2][number % 7] ?? 0));
  const stored = outcomes.flatMap(({ stdout }) => JSON.parse(stdout).entries);
  expect((await host.entries()).map(({ id, state }) => `${id} ${state}`).sort()).toEqual(
    stored.map((id) => `${id} pending`).sort(),
  );
  expect(host.storedFiles()).toHaveLength(stored.length);
  const { stdout } = await host.run('fget FLID=MANY AKSCD=PC OUTFILE=-');
  expect(stdout.trim().split('\n').sort()).toEqual(
    outcomes.flatMap(({ code }, number) => (code === 0 ? [`file ${number}`] : [])).sort(),
  );
});

test('a store whose caller is killed leaves nothing', async () => {
  const { host } = office;
  const before = host.storedFiles();
  const { child, ended } = host.start('fset INFILE=- FLID=KILLED AKSCD=PC');
  child.stdin.write('first half\n'.repeat(100_000));
  await until(async () => (await host.states('KILLED'))[0] === 'incoming' && host.storedFiles().length > before.length);
  child.kill('SIGKILL');
  await ended;
  await until(async () => (await host.entries('KILLED')).length === 0);
  await expect.poll(() => host.storedFiles(), PATIENTLY).toEqual(before);
});

test('a wrong password fails at once, even under RTMIN, and the entry stays pending', async () => {
  const { host } = office;
  await host.fset('x\n', 'FLID=LOGIN AKSCD=WRONG');
  const cause = await host.fails(1, 'send FLID=LOGIN AKSCD=WRONG OPT=(RTMIN=30) WAIT=Y');
  expect(cause).toMatch(/^AZXE09 .*password/);
  expect(cause + host.log).not.toContain('not-the-password');
  expect(await host.states('LOGIN')).toEqual(['pending']);
  expect(await host.requests('terminal=WRONG')).toMatchObject([{ state: 'failed', attempts: 1 }]);
  expect(await host.fails(1, 'terminal test WRONG')).toMatch(/login.*password/);
});

test('a character that the target lacks fails with its place, and leaves the terminal as it was', async () => {
  const { host } = office;
  office.put('PC/LACK', 'yesterday');
  await host.fset(`${'ok\n'.repeat(200_000)}吉野𠮷田\n`, 'FLID=LACK AKSCD=PC');
  for (const mode of ['C', 'A']) {
    expect(await host.fails(1, `send FLID=LACK AKSCD=PC OPMD=${mode} OPT=RTMIN=5 WAIT=Y`)).toMatch(
      /record 200001, column 3.*𠮷/,
    );
    expect([office.files('PC'), office.text('PC/LACK')]).toEqual([['LACK'], 'yesterday']);
  }
  expect(await host.fails(1, 'fget FLID=LACK AKSCD=PC OUTCODE=shift_jis OUTFILE=lack.txt')).toMatch(
    /record 200001.*𠮷/,
  );
  expect(readdirSync(host.folder).filter((name) => name.includes('lack'))).toEqual([]);
  expect(await host.states('LACK')).toEqual(['pending']);
});

test('a collected file with bad bytes makes no entry, and INIT leaves it', async () => {
  office.put('PC/bad/BAD', Buffer.from('41810a', 'hex'));
  expect(await office.host.fails(1, 'recv FLID=BAD HKSCD=PC DSNM=bad/BAD OPT=INIT WAIT=Y')).toMatch(
    /bad\/BAD.*record 1/i,
  );
  expect([await office.host.entries('BAD'), office.bytes('PC/bad/BAD').length]).toEqual([[], 3]);
});

test('a payload that was damaged on disk is never delivered', async () => {
  const { host } = office;
  const before = new Set(host.storedFiles());
  await host.fset('pay 100\n', 'FLID=ROT AKSCD=PC');
  writeFileSync(
    join(
      host.home,
      'store',
      host.storedFiles().find((name) => !before.has(name))!,
    ),
    'pay 900\n',
  );
  expect(await host.fails(1, 'send FLID=ROT AKSCD=PC WAIT=Y')).toContain('SHA-256');
  expect(await host.fails(1, 'fget FLID=ROT AKSCD=PC OUTFILE=rot.txt')).toContain('SHA-256');
  expect(office.files('PC')).not.toContain('ROT');
});

test('a file that grows while fset reads it is not stored', async () => {
  const { host } = office;
  host.write('growing.txt', 'line\n'.repeat(2_000_000));
  // It grows with each piece that is sent, and is too large to be read before the first has arrived.
  const line = createServer((near) => {
    const far = connect(Number(new URL(host.url).port), LOOPBACK);
    near.on('data', () => appendFileSync(host.path('growing.txt'), 'more\n'));
    pipeline(near, far, near, () => undefined);
  });
  onTestFinished(() => void line.close());
  const env = { ZASHIKI_URL: `http://${LOOPBACK}:${await listenOnLoopback(line)}` };
  expect(await host.fails(1, 'fset INFILE=growing.txt FLID=GROW AKSCD=PC', { env })).toContain('changed while');
  await until(async () => (await host.entries('GROW')).length === 0);
});

test('a host that is not running, or refuses the token, gives exit 3', async () => {
  const { host } = office;
  const stopped = { ZASHIKI_URL: `http://127.0.0.1:${await freePort()}` };
  expect(await host.fails(3, 'fset INFILE=ok.txt FLID=E', { env: stopped })).toMatch(
    /cannot be reached.*zashiki serve/,
  );
  expect(await host.fails(3, 'entries', { env: { ZASHIKI_HOME: host.path('new') } })).toMatch(
    /No host has run.*zashiki serve/,
  );
  expect(await host.fails(3, 'fset INFILE=ok.txt FLID=E', { env: { ZASHIKI_TOKEN: 'wrong' } })).toContain(
    'refused the token',
  );
});

test.each([
  ['ZASHIKI_PORT', 'eighty'],
  ['ZASHIKI_TZ', 'Tokyo'],
  ['ZASHIKI_SECRET_KEY', 'too-short'],
])('a wrong %s stops the start and is named', async (variable, value) => {
  const workspace = new Workspace({ [variable]: value });
  const cause = await workspace.fails(2, 'serve');
  expect(cause).toContain(variable);
  expect(cause).not.toContain('too-short');
  await workspace.close();
});

test('a second host on the same home, or on a taken port, does not start', async () => {
  const { host } = office;
  expect(await host.fails(1, 'serve')).toContain('Another host');
  const second = { ZASHIKI_HOME: host.path('second'), ZASHIKI_DATABASE_URL: '', ZASHIKI_PORT: new URL(host.url).port };
  expect(await host.fails(2, 'serve', { env: second })).toContain('ZASHIKI_PORT');
});
