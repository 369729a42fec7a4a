import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { constants, copyFile, mkdir, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeText, encodeText } from '../../formats/text/text.js';
import { ZashikiError } from '../../platform/errors.js';
import { print } from '../console.js';
import { withTemporaryFolder } from '../local/temporary-folder.js';
import { startBranchServer } from './branch-server.js';
import { startPrinter } from './printer.js';

const COMMAND = fileURLToPath(new URL('../bin/zashiki.js', import.meta.url));
const INVOICE = new URL('../../../../config/reports/invoice.ssf', import.meta.url);
const PDF_NAME = 'zashiki-demo-invoice.pdf';
const ORDERS = '伝票番号,取引先,品名,数量\n10001,㈱サンプル商事,ｺﾋﾟｰﾖｳｼ A4,120\n10002,髙原見本店,封筒 ①～③号,500\n';
const REPLY = '伝票番号,回答,納期\n10001,受注しました,12月22日\n10002,一部欠品 ﾉｺﾘ200,12月25日\n';

const siteFile = (port: number, printerPort: number): string => `subscribers:
  - { code: EIGYO01, name: 第一営業部, kind: terminal }
terminals:
  - id: KOYAMA
    subscriber: EIGYO01
    connection: { protocol: sftp, host: 127.0.0.1, port: ${port}, user: branch, password: "\${BRANCH_PASSWORD}", stableSeconds: 0.3 }
  - id: WP5405
    subscriber: EIGYO01
    printer: { language: escp }
    connection: { protocol: raw, host: 127.0.0.1, port: ${printerPort} }
reports:
  - { id: SEIKYU, name: 請求書, columns: 80, editMode: F }
`;

const heading = (text: string): void => print(`\n== ${text}`);
const show = (text: string): void => print(text.trimEnd().replaceAll('\r', '').replace(/^/gm, '   | '));

const hexStart = (bytes: Buffer): string => `${bytes.subarray(0, 9).toString('hex').replace(/../g, '$& ')}…`;

/** Copies the PDF to the current folder, or to a new temporary one if the name is taken or that cannot be written. */
async function keep(pdf: string): Promise<string> {
  const copyTo = (folder: string): Promise<string> =>
    copyFile(pdf, join(folder, PDF_NAME), constants.COPYFILE_EXCL).then(() => join(folder, PDF_NAME));
  return copyTo(process.cwd()).catch(async () => copyTo(await mkdtemp(join(tmpdir(), 'zashiki-'))));
}

function expectSame(what: string, found: string, wanted: string): void {
  if (found !== wanted) throw new ZashikiError('failed', `The demo failed: ${what} is not what was sent.`);
}

/** Runs the real commands against a real host and a small SFTP server, all on loopback. */
export function demo(): Promise<void> {
  return withTemporaryFolder(async (folder) => {
    const branch = join(folder, 'branch');
    await mkdir(join(branch, 'out'), { recursive: true });
    const password = randomUUID();
    // The user's own settings must not lead the demo to a real host.
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ZASHIKI_'));
    const env = {
      ...Object.fromEntries(inherited),
      ZASHIKI_HOME: join(folder, 'home'),
      ZASHIKI_PORT: '0',
      BRANCH_PASSWORD: password,
    };
    const start = (args: string[], output: 'pipe' | 'inherit'): ChildProcess =>
      spawn(process.execPath, [COMMAND, ...args], { cwd: folder, env, stdio: ['ignore', output, 'inherit'] });
    const zashiki = async (line: string): Promise<void> => {
      print(`$ zashiki ${line}`);
      const [code] = (await once(start(line.split(' '), 'inherit'), 'exit')) as [number | null];
      if (code !== 0) throw new ZashikiError('failed', `The demo failed: the last command ended with ${code}.`);
    };

    heading('1. Start a host, and an SFTP server and a printer that play the branch');
    const server = await startBranchServer({ folder: branch, user: 'branch', password });
    const printer = await startPrinter();
    print('$ zashiki serve &');
    const host = start(['serve'], 'pipe');
    const ended = once(host, 'exit');
    try {
      await Promise.race([once(host.stdout!, 'data'), ended]);
      host.stdout!.resume();

      heading('2. Describe the branch in a site file');
      await writeFile(join(folder, 'site.yaml'), siteFile(server.port, printer.port));
      show(siteFile(server.port, printer.port));
      await zashiki('apply site.yaml');

      heading('3. A batch job stores an order file (UTF-8, LF)');
      await writeFile(join(folder, 'orders.csv'), ORDERS);
      show(ORDERS);
      await zashiki('fset INFILE=orders.csv FLID=HACYUF AKSCD=EIGYO01');

      heading('4. Deliver it: it arrives as Shift_JIS with CRLF');
      await zashiki('send FLID=HACYUF AKSCD=EIGYO01 DSNM=in/HACYUF.CSV WAIT=YES');
      const arrived = await readFile(join(branch, 'in', 'HACYUF.CSV'));
      print(`   in/HACYUF.CSV at the branch: ${hexStart(arrived)}`);
      show(decodeText(arrived, 'shift_jis'));
      expectSame('the delivered file', decodeText(arrived, 'shift_jis'), ORDERS.replaceAll('\n', '\r\n'));

      heading('5. The branch answers in Shift_JIS; collect the reply and delete it there');
      await writeFile(join(branch, 'out', 'KAITOU.CSV'), encodeText(REPLY.replaceAll('\n', '\r\n'), 'shift_jis'));
      await zashiki('recv FLID=KAITOU HKSCD=EIGYO01 DSNM=out/KAITOU.CSV OPT=INIT WAIT=YES');

      heading('6. A batch job extracts it (UTF-8, LF)');
      await zashiki('fget FLID=KAITOU OUTFILE=reply.csv');
      const reply = await readFile(join(folder, 'reply.csv'), 'utf8');
      show(reply);
      expectSame('the extracted reply', reply, REPLY);

      heading('7. A batch job stores an invoice (SSF), and the printer gets it as ESC/P');
      await copyFile(INVOICE, join(folder, 'invoice.ssf'));
      await zashiki('lset INFILE=invoice.ssf LISTID=SEIKYU PRTID=WP5405 WAIT=YES');
      const job = printer.received();
      print(`   ${job.length} bytes at the printer: ${hexStart(job)}`);
      if (!job.includes('INV-2026-0412'))
        throw new ZashikiError('failed', 'The demo failed: the invoice was not printed.');

      heading('8. The same report as a PDF');
      await zashiki('fget WXKB=W FLID=SEIKYU AKSCD=EIGYO01 FORCE=Y GMODE=ALL OPT=XSM=P OUTFILE=invoice.pdf');
      print(`   It is left at ${await keep(join(folder, 'invoice.pdf'))}`);

      heading('9. What the host has on record');
      await zashiki('entries');
      await zashiki('requests');
      print('\nBoth files made the trip unchanged.');
      if (process.stdout.isTTY) await (await import('../demo-ui/show-ui.js')).showUi(folder, env.ZASHIKI_HOME, ended);
      print('The temporary home is now removed.');
    } finally {
      host.kill();
      await ended;
      await server.close();
      printer.close();
    }
  });
}
