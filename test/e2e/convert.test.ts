import { readdirSync } from 'node:fs';
import iconv from 'iconv-lite';
import { afterAll, expect, it } from 'vitest';
import { Workspace } from '../support/host.js';

const place = new Workspace();
afterAll(() => place.close());
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

it.each([
  ['CODE=jips-e RECSIZE=7 OUTCODE=shift_jis NEWLINE=CRLF', 'C1 3F75 5EB0 3F76', '41 8E9A 0D0A'],
  ['CODE=euc-jp OUTCODE=ibm939 OLENG=6', '41 BBFA 0A', 'C1 0E 48F2 0F 40'],
  ['CODE=ibm930 BOM=Y', '0E 48F2 0F 25', 'EFBBBF E5AD97 0A'],
  ['CODE=sjis KCNV=A KIKO=N', '41 8E9A 0A', 'C1 5EB0 15'],
  ['CODE=sjis KCNV=N LENG=2', '41 8E9A 0D0A', '41 0A'],
  ['CODE=ebcdik OPT=BIN CCNV=Y', 'C1 F1', '41 31'],
  ['OPT=BIN CCNV=A', '41 31', 'C1 F1'],
  ['CODE=ebcdik OPT=BIN', 'C1 F1', 'C1 F1'],
  ['CODE=ebcdik OPT=LIBIN', '0001 C1 0002 F1F2', '41 0A 3132 0A'],
  ['OUTCODE=ebcdik OUTOPT=LIBIN', '41 0A 3132 0A', '0001 C1 0002 F1F2'],
  ['OPT=BIN DLENG=2 OUTOPT=LIBIN', '00 0A FF', '0002 000A 0001 FF'],
  ['OPT=LIBIN OUTOPT=LIBIN', '0001 FF', '0001 FF'],
])('%s', async (parameters, input, output) => {
  const outcome = await place.run(`convert INFILE=- OUTFILE=- ${parameters}`, { input: hex(input) });
  expect(outcome.bytes, outcome.stderr).toEqual(hex(output));
});

it.each([
  ['OPT=BIN OUTCODE=sjis', /not converted to shift_jis.*CODE=/],
  ['OPT=BIN CCNV=Y', /CCNV has nothing to map/],
  ['KCNV=S OUTCODE=utf-8', /disagree/],
])('refuses %s rather than copy the input', async (parameters, message) => {
  expect(await place.fails(2, `convert INFILE=- OUTFILE=- ${parameters}`, { input: 'a\n' })).toMatch(message);
});

it('turns host records into CSV by a field list, and back by a copybook', async () => {
  const records = hex('F0F0F1F2 5EB0 12 34 5D');
  place.write('items.dat', records);
  place.write('items.list', "(X,1,4,N'品番') (N,5,1,N'品名') (C3,7,3.2,N'単価')");
  place.write('items.cpy', '01 R.\n 05 品番 PIC X(4).\n 05 品名 PIC N.\n 05 単価 PIC S9(3)V99 COMP-3.\n');
  await place.ok(
    'convert INFILE=items.dat OUTFILE=items.csv CODE=jips-e OUTCODE=shift_jis PLUGIN=AZTXCVAP PLUGOPT=HEAD PLUGPRM=items.list',
  );
  expect(place.read('items.csv')).toEqual(iconv.encode('品番,品名,単価\n0012,字,-123.45\n', 'cp932'));
  await place.ok(
    'convert INFILE=items.csv OUTFILE=back.dat OUTCODE=jips-e PLUGIN=AZTXCVPA PLUGOPT=HEAD,FORMAT=COPY PLUGPRM2=items.cpy',
  );
  expect(place.read('back.dat')).toEqual(records);
});

it('names a bad digit, and leaves no output file', async () => {
  place.write('bad/in', hex('12 34 5D 12 A4 5D'));
  place.write('bad/list', "(C3,1,5,N'単価')");
  const line = 'convert INFILE=bad/in OUTFILE=bad/out CODE=jips-e PLUGIN=AZTXCVAP PLUGPRM=bad/list';
  expect(await place.fails(1, line)).toMatch(/record 2, field 単価 \(bytes 1-3\), hex 12 A4 5D/);
  expect(readdirSync(place.path('bad'))).toEqual(['in', 'list']);
});

it('does not delete its output when that is the input under another name', async () => {
  place.write('same', 'a\r\n');
  await place.ok('convert INFILE=(./same NORMAL=DELETE) OUTFILE=same');
  expect(place.read('same').toString()).toBe('a\n');
});
