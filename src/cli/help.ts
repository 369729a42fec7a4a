import type { Macro } from '../formats/jcl/commands.js';
import type { ParameterTable } from '../formats/jcl/values.js';

function lines(table: ParameterTable): string {
  return Object.entries(table)
    .filter(([, { help }]) => help !== '')
    .map(([name, { form, help }]) => `  ${(form ? `${name}=${form}` : name).padEnd(24)} ${help}`)
    .join('\n');
}

export function parameterHelp(name: string, { parameters, example }: Pick<Macro, 'parameters' | 'example'>): string {
  const options = parameters.OPT?.items;
  return [
    `\nParameters, in any letter case:\n${lines(parameters)}`,
    ...(options ? [`In OPT=(…):\n${lines(options)}`] : []),
    `Example:\n  zashiki ${name} ${example}`,
  ].join('\n\n');
}

export const EXIT_HELP = `
Exit codes:
  0  done, or a warning (EMPTY, UNUSED)    2  wrong parameters; nothing was changed
  1  the work failed                       3  the host cannot be reached, or refused the token`;
