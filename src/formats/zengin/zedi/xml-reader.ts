import sax from 'sax';
import { DataError, oneLine } from '../../../platform/errors.js';

export const MAX_DEPTH = 40;
/** What is held at once: one payment or entry, and the headers around it. */
export const MAX_HELD_CHARACTERS = 1024 * 1024;
const COST_OF_ELEMENT = 16;
/** Stands around the input, because a ZEDI file is several documents in a row. */
const WRAPPER = 'zashiki-input';

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  line: number;
  attributes: Record<string, string>;
  text: string;
  children: XmlElement[];
  parent?: XmlElement;
  /** How many of the parent's `children` come before it. */
  index: number;
}

export class XmlError extends DataError {
  constructor(
    readonly line: number,
    /** The cause and the remedy, without the place. */
    readonly problem: string,
  ) {
    super(oneLine(`line ${line}: ${problem}`));
  }
}

const NO_DTD = 'DTDs and entity declarations are not read. Remove the declaration; a ZEDI file needs none.';

/**
 * Reads any number of documents in a row. Each root, and each element with one of the `streamed` names, is handed out
 * when it closes and is then forgotten: its parent does not list it.
 */
export class XmlReader {
  private readonly parser = sax.parser(true);
  private readonly open: { element: XmlElement; heldBefore: number }[] = [];
  private closed: XmlElement[] = [];
  private held = 0;
  private heldOutsideTag = 0;

  constructor(private readonly streamed: readonly string[] = []) {
    const { parser } = this;
    parser.ENTITIES = Object.assign(Object.create(null) as object, {
      amp: '&',
      lt: '<',
      gt: '>',
      quot: '"',
      apos: "'",
    });
    parser.write(`<${WRAPPER}>`);
    parser.onopentagstart = ({ name }) => {
      this.heldOutsideTag = this.held;
      this.hold(name.length + COST_OF_ELEMENT);
    };
    parser.onattribute = ({ name, value }) => this.hold(name.length + value.length + COST_OF_ELEMENT);
    parser.onopentag = (tag) => this.opened(tag as sax.Tag);
    parser.onclosetag = () => this.close();
    parser.ontext = parser.oncdata = (text) => this.addText(text);
    parser.onsgmldeclaration = () => this.fail(NO_DTD);
    parser.onerror = ({ message }) =>
      this.fail(
        /doctype/i.test(message)
          ? NO_DTD
          : `the XML is not well-formed (${message.split('\n')[0]!.replace(/\.$/, '')}). Export the file again.`,
      );
  }

  get line(): number {
    return this.parser.line + 1;
  }

  /** The elements that this text closes. Those before a fault are handed out first. */
  *write(text: string): Generator<XmlElement> {
    try {
      this.parser.write(text);
    } finally {
      const { closed } = this;
      this.closed = [];
      yield* closed;
    }
  }

  end(): void {
    const unclosed = this.open.at(-1)?.element;
    if (unclosed) this.fail(`the file ends inside <${unclosed.name}> of line ${unclosed.line}. Is it complete?`);
    this.parser.onclosetag = () => undefined;
    this.parser.write(`</${WRAPPER}>`).close();
  }

  private opened({ name, attributes }: sax.Tag): void {
    if (this.open.length >= MAX_DEPTH) this.fail(`elements nest deeper than ${MAX_DEPTH}. Is it the right file?`);
    const parent = this.open.at(-1)?.element;
    const element = {
      name: name.slice(name.indexOf(':') + 1),
      line: this.line,
      attributes,
      text: '',
      children: [],
      parent,
      index: parent?.children.length ?? 0,
    };
    this.open.push({ element, heldBefore: this.heldOutsideTag });
  }

  private close(): void {
    const { element, heldBefore } = this.open.pop() ?? this.fail('a tag is closed that was never opened.');
    if (element.parent && !this.streamed.includes(element.name)) {
      element.parent.children.push(element);
    } else {
      this.held = heldBefore;
      this.closed.push(element);
    }
  }

  private addText(text: string): void {
    const element = this.open.at(-1)?.element;
    if (!element) {
      // Each document may have its own byte-order mark, and the file an end mark.
      if (text.replaceAll('\x1a', '').trim() !== '') this.fail('there is text outside the XML document. Remove it.');
    } else if (!(text.includes('\n') && text.trim() === '') && !(element.children.length > 0 && text.trim() === '')) {
      this.hold(text.length);
      element.text += text;
    }
  }

  private hold(characters: number): void {
    this.held += characters;
    if (this.held > MAX_HELD_CHARACTERS)
      this.fail(`one payment, entry or header passes ${MAX_HELD_CHARACTERS} characters. Is it the right file?`);
  }

  private fail(problem: string): never {
    throw new XmlError(this.line, problem);
  }
}

/** The roots of a small text. */
export function parseXml(text: string): XmlElement[] {
  const reader = new XmlReader();
  const roots = [...reader.write(text)];
  reader.end();
  return roots;
}

/** Paths are constants of the readers, so this stays small. */
const steps = new Map<string, string[]>();

function stepsOf(path: string): string[] {
  let names = steps.get(path);
  if (!names) steps.set(path, (names = path.split('/')));
  return names;
}

/** The elements at a path such as `Cdtr/Id/OrgId/Othr`. */
export function findAll(element: XmlElement | undefined, path: string): XmlElement[] {
  let found = element ? [element] : [];
  for (const name of stepsOf(path)) {
    if (found.length === 0) break;
    const next: XmlElement[] = [];
    for (const { children } of found) for (const child of children) if (child.name === name) next.push(child);
    found = next;
  }
  return found;
}

/** The text at the first of the paths that has any, without the spaces after it. Spaces before it are data. */
export function textAt(element: XmlElement | undefined, ...paths: string[]): string {
  for (const path of paths) {
    const text = findAll(element, path)[0]?.text.trimEnd();
    if (text) return /^\s*\n/.test(text) ? text.trimStart() : text;
  }
  return '';
}
