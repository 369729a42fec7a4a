import { type MacroName, MACROS, RECV_STATEMENT, SEND_STATEMENT } from '../../formats/jcl/commands.js';
import { type FileSpec, fixedSize } from '../../formats/jcl/file-spec.js';
import { LISTING_PARAMETERS, type ListingType } from '../../formats/jcl/list-parameters.js';
import { parseStatements } from '../../formats/jcl/statements.js';
import { parseAssignments, unquote } from '../../formats/jcl/syntax.js';
import { type Fields, ignored, translate, within } from '../../formats/jcl/values.js';
import { expandJobValues } from '../../formats/jcl/variables.js';
import { UsageError } from '../../platform/errors.js';
import { InvalidFields } from '../../platform/problems.js';
import { suggestion } from '../../platform/suggest.js';
import { type Job, jobSchema } from '../fields.schema.js';
import type { StepDefinition } from './schedule.schema.js';

export interface CommandStep {
  macro: MacroName;
  args: string[];
  fields: Fields;
  files: FileSpec[];
}

/** Each command needs one parameter out of each of its groups. */
const NEEDS: Record<string, string[][] | undefined> = {
  fset: [['INFILE']],
  lset: [['INFILE']],
  list: [['TYPE']],
  fget: [['OUTFILE'], ['FLID', 'FMCD', 'REQWRK']],
  send: [
    ['FLID', 'PARFILE'],
    ['AKSCD', 'PARFILE'],
  ],
  recv: [
    ['FLID', 'PARFILE'],
    ['HKSCD', 'PARFILE'],
  ],
  outreq: [['AKSCD', 'FMCD', 'REQWRK']],
};

export const stepText = (step: StepDefinition): string =>
  typeof step === 'string' ? step : ['job', step.job, ...(step.args ?? [])].join(' ');

const isFile = (value: unknown): value is FileSpec => typeof value === 'object' && value !== null && 'path' in value;

function readCommand(macro: MacroName, text: string): CommandStep {
  const assignments = expandJobValues(parseAssignments(text), {});
  const fields = translate(assignments, MACROS[macro].parameters, `parameter of ${macro}`);
  const missing = NEEDS[macro]?.find((group) => !assignments.some(({ key }) => group.includes(key)));
  if (missing) throw new UsageError(`${macro} needs ${missing.join(' or ')}.`);
  if (!fields.pluginNames && (fields.pluginOptions ?? fields.pluginFile ?? fields.pluginFile2))
    throw new UsageError('PLUGOPT and PLUGPRM need PLUGIN.');
  if (macro === 'outreq' && !fields.print && (fields.firstPage ?? fields.copies) !== undefined)
    throw new UsageError('PAGE and COPYNO are for FUNC=PRINT.');
  if (macro === 'fdel' && fields.fileId !== undefined && fields.kind === undefined)
    throw new UsageError('FLID needs WXKB: X for data, W for reports.');
  for (const { key } of macro === 'list' ? assignments : []) {
    const type = fields.type as ListingType;
    if (!(key in LISTING_PARAMETERS[type]) && Object.values(LISTING_PARAMETERS).some((table) => key in table))
      throw new UsageError(`${key} is not for TYPE=${type}.`);
  }
  if (fields.environment !== undefined) throw new UsageError('A step works on this host. Leave ENV out, or use a job.');
  fixedSize((fields.inputFile ?? fields.outputFile) as FileSpec | undefined, fields);
  const args = assignments.map(({ key, value }) => (value === undefined ? key : `${key}=${value}`));
  return { macro, args, fields, files: Object.values(fields).filter(isFile) };
}

/** The statements of a `send` or `recv` step's PARFILE, over the step's own values. */
export function readStatements(step: CommandStep, text: string): { place: string; fields: Fields }[] {
  const [verb, table, party, parameter] =
    step.macro === 'send'
      ? (['SEND', SEND_STATEMENT, 'destination', 'AKSCD'] as const)
      : (['RECV', RECV_STATEMENT, 'origin', 'HKSCD'] as const);
  const parameters = { ...table, ...ignored('REQERR', 'WAIT', 'RRMD', 'TRNERR') };
  return parseStatements(text, verb, 'PARFILE').map(({ line, assignments }) => {
    const place = `PARFILE line ${line}`;
    const own = within(place, () => translate(expandJobValues(assignments, {}), parameters, `parameter of //${verb}`));
    const fields = { ...step.fields, ...own };
    if (!fields.fileId || !fields[party]) throw new UsageError(`${place}: //${verb} needs FLID and ${parameter}.`);
    return { place, fields };
  });
}

export const onlyIssues = (step: Job | CommandStep): boolean =>
  'macro' in step && ['send', 'recv', 'outreq'].includes(step.macro);

/** The same on every start of a run's step. */
export const stepIdOf = ({ commandId }: { commandId: string }): string => commandId.split('.')[0]!;

/** `send`, `AZSEND`, `¥AZSEND` and `zashiki send` are one command. */
function wordsOf(step: string): { name: string; rest: string } {
  const [, name = '', rest = ''] = /^(?:zashiki\s+|[¥￥\\]?az)?(\S*)\s*(.*)$/is.exec(step)!;
  return { name: name.toLowerCase(), rest };
}

/** Finds what is wrong with a step without the site and without data. */
export function readStep(step: StepDefinition): Job | CommandStep {
  if (typeof step !== 'string') return step;
  const { name, rest } = wordsOf(step);
  if (Object.hasOwn(MACROS, name)) return readCommand(name as MacroName, rest);
  if (name !== 'job') {
    const known = [...Object.keys(MACROS), 'job'];
    throw new UsageError(`"${name}" is not a step.${suggestion(name, known)} Use one of ${known.join(', ')}.`);
  }
  if (rest.split("'").length % 2 === 0) throw new UsageError('The step lacks its closing quote.');
  const [job = '', ...args] = (rest.match(/(?:'[^']*'|[^\s'])+/g) ?? []).map(unquote);
  const parsed = jobSchema.safeParse({ job, args });
  if (!parsed.success) throw InvalidFields.of(parsed.error.issues);
  return parsed.data;
}

export const isJob = (step: StepDefinition): boolean => typeof step !== 'string' || wordsOf(step).name === 'job';
