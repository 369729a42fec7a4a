import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { siteFileSchema } from '../../src/site/site.schema.js';
import { PASSWORD, useOffice } from '../support/office.js';

const office = useOffice();

const site = () => `subscribers:
  - { code: eigyo01, name: 第一営業部, kind: terminal }
  - { code: 0010, name: "\${NAME}" }
terminals:
  - id: koyama
    subscriber: EIGYO01
    sharedWith: [0010]
    connection:
      protocol: SFTP
      host: 127.0.0.1
      port: \${PORT}
      user: branch
      password: \${SECRET}
files:
  - { id: HACYUF, name: 発注データ }
catalog:
  - { direction: deliver, file: HACYUF, match: eigyo01/pfs, params: "DSNM=HACYUF.TXT OPT=(RTMIN=30)", locked: [DSNM] }
virtualDrives:
  - { drive: "*", type: PFS, folder: ¥PUBLIC¥AZIA }
`;
const env = () => ({ PORT: String(office.server.port), SECRET: PASSWORD, NAME: 'a: ${b} # c' });
const changes = (result) => new Set(result.changes.map(({ change }) => change));

test('--dry-run shows the changes and makes none; apply makes them once', async () => {
  const { host } = office;
  host.write('site.yaml', site());
  expect(changes(await host.ok('apply site.yaml --dry-run', { env: env() }))).toEqual(new Set(['created']));
  expect((await host.ok('export')).subscribers).toEqual([]);
  expect((await host.ok('apply site.yaml', { env: env() })).changes).toHaveLength(6);
  expect(changes(await host.ok('apply site.yaml', { env: env() }))).toEqual(new Set(['unchanged']));
  expect((await host.ok('export')).subscribers).toEqual([
    { code: '0010', name: 'a: $${b} # c', kind: 'shared' },
    { code: 'EIGYO01', name: '第一営業部', kind: 'terminal' },
  ]);
});

test('the same file in CP932 with CRLF, or in UTF-16, changes nothing', async () => {
  const { host } = office;
  host.write('utf16.yaml', Buffer.from(`\ufeff${site()}`, 'utf16le'));
  host.write('plain.yaml', site().replace(/virtualDrives.*/s, ''));
  await host.ok('convert INFILE=plain.yaml OUTFILE=sjis.yaml OUTCODE=cp932 NEWLINE=CRLF');
  for (const name of ['utf16.yaml', 'sjis.yaml'])
    expect(changes(await host.ok(`apply ${name}`, { env: env() }))).toEqual(new Set(['unchanged']));
});

test('an export has no secret, can be applied again, and keeps the password working', async () => {
  const { host } = office;
  const { stdout } = await host.run('export');
  expect(stdout).not.toContain(PASSWORD);
  expect(changes(await host.ok(`apply ${host.write('export.yaml', stdout)}`))).toEqual(new Set(['unchanged']));
  expect((await host.ok('terminal test KOYAMA')).ok).toBe(true);
});

test('the first host key is recorded; another one is refused and not retried', async () => {
  const { host } = office;
  const exported = await host.ok('export');
  expect(exported.terminals[0].connection.hostKey).toBe(office.server.hostKey);
  expect(changes(await host.apply(exported))).toEqual(new Set(['unchanged']));
  exported.terminals[0].connection.hostKey = `SHA256:${'A'.repeat(43)}`;
  await host.apply(exported);
  await host.fset('x\n', 'FLID=HACYUF AKSCD=EIGYO01');
  expect(await host.fails(1, 'send FLID=HACYUF AKSCD=EIGYO01 WAIT=Y')).toContain(office.server.hostKey);
  expect(await host.requests()).toMatchObject([{ state: 'failed', attempts: 1 }]);
});

test.each([
  ['terminals:\n  - id: T\n    subscriber: EIGYO1\n', /line 5: terminals\[0\]\.subscriber: .*Did you mean EIGYO01/],
  ['terminals:\n  - id: NINELETTE\n    subscriber: NEW\n', /line 4: terminals\[0\]\.id: .*1 to 8/],
  [
    'terminals:\n  - id: T\n    subscriber: NEW\n    connection: { protocol: ftp, host: h, user: u }\n',
    /line 6: .*needs password/,
  ],
  [
    'terminals:\n  - id: T\n    subscriber: NEW\n    connection:\n      protocol: ftp\n      user: u\n',
    /line 6: .*connection\.host: is needed/,
  ],
  [
    'terminals:\n  - id: T\n    subscriber: NEW\n    connection:\n      { protocol: sftp, host: h, user: u,\n        privateKeyFile: bad.yaml }\n',
    /line 8: .*privateKey/,
  ],
  ['files:\n  - id: F\n    keepdays: 3\n', /line 5: files\[0\]\.keepdays: is not a known field/],
  ['files:\n  - id: F\n  - id: f\n', /line 5: .*listed twice/],
  ['files:\n  - id: ${UNSET}\n', /line 4: .*UNSET is not set/],
  ['files:\n\t- id: F\n', /line 4: .*tabs/],
  ['catalog:\n  - direction: collect\n    file: F\n    params: DSNM=../x\n', /line 6: catalog\[0\]\.params: DSNM/],
])('a wrong site file is refused whole, with line and field: %j', async (text, cause) => {
  const { host } = office;
  expect(await host.fails(2, `apply ${host.write('bad.yaml', `subscribers:\n  - code: NEW\n${text}`)}`)).toMatch(cause);
  expect((await host.api('GET', 'site')).subscribers).toHaveLength(2);
});

test('--prune removes what a listed section leaves out, but no terminal with an open request', async () => {
  const { host } = office;
  await host.ok('terminal hold KOYAMA');
  const [id] = (await host.ok('send FLID=HACYUF AKSCD=EIGYO01')).requests;
  host.write('less.yaml', 'catalog: []\nterminals: []\n');
  expect(await host.fails(2, 'apply less.yaml --prune')).toContain(`request ${id}`);
  await host.ok(`request cancel ${id}`);
  await host.ok('apply less.yaml --prune');
  expect(await host.ok('export')).toMatchObject({ terminals: [], catalog: [], virtualDrives: [{ drive: '*' }] });
});

test('the example in config/ is accepted', async () => {
  const secrets = { KOYAMA_PASSWORD: 'a', OSAKA_PASSWORD: 'b' };
  expect(
    changes(await office.host.ok(`apply ${process.cwd()}/config/site.example.yaml --dry-run`, { env: secrets })),
  ).toContain('created');
});

test('the published JSON Schema is the current one (npm run schema)', () => {
  expect(JSON.parse(readFileSync('config/site.schema.json', 'utf8'))).toEqual(
    z.toJSONSchema(siteFileSchema, { io: 'input' }),
  );
});
