import { describe, expect, it } from 'vitest';
import { type MacroName, MACROS } from '../../../../src/formats/jcl/commands.js';
import { fixedSize, parseFileSpec } from '../../../../src/formats/jcl/file-spec.js';
import { parseAssignments } from '../../../../src/formats/jcl/syntax.js';
import { translate } from '../../../../src/formats/jcl/values.js';

const read = (macro: MacroName, text: string) =>
  translate(parseAssignments(text), MACROS[macro].parameters, 'parameter');

describe('parameters', () => {
  it('takes short and long values in any case, and passes over those of ACOS', () => {
    expect(read('fset', 'flid=a1 outreq=yes PMD=o LENG=080 RWK=(X SHARE=ALL) PUBLIC OPT=bin,dleng=9')).toEqual({
      ...{ fileId: 'A1', deliver: true, creation: 'replace' },
      ...{ keepLength: 80, mode: 'binary', blockSize: 9 },
    });
  });

  it.each([
    ['FILD=A', /FILD is not a parameter.*FLID/],
    ['FLID=', /needs a value/],
    ['FLID=A FLID=B', /given twice/],
    ['ATRMID=A RTRMID=B', /disagree/],
    ['OPT=(BIN,TEXT)', /disagree/],
    ['OPT=(BIN=1)', /takes no value/],
    ['OPT=(RJE)', /Triggers/],
    ['OPT=(DLENG=80)', /OLENG/],
    ['PRTY=6', /PRTY: .*1 to 5/],
    ['PRTY=1.0', /whole number/],
    ['WAIT=MAYBE', /Use Y, YES, N, NO/],
  ])('refuses %s', (text, message) => expect(() => read('send', text)).toThrow(message));
});

describe('file descriptions', () => {
  it('reads a path or the JCL form', () => {
    expect(parseFileSpec('My file (1).txt')).toEqual({ path: 'My file (1).txt' });
    expect(parseFileSpec("('a b' PUBLIC subfile=Cp RECFORM=FB,RECSIZE=120 NORMAL=DELETE)")).toEqual({
      ...{ path: 'a b', member: 'Cp' },
      ...{ fixed: true, size: 120, deleteAfter: true },
    });
  });

  it.each(['()', "''", "('' PUBLIC)"])('refuses %s', (text) =>
    expect(() => parseFileSpec(text)).toThrow(/names no file/),
  );

  it('tells fixed records from the longest variable one', () => {
    expect(fixedSize(parseFileSpec('(a RECSIZE=9)'), {})).toBeUndefined();
    expect(fixedSize(parseFileSpec('(a RECSIZE=9)'), { fixed: true })).toBe(9);
    expect(fixedSize({ path: 'a' }, { size: 9 })).toBe(9);
    expect(fixedSize({ path: 'a' }, { size: 9, fixed: false })).toBeUndefined();
    expect(() => fixedSize({ path: 'a', size: 8 }, { size: 9 })).toThrow(/twice/);
    expect(() => fixedSize({ path: 'a', fixed: true }, {})).toThrow(/needs RECSIZE/);
  });
});
