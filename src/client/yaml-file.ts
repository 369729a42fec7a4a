import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import type { Variables } from '../formats/jcl/variables.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { InvalidFields, pathText, type Problem } from '../platform/problems.js';

/** A YAML file whose errors name a line and a field, and never quote a value. */
export class YamlFile {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    readonly path: string,
    text: string,
  ) {
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false, merge: true });
    const [error] = this.document.errors;
    // The parser's own message may quote the text, which may be a password.
    if (error)
      throw new UsageError(
        `${path} line ${this.lines.linePos(error.pos[0]).line}: ${yamlCause(error.code, text.includes('${'))}`,
      );
  }

  /** Fills in `${NAME}` and checks the result. `unknown` words the refusal of a field that the schema lacks. */
  read<T>(schema: z.ZodType<T>, environment: Variables, unknown: (key: string) => string): T {
    const filled = this.fillVariables(environment);
    // `code: 0010` is a text and `port: ${PORT}` a number; only the schema knows which.
    for (const issue of schema.safeParse(this.value()).error?.issues ?? []) {
      const node = this.document.getIn(issue.path, true);
      if (issue.code !== 'invalid_type' || !isScalar(node)) continue;
      if (issue.expected === 'string' && node.value !== null) node.value = node.source;
      else if (filled.has(node) && /^(true|false|\d+(\.\d+)?)$/.test(String(node.value)))
        node.value = JSON.parse(String(node.value));
    }
    const result = schema.safeParse(this.value());
    if (result.success) return result.data;
    throw this.locate(new InvalidFields(result.error.issues.flatMap((issue) => problemsOf(issue, unknown))));
  }

  problem(path: Problem['path'], message: string): UsageError {
    return this.locate(new InvalidFields([{ path, message }]));
  }

  /** Puts the file's name and lines to the problems that the schema or the host found. */
  locate({ problems }: InvalidFields): UsageError {
    return new UsageError(
      problems
        .map(
          ({ path, message }) =>
            `${this.path} line ${this.lineOf(path)}: ${path.length ? `${pathText(path)}: ` : ''}${message}`,
        )
        .join('; '),
    );
  }

  /** A key without a value counts as absent. */
  value(): object {
    try {
      const value = this.document.toJS({ maxAliasCount: 10_000 }) as unknown;
      return JSON.parse(JSON.stringify(value ?? {}, (_, item: unknown) => item ?? undefined)) as object;
    } catch (error) {
      throw new UsageError(`${this.path}: ${messageOf(error)}`);
    }
  }

  private fillVariables(environment: Variables): Set<unknown> {
    const filled = new Set<unknown>();
    visit(this.document, {
      Scalar: (key, node) => {
        if (key === 'key' || typeof node.value !== 'string' || !node.value.includes('${')) return;
        node.value = node.value.replace(/\$(\$?)\{(\w+)\}/g, (whole, escaped: string, name: string) => {
          const value = escaped ? whole.slice(1) : environment[name];
          if (value === undefined)
            throw new UsageError(
              `${this.path} line ${this.lines.linePos(node.range![0]).line}: the environment variable ${name} is not set.`,
            );
          return value;
        });
        filled.add(node);
      },
    });
    return filled;
  }

  /** The line of a field's key, or of the nearest record around it when the field is missing. */
  private lineOf(path: Problem['path']): number {
    for (let depth = path.length; depth > 0; depth--) {
      const parent = this.document.getIn(path.slice(0, depth - 1), true);
      const names = [path[depth - 1], `${path[depth - 1]}File`];
      const node = isMap(parent)
        ? parent.items.find(({ key }) => isScalar(key) && names.includes(key.value as string))?.key
        : this.document.getIn(path.slice(0, depth), true);
      if (isNode(node) && node.range) return this.lines.linePos(node.range[0]).line;
    }
    return 1;
  }
}

function yamlCause(code: string, hasVariables: boolean): string {
  const causes: Record<string, string> = {
    DUPLICATE_KEY: 'a key is given twice. Keep one.',
    TAB_AS_INDENT: 'YAML is indented with spaces, not tabs.',
    MULTIPLE_DOCS: 'the file holds more than one YAML document. Remove the --- line.',
  };
  const hint = hasVariables ? ' Between { and }, write "${NAME}" in quotes.' : '';
  return (
    causes[code] ??
    `this is not valid YAML (${code.toLowerCase().replaceAll('_', ' ')}). Check the indentation, quotes and brackets.${hint}`
  );
}

function problemsOf(issue: z.core.$ZodIssue, unknown: (key: string) => string): Problem[] {
  const path = issue.path as Problem['path'];
  if (issue.code !== 'unrecognized_keys') {
    return [{ path, message: issue.message.endsWith('received undefined') ? 'is needed' : issue.message }];
  }
  return issue.keys.map((key) => ({
    path: [...path, key],
    message: key.includes('\u3000') ? 'holds a full-width space. Use ordinary spaces' : unknown(key),
  }));
}
