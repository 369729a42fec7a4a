import fc from 'fast-check';
import { expect, it } from 'vitest';
import { listItems, parseAssignments, splitWords, unquote } from '../../../../src/formats/jcl/syntax.js';
import {
  COLLECTION,
  COLLECTION_OPTIONS,
  DELIVERY,
  DELIVERY_OPTIONS,
} from '../../../../src/formats/jcl/transfer-parameters.js';
import { awkward, quote, seeded } from './support.js';

it('splits only outside quotes and parentheses, and folds keys but not values', () => {
  expect(parseAssignments("flid=a,,　IN=(x Y=(1,2))\tCOMN='b, )'")).toEqual([
    { key: 'FLID', value: 'a' },
    { key: 'IN', value: '(x Y=(1,2))' },
    { key: 'COMN', value: "'b, )'" },
  ]);
});

it.each([
  ["A='x", /closing quote/],
  ['A=(x', /closing parenthesis/],
  ['A=x)', /not opened/],
  ['('.repeat(9), /nest/],
])('refuses %s', (text, message) => expect(() => splitWords(text)).toThrow(message));

it.each([
  ['OPT=BIN,INIT,DONE=.ok DV=C', 'BIN,INIT,DONE=.ok'],
  ['PLUGIN=A,B DV=C', 'A,B'],
  ['PLUGOPT=HEAD,SAFE DV=C', 'HEAD,SAFE'],
])('reads the list of %s without parentheses', (text, value) => {
  expect(parseAssignments(text)).toMatchObject([{ value }, { key: 'DV' }]);
});

it('goes on with OPT for every option that has a value and is no parameter', () => {
  const own = Object.entries({ ...DELIVERY_OPTIONS, ...COLLECTION_OPTIONS }).filter(
    ([name, { form }]) => form !== '' && form !== '*' && !(name in { ...DELIVERY, ...COLLECTION }),
  );
  const text = `BIN,${own.map(([name]) => `${name}=1`).join(',')}`;
  expect(text).toContain('RTMIN');
  expect(parseAssignments(`OPT=${text}`)).toEqual([{ key: 'OPT', value: text }]);
});

it('gives back any quoted texts', () => {
  expect(unquote("N'名称'")).toBe('名称');
  fc.assert(
    fc.property(fc.array(awkward), (texts) => {
      expect(listItems(`(${texts.map(quote).join(',')})`).map(unquote)).toEqual(texts);
    }),
    seeded,
  );
});
