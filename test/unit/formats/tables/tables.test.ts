import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { jsonLinesWriter, readJsonLines } from '../../../../src/formats/tables/json-lines.js';
import { readCsv } from '../../../../src/formats/tables/read-csv.js';
import { readSylk, sylkWriter } from '../../../../src/formats/tables/sylk.js';
import type { Row } from '../../../../src/formats/tables/table.js';
import { csvRow, csvWriter, safeCsvRow } from '../../../../src/formats/tables/write-csv.js';

const options = { label: 'IN', separator: ',' };

async function read(reader: typeof readCsv, text: string): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of reader(Readable.from(text.split('\n')), options)) rows.push(row);
  return rows;
}

describe('tables', () => {
  const columns = [{ name: 'a' }, { name: 'b' }];

  it.each([
    ['CSV', () => csvWriter(columns, {}), readCsv],
    ['SYLK', () => sylkWriter(columns), readSylk],
    ['JSON Lines', () => jsonLinesWriter(columns), readJsonLines],
  ] as const)('%s reads back what it wrote', async (_, newWriter, reader) => {
    const cell = fc
      .string({ unit: fc.constantFrom(...'a1 ,;"\'\\\t\n{:漢'), maxLength: 6 })
      .map((text) => text.trimEnd());
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(cell, cell)), async (rows) => {
        const writer = newWriter();
        const text = [...writer.start(false), ...rows.flatMap((row) => writer.row(row)), ...writer.end()].join('\n');
        expect((await read(reader, text)).map((row) => row.cells)).toEqual(rows);
      }),
      { seed: 4, numRuns: 300 },
    );
  });

  it('disarms formulas only when asked, and leaves numbers alone', () => {
    const cells = ['=1+1', '-5.5', '-A1', '@x', '＝1', 'a,b'];
    expect(safeCsvRow(cells)).toBe(`'=1+1,-5.5,'-A1,'@x,'＝1,"a,b"`);
    expect(csvRow(cells)).toBe('=1+1,-5.5,-A1,@x,＝1,"a,b"');
  });

  it('counts CSV lines through blank rows and line breaks in cells', async () => {
    const rows = await read(readCsv, 'sep=,\na,"x\ny"\n\n,\nb,1.2E+12\nc,"1.2E+12"');
    expect(rows).toEqual([
      { place: 'line 2', cells: ['a', 'x\ny'] },
      { place: 'line 6', cells: ['b', '1.2E+12'], rounded: 1 },
      { place: 'line 7', cells: ['c', '1.2E+12'] },
    ]);
  });

  it('reads cells of several lines wherever its batches end', async () => {
    const rows = Array.from({ length: 9000 }, (_, index) => [`${index}`, `漢\n"${'x'.repeat(index % 7)}\n`]);
    const result = await read(readCsv, rows.map((row) => csvRow(row)).join('\n'));
    expect(result.map((row) => row.cells)).toEqual(rows);
    expect(result.at(-1)?.place).toBe('line 26998');
  });

  it('reads SYLK in which format records move the position', async () => {
    const rows = await read(
      readSylk,
      'ID;PWXL;N;E\nP;PGeneral\nF;P0;Y2;X1\nC;K"a;;b"\nC;X3;K3;ERC[-1]+1\nC;Y3;X1;K1\nE',
    );
    expect(rows).toEqual([
      { place: 'row 2', cells: ['a;b', '', '3'] },
      { place: 'row 3', cells: ['1'] },
    ]);
  });

  it('keeps the digits of JSON numbers, and writes long ones as strings', async () => {
    expect((await read(readJsonLines, '{"a": 12345678901234567890.10, "b":null}'))[0]?.cells).toEqual([
      '12345678901234567890.10',
      '',
    ]);
    const writer = jsonLinesWriter([
      { name: 'a', digits: 15 },
      { name: 'b', digits: 16 },
    ]);
    expect(writer.row(['-1.50', '7'])).toEqual(['{"a":-1.50,"b":"7"}']);
  });

  it.each([
    ['a,b\nc,"d\ne,f', 'IN, line 2: a quote is never closed', readCsv],
    ['a,b\nc,d"e\nf,g', 'IN, line 2: a quote stands in the middle', readCsv],
    ['ID;P\nC;Y1;X1;K1', 'no end record', readSylk],
    ['ID;P\nE\nID;P\nE', 'line 3: there is more after the end', readSylk],
    ['ID;P\nC;Y2;X1;K1\nC;Y1;K1\nE', 'not in the order', readSylk],
    ['ID;P\nC;Y1;X1;K#N/A\nE', 'the error #N/A', readSylk],
    ['{"a":1}\n{"a":[1]}', 'line 2: "a" is not a string', readJsonLines],
    ['[1]', 'not a JSON object', readJsonLines],
  ])('refuses %j', async (text, message, reader) => {
    await expect(read(reader, text)).rejects.toThrow(message);
  });
});
