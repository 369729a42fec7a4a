/** What a record asks for. The move comes before the text. */
export type Print =
  /** `page` starts a new one. A `header` or `footer` holds for this and the following pages. */
  | { move: 'page' | 'header' | 'footer'; text: string }
  /** `feed` goes down `count` lines, and 0 overprints. `line` goes down to the line with that number. */
  | { move: 'feed' | 'line'; count: number; text: string };

/** `returned`: the record before it ended with a carriage return alone, in a file that has line feeds. */
export type Reader = (record: string, returned: boolean) => Print[];
