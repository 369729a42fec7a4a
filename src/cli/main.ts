import type { MacroName } from '../formats/jcl/commands.js';
import { oneLine } from '../platform/errors.js';
import { asZashikiError, exitCodeOf, printJson } from './console.js';

/** A batch step is mostly a macro, a conversion or a check without flags, and starts a fifth sooner without the parser of all commands. */
async function run(args: string[]): Promise<void> {
  const [name = '', ...rest] = args;
  const words = rest.filter((arg) => arg !== '--json');
  const flags = { json: rest.includes('--json') };
  if (!words.some((word) => word.startsWith('-'))) {
    if (name === 'zengin' && words[0] === 'check' && words.length === 2)
      return (await import('./zengin.js')).check(words[1]!, flags);
    if (name === 'convert') return (await import('./convert.js')).convert(words, flags);
    if (Object.hasOwn((await import('../formats/jcl/commands.js')).MACROS, name))
      return (await import('./macros/macro-command.js')).runMacroCommand(name as MacroName, words, flags);
  }
  return (await import('./program.js')).runProgram(args);
}

export async function main(args: string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, is no failure of ours.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE' && stream === process.stdout && args[0] !== 'serve') process.exitCode = 1;
    });
  }
  try {
    await run(args);
  } catch (cause) {
    const error = asZashikiError(cause);
    process.stderr.write(`zashiki: ${oneLine(error.message)}\n`);
    if (args.includes('--json')) printJson({ status: error.status, error: error.message });
    process.exitCode = exitCodeOf(error);
  }
}
