/**
 * Some words of a host's message, and their Japanese with `$1` for the first group. A wording that ends in ": " leads
 * in to the cause that follows it. A test fails when the host no longer uses a pattern's words.
 */
export type Wording = [pattern: RegExp, japanese: string];
