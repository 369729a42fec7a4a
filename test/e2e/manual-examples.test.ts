import { existsSync } from 'node:fs';
import iconv from 'iconv-lite';
import { beforeAll, describe, expect, it } from 'vitest';
import type { RunOptions } from '../support/host.js';
import { useOffice } from '../support/office.js';

// One test for each JCL example in chapter 5 of Azia'n Transfer's manual: the same shape, with other values.

const office = useOffice();
const sjis = (text: string) => iconv.encode(text, 'cp932');
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const exists = (name: string) => existsSync(office.host.path(name));
const recordHeader = (file: string, to: string, from: string) =>
  `\x1eX${file.padEnd(16)}${to.padEnd(16)}${from.padEnd(16)}${' '.repeat(9)}\x1e`;

/** Runs a deck, and waits for the transfers that it queued. */
async function run(deck: string, options?: RunOptions) {
  const result = await office.host.ok(`jcl ${office.host.write('deck.jcl', sjis(deck))}`, options);
  if (result.requests.length > 0)
    for (const request of await office.host.settled(...result.requests))
      expect(request.state, request.error!).toBe('done');
  return result;
}

const store = async (content: string | Buffer, command: object): Promise<string> =>
  (await office.host.store(content, command)).entries[0];

const COPYBOOK = `       01 SHOHIN.
           05 品番 PIC X(4).
           05 品名 PIC N(3).
           05 単価 PIC S9(3)V99 COMP-3.
`;
const ITEM = Buffer.concat([sjis('A001緑茶　'), hex('12 05 0C')]);

beforeAll(() =>
  office.host.apply({
    subscribers: ['NARA', 'KOBE', 'SAKAI', 'OTSU', 'KEIRI'].map((code) => ({ code })),
    terminals: [
      office.terminal('NARA1', 'NARA', { type: 'PFS', driveStyle: 'folder' }),
      ...['KOBE', 'SAKAI', 'OTSU'].map((code) => office.terminal(`${code}1`, code)),
    ],
    files: [{ id: 'C2', code: 'jips-e' }],
    virtualDrives: [
      { drive: '*', type: 'PFS', device: 'D', folder: 'box' },
      { drive: '*', type: 'UFS', folder: 'box' },
    ],
  }),
);

describe('common parameters', () => {
  it('takes ENV, and passes over RIN and RWK', async () => {
    const { host } = office;
    host.write('C1.DAT', 'a\n');
    await run(
      `¥AZFSET ENV=7 RIN=TUNING RWK=(NR.RWK SHARE=ALL) INFILE=C1.DAT FLID=C1 AKSCD=NARA;
       ¥INPUT TUNING LIST=YES;
       //ENDRIQSIN
       ¥ENDINPUT;`,
      { env: { ZASHIKI_HOME: host.path('elsewhere'), ZASHIKI_HOME_7: host.home } },
    );
    expect(await host.states('C1')).toEqual(['pending']);
  });

  it('stores through AZTXCVAP with a field list in the deck', async () => {
    office.host.write('C2.W01', hex('C1F0F0F1 5EB0 5EB0 40404040 00 00 12 05 0C'));
    await run(`¥AZFSET PLUGIN=AZTXCVAP PLUGOPT=(KANJI=KIKO,SEP=CSV,HEAD) PLUGPRM=FIELDS
        INFILE=(C2.W01 PUBLIC NORMAL=DELETE) FLID=C2 AKSCD=NARA DSNM=/K3/C2.TXT DV=A OPMD=C;
      ¥INPUT FIELDS LIST=YES;
      (X,1,4,N'品番')(N,5,2,N'品名')(C3,13,7.2,N'単価')
      ¥ENDINPUT;
      ¥AZOUTREQ FUNC=SEND AKSCD=NARA FLID=C2;`);
    expect(office.bytes('NARA1/A/K3/C2.TXT')).toEqual(sjis('品番,品名,単価\r\nA001,字字,120.50\r\n'));
    expect(exists('C2.W01')).toBe(false);
  });
});

