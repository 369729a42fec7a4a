import { commandsOf } from './commands.js';
import { type Language, LinePrinter } from './line-printer.js';
import type { RenderContext, Renderer } from './renderer.js';

export const PR201_COMMANDS = {
  reset: '1B 63 31',
  spacing6: '1B 41',
  spacing8: '1B 42',
  pageLength: '1B 76',
  kanjiPitch20: '1C 42',
  kanjiPitch15: '1C 41',
  ank: '1B 48',
  kanjiIn: '1B 4B',
  // There is no command for it: choosing a half-width pitch ends kanji.
  kanjiOut: '1B 48',
  position: '1B 46',
  normal: '1B 65 31 31',
  wide: '1B 65 31 32',
  tall: '1B 65 32 31',
  double: '1B 65 32 32',
  underOn: '1B 5F 31 1B 58',
  overOn: '1B 5F 32 1B 58',
  ruleOff: '1B 59',
  formFeed: '0C',
  finish: '',
};

/** NPDL extends PC-PR201. */
export const NPDL_COMMANDS = {
  ...PR201_COMMANDS,
  pageMode: '1C 64 32 34 30 2E',
  paper: '1C 66',
  kanjiSize: '1C 30 34 53',
  finish: '1B 63 31',
};

const USUAL_POINTS = 10.5;

const digits = (value: number, count: number): string => String(value).padStart(count, '0');

function languageOf(commands: typeof PR201_COMMANDS, { form, output }: RenderContext): Language {
  const kanjiFont = (width: number): string => (width === 2 ? commands.kanjiPitch20 : commands.kanjiPitch15);
  const spacing = form.linesPerInch === 6 ? commands.spacing6 : commands.spacing8;
  // The page length counts sixths of an inch, whatever the spacing.
  const sixths = Math.ceil((form.lines * 6) / form.linesPerInch);
  const pageLength = commands.pageLength && `${commands.pageLength}${digits(sixths, 2)}.`;
  return {
    ...commands,
    jis: 1978,
    tallFeed: 1,
    repositions: false,
    setup: spacing + pageLength + kanjiFont(form.kanjiWidth) + commands.ank,
    kanjiFont,
    position: (column) => commands.position + digits(((column - 1) * (output.positionDots ?? 160)) / 10, 4),
    size: (_, to) => commands[to],
    rule: (from, to) => (from ? commands.ruleOff : '') + (to ? commands[`${to}On`] : ''),
  };
}

export function pr201Renderer(context: RenderContext): Renderer {
  return new LinePrinter(languageOf(commandsOf(PR201_COMMANDS, context.output), context), context);
}

export function npdlRenderer(context: RenderContext): Renderer {
  const { paper, landscape } = context.output;
  const commands = commandsOf(NPDL_COMMANDS, context.output);
  const base = languageOf(commands, context);
  const sheet = (paper ?? landscape) && commands.paper && `${commands.paper}${landscape ? 'L' : 'P'}${paper ?? 'A4'}.`;
  const kanjiFont: Language['kanjiFont'] = (width, points, before) =>
    // The size follows the pitch, which brings a size of its own on some printers.
    base.kanjiFont(width, points, before) +
    ((points ?? before) && commands.kanjiSize ? commands.kanjiSize + digits((points ?? USUAL_POINTS) * 10, 3) : '');
  return new LinePrinter({ ...base, reset: commands.reset + commands.pageMode + (sheet || ''), kanjiFont }, context);
}
