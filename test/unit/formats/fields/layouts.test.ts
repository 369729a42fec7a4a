import { describe, expect, it } from 'vitest';
import { type CopybookOptions, parseCopybook } from '../../../../src/formats/fields/copybook/copybook.js';
import { parseFieldList } from '../../../../src/formats/fields/field-list.js';
import type { Layout } from '../../../../src/formats/fields/layout.js';

const outline = ({ fields }: Layout): string =>
  fields.map(({ name, kind, offset, size }) => `${name} ${kind} ${offset}+${size}`).join('; ');
const copy = (lines: string[], options?: CopybookOptions): string =>
  outline(parseCopybook(lines.join('\r\n'), options));

describe('field list', () => {
  it('counts N in characters, and digits before the point', () => {
    const layout = parseFieldList("(X,1,4,N'品番')(N,5,10,N'品名')\n# money\n(c3,25,7.2,'It''s') (S9,30,2)");
    expect(outline(layout)).toBe("品番 text 0+4; 品名 kanji 4+20; It's packed 24+5; FIELD4 zoned 29+2");
    expect(layout.size).toBe(31);
  });

  it.each([
    ['', 'there is no field'],
    ['(X,1,2)\n(Q,3,1)', 'line 2: (Q,3,1) has an unknown type'],
    ['(X,0,2)', 'Count bytes from 1'],
    ['(X,1,2.1)', 'no decimals'],
    ['(N,1,2,A)(X,3,1,B)', 'A takes bytes 1-4, but B starts at byte 3'],
    ['(X,1,1,A)(X,2,1,A)', 'used twice'],
    ['(X,1,99999999999)', 'ends past byte'],
    ['01 A PIC X.', 'add FORMAT=COPY'],
  ])('refuses %j', (text, message) => {
    expect(() => parseFieldList(text)).toThrow(message);
  });
});

describe('copybook', () => {
  it('reads fixed form with sequence numbers, comments, continuation and an identification area', () => {
    const lines = [
      "000100*   05 GONE PIC X. It's a comment",
      '000200 01  受注.'.padEnd(70) + 'JYUCHU01',
      '000300     05  得意先　PIC N(2).',
      "000400     05  FILLER PIC X(60) VALUE 'A. B",
      "000500-        'C'.",
      '000600     05  AMOUNT PICTURE IS S9(5)V99'.padEnd(72) + 'JYUCHU02',
      '000700         USAGE IS COMPUTATIONAL-3.',
      '000800         88  SMALL VALUES 1 THRU 9, 1.5.',
    ];
    expect(copy(lines)).toBe('得意先 kanji 0+4; AMOUNT packed 64+4');
    expect(parseCopybook(lines.join('\n')).fillers[0]?.fill).toEqual({ value: `${'A. B'.padEnd(33)}C` });
  });

  it.each([
    [['01 r. *> note', '  05 a pic xx. 05 b pic 9.']],
    [['    05 a pic xx.', '    05 b pic 9.']],
    [['* notes on the record', '       05 a pic xx.', '       05 b pic 9.']],
    [[`${'       05 a pic xx.'.padEnd(72)}05 b pic 9.`]],
    [['\t05 a pic xx.', '\t05 b pic 9.']],
    [['       01 r.', `${'         05 a'.padEnd(68)}pic x(2).`, '         05 b pic 9.']],
    [['       >>SOURCE FORMAT IS FREE', '01 r. 05 a pic xx.', '05 b pic 9.']],
  ])('reads free form %j', (lines) => {
    expect(copy(lines)).toBe('a text 0+2; b zoned 2+1');
  });

  it('expands nested OCCURS and passes USAGE and SIGN down', () => {
    const lines = [
      '01 R SIGN LEADING SEPARATE.',
      '05 G OCCURS 2 INDEXED BY I. 10 K PIC S9. 10 H COMP-3. 15 V PIC 9(3) OCCURS 2 TIMES.',
    ];
    expect(copy(lines)).toBe(
      'K(1) zoned 0+2; V(1,1) packed 2+2; V(1,2) packed 4+2; K(2) zoned 6+2; V(2,1) packed 8+2; V(2,2) packed 10+2',
    );
  });

  it('follows the first definition of an area, or the one that USE names', () => {
    const lines = ['01 R. 05 D PIC X(4).', '05 P REDEFINES D. 10 M PIC 99. 10 FILLER PIC X(3).', '05 Z PIC X.'];
    expect(copy(lines)).toBe('D text 0+4; Z text 5+1');
    expect(copy(lines, { use: ['p'] })).toBe('M zoned 0+2; Z text 5+1');
    expect(copy(lines, { use: ['P'], keepFillers: true })).toBe('M zoned 0+2; FILLER@3 text 2+3; Z text 5+1');
    expect(() => copy(lines, { use: ['Z'] })).toThrow('USE=Z is not a record or a REDEFINES');
  });

  it('asks which of several records is meant', () => {
    const lines = ['01 HEAD-REC PIC X.', '01 BODY-REC. 02 N PIC 9.'];
    expect(() => copy(lines)).toThrow('line 2: there are several records (HEAD-REC, BODY-REC)');
    expect(copy(lines, { use: ['BODY-REC'] })).toBe('N zoned 0+1');
  });

  it('qualifies names that occur twice', () => {
    expect(copy(['01 R. 02 A. 03 Y PIC 9. 02 B. 03 Y PIC 9. 03 M PIC 9.'])).toBe(
      'A.Y zoned 0+1; B.Y zoned 1+1; M zoned 2+1',
    );
  });

  it.each([
    ['05 A COMP-2.', 'COMP-2 is not supported'],
    ['05 A PIC S9(4) COMP SYNC.', 'SYNC is not supported'],
    ['05 A PIC X OCCURS 1 TO 5 DEPENDING ON N.', 'OCCURS DEPENDING ON is not supported'],
    ['05 A PIC X OCCURS 5 DEPENDING ON N.', 'OCCURS DEPENDING ON is not supported'],
    ['COPY OTHER.', 'COPY is not supported'],
    ['05 A PIC 9PP.', 'P scaling'],
    ['05 A PIC ZZ,ZZ9.99.', 'Write PIC X(9)'],
    ['05 A PIC X 05 B PIC X.', '"05" is not understood'],
    ['88 C VALUE 1 05 B PIC X.', 'no full stop'],
    ['05 A PIC X', 'no full stop'],
    ['05 A.', 'has no PIC'],
    ['05 A PIC X REDEFINES B.', 'does not follow'],
    ['05 A PIC X(999999999).', 'is longer than'],
    ['05 A OCCURS 9999. 10 B PIC X OCCURS 9999.', 'the record passes'],
    ["05 A PIC X VALUE 'B.", 'not closed'],
  ])('refuses %s with its line', (entry, message) => {
    const read = (): string => copy(['01 R.', entry]);
    expect(read).toThrow(message);
    expect(read).toThrow('Copybook, line 2: ');
  });
});