describe('AZFSET', () => {
  it('stores a file for a subscriber', async () => {
    office.host.write('S1.W01', 'a\nb\n');
    await run('¥AZFSET\n INFILE=(S1.W01 PUBLIC NORMAL=DELETE) FLID=S1 AKSCD=KOBE\n ;');
    expect(await office.host.entries('S1')).toMatchObject([{ destination: 'KOBE', origin: 'AZSYSTEM', records: 2 }]);
    expect(exists('S1.W01')).toBe(false);
  });

  it('follows record headers, and falls back on the command', async () => {
    office.host.write('S2.ALL', `${recordHeader('S2', 'KOBE', 'KEIRI')}a\nplain\n`);
    await run('¥AZFSET HDKB=R INFILE=(S2.ALL PUBLIC NORMAL=DELETE) FLID=S2 AKSCD=KEIRI;');
    expect(await office.host.entries('S2')).toMatchObject([
      { destination: 'KOBE', origin: 'KEIRI', bytes: 2 },
      { destination: 'KEIRI', origin: 'AZSYSTEM', bytes: 6 },
    ]);
  });

  it('stores and delivers to a drive of a terminal', async () => {
    office.host.write('S3.W02', '注文書\n');
    await run('¥AZFSET OUTREQ=Y INFILE=(S3.W02 PUBLIC NORMAL=DELETE) FLID=S3 ATRMID=NARA1 DSNM=S3.TXT DV=B;');
    expect(office.bytes('NARA1/B/S3.TXT')).toEqual(sjis('注文書\r\n'));
    expect(await office.host.entries('S3')).toMatchObject([{ destination: 'NARA', state: 'done' }]);
  });

  it('answers the terminal that started the job, on a virtual drive', async () => {
    office.host.write('S4.W02', 'reply\n');
    await run(
      '¥AZFSET OUTREQ=Y INFILE=(S4.W02 PUBLIC NORMAL=DELETE) FLID=S4 HTRMID=%HTRMID ATRMID=ANY DSNM=S4.TXT DV=*;',
      { env: { AZ_HTRMID: 'NARA1' } },
    );
    expect(office.text('NARA1/D/box/S4.TXT')).toBe('reply\r\n');
  });

  it('makes SYLK from a copybook, under a unique name and with a notice', async () => {
    office.host.write('COPY.LIB/SHOHINCP', sjis(COPYBOOK));
    office.host.write('S5.W01', ITEM);
    await run(`¥AZFSET OUTREQ=Y KCNV=S PLUGIN=AZTXCVAP PLUGOPT=(TYPE=SYLK,HEAD,FORMAT=COPY)
      PLUGPRM2=(COPY.LIB SUBFILE=SHOHINCP SHARE=DIR) INFILE=(S5.W01 PUBLIC NORMAL=DELETE)
      FLID=S5 AKSCD=NARA ATRMID=NARA1 DSNM=/K3/???????.SLK DV=* OPMD=C OPT=(ACPT=E);`);
    const find = (shape: RegExp) => office.files('NARA1').find((name) => shape.test(name));
    const sheet = find(/^D\/box\/K3\/\w{7}\.SLK$/);
    expect(iconv.decode(office.bytes(`NARA1/${sheet}`), 'cp932')).toMatch(
      /^ID;.*K"単価".*K"緑茶".*K120\.50\r\nE\r\n$/s,
    );
    expect(office.text(`NARA1/${find(/^D\/box\/\w{8}\.INF$/)}`)).toContain(`${sheet},S5,NARA`);
  });

  it.each([
    ['S6', ''],
    ['S7', 'WAIT=YES'],
  ])('hands its entries to a later AZOUTREQ: %s %s', async (id, wait) => {
    await store('older\n', { fileId: id, destination: 'KOBE' });
    office.host.write('SHIP.WRK', 'AZ-HEADER AKSCD=KOBE\n神戸行き\nAZ-HEADER AKSCD=SAKAI\n堺行き\n');
    await run(`¥AZFSET OUTREQ=N KCNV=S INFILE=(SHIP.WRK PUBLIC) REQWRK=(REQ.${id} PUBLIC SIZE=2)
        FLID=${id} DV=* DSNM=${id}.TXT;
      ¥AZOUTREQ ${wait} REQWRK=(REQ.${id} PUBLIC NORMAL=DELETE);`);
    expect(office.text(`KOBE1/box/${id}.TXT`)).toBe('神戸行き\n');
    expect(office.text(`SAKAI1/box/${id}.TXT`)).toBe('堺行き\n');
    expect(await office.host.states(id)).toEqual(['pending', 'done', 'done']);
    expect([exists('SHIP.WRK'), exists(`REQ.${id}`)]).toEqual([true, false]);
  });
});

