import { isTall, isWide } from '../page.js';
import { commandsOf } from './commands.js';
import { LinePrinter } from './line-printer.js';
import type { RenderContext, Renderer } from './renderer.js';

export const ESCP_COMMANDS = {
  reset: '1B 40',
  spacing6: '1B 32',
  spacing8: '1B 30',
  pageLength: '1B 43',
  ank: '1B 78 01 1B 50 1B 52 08',
  // Katakana is the factory setting, and the value that selects it (03?) is not confirmed.
  katakana: '',
  kanjiPitch20: '1C 53 06 06',
  kanjiPitch15: '1C 53 00 03',
  kanjiIn: '1C 26',
  kanjiOut: '1C 2E',
  position: '1B 24',
  ankWideOn: '1B 57 01',
  ankWideOff: '1B 57 00',
  ankTallOn: '1B 77 01',
  ankTallOff: '1B 77 00',
  normal: '1C 21 00',
  wide: '1C 21 04',
  tall: '1C 21 08',
  double: '1C 21 0C',
  underOn: '1B 2D 01 1C 2D 01',
  underOff: '1B 2D 00 1C 2D 00',
  overOn: '1B 28 2D 03 00 01 03 01',
  overOff: '1B 28 2D 03 00 01 03 00',
  formFeed: '0C',
  finish: '',
};

export function escpRenderer(context: RenderContext): Renderer {
  const { form, output } = context;
  const commands = commandsOf(ESCP_COMMANDS, output);
  const kanjiFont = (width: number): string => (width === 2 ? commands.kanjiPitch20 : commands.kanjiPitch15);
  // The page length counts lines of the spacing in force, so the spacing comes first.
  const spacing = form.linesPerInch === 6 ? commands.spacing6 : commands.spacing8;
  const pageLength = commands.pageLength && commands.pageLength + String.fromCharCode(form.lines);
  return new LinePrinter(
    {
      ...commands,
      jis: 1983,
      tallFeed: 0,
      repositions: true,
      setup: spacing + pageLength + commands.ank + commands.katakana + kanjiFont(form.kanjiWidth),
      kanjiFont,
      position(column) {
        const dots = ((column - 1) * (output.positionDots ?? 60)) / 10;
        return commands.position + String.fromCharCode(dots & 0xff, dots >> 8);
      },
      size: (from, to) =>
        (isWide(from) === isWide(to) ? '' : isWide(to) ? commands.ankWideOn : commands.ankWideOff) +
        (isTall(from) === isTall(to) ? '' : isTall(to) ? commands.ankTallOn : commands.ankTallOff) +
        commands[to],
      rule: (from, to) => (from ? commands[`${from}Off`] : '') + (to ? commands[`${to}On`] : ''),
    },
    context,
  );
}
