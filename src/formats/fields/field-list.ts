import { oneLine, UsageError } from '../../platform/errors.js';
import { binarySize, type Field, type Layout, MAX_DIGITS, MAX_FIELDS, MAX_RECORD_SIZE, packedSize } from './layout.js';

const NUMBER_TYPES = new Map<string, { kind: 'zoned' | 'packed' | 'binary'; signed: boolean }>([
  ['9', { kind: 'zoned', signed: false }],
  ['S9', { kind: 'zoned', signed: true }],
  ['C3', { kind: 'packed', signed: true }],
  ['U3', { kind: 'packed', signed: false }],
  ['C4', { kind: 'binary', signed: true }],
  ['U4', { kind: 'binary', signed: false }],
]);

const BETWEEN = /(?:[\s,;]|#.*)*/y;
const ITEM =
  /\(\s*(\w+)\s*,\s*(\d+)\s*,\s*(\d+)(?:\.(\d+))?\s*(?:,\s*(?:N?'((?:[^'\n]|'')*)'|N?"([^"\n]*)"|([^\s'"(),]+))\s*)?\)/iy;

/** Reads `(X,1,8,N'商品コード')(C3,9,7.2,N'単価')`: type, first byte, length or digits.decimals, heading. */
export function parseFieldList(text: string, smallestBinary: 1 | 2 = 2): Layout {
  const fields: Field[] = [];
  const names = new Set<string>();
  let at = 0;
  const fail = (problem: string): UsageError =>
    new UsageError(oneLine(`Field list, line ${text.slice(0, at).split('\n').length}: ${problem}.`));

  for (;;) {
    BETWEEN.lastIndex = at;
    at += BETWEEN.exec(text)![0].length;
    if (at >= text.length) break;
    ITEM.lastIndex = at;
    const item = ITEM.exec(text);
    if (!item) {
      const hint = /\bPIC(TURE)?\s/i.test(text) ? '. For a COBOL copybook, add FORMAT=COPY' : '';
      const found = text.slice(at, at + 30).split(/[\r\n]/)[0];
      throw fail(
        `"${found}" is not a field. Write (type,first byte,length,'heading'), as in (X,1,8,N'商品コード')${hint}`,
      );
    }
    const name = (item[5]?.replaceAll("''", "'") ?? item[6] ?? item[7]) || `FIELD${fields.length + 1}`;
    const field = toField(item, name, smallestBinary, (problem) => fail(`${item[0]} ${problem}`));
    if (names.has(name)) throw fail(`the heading ${name} is used twice. Give each field its own`);
    if (fields.length === MAX_FIELDS) throw fail(`there are more than ${MAX_FIELDS} fields. List fewer`);
    names.add(name);
    fields.push(field);
    at += item[0].length;
  }
  if (fields.length === 0) throw fail("there is no field. Write one, as in (X,1,8,N'商品コード')");
  refuseOverlap(fields);
  return { fields, fillers: [], size: Math.max(...fields.map((field) => field.offset + field.size)) };
}

function toField(item: string[], name: string, smallestBinary: 1 | 2, fail: (problem: string) => Error): Field {
  const type = item[1]!.toUpperCase();
  const offset = Number(item[2]) - 1;
  const length = Number(item[3]);
  const scale = Number(item[4] ?? 0);
  const digits = length + scale;
  if (offset < 0) throw fail('starts at byte 0. Count bytes from 1');
  if (digits === 0) throw fail('has no length. Give at least 1');

  let field: Field;
  const number = NUMBER_TYPES.get(type);
  if (number) {
    const most = number.kind === 'binary' ? 18 : MAX_DIGITS;
    if (digits > most) throw fail(`has too many digits. Give at most ${most}`);
    const size = { zoned: digits, packed: packedSize(digits), binary: binarySize(digits, smallestBinary) }[number.kind];
    field = { ...number, name, offset, size, digits, scale };
  } else if (type === 'X' || type === 'N') {
    if (item[4] !== undefined) throw fail('is text, which has no decimals. Use a numeric type, or remove them');
    field = { kind: type === 'X' ? 'text' : 'kanji', name, offset, size: type === 'X' ? length : length * 2 };
  } else {
    throw fail(`has an unknown type. Use one of X, N, ${[...NUMBER_TYPES.keys()].join(', ')}`);
  }
  if (offset + field.size > MAX_RECORD_SIZE) throw fail(`ends past byte ${MAX_RECORD_SIZE}. Shorten the record`);
  return field;
}

function refuseOverlap(fields: Field[]): void {
  const sorted = fields.toSorted((a, b) => a.offset - b.offset);
  sorted.slice(1).forEach((next, index) => {
    const { name, offset, size } = sorted[index]!;
    if (offset + size <= next.offset) return;
    throw new UsageError(
      oneLine(
        `Field list: ${name} takes bytes ${offset + 1}-${offset + size}, but ${next.name} starts at byte ${next.offset + 1}. Correct one; N counts characters of 2 bytes, and 7.2 is 9 digits.`,
      ),
    );
  });
}
