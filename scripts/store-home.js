// Runs a released build through a day's work, kills it, and stores its home in test/homes/<version>/ for the upgrade test.
// Usage: node scripts/store-home.js <folder of the built release>
// It uses the features of the present release, and does not run on an older one.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';

if (!process.argv[2]) throw new Error('Name the folder of a built release.');
const release = resolve(process.argv[2]);
const { version } = JSON.parse(readFileSync(join(release, 'package.json'), 'utf8'));
const stored = resolve(import.meta.dirname, '../test/homes', version);
if (existsSync(stored)) throw new Error(`${stored} exists, and a stored home is never changed.`);

const TOKEN = 'test-only-token-of-a-stored-home';
const PASSWORD = 'test-only-password';
const work = mkdtempSync(join(tmpdir(), 'zashiki-store-home-'));
const [home, branch] = [join(work, 'home'), join(work, 'branch')];
const bin = join(release, 'dist/src/cli/bin/zashiki.js');
const options = { cwd: work, env: { ZASHIKI_HOME: home, ZASHIKI_PORT: '0' } };
const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(work, { recursive: true, force: true });
});

async function until(check) {
  for (let tries = 0; !(await check()); await setTimeout(100))
    if (++tries > 1200) throw new Error(`Never true: ${check}`);
}

function start(line) {
  const child = spawn(process.execPath, [bin, ...line.split(' ')], options);
  children.push(child);
  return child;
}

async function serve() {
  const host = start('serve');
  let log = '';
  host.stdout.on('data', (text) => (log += text));
  await until(() => log.includes('host started'));
  return host;
}

async function zashiki(line, input = '') {
  const running = promisify(execFile)(process.execPath, [bin, ...line.split(' '), '--json'], options);
  running.child.stdin.end(input);
  return JSON.parse((await running).stdout);
}

