import iconv from 'iconv-lite';

// Printers as their command references describe them. Nothing here comes from src/.

export interface Mark {
  page: number;
  /** From 1, in lines of the spacing in force. */
  line: number;
  /** In 1/1440 inch from the left margin. */
  x: number;
  character: string;
  wide: boolean;
  tall: boolean;
  rule?: 'under' | 'over';
  points?: number;
}

export const INCH = 1440;

/** Some of the pairs that changed places in 1983, and the box characters of row 12. */
const OF_1978: Record<number, string> = {
  0x3033: '鰺',
  0x724d: '鯵',
  0x4930: '檜',
  0x5b58: '桧',
  0x2c24: '─',
  0x2c26: '│',
  0x2c30: '┌',
};

abstract class Printer {
  readonly marks: Mark[] = [];
  /** Sheets that have left the printer. */
  pages = 0;
  linesPerInch = 6;
  pageInches = 11;
  protected line = 1;
  protected x = 0;
  protected kanji = false;
  protected kanjiPitch = 0.15 * INCH;
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  run() {
    while (this.at < this.bytes.length) {
      const byte = this.byte();
      if (byte === 0x0d) this.x = 0;
      else if (byte === 0x0a) this.lineFeed();
      else if (byte === 0x0c) this.eject();
      else if (byte === 0x1b) this.escape(this.text(1));
      else if (byte === 0x1c) this.fs(this.text(1));
      else if (byte < 0x20) this.unknown(`control ${byte}`);
      else if (this.kanji) this.put(this.kanjiOf((byte << 8) | this.byte()), this.kanjiPitch);
      else this.put(iconv.decode(Buffer.from([byte]), 'cp932'), INCH / 10);
    }
    return this;
  }

  protected abstract escape(command: string): void;
  protected abstract fs(command: string): void;
  protected abstract look(): Pick<Mark, 'wide' | 'tall' | 'rule' | 'points'>;

  protected lineFeed(lines = 1) {
    this.line += lines;
    if (this.line > this.pageInches * this.linesPerInch + 1e-6) this.eject();
  }

  protected kanjiOf(code: number) {
    if (![code >> 8, code & 0xff].every((byte) => byte > 0x20 && byte < 0x7f)) this.unknown(`kanji ${code}`);
    return iconv.decode(Buffer.from([(code >> 8) | 0x80, code | 0x80]), 'euc-jp');
  }

  protected moveTo(x: number) {
    if (x < this.x) this.unknown('move to the left');
    this.x = x;
  }

  protected byte() {
    return this.bytes[this.at++] ?? this.unknown('end');
  }

  protected text(count: number) {
    return String.fromCharCode(...Array.from({ length: count }, () => this.byte()));
  }

  protected untilStop() {
    return this.text(this.bytes.indexOf('.', this.at) + 1 - this.at).slice(0, -1);
  }

  protected unknown(what: string): never {
    throw new Error(`Unexpected ${what} at byte ${this.at}`);
  }

  protected eject() {
    this.pages++;
    this.line = 1;
  }

  private put(character: string, pitch: number) {
    const look = this.look();
    if (character !== ' ' || look.rule)
      this.marks.push({ page: this.pages + 1, line: this.line, x: this.x, character, ...look });
    this.x += pitch * (look.wide ? 2 : 1);
  }
}

export class EscP extends Printer {
  private ank = { wide: false, tall: false, under: false };
  private kanjiMode = 0;
  private over = false;

  protected escape(command: string) {
    if (command === '@' || command === 'P') return;
    if (command === '2') this.linesPerInch = 6;
    else if (command === '0') this.linesPerInch = 8;
    else if (command === 'C') this.pageInches = this.byte() / this.linesPerInch;
    else if (command === 'x' || command === 'R') this.byte();
    else if (command === '$') this.moveTo(((this.byte() + 256 * this.byte()) * INCH) / 60);
    else if (command === 'W') this.ank.wide = this.byte() === 1;
    else if (command === 'w') this.ank.tall = this.byte() === 1;
    else if (command === '-') this.ank.under = this.byte() === 1;
    else if (command === '(' && this.text(5) === '-\x03\x00\x01\x03') this.over = this.byte() === 1;
    else this.unknown(`ESC ${command}`);
  }

  protected fs(command: string) {
    if (command === '&' || command === '.') this.kanji = command === '&';
    else if (command === 'S') this.kanjiPitch = ((24 + this.byte() + this.byte()) * INCH) / 180;
    else if (command === '!') this.kanjiMode = this.byte();
    else if (command === '-') this.kanjiMode = (this.kanjiMode & 0x7f) | (this.byte() ? 0x80 : 0);
    else this.unknown(`FS ${command}`);
  }

  protected look() {
    const has = (bit: number) => (this.kanjiMode & bit) > 0;
    const { wide, tall, under } = this.kanji ? { wide: has(4), tall: has(8), under: has(0x80) } : this.ank;
    return { wide, tall, rule: under ? ('under' as const) : this.over ? ('over' as const) : undefined };
  }
}

export class Pr201 extends Printer {
  protected points?: number;
  private scale = '11';
  private chosen: 'under' | 'over' = 'under';
  private ruled = false;

  protected escape(command: string) {
    if (command === 'c' && this.text(1) === '1') return;
    if (command === 'A') this.linesPerInch = 6;
    else if (command === 'B') this.linesPerInch = 8;
    else if (command === 'v') this.pageInches = Number(this.untilStop()) / 6;
    else if (command === 'K' || command === 'H') this.kanji = command === 'K';
    else if (command === 'F') this.moveTo((Number(this.text(4)) * INCH) / 160);
    else if (command === 'e') this.scale = this.text(2);
    else if (command === '_') this.chosen = this.text(1) === '1' ? 'under' : 'over';
    else if (command === 'X' || command === 'Y') this.ruled = command === 'X';
    else this.unknown(`ESC ${command}`);
  }

  protected fs(command: string) {
    if (command !== 'A' && command !== 'B') this.unknown(`FS ${command}`);
    this.kanjiPitch = command === 'A' ? 216 : 288;
  }

  /** A line of double height takes a line more. */
  protected override lineFeed() {
    const tall = this.marks.some((mark) => mark.page === this.pages + 1 && mark.line === this.line && mark.tall);
    super.lineFeed(tall ? 2 : 1);
  }

  protected override kanjiOf(code: number) {
    return OF_1978[code] ?? (code >> 8 === 0x28 ? this.unknown('row 8') : super.kanjiOf(code));
  }

  protected look() {
    const look = {
      tall: this.scale[0] === '2',
      wide: this.scale[1] === '2',
      rule: this.ruled ? this.chosen : undefined,
    };
    return { ...look, points: this.kanji ? this.points : undefined };
  }
}

export class Npdl extends Pr201 {
  paper?: string;

  protected override fs(command: string) {
    if (command === 'd' && this.untilStop() === '240') return;
    if (command === 'f') this.paper = this.untilStop();
    else if (command === '0' && this.text(2) === '4S') {
      const tenths = Number(this.text(3));
      this.points = tenths === 105 ? undefined : tenths / 10;
    } else super.fs(command);
  }
}

export const PRINTERS = { escp: EscP, pr201: Pr201, npdl: Npdl };
