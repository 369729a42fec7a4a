import { z } from 'zod';
import type { Form, Page } from '../../formats/report/page.js';
import type { Reader } from '../../formats/report/readers/reader.js';
import type { RenderContext, Rendered, Renderer } from '../../formats/report/renderers/renderer.js';
import { endOf, isHalfWidth } from '../../formats/report/runs.js';
import { InvalidFields } from '../../platform/problems.js';
import { blame } from '../step-output.js';
import type { EditPage } from './api.js';

// Site plugins are plain JavaScript, so nothing that the types promise is taken on trust.

const printsSchema = z.array(
  z.union([
    z.object({ move: z.enum(['page', 'header', 'footer']), text: z.string() }),
    z.object({ move: z.enum(['feed', 'line']), count: z.int().min(0), text: z.string() }),
  ]),
);

const runSchema = z
  .object({
    column: z.number().min(1).multipleOf(0.5),
    width: z.number().min(0),
    text: z.string().min(1),
    kanji: z.literal(true).optional(),
    size: z.enum(['normal', 'wide', 'tall', 'double']).optional(),
    points: z.int().min(1).max(99).optional(),
    rule: z.enum(['under', 'over']).optional(),
    raw: z.literal(true).optional(),
  })
  .refine(
    ({ text, kanji, raw }) => raw ?? (!/\p{Cc}/u.test(text) && [...text].every((one) => isHalfWidth(one) !== !!kanji)),
    'must hold only half-width or only full-width characters; make runs with context.runs()',
  );
const pagesSchema = z.array(
  z.object({
    number: z.int().default(0),
    lines: z.array(z.object({ line: z.int().min(1), record: z.int().optional(), runs: z.array(runSchema) })),
  }),
);

function blaming<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw blame(name, error);
  }
}

function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new TypeError(`what it returned is wrong (${InvalidFields.of(result.error.issues.slice(0, 1)).message})`);
}

function inOrder(page: Page, form: Form): Page {
  page.lines.sort((one, other) => one.line - other.line);
  for (const { line, runs } of page.lines) {
    runs.sort((one, other) => one.column - other.column);
    if (line > form.lines || runs.some((run) => !run.raw && endOf(run) > form.columns + 1))
      throw new TypeError(`it put text outside the form, on line ${line}`);
    if (runs.some((run, index) => index > 0 && run.column < endOf(runs[index - 1]!)))
      throw new TypeError(`it made runs overlap on line ${line}; to overprint, add a line of the same number`);
  }
  return page;
}

function rendered(value: unknown): Rendered {
  if (typeof value === 'string' || value instanceof Uint8Array) return value;
  throw new TypeError('it gave neither a Buffer nor a string');
}

export const guarded = {
  reader:
    (name: string, read: Reader): Reader =>
    (record, returned) =>
      blaming(name, () => checked(printsSchema, read(record, returned))),

  page:
    (name: string, edit: EditPage): EditPage =>
    (page, context) =>
      // Headers and footers share their runs from page to page.
      blaming(name, () =>
        checked(pagesSchema, edit(structuredClone(page), context)).map((one) => inOrder(one, context.form)),
      ),

  renderer:
    (name: string, open: (context: RenderContext) => Renderer) =>
    (context: RenderContext): Renderer =>
      blaming(name, () => {
        const renderer = open(context);
        return {
          ...(renderer.has && { has: (character) => blaming(name, () => renderer.has!(character)) }),
          closing: rendered(renderer.closing ?? ''),
          start: () => blaming(name, () => rendered(renderer.start())),
          sheet: (page, sheet) => blaming(name, () => rendered(renderer.sheet(page, sheet))),
          async end() {
            try {
              return rendered(await renderer.end());
            } catch (error) {
              throw blame(name, error);
            }
          },
        };
      }),
};
