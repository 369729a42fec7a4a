import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { UsageError } from '../platform/errors.js';
import { pathText, type Problem } from '../platform/problems.js';

/** A YAML file whose errors name a line and a field, and never quote a value. */
export class YamlFile {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    private readonly name: string,
    text: string,
  ) {
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false });
    const [error] = this.document.errors;
    if (!error) return;
    const cause = error.code.toLowerCase().replaceAll('_', ' ');
    throw this.at(error.pos[0], `this is not valid YAML (${cause}). Check the indentation, quotes and brackets.`);
  }

  read<T>(schema: z.ZodType<T>, environment: NodeJS.ProcessEnv): T {
    this.fillVariables(environment);
    // `origin: 0010` is a text; only the schema knows that.
    for (const issue of schema.safeParse(this.document.toJS()).error?.issues ?? []) {
      const node = this.document.getIn(issue.path, true);
      if (issue.code === 'invalid_type' && issue.expected === 'string' && isScalar(node) && node.value !== null)
        node.value = node.source;
    }
    const result = schema.safeParse(this.document.toJS() ?? {});
    if (result.success) return result.data;
    const issue = result.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? result.error.issues[0]!;
    const path = issue.path as Problem['path'];
    if (issue.code === 'unrecognized_keys')
      throw this.problem([...path, issue.keys[0]!], 'is not a known field. See docs/agent.md.');
    throw this.problem(path, issue.message.endsWith('received undefined') ? 'is needed.' : issue.message);
  }

  problem(path: Problem['path'], message: string): UsageError {
    return this.at(this.offsetOf(path), path.length > 0 ? `${pathText(path)}: ${message}` : message);
  }

  private at(offset: number, message: string): UsageError {
    return new UsageError(`${this.name} line ${Math.max(this.lines.linePos(offset).line, 1)}: ${message}`);
  }

  private offsetOf(path: Problem['path']): number {
    if (path.length === 0) return 0;
    const parent = this.document.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
      : this.document.getIn(path, true);
    return isNode(node) && node.range ? node.range[0] : this.offsetOf(path.slice(0, -1));
  }

  private fillVariables(environment: NodeJS.ProcessEnv): void {
    visit(this.document, {
      Scalar: (key, node) => {
        if (key === 'key' || typeof node.value !== 'string') return;
        node.value = node.value.replace(/\$(\$?)\{(\w+)\}/g, (whole, escaped: string, name: string) => {
          const value = escaped ? whole.slice(1) : environment[name];
          if (value === undefined) throw this.at(node.range![0], `the environment variable ${name} is not set.`);
          return value;
        });
      },
    });
  }
}
