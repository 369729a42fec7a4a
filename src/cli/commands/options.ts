import { type Command, InvalidArgumentError } from 'commander';

export const COMMAND_ID_HELP = 'a command repeated with the same ID takes effect once';
export const CSV_HELP = 'print CSV that a spreadsheet opens safely';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export const sub = (parent: Command, usage: string, summary: string): Command =>
  parent.command(usage).description(summary).option('--json', 'print one JSON value');

export const withWarnExit = (command: Command): Command =>
  command.option('--warn-exit <code>', 'exit code for a warning (default 0)', wholeNumber(0, 255));
