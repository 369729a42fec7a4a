import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { siteSchema } from '../../../src/site/site.schema.js';
import { inUsersWords } from '../../../src/web/admin/form/problem-words.js';
import { merge, type Shape, toRecord } from '../../../src/web/admin/form/shape.js';
import { KINDS } from '../../../src/web/admin/kinds/all.js';
import type { Kind } from '../../../src/web/admin/kinds/kind.js';
import { parameterHelp } from '../../../src/web/admin/parameter-words.js';
import { excelRow } from '../../../src/web/kit/export-csv.js';
import { setTimeZone, startOfDay } from '../../../src/web/kit/format.js';

const sections = (z.toJSONSchema(siteSchema, { io: 'input' }) as Shape).properties!;
const partsOf = (shape: Shape): Shape[] =>
  (shape.anyOf ?? (shape.items ? [shape.items] : undefined))?.flatMap(partsOf) ?? [shape];

function fieldsOf(kind: Kind, shape: Shape, prefix = ''): [string, Shape][] {
  return partsOf(shape)
    .flatMap((part) => Object.entries(part.properties ?? {}))
    .flatMap(([name, inner]): [string, Shape][] => [
      [prefix + name, inner],
      ...(kind.fields[prefix + name]?.yaml ? [] : fieldsOf(kind, inner, `${prefix}${name}.`)),
    ]);
}

test('every section of the site file has a screen', () => {
  expect(new Set(Object.values(KINDS).map(({ section }) => section))).toEqual(new Set(Object.keys(sections)));
});

describe.each(Object.values(KINDS))('the form of $name', (kind) => {
  const fields = fieldsOf(kind, sections[kind.section]);

  test('has a label and help for each field of the schema, and for no other', () => {
    const described = Object.entries(kind.fields).filter(([, { label, help }]) => label && help);
    expect(described.map(([path]) => path).sort()).toEqual(fields.map(([path]) => path).sort());
    expect(Object.keys(kind.fields)).toEqual(expect.arrayContaining(kind.columns));
  });

  test('names exactly the choices of the schema', () => {
    const named = fields.filter(([path, shape]) => kind.fields[path]?.choices && partsOf(shape)[0].enum);
    expect(named.map(([path]) => [path, Object.keys(kind.fields[path].choices!).sort()])).toEqual(
      named.map(([path, shape]) => [path, partsOf(shape)[0].enum!.map(String).sort()]),
    );
  });
});

test.each(['deliver', 'collect'])('every parameter of a %s row is explained in Japanese', (direction) => {
  const lines = parameterHelp(direction);
  expect(lines.map(({ syntax }) => syntax)).toEqual(expect.arrayContaining(['DSNM=path', 'OPT=(BIN)']));
  expect(lines.filter(({ help }) => !/[ぁ-ん]/.test(help))).toEqual([]);
});

test('a CSV row keeps codes from being read as numbers, and text from being run', () => {
  expect(excelRow(['0012', '08-13', '120', 123456789012, null, '@SUM(A1)', 'a,"b"'])).toBe(
    `"=""0012""","=""08-13""",120,123456789012,,'@SUM(A1),"a,""b"""`,
  );
});

test('typed numbers become numbers, also in full width; codes and slips stay text', () => {
  const draft = {
    id: '007',
    name: undefined,
    retrySeconds: '１．５',
    connection: { port: '2 2', activePorts: ['1', 2] },
  };
  expect(toRecord(sections.terminals.items as Shape, draft)).toStrictEqual({
    id: '007',
    retrySeconds: 1.5,
    connection: { port: '2 2', activePorts: [1, 2] },
  });
});

test('a merge keeps both edits, and names the fields that both changed', () => {
  const base = { name: 'a', type: 'PFS', code: 'utf-8', connection: { host: 'h', port: 1, user: 'u' } };
  const mine = { name: 'mine', type: 'PFS', connection: { host: 'my', port: 2, user: 'u' } };
  const theirs = { name: 'a', type: 'UFS', code: 'utf-8', connection: { host: 'h', port: 3 } };
  expect(merge(base, mine, theirs)).toEqual({
    merged: { name: 'mine', type: 'UFS', connection: { host: 'my', port: 3 } },
    clashes: ['connection.port'],
  });
});

test("the schemas' usual complaints are put into Japanese, and any other is kept", () => {
  const { error } = siteSchema.safeParse({
    files: [{ id: '受注', priority: 9, keepDays: 'x', expiryDays: 1.5, unit: 'x', name: 'x'.repeat(201) }, {}],
    users: [{ name: 'a b', role: 'admin', password: 'short', allowFrom: ['x'] }],
    menus: [{ items: [] }],
    controlSequences: [{ id: 'A', hex: 'x' }, { id: 'B' }],
  });
  expect(error!.issues).toHaveLength(13);
  expect(error!.issues.map(({ message }) => inUsersWords(message)).filter((text) => !/[ぁ-ん]/.test(text))).toEqual([]);
  expect(inUsersWords('is odd')).toBe('is odd');
});

test.each([
  ['Asia/Tokyo', '2026-12-20', 0, '2026-12-19T15:00:00.000Z'],
  ['Asia/Tokyo', '2026-12-31', 1, '2026-12-31T15:00:00.000Z'],
  ['Australia/Sydney', '2026-10-04', 0, '2026-10-03T14:00:00.000Z'],
])("a day begins on the host's clock: %s %s +%d", (zone, day, later, start) => {
  setTimeZone(zone);
  expect(startOfDay(day, later)).toBe(start);
});
