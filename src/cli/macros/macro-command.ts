import type { MacroName } from '../../formats/jcl/commands.js';
import { printJson } from '../console.js';
import { assignmentsOf, COMMAND_LINE } from './invocation.js';
import { type MacroFlags, runMacro } from './run-macro.js';

/** A macro as a command of its own. */
export async function runMacroCommand(
  name: MacroName,
  args: string[],
  flags: MacroFlags & { csv?: boolean },
): Promise<void> {
  const assignments = assignmentsOf(flags.csv ? [...args, 'FORMAT=CSV'] : args);
  const { result, exit } = await runMacro(name, assignments, COMMAND_LINE, flags);
  if (flags.json) printJson(result);
  process.exitCode = exit;
}
