import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { type Deck, type DeckStep, inputFor, parseDeck } from '../formats/jcl/deck.js';
import { toAssignment } from '../formats/jcl/syntax.js';
import { expandJobValues, substitute, type Variables } from '../formats/jcl/variables.js';
import { UsageError } from '../platform/errors.js';
import { print, printJson } from './console.js';
import { readDocument } from '../client/local-input.js';
import { withTemporaryFolder } from './local/temporary-folder.js';
import type { MacroResult, Source } from './macros/invocation.js';
import { statementsOf } from './macros/issue.js';
import { checkMacro, type MacroFlags, runMacro } from './macros/run-macro.js';

interface DeckFlags extends Pick<MacroFlags, 'json' | 'warnExit'> {
  check?: boolean;
  from?: number;
  dir?: string;
}

/** The command's NAME=VALUE, over the AZ_… values of a job's environment. */
function variablesOf(args: string[]): Variables {
  const values: Record<string, string | undefined> = {};
  for (const name of ['FLID', 'AKSCD', 'HKSCD', 'HTRMID', 'FMCD'])
    values[name] = process.env[`AZ_${name}`] || undefined;
  for (const { key, value } of args.map(toAssignment)) {
    if (value === undefined || !/^[A-Z]\w*$/.test(key)) throw new UsageError(`"${key}" is not NAME=VALUE.`);
    values[key] = value;
  }
  return values;
}

/** Checks every step before the first one runs, then stops at the first that fails. */
export async function runDeck(path: string, args: string[], flags: DeckFlags): Promise<void> {
  const deck = parseDeck(await readDocument('The deck', path), path);
  const variables = variablesOf(args);
  const { from = 1, dir = '.' } = flags;
  if (from > deck.steps.length)
    throw new UsageError(`--from ${from} is past the end: ${path} has ${deck.steps.length} steps.`);

  await withTemporaryFolder(async (folder) => {
    const inputPath = (line: number): string => join(folder, `input-at-line-${line}`);
    const sourceOf = (step: DeckStep): Source => ({
      expand: (assignments) => expandJobValues(substitute(assignments, variables), process.env),
      locate: (name) => {
        const input = inputFor(deck, step, name);
        return input ? inputPath(input.line) : resolve(dir, name);
      },
    });
    for (const input of deck.inputs) await writeFile(inputPath(input.line), input.text);
    await checkSteps(deck, path, sourceOf, folder, flags);

    const steps: (Partial<MacroResult> & { step: number; line: number; macro: string })[] = [];
    let status = flags.check ? 'CHECKED' : 'DONE';
    for (const [index, step] of [...deck.steps.entries()].slice(from - 1)) {
      const heading = { step: index + 1, line: step.line, macro: `AZ${step.macro.toUpperCase()}` };
      const { result, exit } = flags.check
        ? { result: { status }, exit: 0 }
        : await runMacro(step.macro, step.assignments, sourceOf(step), { json: flags.json });
      steps.push({ ...heading, ...result });
      if (flags.check && !flags.json) print(`step ${heading.step}, line ${heading.line}: ¥${heading.macro}`);
      if (exit !== 0) {
        process.stderr.write(
          `zashiki: Step ${heading.step} (line ${heading.line}) failed. Go on from it with --from ${heading.step}.\n`,
        );
        status = result.status;
        // Exit 2 promises that nothing was changed.
        process.exitCode = exit === 2 && steps.length > 1 ? 1 : exit;
        break;
      }
      if (!flags.check && result.status !== 'DONE') {
        status = 'WARNING';
        process.exitCode = flags.warnExit ?? 0;
      }
    }
    if (flags.json)
      printJson({
        status,
        entries: [...new Set(steps.flatMap((step) => step.entries ?? []))],
        requests: [...new Set(steps.flatMap((step) => step.requests ?? []))],
        steps,
      });
  });
}

async function checkSteps(
  deck: Deck,
  path: string,
  sourceOf: (step: DeckStep) => Source,
  inputFolder: string,
  { json }: DeckFlags,
): Promise<void> {
  for (const step of deck.steps) {
    try {
      const parameters = await checkMacro(step.macro, step.assignments, sourceOf(step));
      const { outputFile, workFile } = parameters.local;
      if ([outputFile, workFile].some((file) => file?.path.startsWith(inputFolder)))
        throw new UsageError(
          'OUTFILE or REQWRK names an ¥INPUT, which is gone when the deck ends. Rename one of them.',
        );
      if (json && outputFile?.path === '-' && step.macro !== 'list')
        throw new UsageError('OUTFILE=- and --json both need standard output. Name a file.');
      // A PARFILE outside the deck may be made by an earlier step.
      const inline = parameters.local.statementFile?.path.startsWith(inputFolder);
      if (inline && (step.macro === 'send' || step.macro === 'recv')) await statementsOf(step.macro, parameters);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${path} line ${step.line}: ${error.message}`) : error;
    }
  }
}
