import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MACROS } from '../../../../src/formats/jcl/commands.js';
import { parseAssignments } from '../../../../src/formats/jcl/syntax.js';
import { translate } from '../../../../src/formats/jcl/values.js';
import { expandJobValues, substitute, type Variables } from '../../../../src/formats/jcl/variables.js';
import { awkward, seeded } from './support.js';

const read = (text: string, values: Variables) =>
  translate(substitute(parseAssignments(text), values), MACROS.fset.parameters, 'parameter');

it('keeps any value one piece of text', () => {
  fc.assert(
    fc.property(awkward, (V) => {
      expect(read("COMN=%V FLNM='<%v> 1%%' INFILE=(%V SUBFILE=%V) PLUGPRM=%V PLUGOPT=K=%V", { V })).toEqual({
        comment: V,
        fileName: `<${V}> 1%`,
        inputFile: { path: V, member: V },
        pluginFile: { path: V },
        pluginOptions: { K: V },
      });
    }),
    seeded,
  );
});

it('fills a list that has no parentheses', () => {
  expect(read('OPT=BIN,RTMIN=%N', { N: '5' })).toEqual({ mode: 'binary', retryMinutes: 5 });
});

it('refuses a name without a value, and takes no attribute for an empty path', () => {
  expect(() => read('FLID=%F', {})).toThrow(/%F has no value/);
  expect(() => read('INFILE=(%F PUBLIC)', { F: '' })).toThrow(/names no file/);
});

it("expands a job's values in IDs only", () => {
  const given = parseAssignments('FLID=vflid AKSCD=WS:%HTRMID ATRMID=VTRMID FMCD=AZ_FMCD DSNM=VFLID');
  const values = expandJobValues(given, { AZ_FLID: 'F', AZ_HTRMID: 'T', AZ_FMCD: 'E' }).map(({ value }) => value);
  expect(values).toEqual(['F', 'WS:T', 'T', 'E', 'VFLID']);
  expect(() => expandJobValues(given, {})).toThrow(/AZ_FLID, which is not set/);
});