describe('AZFGET', () => {
  const outfile = (name: string, size: number) =>
    `OUTFILE=(${name} PUBLIC SIZE=4 INCRSZ=2 RECSIZE=${size} BLOCKSZ=4096 RECFORM=FB)`;

  it('extracts fixed records, also with header 1', async () => {
    for (const fileId of ['G1', 'G1', 'G2']) await store('ab\n', { fileId, destination: 'AZSYSTEM', origin: 'KOBE' });
    await run(`¥AZFGET ${outfile('G1.W01', 4)} FLID=G1;\n¥AZFGET ${outfile('G2.W01', 64)} FLID=G2 HDR1=YES;`);
    expect(office.host.read('G1.W01').toString()).toBe('ab  ab  ');
    expect(office.host.read('G2.W01').toString()).toBe(`${recordHeader('G2', 'AZSYSTEM', 'KOBE')}ab  `);
    expect(await office.host.states('G1')).toEqual(['done', 'done']);
  });

  it('extracts one origin on trial', async () => {
    for (const origin of ['KOBE', 'SAKAI']) await store(`${origin}\n`, { fileId: 'G3', destination: 'KEIRI', origin });
    await run(`¥AZFGET\n${outfile('G3.W01', 8)}\nFLID=G3 AKSCD=KEIRI HKSCD=SAKAI UPDATE=NO;`);
    expect(office.host.read('G3.W01').toString()).toBe('SAKAI   ');
    expect(await office.host.states('G3')).toEqual(['pending', 'pending']);
  });

  it("turns the job's own entry into fixed records", async () => {
    office.host.write('COPY.LIB/SHOHINCP', sjis(COPYBOOK));
    const command = { fileId: 'G4', destination: 'AZSYSTEM' };
    await store('other\n', command);
    const id = await store(sjis('品番,品名,単価\r\nA001,緑茶,120.5\r\n'), command);
    await run(
      `¥AZFGET PLUGIN=AZTXCVPA PLUGOPT=(HEAD,FORMAT=COPY) PLUGPRM2=(COPY.LIB SUBFILE=SHOHINCP SHARE=DIR)
         ${outfile('G4.W01', 16)} FMCD=%FMCD;`,
      { env: { AZ_FMCD: id } },
    );
    expect(office.host.read('G4.W01')).toEqual(Buffer.concat([ITEM, sjis('   ')]));
    expect(await office.host.states('G4')).toEqual(['pending', 'done']);
  });
});

