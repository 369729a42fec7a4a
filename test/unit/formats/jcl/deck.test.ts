import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inputFor, parseDeck } from '../../../../src/formats/jcl/deck.js';
import { parseStatements } from '../../../../src/formats/jcl/statements.js';
import { UsageError } from '../../../../src/platform/errors.js';
import { awkward, quote, seeded } from './support.js';

describe('a deck', () => {
  it('means the same however it is laid out', () => {
    const gap = fc.constantFrom(' ', ',', '　', '\n', ',\n  ', "\n# it's; a remark\n");
    const step = fc.record({
      yen: fc.constantFrom('¥', '￥', '\\'),
      gap,
      comment: awkward,
      end: fc.constantFrom(';', '\n;\n', '; '),
    });
    fc.assert(
      fc.property(fc.array(step, { minLength: 1, maxLength: 4 }), (steps) => {
        const text = steps.map((s) => `${s.yen}azfset${s.gap}FLID=A${s.gap}COMN=${quote(s.comment)}${s.end}`).join('');
        expect(parseDeck(text, 'D').steps.map((s) => s.assignments.map(({ value }) => value))).toEqual(
          steps.map((s) => ['A', quote(s.comment)]),
        );
      }),
      seeded,
    );
  });

  it('is read or refused with a line, whatever it holds', () => {
    const unit = fc.constantFrom('¥AZFDEL ', '¥INPUT A;', '¥ENDINPUT', '¥RUN ', ';', '\n', "'", '(', '#', 'A=1');
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        try {
          return parseDeck(text, 'D').steps.length > 0;
        } catch (error) {
          return error instanceof UsageError && /line \d|holds no/.test(error.message);
        }
      }),
      seeded,
    );
  });

  it.each([
    ['¥AZFDEL\n¥AZFDEL;', /line 1: ¥AZFDEL lacks its closing semicolon/],
    ['¥AZFDEL;\nFLID=A;', /line 2: a statement must start/],
    ['¥AZFDEL;\n¥INPUT A;\ndata', /line 2: ¥INPUT has no ¥ENDINPUT/],
    ['¥INPUT LIST=YES;\n¥ENDINPUT;', /needs a name/],
    ['¥INPUT A; data\n¥ENDINPUT;', /next line/],
    ['¥JOB A;\n¥AZFDEL;\n¥ENDJOB;', /¥JOB \(line 1\), ¥ENDJOB \(line 3\)/],
    ['# nothing', /holds no/],
  ])('cannot be %j', (text, message) => expect(() => parseDeck(text, 'D')).toThrow(message));

  it('gives each step the input after it, else the last before', () => {
    const input = (text: string) => `¥INPUT P;\n${text}\n¥ENDINPUT;\n`;
    const deck = parseDeck(`¥AZSEND;\n${input('# one')}¥AZSEND;\n¥AZSEND;\n${input('¥AZFDEL;')}`, 'D');
    expect(deck.steps.map((step) => inputFor(deck, step, 'p')?.text)).toEqual(['# one\n', '# one\n', '¥AZFDEL;\n']);
  });
});

describe('a PARFILE', () => {
  it('has statements that run on to the next', () => {
    expect(parseStatements('//* remark\n//send A=1\n\n  B=2;\n//SEND A=3', 'SEND', 'P')).toMatchObject([
      { line: 2, assignments: [{ value: '1' }, { value: '2' }] },
      { line: 5, assignments: [{ value: '3' }] },
    ]);
  });

  it.each([
    ['//SEND A=1\n//RECV A=1', /line 2: a statement must start with \/\/SEND/],
    ['A=1', /line 1/],
    ["\n//SEND A='1", /line 2: .*closing quote/],
    ['', /holds no/],
  ])('cannot be %j', (text, message) => expect(() => parseStatements(text, 'SEND', 'P')).toThrow(message));
});
