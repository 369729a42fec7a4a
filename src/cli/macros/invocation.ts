import { join } from 'node:path';
import type { CommandResult } from '../../batch/command.schema.js';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import { type Assignment, toAssignment } from '../../formats/jcl/syntax.js';
import { type Fields, type ParameterTable, translate } from '../../formats/jcl/values.js';
import { expandJobValues } from '../../formats/jcl/variables.js';
import { UsageError } from '../../platform/errors.js';
import type { HostClient } from '../../client/host-client.js';
import type { Messages } from '../console.js';

const FILE_FIELDS = ['inputFile', 'outputFile', 'statementFile', 'workFile', 'pluginFile', 'pluginFile2'] as const;
const OTHER_FIELDS = [
  'pluginNames',
  'pluginOptions',
  'wait',
  'continueOnFailure',
  'messageLevel',
  'environment',
  'size',
  'fixed',
] as const;

/** The parameters that the CLI acts on itself. All others go to the host. */
export interface Local extends Partial<Record<(typeof FILE_FIELDS)[number], FileSpec>> {
  pluginNames?: string[];
  pluginOptions?: Record<string, string | true>;
  wait?: boolean;
  continueOnFailure?: boolean;
  messageLevel?: number;
  environment?: string;
  size?: number;
  fixed?: boolean;
  /** Set by `download`. */
  outputMode?: 'replace' | 'create' | 'append';
  keepIfEmpty?: boolean;
}

/** Where a command comes from: the command line, or a deck with its own variables and data sets. */
export interface Source {
  expand: (assignments: Assignment[]) => Assignment[];
  locate: (path: string) => string;
}

export const COMMAND_LINE: Source = {
  expand: (assignments) => expandJobValues(assignments, process.env),
  locate: (path) => path,
};

export interface Parameters {
  fields: Fields;
  local: Local;
  source: Source;
}

export interface Invocation extends Parameters {
  client: HostClient;
  messages: Messages;
  commandId: string;
  json: boolean;
}

export type MacroResult = Omit<CommandResult, 'status'> & { status: string; error?: string };

/** Each argument is one parameter, so a path may hold spaces. A list that the shell split at a space is joined again. */
export function assignmentsOf(args: string[]): Assignment[] {
  const words: string[] = [];
  for (const arg of args) {
    const last = words.at(-1);
    if (last !== undefined && /^\w+=\([^)]*$/.test(last)) words[words.length - 1] = `${last} ${arg}`;
    else words.push(arg);
  }
  return words.map(toAssignment);
}

export function readParameters(
  assignments: Assignment[],
  table: ParameterTable,
  name: string,
  source: Source,
): Parameters {
  const fields = translate(source.expand(assignments), table, `parameter of ${name}`);
  const local: Record<string, unknown> = {};
  for (const key of [...FILE_FIELDS, ...OTHER_FIELDS]) {
    local[key] = fields[key];
    delete fields[key];
  }
  for (const key of FILE_FIELDS) {
    const spec = local[key] as FileSpec | undefined;
    if (spec && spec.path !== '-')
      spec.path = spec.member ? join(source.locate(spec.path), spec.member) : source.locate(spec.path);
  }
  return { fields, local, source };
}

export function need<T>(value: T | undefined, parameter: string): T {
  if (value === undefined) throw new UsageError(`${parameter} is needed. See --help.`);
  return value;
}