describe('AZRECV', () => {
  it('collects from any terminal of a subscriber', async () => {
    office.put('NARA1/1/R1.TXT', sjis('受注\r\n'));
    await run('¥AZRECV HKSCD=NARA FLID=R1 DSNM=R1.TXT DV=1;');
    expect(await office.host.entries('R1')).toMatchObject([
      { destination: 'AZSYSTEM', origin: 'NARA', code: 'shift_jis', bytes: 6 },
    ]);
  });

  it('collects from a named terminal for another subscriber', async () => {
    office.put('NARA1/C/R2.TXT', 'a\r\n');
    await run('¥AZRECV HKSCD=NARA FLID=R2 AKSCD=KEIRI DSNM=R2.TXT DV=C RTRMID=NARA1;');
    expect(await office.host.entries('R2')).toMatchObject([{ destination: 'KEIRI', inputTerminal: 'NARA1' }]);
  });

  it('waits, and fails when the transfer does', async () => {
    const deck = '¥AZRECV WAIT=YES FLID=R3 AKSCD=AZSYSTEM HKSCD=KOBE RTRMID=KOBE1 DSNM=/UP/OUT/R3.TXT DV=C;';
    expect((await office.host.run(`jcl ${office.host.write('r3.jcl', deck)}`)).code).toBe(1);
    office.put('KOBE1/UP/OUT/R3.TXT', 'a\n');
    expect((await run(deck)).entries).toHaveLength(1);
  });

  it('goes on past a statement that cannot be issued', async () => {
    office.put('KOBE1/box/UP/R4.TXT', 'a\n');
    office.put('SAKAI1/PUB/R4B.TXT', 'b\n');
    const { status } = await run(`¥AZRECV REQERR=CONT PARFILE=LIST FLID=R4
        DSNM=/UP/R4.TXT DV=*;
      ¥INPUT LIST LIST=YES;
      //RECV HKSCD=KOBE RTRMID=KOBE1
      //RECV HKSCD=SAKAI RTRMID=SAKAI1
             DSNM=/PUB/R4B.TXT DV=C
      //RECV HKSCD=NOBODY RTRMID=OTSU1
      ¥ENDINPUT;`);
    expect(status).toBe('WARNING');
    expect((await office.host.entries('R4')).map((entry) => entry.origin).sort()).toEqual(['KOBE', 'SAKAI']);
  });

  it('hands what it collected to AZFGET', async () => {
    await store('older\n', { fileId: 'R5', destination: 'AZSYSTEM' });
    office.put('KOBE1/box/UP/R5.TXT', 'kobe\n');
    office.put('SAKAI1/PUB/R5B.TXT', 'sakai\n');
    await run(`¥AZRECV WAIT=YES
        PARFILE=LIST FLID=R5 DSNM=/UP/R5.TXT DV=*
        REQWRK=(REQ.R5 PUBLIC SIZE=1 INCRSZ=1);
      ¥INPUT LIST LIST=YES;
      //RECV HKSCD=KOBE RTRMID=KOBE1
      //RECV HKSCD=SAKAI RTRMID=SAKAI1 DSNM=/PUB/R5B.TXT DV=C
      ¥ENDINPUT
      ;
      ¥AZFGET REQWRK=(REQ.R5 PUBLIC NORMAL=DELETE)
        OUTFILE=(GOT.R5 PUBLIC SIZE=3 INCRSZ=1)
      ;`);
    expect(office.host.read('GOT.R5').toString().split('\n').sort()).toEqual(['', 'kobe', 'sakai']);
    expect(exists('REQ.R5')).toBe(false);
  });
});

describe('AZSEND', () => {
  it('delivers by a list of statements', async () => {
    for (const destination of ['KOBE', 'SAKAI', 'NARA']) await store(`${destination}\n`, { fileId: 'D1', destination });
    await run(`¥AZSEND REQERR=CONT PARFILE=LIST FLID=D1
        DSNM=/DOWN/D1.TXT DV=*;
      ¥INPUT LIST LIST=YES;
      //SEND AKSCD=KOBE RTRMID=KOBE1
      //SEND AKSCD=SAKAI RTRMID=SAKAI1
             DSNM=/PUB/D1/????????.TXT DV=C OPT=(ACPT=E)
      //SEND AKSCD=NARA RTRMID=NARA1
      ¥ENDINPUT;`);
    expect(office.text('KOBE1/box/DOWN/D1.TXT')).toBe('KOBE\n');
    expect(office.text('NARA1/D/box/DOWN/D1.TXT')).toBe('NARA\r\n');
    const files = office.files('SAKAI1');
    expect(office.text(`SAKAI1/${files.find((name) => /^PUB\/D1\/\w{8}\.TXT$/.test(name))}`)).toBe('SAKAI\n');
    expect(files.filter((name) => name.endsWith('.INF'))).toHaveLength(1);
  });

  it('delivers what is pending, then all of one origin again', async () => {
    for (const origin of ['KEIRI', 'KOBE']) await store(`${origin}\n`, { fileId: 'D2', destination: 'NARA', origin });
    await run('¥AZSEND AKSCD=NARA FLID=D2 DSNM=D2.TXT DV=1;');
    await run('¥AZSEND AKSCD=NARA FLID=D2 HKSCD=KOBE OMODE=A DSNM=D2.TXT DV=B RTRMID=NARA1;');
    expect(office.text('NARA1/1/D2.TXT')).toBe('KEIRI\r\nKOBE\r\n');
    expect(office.text('NARA1/B/D2.TXT')).toBe('KOBE\r\n');
  });

  it('takes along what an earlier run left', async () => {
    await store('left\n', { fileId: 'D3', destination: 'KOBE' });
    office.host.write('D3.WRK', '新しい品目\n');
    await run(`¥AZFSET OUTREQ=N KCNV=S INFILE=(D3.WRK) FLID=D3 AKSCD=KOBE ATRMID=KOBE1 ;
      ¥AZSEND FLID=D3 AKSCD=KOBE RTRMID=KOBE1 DV=C DSNM=/DB/IN/D3.TXT OPT=(RTMIN=20);`);
    expect(office.text('KOBE1/DB/IN/D3.TXT')).toBe('left\n新しい品目\n');
  });

  const send = (id: string, wait: string, work: string) =>
    `¥AZSEND FLID=${id} AKSCD=KOBE RTRMID=KOBE1 ${wait} DV=C DSNM=/DB/IN/${id}.TXT OPT=(ACPT=J) REQWRK=(REQ.${id} PUBLIC ${work});`;

  it('waits for the delivery and its notice', async () => {
    await store('a\n', { fileId: 'D4', destination: 'KOBE' });
    await office.host.ok(`jcl ${office.host.write('d4.jcl', send('D4', 'WAIT=YES', 'NORMAL=DELETE'))}`);
    expect(office.text('KOBE1/DB/IN/D4.TXT')).toBe('a\n');
    expect(office.text('KOBE1/box/D4.TXT.OK')).toContain('DB/IN/D4.TXT,D4,KOBE');
    expect(exists('REQ.D4')).toBe(false);
  });

  it('issues in one job and waits in another', async () => {
    await store('a\n', { fileId: 'D5', destination: 'KOBE' });
    const { requests } = await run(send('D5', '', 'SIZE=1'));
    expect(await run(send('D5', 'WAIT=YES', 'NORMAL=DELETE'))).toMatchObject({ status: 'DONE', requests });
    expect(office.text('KOBE1/DB/IN/D5.TXT')).toBe('a\n');
  });
});