async function call(path, request) {
  const response = await globalThis.fetch(
    `${readFileSync(join(home, 'address'), 'utf8').trim()}/api/v1/${path}`,
    request,
  );
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

const get = async (path) => (await call(path, { headers: { authorization: `Bearer ${TOKEN}` } })).json();

const reaches = (state, id) => until(async () => (await get(`requests/${id}`)).state === state);
const deliver = async (parameters, text) => (await zashiki(`fset INFILE=- OUTREQ=Y ${parameters}`, text)).requests[0];

/** A relay to the branch. With `pass` it decides about each piece that the host sends. */
async function relay(target, pass) {
  const server = createServer((host) => {
    const far = connect(target, '127.0.0.1');
    for (const socket of [host, far]) socket.on('error', () => undefined);
    far.pipe(host);
    host.on('data', (piece) => pass(host) && far.write(piece));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

for (const folder of [join(home, 'jobs'), ...['OSAKA1', 'KOBE1', 'NARA1', 'PRN1'].map((id) => join(branch, id))])
  mkdirSync(folder, { recursive: true });
writeFileSync(join(home, 'token'), `${TOKEN}\n`);
writeFileSync(join(home, 'secret.key'), 'test-only-secret-key-of-a-stored-home\n');
writeFileSync(join(home, 'jobs/note'), '#!/bin/sh\necho "記録 $AZ_SCHEDULE$AZ_FLID"\n', { mode: 0o755 });
const { startBranchServer } = await import(pathToFileURL(join(release, 'dist/src/cli/demo/branch-server.js')));
const { port } = await startBranchServer({ folder: branch, user: 'branch', password: PASSWORD });
let cut = false;
const cutting = await relay(port, (host) => {
  if (cut || !existsSync(join(branch, 'KOBE1/DOUBT'))) return true;
  cut = true;
  host.destroy();
});
const silent = await relay(port, () => false);

const terminal = (id, at, more) => ({
  ...{ id, subscriber: id.slice(0, -1), retrySeconds: 0.2 },
  connection: {
    protocol: 'sftp',
    host: '127.0.0.1',
    port: at,
    user: 'branch',
    password: PASSWORD,
    root: `/${id}`,
    ...more,
  },
});
const site = {
  subscribers: [
    { code: 'OSAKA', name: '見本商事 大阪倉庫', kind: 'terminal' },
    { code: 'KOBE' },
    { code: 'NARA' },
    { code: 'PRN' },
  ],
  terminals: [
    terminal('OSAKA1', port, { stableSeconds: 0.1 }),
    terminal('KOBE1', cutting, { publish: 'direct' }),
    terminal('NARA1', silent, { timeoutSeconds: 600 }),
    { ...terminal('PRN1', port), printer: { language: 'text', paperCheck: 'always' } },
  ],
  files: [
    { id: 'HACYUF', name: '発注データ', keepDays: 7 },
    { id: 'ZAIKO', ordered: true },
    { id: 'KYUYO', restricted: true },
    { id: 'FURIKOMI', zengin: { format: 'transfer' } },
  ],
  reports: [{ id: 'SEIKYU', name: '請求書', columns: 80 }],
  triggers: [{ on: 'input', file: 'FURIKOMI', job: 'note' }],
  // Not enabled, since times would fall due while the home is stored.
  schedules: [{ id: 'NIGHTLY', cron: '0 2 * * *', days: 'business', enabled: false, run: ['job note'] }],
  virtualDrives: [{ drive: '+', type: 'PFS', folder: 'RECV' }],
  catalog: [{ direction: 'deliver', file: 'ZAIKO', params: 'DV=+ DSNM=ZAIKO.CSV OPMD=E', locked: ['DSNM'] }],
  users: [
    { name: 'osaka', role: 'terminal', terminal: 'OSAKA1', password: PASSWORD, rights: [{ file: 'KYUYO' }] },
    { name: 'keiri', role: 'operator', password: PASSWORD },
  ],
};
writeFileSync(join(work, 'site.json'), JSON.stringify(site));

const host = await serve();
await zashiki('apply site.json');
const tokens = {};
for (const [name, whose] of Object.entries({ job: '--role operator', pc: '--user osaka', agent: '--terminal KOBE1' }))
  tokens[name] = (await zashiki(`token create ${name} ${whose}`)).token;

await zashiki('fset INFILE=- FLID=HACYUF AKSCD=OSAKA --command-id orders-1', '発注,1\n');
await zashiki('send FLID=HACYUF AKSCD=OSAKA REQWRK=done.reqwrk OPT=(ACPT=J) WAIT=Y');
await zashiki('fset INFILE=- FLID=HACYUF AKSCD=OSAKA', '発注,2\n');
writeFileSync(join(branch, 'OSAKA1/JYUCHU'), Buffer.from('8ef3928d2c310d0a', 'hex'));
await zashiki('recv FLID=JYUCHU HKSCD=OSAKA OPT=(INIT) REQWRK=collected.reqwrk WAIT=Y');
await zashiki('fset INFILE=- FLID=BINARY AKSCD=AZSYSTEM OPT=(BIN)', Buffer.from([0, 1, 13, 10, 26, 255]));
await zashiki('fset INFILE=- FLID=PURGED AKSCD=AZSYSTEM', 'purged\n');
await zashiki('fget FLID=PURGED OUTFILE=out');
await zashiki('fdel FLID=PURGED WXKB=X');
for (const reuse of ['Y', 'N']) {
  const { entries } = await zashiki(`fset INFILE=- FLID=ERASED AKSCD=AZSYSTEM REUSE=${reuse}`, 'erased\n');
  await zashiki(`entry mark ${entries[0]} erased`);
}
await reaches('failed', await deliver('FLID=FAILED ATRMID=OSAKA1 OPMD=O', 'failed\n'));
await reaches('in-doubt', await deliver('FLID=DOUBT ATRMID=KOBE1 OPT=(RTMIN=5)', 'doubt\n'));
await reaches('waiting', await deliver('FLID=WAITING ATRMID=KOBE1 DSNM=DOUBT OPMD=E', 'waiting\n'));
await reaches('running', await deliver('FLID=RUNNING ATRMID=NARA1', 'running\n'));
// Held, so that a host on the stored home calls none of these ports.
for (const { id } of site.terminals.slice(0, -1)) await zashiki(`terminal hold ${id}`);
await zashiki(`request cancel ${await deliver('FLID=CANCEL ATRMID=OSAKA1', 'cancelled\n')}`);
for (const text of ['在庫,1\n', '在庫,2\n']) await zashiki('fset INFILE=- FLID=ZAIKO AKSCD=OSAKA', text);
await zashiki('outreq FUNC=SEND FLID=ZAIKO AKSCD=OSAKA REQWRK=open.reqwrk');

await reaches(
  'waiting',
  (await zashiki('lset INFILE=- LISTID=SEIKYU PRTID=PRN1 FORMAT=TEXT', '請求書\n\f合計 100\n')).requests[0],
);
await zashiki('terminal hold PRN1');
await zashiki('schedule run NIGHTLY');
const payment = [
  `12101234567890${'SAMPLE'.padEnd(40)}06150005${''.padEnd(15)}001${''.padEnd(15)}17654321`,
  `20001${''.padEnd(15)}001${''.padEnd(15)}000011234567${'MIHON'.padEnd(30)}00000001000${''.padEnd(20)}7`,
  '8000001000000000100',
  '9',
].map((record) => `${record.padEnd(120)}\r\n`);
// The second is held as a double.
for (let times = 0; times < 2; times++) await zashiki('fset INFILE=- FLID=FURIKOMI AKSCD=AZSYSTEM', payment.join(''));
await until(async () => (await get('firings'))[0]?.state === 'done');
await until(async () => (await get('alerts')).some(({ entry }) => entry));
const login = await call('session', {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ name: 'keiri', password: PASSWORD }),
});
const [cookie] = login.headers.get('set-cookie').split(';');

start('fset INFILE=- FLID=INCOMING AKSCD=AZSYSTEM').stdin.write('half\n'.repeat(20_000));
await until(async () => (await get('entries?fileId=INCOMING')).length > 0);
for (const child of children) child.kill('SIGKILL');
await once(host, 'close');
const killedAt = new Date().toISOString();

const snapshot = join(work, 'snapshot.sqlite');
new Sqlite(join(home, 'zashiki.sqlite')).prepare('VACUUM INTO ?').run(snapshot);
// The one edit, so that the session is still good whenever the test runs.
new Sqlite(snapshot).exec(`UPDATE sessions SET expires_at = ${Date.UTC(2200, 0)}`).close();
if (readFileSync(snapshot).includes(work)) throw new Error('The database names a folder of this machine.');
for (const name of ['token', 'secret.key', 'jobs', 'store/payloads'])
  cpSync(join(home, name), join(stored, 'home', name), { recursive: true });
writeFileSync(join(stored, 'home/zashiki.sqlite.gz'), gzipSync(readFileSync(snapshot), { level: 9 }));
for (const name of ['done', 'collected', 'open']) cpSync(join(work, `${name}.reqwrk`), join(stored, `${name}.reqwrk`));

// What the release itself answers on this home is what every later one must answer.
await serve();
const answers = {};
for (const path of ['site', 'tokens', 'terminals', 'audit', 'entries?all=true', 'requests'])
  answers[path] = await get(path);
for (const list of ['runs', 'firings', 'bank-files']) {
  answers[list] = await get(list);
  for (const { id } of answers[list]) answers[`${list}/${id}`] = await get(`${list}/${id}`);
}
answers.alerts = await get('alerts');
const purged = answers.audit.filter(({ action }) => action === 'entry.purged').map(({ target }) => target);
for (const id of [...answers['entries?all=true'].map(({ id }) => id), ...purged])
  answers[`entries/${id}`] = await get(`entries/${id}`);
for (const { id } of answers.requests) answers[`requests/${id}`] = await get(`requests/${id}`);
writeFileSync(
  join(stored, 'answers.json'),
  `${JSON.stringify({ password: PASSWORD, tokens, cookie, killedAt, answers }, null, 1)}\n`,
);
console.log(`Stored in ${stored}`);
process.exit();