describe('AZOUTREQ', () => {
  it('delivers each entry where AZFSET said, and then all of them again', async () => {
    for (const id of ['O1', 'O2'])
      await store(`${id}\n`, { fileId: id, terminal: 'OTSU1', remoteName: `${id}.TXT`, writeMode: 'create-or-append' });
    await run('¥AZOUTREQ FUNC=SEND AKSCD=OTSU WAIT=YES REQWRK=(OTSU.REQ PUBLIC SIZE=3 NORMAL=DELETE);');
    await run('¥AZOUTREQ FUNC=SEND AKSCD=OTSU OMODE=A;');
    expect([office.text('OTSU1/O1.TXT'), office.text('OTSU1/O2.TXT')]).toEqual(['O1\nO1\n', 'O2\nO2\n']);
  });
});

describe('AZFDEL', () => {
  const done = async (fileId: string) => {
    const id = await store('a\n', { fileId, destination: 'KEIRI' });
    await office.host.ok(`entry mark ${id} done`);
    return id;
  };

  it.each([
    ['P1', '¥AZFDEL;'],
    ['P2', '¥AZFDEL WXKB=X;'],
  ])('purges what is done: %s %s', async (fileId, deck) => {
    await done(fileId);
    await store('b\n', { fileId, destination: 'KEIRI' });
    await run(deck);
    expect(await office.host.states(fileId)).toEqual(['pending']);
  });

  it('purges one kind of one file by force', async () => {
    await store('a\n', { fileId: 'P3', destination: 'KEIRI' });
    await run('¥AZFDEL\nWXKB=W FLID=P3 MODE=FORCE;');
    expect(await office.host.states('P3')).toEqual(['pending']);
    await run('¥AZFDEL\nWXKB=X FLID=P3 MODE=FORCE;');
    expect(await office.host.states('P3')).toEqual([]);
  });

  it.each(['%FMCD', 'AZ_FMCD'])("purges the job's own entry as %s", async (word) => {
    const fileId = `P4${word.length}`;
    const [own, other] = [await done(fileId), await done(fileId)];
    await run(`¥AZFDEL\nFMCD=${word};`, { env: { AZ_FMCD: own } });
    expect(await office.host.entries(fileId)).toMatchObject([{ id: other }]);
  });
});
